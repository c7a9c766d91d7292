"""Weekly schedules and holidays, in local time.

A window belongs to the day on which it starts, also where it runs past midnight. A holiday is an
eighth kind of day: it takes the place of its weekday.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any, Self

from tapgate.common.durations import MINUTES_PER_DAY
from tapgate.common.errors import suggest

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAYS = tuple(day[:3] for day in _WEEK)
HOLIDAY = "holiday"


def parse_days(names: Iterable[str]) -> tuple[str, ...]:
    """Turn names such as `Monday`, `mon-fri` or `holiday` into short day names, in order.

    A range may wrap round the week, as `fri-mon` does. Raises ValueError.
    """
    days: set[str] = set()
    for name in names:
        first, dash, last = name.partition("-")
        if not dash and name.strip().lower().removesuffix("s") == HOLIDAY:
            days.add(HOLIDAY)
            continue
        start = _weekday(first)
        end = _weekday(last) if dash else start
        length = (end - start) % 7 + 1
        days.update(DAYS[(start + offset) % 7] for offset in range(length))
    if not days:
        raise ValueError("needs at least one day.")
    return tuple(day for day in (*DAYS, HOLIDAY) if day in days)


def _weekday(typed: str) -> int:
    name = typed.strip().lower()
    for number, day in enumerate(_WEEK):
        if len(name) >= 3 and day.startswith(name):
            return number
    raise ValueError(f"{typed[:20]!r} is not a day. {suggest(name, [*DAYS, HOLIDAY])}")


def parse_minute(typed: str) -> int:
    """Turn a time from 00:00 to 24:00 into minutes since midnight. Raises ValueError."""
    found = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])(:00)?", typed.strip())
    minute = int(found[1]) * 60 + int(found[2]) if found else None
    if minute is None or minute > MINUTES_PER_DAY:
        raise ValueError(f"expected a time from 00:00 to 24:00, not {typed[:20]!r}.")
    return minute


@dataclass(frozen=True, slots=True)
class Window:
    """The same stretch of time on each of some days, such as Monday to Friday, 08:00 to 17:00."""

    days: tuple[str, ...]
    start: int
    """In minutes since midnight."""
    end: int
    """The first minute after the window. If it is before `start`, it is on the next day."""

    def __post_init__(self) -> None:
        if self.start in (self.end, MINUTES_PER_DAY):
            raise ValueError("starts as it ends. A whole day is from 00:00 to 24:00.")

    @classmethod
    def parse(cls, typed: str) -> Self:
        """From a line such as `mon-fri,holiday 08:00-17:00`. Raises ValueError."""
        if not (found := re.fullmatch(r"(\D+?) +([\d:]+) ?- ?([\d:]+)", typed.strip())):
            raise ValueError(f"expected days and times like 'mon-fri 08:00-17:00', not {typed!r}.")
        return cls(parse_days(found[1].split(",")), parse_minute(found[2]), parse_minute(found[3]))

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        days = parse_days(fields["days"])
        return cls(days, parse_minute(fields["from"]), parse_minute(fields["to"]))

    def to_json(self) -> dict[str, object]:
        return {
            "days": list(self.days),
            "from": _format_minute(self.start),
            "to": _format_minute(self.end),
        }

    def on(self, day: date) -> tuple[datetime, datetime]:
        """When the window starts and ends, if it starts on that day."""
        midnight = datetime.combine(day, time())
        end = midnight + timedelta(minutes=self.end)
        if self.end < self.start:
            end += timedelta(days=1)
        return midnight + timedelta(minutes=self.start), end

    def __str__(self) -> str:
        return f"{','.join(self.days)} {_format_minute(self.start)}-{_format_minute(self.end)}"


def _format_minute(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


@dataclass(frozen=True, slots=True)
class Holiday:
    """A run of days, including both ends. A yearly one recurs on the same dates."""

    id: str
    first: date
    last: date
    yearly: bool = False

    def __post_init__(self) -> None:
        if self.last < self.first:
            raise ValueError("`from` is later than `to`.")
        if self.yearly and (self.last - self.first).days >= 365:
            raise ValueError("a yearly holiday must be shorter than a year.")

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        first, last = (date.fromisoformat(fields[end]) for end in ("from", "to"))
        return cls(fields["id"], first, last, fields["yearly"])

    def to_json(self) -> dict[str, object]:
        return {"id": self.id, "from": str(self.first), "to": str(self.last), "yearly": self.yearly}

    def covers(self, day: date) -> bool:
        if not self.yearly:
            return self.first <= day <= self.last
        first = (self.first.month, self.first.day)
        last = (self.last.month, self.last.day)
        this = (day.month, day.day)
        if first <= last:
            return first <= this <= last
        return this >= first or this <= last  # The holiday runs over New Year.


def open_span(
    schedule: Sequence[Window], wall: datetime, holidays: Sequence[Holiday] = ()
) -> tuple[datetime, datetime] | None:
    """The start and end of the window that the local time `wall` is in, or None if it is in none.

    These times have no zone. Yesterday is tried too, because its window may run past midnight.
    """
    for day in (wall.date(), wall.date() - timedelta(days=1)):
        kind = HOLIDAY if any(each.covers(day) for each in holidays) else DAYS[day.weekday()]
        for window in schedule:
            if kind in window.days:
                start, end = window.on(day)
                if start <= wall < end:
                    return start, end
    return None
