"""The doctor's checks that this machine's clock is right, and will be right after a power cut."""

from collections.abc import Iterator
from datetime import datetime, tzinfo
from pathlib import Path

from tapgate.access.clock_guard import SMALL_STEP_SECONDS, is_synchronised
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.config.settings import Config
from tapgate.doctor.finding import Finding, ok, problem, warning
from tapgate.store.files import JOURNAL
from tapgate.store.journal.offline import read_journal
from tapgate.store.sqlite import SqliteError


def check(config: Config) -> Iterator[Finding]:
    yield _check_time(config)
    depends_on_time_of_day = config.doors or config.rooms
    if depends_on_time_of_day and not _has_hardware_clock():
        yield warning(
            "This machine has no battery clock. After a power cut, schedules and lessons go by "
            "the wrong time until a time server is reached. Fit one, such as a DS3231."
        )


def _check_time(config: Config) -> Finding:
    now = SYSTEM_CLOCK.seconds()
    now_text = _format_time(now, config.timezone)
    latest_event = _latest_event_seconds(config.data_dir)
    if now < latest_event - SMALL_STEP_SECONDS:
        event_text = _format_time(latest_event, config.timezone)
        return problem(
            f"It is {now_text} here, and the journal has an event of {event_text}. Set the "
            "clock, or if it is right, run `tapgate door accept-clock`."
        )
    if is_synchronised():
        return ok(f"It is {now_text}, by a time server.")
    advice = "Run `sudo timedatectl set-ntp true`."
    return warning(f"It is {now_text} here, and no time server confirms that. {advice}")


def _has_hardware_clock() -> bool:
    return any(Path("/sys/class/rtc").glob("rtc*"))


def _format_time(seconds: float, zone: tzinfo | None) -> str:
    return f"{datetime.fromtimestamp(seconds).astimezone(zone):%Y-%m-%d %H:%M %Z}"


def _latest_event_seconds(folder: Path) -> float:
    """Return the time of the journal's latest event, or 0 if there is none.

    An unreadable journal gives 0 too, because the disk check reports that.
    """
    try:
        with read_journal(folder / JOURNAL) as journal:
            return journal.last_event_time()
    except (SqliteError, OSError, TapgateError):
        return 0
