"""The bridge as a process."""

import logging
import signal
from pathlib import Path

DEFAULT_CONFIG = Path("tapgate.yaml")
CONFIG_VARIABLE = "TAPGATE_CONFIG"


def start_logging(level: int) -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("tapgate").setLevel(level)


def serve(config: Path, trace: Path | None) -> None:
    # Blocked before any thread starts, so that they reach this one, and only when it is ready.
    endings = {signal.SIGTERM, signal.SIGINT}
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:
        endings.add(signal.SIGHUP)  # A closed terminal must not leave a door unlocked.
    signal.pthread_sigmask(signal.SIG_BLOCK, endings)

    from tapgate._bridge import running_bridge
    from tapgate._config.load import load_config

    settings = load_config(config, check_ports=True)
    start_logging(logging.INFO)
    with running_bridge(settings, trace):
        signal.sigwait(endings)
