"""The main thread of a running bridge: it watches the other threads, reloads and stops."""

import gc
import logging
import queue
from pathlib import Path
from typing import Literal

from tapgate.app.bridge import Bridge, running_bridge
from tapgate.app.watchdog import Watchdog
from tapgate.common.errors import TapgateError
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import WallClock
from tapgate.config.load import load_config

_LOGGER = logging.getLogger(__name__)


def run_bridge(
    config_file: Path,
    trace: Path | None,
    commands: queue.SimpleQueue[Literal["reload", "stop"]],
    wall_clock: WallClock,
    freshness: FreshnessLimits,
) -> None:
    """Run a bridge until the command "stop". Raises TapgateError if it cannot start."""
    config = load_config(config_file, check_ports=True)
    watchdog = Watchdog()
    with running_bridge(config, trace, wall_clock, freshness) as bridge:
        watchdog.tell("READY=1")
        while True:
            watchdog.look_at(bridge.pulses)
            bridge.keep_up()
            try:
                command = commands.get(timeout=watchdog.interval)
            except queue.Empty:
                continue
            if command == "stop":
                break
            _reload(bridge, config_file, watchdog)
        watchdog.tell("STOPPING=1")


def _reload(bridge: Bridge, config_file: Path, watchdog: Watchdog) -> None:
    try:
        bridge.reload(load_config(config_file, check_ports=True))
    except TapgateError as error:
        _LOGGER.error("config: refused, so the old one stays.\n%s", error)
        watchdog.tell("STATUS=The changed config was refused. See the log.")
        return
    watchdog.tell("STATUS=")
    # An idle bridge might take months to collect the ports that it has given up.
    gc.collect()
