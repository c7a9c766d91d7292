"""The bridge as a process."""

import gc
import logging
import os
import queue
import resource
import signal
import threading
from pathlib import Path
from typing import Literal

from tapgate.common.freshness import DEFAULT_FRESHNESS, FreshnessLimits
from tapgate.common.wall_clock import SYSTEM_CLOCK, WallClock

LOG_FORMAT = "%(asctime)s %(levelname)s %(message)s"

_log = logging.getLogger("tapgate")


def start_logging(level: int) -> None:
    logging.basicConfig(format=LOG_FORMAT)
    _log.setLevel(level)


def _commands_from_signals() -> queue.SimpleQueue[Literal["reload", "stop"]]:
    """Turn signals into commands. Call this before any thread starts, or that could get them."""
    signals = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
    signal.pthread_sigmask(signal.SIG_BLOCK, signals)
    terminals = [fd for fd in range(3) if os.isatty(fd)]
    if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:  # As under nohup.
        terminals.clear()
    commands: queue.SimpleQueue[Literal["reload", "stop"]] = queue.SimpleQueue()

    def take_signals() -> None:
        while True:
            # Not `sigtimedwait`, which makes up a signal if the process is stopped for too long.
            received = signal.sigwait(signals)
            # A closed terminal sends SIGHUP too, and must not leave a door unlocked.
            is_reload = received == signal.SIGHUP and all(map(os.isatty, terminals))
            commands.put("reload" if is_reload else "stop")

    threading.Thread(target=take_signals, name="signals", daemon=True).start()
    return commands


def serve(
    config: Path,
    trace: Path | None,
    wall_clock: WallClock = SYSTEM_CLOCK,
    freshness: FreshnessLimits = DEFAULT_FRESHNESS,
) -> None:
    """Give this process to a bridge, until a signal stops it."""
    commands = _commands_from_signals()

    # A port takes six descriptors, and the usual limit is 1,024.
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))

    from tapgate.app.main_loop import run_bridge

    # What has been imported stays, so no collection need hold up a tap to look through it.
    gc.freeze()
    start_logging(logging.INFO)
    run_bridge(config, trace, commands, wall_clock, freshness)
