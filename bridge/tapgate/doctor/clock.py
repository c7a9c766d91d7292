"""Whether the clock is right, and will be after a power cut."""

import contextlib
import sqlite3
from collections.abc import Iterator
from datetime import datetime
from pathlib import Path

from tapgate.access.clock_guard import SMALL_STEP_SECONDS, is_synchronised
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.config.settings import Config
from tapgate.doctor.finding import Finding, ok, problem, warning
from tapgate.store.files import JOURNAL, reading


def check(config: Config) -> Iterator[Finding]:
    def shown(seconds: float) -> str:
        return f"{datetime.fromtimestamp(seconds).astimezone(config.timezone):%Y-%m-%d %H:%M %Z}"

    now, latest = SYSTEM_CLOCK.seconds(), _latest_event_at(config.data_dir)
    if now < latest - SMALL_STEP_SECONDS:
        yield problem(
            f"It is {shown(now)} here, and the journal has an event of {shown(latest)}. Set the "
            "clock, or if it is right, run `tapgate door accept-clock`."
        )
    elif is_synchronised():
        yield ok(f"It is {shown(now)}, by a time server.")
    else:
        advice = "Run `sudo timedatectl set-ntp true`."
        yield warning(f"It is {shown(now)} here, and no time server confirms that. {advice}")
    if (config.doors or config.rooms) and not any(Path("/sys/class/rtc").glob("rtc*")):
        yield warning(
            "This machine has no battery clock. After a power cut, schedules and lessons go by "
            "the wrong time until a time server is reached. Fit one, such as a DS3231."
        )


def _latest_event_at(folder: Path) -> float:
    """The disk's check tells of a journal that cannot be read."""
    with contextlib.suppress(sqlite3.Error, OSError, TapgateError), reading(folder / JOURNAL) as db:
        for (milliseconds,) in db.execute("SELECT time FROM events ORDER BY seq DESC LIMIT 1"):
            return float(milliseconds) / 1000
    return 0
