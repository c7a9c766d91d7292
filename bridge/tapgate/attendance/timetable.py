"""The timetable, and the lessons that it gives on a day. No clock and no store."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from typing import Any, Self

from tapgate.access.people import instant
from tapgate.access.schedule import DAYS, HOLIDAY, Holiday, Window
from tapgate.attendance.settings import RoomSettings
from tapgate.common import json_codec

LATE_AFTER_MINUTES = 5
MOST_CANCELLED = 2000
DAY = timedelta(days=1)
_DAYS_AHEAD = 370
_TERM = ("valid_from", "valid_until")


def stamp(seconds: float | None) -> str | None:
    return None if seconds is None else json_codec.timestamp(round(seconds * 1000))


def day_of(seconds: float, zone: tzinfo | None) -> date:
    return datetime.fromtimestamp(seconds, zone).date()


def days_between(first: date, last: date) -> Iterable[date]:
    return (first + DAY * step for step in range((last - first).days + 1))


@dataclass(frozen=True, slots=True)
class Lesson:
    id: str
    name: str
    room: str
    group: str
    window: Window
    late_after_minutes: int = LATE_AFTER_MINUTES
    valid_from: date | None = None
    valid_until: date | None = None
    cancelled: frozenset[date] = frozenset()

    def __post_init__(self) -> None:
        if HOLIDAY in self.window.days:
            raise ValueError("there are no lessons on holidays.")
        if self.window.end < self.window.start:
            raise ValueError("it ends before it starts. Write 13:00 for one in the afternoon.")
        if (self.valid_from or date.min) > (self.valid_until or date.max):
            raise ValueError("its term ends before it starts.")
        if len(self.cancelled) > MOST_CANCELLED:
            raise ValueError(f"it may be cancelled on {MOST_CANCELLED} days at most.")

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        first, last = (fields[name] and date.fromisoformat(fields[name]) for name in _TERM)
        lesson_id, name, room, group = (fields[key] for key in ("id", "name", "room", "group"))
        cancelled = frozenset(map(date.fromisoformat, fields["cancelled"]))
        window, late = Window.from_json(fields), fields["late_after_minutes"]
        return cls(lesson_id, name, room, group, window, late, first, last, cancelled)

    def to_json(self) -> dict[str, Any]:
        return {
            **{name: getattr(self, name) for name in ("id", "name", "room", "group")},
            **self.window.to_json(),
            "late_after_minutes": self.late_after_minutes,
            **{name: getattr(self, name) and str(getattr(self, name)) for name in _TERM},
            "cancelled": sorted(map(str, self.cancelled)),
        }

    def falls_on(self, day: date) -> bool:
        """Whether or not it is cancelled."""
        is_in_term = (self.valid_from or date.min) <= day <= (self.valid_until or date.max)
        return is_in_term and DAYS[day.weekday()] in self.window.days

    def clash(self, other: "Lesson", today: date) -> date | None:
        """The first day, from today on, on which both would have the room at once."""
        one, two = self.window, other.window
        if self.room != other.room or one.end <= two.start or two.end <= one.start:
            return None
        if not set(one.days) & set(two.days):
            return None
        first = max(each or today for each in (self.valid_from, other.valid_from, today))
        last = min(each or date.max for each in (self.valid_until, other.valid_until))
        off = self.cancelled | other.cancelled
        both = (
            day for day in days_between(first, last) if self.falls_on(day) and other.falls_on(day)
        )
        return next((day for day in both if day not in off), None)


@dataclass(frozen=True, slots=True)
class Sitting:
    """A lesson on one date. Its times are in seconds since 1970."""

    date: str
    lesson: str
    name: str
    room: str
    group: str
    opens: float
    starts: float
    late_at: float
    ends: float
    cancelled: bool = False
    unavailable_seconds: int = 0

    def to_json(self) -> dict[str, object]:
        times = {name: stamp(getattr(self, name)) for name in ("starts", "late_at", "ends")}
        named = {name: getattr(self, name) for name in ("date", "lesson", "name", "room", "group")}
        rest = {"cancelled": bool(self.cancelled), "unavailable_seconds": self.unavailable_seconds}
        return {**named, **times, **rest}


class Timetable:
    """As it is at one moment: make another after a change."""

    def __init__(
        self,
        lessons: Iterable[Lesson],
        holidays: Sequence[Holiday],
        rooms: Mapping[str, RoomSettings],
        zone: tzinfo | None,
    ) -> None:
        self._holidays = holidays
        self._rooms = rooms
        self._zone = zone
        self._lessons: dict[str, list[Lesson]] = defaultdict(list)
        self._by_id: dict[str, Lesson] = {}
        for lesson in sorted(lessons, key=lambda each: each.window.start):
            self._by_id[lesson.id] = lesson
            self._lessons[lesson.room].append(lesson)
        self._days: dict[tuple[str, date], list[Sitting]] = {}
        self._next: dict[str, tuple[float, float, Sitting | None]] = {}

    def on(self, room: str, day: date) -> list[Sitting]:
        """In their order, the cancelled ones too."""
        if (room, day) not in self._days:
            if len(self._days) > 4 * len(self._rooms) + _DAYS_AHEAD:
                self._days.clear()
            is_holiday = any(holiday.covers(day) for holiday in self._holidays)
            lessons = (
                each for each in self._lessons[room] if not is_holiday and each.falls_on(day)
            )
            self._days[room, day] = [self._sitting(lesson, day) for lesson in lessons]
        return self._days[room, day]

    def planned(self, held: Sitting) -> Sitting | None:
        """The same lesson on the same date, in whichever room and at whichever time."""
        lesson, day = self._by_id.get(held.lesson), date.fromisoformat(held.date)
        return self._sitting(lesson, day) if lesson and lesson.falls_on(day) else None

    def calls_off(self, held: Sitting) -> bool:
        lesson, day = self._by_id.get(held.lesson), date.fromisoformat(held.date)
        is_cancelled = lesson is not None and day in lesson.cancelled
        return is_cancelled or any(holiday.covers(day) for holiday in self._holidays)

    def between(self, room: str, first: date, last: date) -> Iterable[Sitting]:
        return itertools.chain.from_iterable(
            self.on(room, day) for day in days_between(first, last)
        )

    def next(self, room: str, after: float) -> Sitting | None:
        """The first that starts later, within a year."""
        since, until, found = self._next.get(room, (0, 0, None))
        if not since <= after < until:
            today = day_of(after, self._zone)
            ahead = self.between(room, today, today + DAY * _DAYS_AHEAD * bool(self._lessons[room]))
            found = next(
                (each for each in ahead if each.starts > after and not each.cancelled), None
            )
            self._next[room] = (
                after,
                found.starts if found else after + DAY.total_seconds(),
                found,
            )
        return found

    def _sitting(self, lesson: Lesson, day: date) -> Sitting:
        starts, ends = (instant(each, self._zone) for each in lesson.window.on(day))
        opens = starts - 60 * self._rooms[lesson.room].early_minutes
        times = opens, starts, starts + 60 * lesson.late_after_minutes, ends
        names = lesson.id, lesson.name, lesson.room, lesson.group
        return Sitting(str(day), *names, *times, day in lesson.cancelled)
