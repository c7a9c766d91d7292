"""Notices a stuck thread, and reports the bridge's health to systemd.

With `WatchdogSec` in its unit, systemd restarts a service that stops sending "WATCHDOG=1". The
bridge sends that only while none of its threads is stuck. The protocol is that of sd_notify(3).
"""

import contextlib
import logging
import os
import socket
import time
from collections.abc import Iterable

from tapgate.runtime.heartbeat import ThreadHeartbeat

_MAX_SILENT_SECONDS = 15.0
_CHECKS_PER_LIMIT = 3

_LOGGER = logging.getLogger(__name__)


class Watchdog:
    """Checks the threads' heartbeats, from the main thread. Without systemd, it only logs."""

    def __init__(self) -> None:
        # The variables are removed so that no child process can send messages for the bridge.
        self._address = os.environ.pop("NOTIFY_SOCKET", "")
        microseconds = os.environ.pop("WATCHDOG_USEC", "")
        watched_pid = os.environ.pop("WATCHDOG_PID", "")
        self._is_watched = microseconds.isdigit() and watched_pid in ("", str(os.getpid()))
        self._max_silent_seconds = _MAX_SILENT_SECONDS
        if self._is_watched and int(microseconds):
            systemd_timeout = int(microseconds) / 1e6
            self._max_silent_seconds = min(systemd_timeout / 2, _MAX_SILENT_SECONDS)
        self.interval = self._max_silent_seconds / _CHECKS_PER_LIMIT
        """The seconds between two calls of `check`."""
        self._checked_at = time.monotonic()
        self._stuck: set[ThreadHeartbeat] = set()

    def notify_systemd(self, message: str) -> None:
        if not self._address:
            return
        address = self._address
        if address.startswith("@"):  # An abstract socket, which has no file.
            address = "\0" + address[1:]
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as sock:
            sock.sendto(message.encode(), socket.MSG_DONTWAIT, address)

    def check(self, heartbeats: Iterable[ThreadHeartbeat]) -> None:
        """Log the threads that are stuck. If there is none, tell systemd that all is well."""
        now = time.monotonic()
        # If the whole process has been paused, its other threads may not have run again yet.
        was_paused = now - self._checked_at >= 2 * self.interval
        self._checked_at = now
        if not was_paused:
            stuck = {each for each in heartbeats if each.is_overdue(self._max_silent_seconds)}
            self._report_changes(stuck)
            self._stuck = stuck
        if self._is_watched and not self._stuck:
            self.notify_systemd("WATCHDOG=1")

    def _report_changes(self, stuck: set[ThreadHeartbeat]) -> None:
        for heartbeat in stuck - self._stuck:
            name = heartbeat.thread.name
            _LOGGER.error(
                "The thread for %s is stuck; please report it with the log.\n%s",
                name,
                heartbeat.stack_trace(),
            )
            self.notify_systemd(f"STATUS=The thread for {name} is stuck.")
        for heartbeat in self._stuck - stuck:
            _LOGGER.info("The thread for %s is no longer stuck", heartbeat.thread.name)
            self.notify_systemd("STATUS=")
