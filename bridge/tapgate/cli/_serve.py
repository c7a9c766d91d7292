"""The bridge as a process."""

import gc
import logging
import os
import queue
import resource
import signal
import threading
from pathlib import Path

from tapgate._errors import TapgateError

_log = logging.getLogger("tapgate")


def start_logging(level: int) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    _log.setLevel(level)


def _take_signals(*signals: signal.Signals) -> queue.SimpleQueue[int]:
    """Call it before any thread starts, so that no other one gets them."""
    signal.pthread_sigmask(signal.SIG_BLOCK, signals)
    received: queue.SimpleQueue[int] = queue.SimpleQueue()

    # Not `sigtimedwait`, which makes up a signal if the process is stopped past its time-out.
    def take() -> None:
        while True:
            received.put(signal.sigwait(signals))

    threading.Thread(target=take, name="signals", daemon=True).start()
    return received


def serve(config: Path, trace: Path | None) -> None:
    signals = _take_signals(signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
    terminals = [fd for fd in range(3) if os.isatty(fd)]
    if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN:  # As under nohup.
        terminals.clear()

    # A port takes six descriptors, and the usual limit is 1,024.
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))

    from tapgate._bridge import running_bridge
    from tapgate._config.load import load_config
    from tapgate._watchdog import Watchdog

    # What has been imported stays, so no collection need hold up a tap to look through it.
    gc.freeze()
    settings = load_config(config, check_ports=True)
    start_logging(logging.INFO)
    watchdog = Watchdog()
    with running_bridge(settings, trace) as bridge:
        watchdog.tell("READY=1")
        while True:
            watchdog.look_at(bridge.pulses)
            bridge.keep_up()
            try:
                received = signals.get(timeout=watchdog.interval)
            except queue.Empty:
                continue
            # A closed terminal sends SIGHUP too, and must not leave a door unlocked.
            if received != signal.SIGHUP or not all(map(os.isatty, terminals)):
                break
            try:
                bridge.reload(load_config(config, check_ports=True))
                watchdog.tell("STATUS=")
                # An idle bridge might take months to collect the ports that it has given up.
                gc.collect()
            except TapgateError as error:
                _log.error("config: refused, so the old one stays.\n%s", error)
                watchdog.tell("STATUS=The changed config was refused. See the log.")
        watchdog.tell("STOPPING=1")
