"""Noticing a stuck thread, and telling systemd whether all is well."""

import contextlib
import logging
import os
import socket
import time
from collections.abc import Iterable

from tapgate.runtime.heartbeat import ThreadHeartbeat

_STUCK_SECONDS = 15.0
_LOOKS_IN_THAT_TIME = 3

_LOGGER = logging.getLogger(__name__)


class Watchdog:
    """Without systemd, it only logs."""

    def __init__(self) -> None:
        # Taken out of the environment, because no process that the bridge starts may speak for it.
        self._address = os.environ.pop("NOTIFY_SOCKET", "")
        microseconds, pid = os.environ.pop("WATCHDOG_USEC", ""), os.environ.pop("WATCHDOG_PID", "")
        self._is_watched = microseconds.isdigit() and pid in ("", str(os.getpid()))
        half = int(microseconds) / 2e6 if self._is_watched else 0
        self._stuck_seconds = min(half or _STUCK_SECONDS, _STUCK_SECONDS)
        self.interval = self._stuck_seconds / _LOOKS_IN_THAT_TIME
        """How often `look_at` must be called."""
        self._looked_at = time.monotonic()
        self._stuck: set[ThreadHeartbeat] = set()

    def tell(self, message: str) -> None:
        if not self._address:
            return
        is_abstract = self._address.startswith("@")
        with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as line:
            address = "\0" + self._address[1:] if is_abstract else self._address
            line.sendto(message.encode(), socket.MSG_DONTWAIT, address)

    def look_at(self, pulses: Iterable[ThreadHeartbeat]) -> None:
        before, self._looked_at = self._looked_at, time.monotonic()
        # If the whole process has been held up, its other threads may have yet to run.
        if self._looked_at - before < 2 * self.interval:
            self._note({each for each in pulses if each.silent_seconds > self._stuck_seconds})
        if self._is_watched and not self._stuck:
            self.tell("WATCHDOG=1")

    def _note(self, stuck: set[ThreadHeartbeat]) -> None:
        for pulse in stuck - self._stuck:
            name, place = pulse.thread.name, pulse.stack_trace()
            _LOGGER.error(
                "The thread for %s is stuck; please report it with the log.\n%s", name, place
            )
            self.tell(f"STATUS=The thread for {name} is stuck.")
        for pulse in self._stuck - stuck:
            _LOGGER.info("The thread for %s is no longer stuck", pulse.thread.name)
            self.tell("STATUS=")
        self._stuck = stuck
