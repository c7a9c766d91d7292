"""Sets up the process for `tapgate run`: signals, the limit on open files, and logging.

The bridge itself runs in `tapgate.app.main_loop`, which knows nothing of signals. A thread here
turns each signal into a "reload" or "stop" command on a queue that the main loop reads.
"""

import gc
import logging
import os
import queue
import resource
import signal
import sys
import threading
from enum import StrEnum
from pathlib import Path
from typing import Literal

from tapgate.common.freshness import DEFAULT_FRESHNESS, FreshnessLimits
from tapgate.common.wall_clock import SYSTEM_CLOCK, WallClock

LOG_FORMAT = "%(asctime)s %(levelname)s %(message)s"
LOG_LEVEL_VARIABLE = "TAPGATE_LOG_LEVEL"

_DEBUG_LOG_FORMAT = "%(asctime)s %(levelname)s %(message)s [%(name)s, thread %(threadName)s]"

_STANDARD_STREAM_FDS = (0, 1, 2)

_CommandQueue = queue.SimpleQueue[Literal["reload", "stop"]]


class LogLevel(StrEnum):
    """The values of `--log-level`."""

    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


def serve(
    config: Path,
    trace: Path | None,
    log_level: LogLevel = LogLevel.INFO,
    wall_clock: WallClock = SYSTEM_CLOCK,
    freshness: FreshnessLimits = DEFAULT_FRESHNESS,
) -> None:
    """Run a bridge in this process until a signal stops it. Call it before any thread starts."""
    commands = _start_signal_thread()
    _raise_open_file_limit()

    # The config is read by PyYAML's pure Python loader. Blocking the import of its optional C
    # extension, as on a machine without one, saves about 0.4 MB.
    sys.modules.setdefault("yaml.cyaml", None)  # type: ignore[arg-type]

    # Every command imports this module, but only `run` needs the bridge.
    from tapgate.app.main_loop import run_bridge

    # The imported modules live as long as the process. Freezing them keeps garbage collections
    # from scanning them, which would delay a tap.
    gc.freeze()
    start_logging(log_level)
    run_bridge(config, trace, commands, wall_clock, freshness)


def start_logging(level: LogLevel) -> None:
    """Log to standard error. `level` applies to Tapgate's own loggers."""
    logging.basicConfig(format=_DEBUG_LOG_FORMAT if level is LogLevel.DEBUG else LOG_FORMAT)
    logging.getLogger("tapgate").setLevel(level.name)


def _start_signal_thread() -> _CommandQueue:
    """Return a queue that gets "stop" for SIGTERM and SIGINT, and "reload" for SIGHUP.

    The signals are blocked, so that only the new thread takes them. Threads inherit that mask when
    they start, so a thread that is already running could still get the signals.
    """
    signals = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
    signal.pthread_sigmask(signal.SIG_BLOCK, signals)
    if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:
        terminal_fds = []  # Under nohup, the bridge is meant to outlive its terminal.
    else:
        terminal_fds = [fd for fd in _STANDARD_STREAM_FDS if os.isatty(fd)]
    commands: _CommandQueue = queue.SimpleQueue()

    def queue_commands() -> None:
        while True:
            # Not `sigtimedwait`: it reports a false signal if the process is stopped for too long.
            received = signal.sigwait(signals)
            # Closing the terminal sends SIGHUP too. That must stop the bridge in good order, so
            # that no door is left unlocked.
            is_reload = received == signal.SIGHUP and all(os.isatty(fd) for fd in terminal_fds)
            commands.put("reload" if is_reload else "stop")

    threading.Thread(target=queue_commands, name="signals", daemon=True).start()
    return commands


def _raise_open_file_limit() -> None:
    """Allow many readers: a port takes six descriptors, and the usual soft limit is 1,024."""
    _, hard_limit = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (hard_limit, hard_limit))
