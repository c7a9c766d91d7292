"""The main thread of a running bridge: it watches the other threads, reloads and stops."""

import gc
import logging
import queue
import threading
from concurrent.futures import Future
from pathlib import Path
from typing import Literal

from tapgate.app.bridge import Bridge, running_bridge
from tapgate.app.watchdog import Watchdog
from tapgate.common.errors import Code, RequestError, TapgateError
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import WallClock
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.site.joining.pending import is_join_pending

Commands = queue.SimpleQueue[Literal["reload", "stop"]]

_LOGGER = logging.getLogger(__name__)


def run_bridge(
    config_file: Path,
    trace: Path | None,
    commands: Commands,
    wall_clock: WallClock,
    freshness: FreshnessLimits,
) -> None:
    """Run a bridge until the command "stop". Raises TapgateError if it cannot start.

    The commands come from signal handlers. With `trace`, the readers' bytes go to that file.
    """
    config: Config | None = _load(config_file)
    watchdog = Watchdog()
    reloads = _ReloadRequests(commands)
    while config:
        with running_bridge(config, trace, wall_clock, freshness, reloads.add) as bridge:
            watchdog.notify_systemd("READY=1")
            config = _serve(bridge, config_file, commands, reloads, watchdog)


class _ReloadRequests:
    """Passes `bridge/reload` on to the main thread. Requests that wait together share a reload."""

    def __init__(self, commands: Commands) -> None:
        self._commands = commands
        self._waiting: Future[None] | None = None
        self._lock = threading.Lock()

    def add(self) -> Future[None]:
        with self._lock:
            if not self._waiting:
                self._waiting = Future()
                self._commands.put("reload")
            return self._waiting

    def take(self) -> Future[None]:
        """Return the future that is to get the outcome of the reload which begins now."""
        with self._lock:
            waiting = self._waiting or Future()
            self._waiting = None
        return waiting


def _serve(
    bridge: Bridge,
    config_file: Path,
    commands: Commands,
    reloads: _ReloadRequests,
    watchdog: Watchdog,
) -> Config | None:
    """Serve until the bridge must stop. Returns a config if it must then start again with that."""
    while True:
        watchdog.check(bridge.heartbeats)
        bridge.run_periodic_tasks()
        try:
            command = commands.get(timeout=watchdog.interval)
        except queue.Empty:
            continue
        if command == "stop":
            watchdog.notify_systemd("STOPPING=1")
            return None
        config = _reload(bridge, config_file, reloads.take(), watchdog)
        if config and is_join_pending(config.data_dir):
            _LOGGER.info("site: restarting, to finish joining")
            return config


def _load(config_file: Path) -> Config:
    config = load_config(config_file, check_ports=True)
    if config.is_for_commands_only:
        raise TapgateError(
            f"{config_file} has no `readers`, so it serves only for commands to a bridge that runs "
            "elsewhere. Add a reader, or make this a hub with `tapgate site add`."
        )
    return config


def _reload(
    bridge: Bridge, config_file: Path, outcome: Future[None], watchdog: Watchdog
) -> Config | None:
    """Return the new config, or None if it was refused."""
    try:
        config = _load(config_file)
        bridge.reload(config)
    except TapgateError as error:
        _LOGGER.error("config: refused, so the old one stays.\n%s", error)
        watchdog.notify_systemd("STATUS=The changed config was refused. See the log.")
        message = "The bridge has refused the config, and keeps the old one. Its log has the cause."
        outcome.set_exception(RequestError(Code.CONFLICT, message))
        return None
    outcome.set_result(None)
    watchdog.notify_systemd("STATUS=")
    # Objects of closed ports hold file descriptors, and in an idle bridge the garbage collector
    # might not run for months.
    gc.collect()
    return config
