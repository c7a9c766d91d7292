"""Weekly schedules and holidays, on the site's wall clock.

A window belongs to the day on which it starts, also where it runs past midnight. A holiday is an
eighth kind of day: it takes the place of its weekday.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any, Self

from tapgate.common.errors import suggest

_WEEK = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
DAYS = tuple(day[:3] for day in _WEEK)
HOLIDAY = "holiday"
_DAY_MINUTES = 24 * 60


def parse_days(names: Iterable[str]) -> tuple[str, ...]:
    """Each name is a day, or a run of days such as `mon-fri`. Raises ValueError."""
    days: set[str] = set()
    for name in names:
        first, dash, last = name.partition("-")
        if not dash and name.strip().lower().removesuffix("s") == HOLIDAY:
            days.add(HOLIDAY)
            continue
        start, end = _weekday(first), _weekday(last if dash else first)
        days.update(DAYS[(start + step) % 7] for step in range((end - start) % 7 + 1))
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
    """Minutes since midnight, from 00:00 to 24:00. Raises ValueError."""
    found = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])(:00)?", typed.strip())
    if not found or (minute := int(found[1]) * 60 + int(found[2])) > _DAY_MINUTES:
        raise ValueError(f"expected a time from 00:00 to 24:00, not {typed[:20]!r}.")
    return minute


@dataclass(frozen=True, slots=True)
class Window:
    days: tuple[str, ...]
    start: int
    """In minutes since midnight, like `end`, which is not part of it."""
    end: int

    def __post_init__(self) -> None:
        if self.start in (self.end, _DAY_MINUTES):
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
        return {"days": list(self.days), "from": _clock(self.start), "to": _clock(self.end)}

    def on(self, day: date) -> tuple[datetime, datetime]:
        midnight = datetime.combine(day, time())
        end = self.end + _DAY_MINUTES * (self.end < self.start)
        return midnight + timedelta(minutes=self.start), midnight + timedelta(minutes=end)

    def __str__(self) -> str:
        return f"{','.join(self.days)} {_clock(self.start)}-{_clock(self.end)}"


def _clock(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"


@dataclass(frozen=True, slots=True)
class Holiday:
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
        first, this, last = ((each.month, each.day) for each in (self.first, day, self.last))
        return first <= this <= last if first <= last else not last < this < first


def opening(
    schedule: Sequence[Window], wall: datetime, holidays: Sequence[Holiday] = ()
) -> tuple[datetime, datetime] | None:
    """The start and end of the window that `wall` is in. None of the three has a zone."""
    for day in (wall.date(), wall.date() - timedelta(days=1)):
        kind = HOLIDAY if any(each.covers(day) for each in holidays) else DAYS[day.weekday()]
        for start, end in (window.on(day) for window in schedule if kind in window.days):
            if start <= wall < end:
                return start, end
    return None
