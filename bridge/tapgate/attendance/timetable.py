"""Weekly lessons, and the timetable that works out on which dates they are held.

A lesson on one date is called a sitting. This module reads neither the clock nor the database.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from typing import Any, NamedTuple, Self

from tapgate.access.people import to_seconds
from tapgate.access.schedule import DAYS, HOLIDAY, Holiday, Window
from tapgate.attendance.settings import RoomMode, RoomSettings
from tapgate.store.roster.sittings import Cancellation, Sitting

LATE_AFTER_MINUTES = 5
MAX_CANCELLED_DAYS = 2000
DAY = timedelta(days=1)
_LOOK_AHEAD_DAYS = 370
_CACHED_DAYS_PER_ROOM = 4


def day_of(seconds: float, zone: tzinfo | None) -> date:
    return datetime.fromtimestamp(seconds, zone).date()


def days_between(first: date, last: date) -> Iterator[date]:
    """Yield each day from `first` to `last`, including both."""
    for offset in range((last - first).days + 1):
        yield first + DAY * offset


@dataclass(frozen=True, slots=True)
class Lesson:
    """A lesson that comes again each week. Making one that is impossible raises ValueError."""

    id: str
    name: str
    room: str
    group: str
    window: Window
    """Its days of the week, and its hours."""
    late_after_minutes: int = LATE_AFTER_MINUTES
    valid_from: date | None = None
    """The first day of its term."""
    valid_until: date | None = None
    """The last day of its term."""
    cancelled: frozenset[date] = frozenset()

    def __post_init__(self) -> None:
        # A group's window may have `holiday` among its days, but a lesson's may not.
        if HOLIDAY in self.window.days:
            raise ValueError("there are no lessons on holidays.")
        if self.window.end < self.window.start:
            raise ValueError("it ends before it starts. Write 13:00 for one in the afternoon.")
        if self._first_day > self._last_day:
            raise ValueError("its term ends before it starts.")
        if len(self.cancelled) > MAX_CANCELLED_DAYS:
            raise ValueError(f"it may be cancelled on {MAX_CANCELLED_DAYS} days at most.")

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        return cls(
            id=fields["id"],
            name=fields["name"],
            room=fields["room"],
            group=fields["group"],
            window=Window.from_json(fields),
            late_after_minutes=fields["late_after_minutes"],
            valid_from=_optional_date(fields["valid_from"]),
            valid_until=_optional_date(fields["valid_until"]),
            cancelled=frozenset(date.fromisoformat(day) for day in fields["cancelled"]),
        )

    def to_json(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "name": self.name,
            "room": self.room,
            "group": self.group,
            **self.window.to_json(),
            "late_after_minutes": self.late_after_minutes,
            "valid_from": str(self.valid_from) if self.valid_from else None,
            "valid_until": str(self.valid_until) if self.valid_until else None,
            "cancelled": sorted(str(day) for day in self.cancelled),
        }

    def falls_on(self, day: date) -> bool:
        """Return whether the day is one of the lesson's, even if it is cancelled then."""
        is_in_term = self._first_day <= day <= self._last_day
        return is_in_term and DAYS[day.weekday()] in self.window.days

    def has_date(self, day: date) -> bool:
        """Return whether the lesson falls on the day, or still lists it as cancelled."""
        return self.falls_on(day) or day in self.cancelled

    def first_clash(self, other: "Lesson", today: date) -> date | None:
        """Return the first day, from today on, on which both lessons need the room at once."""
        hours_overlap = (
            self.window.start < other.window.end and other.window.start < self.window.end
        )
        if self.room != other.room or not hours_overlap:
            return None
        if set(self.window.days).isdisjoint(other.window.days):
            return None
        first = max(self._first_day, other._first_day, today)
        last = min(self._last_day, other._last_day)
        cancelled = self.cancelled | other.cancelled
        for day in days_between(first, last):
            if self.falls_on(day) and other.falls_on(day) and day not in cancelled:
                return day
        return None

    @property
    def _first_day(self) -> date:
        return self.valid_from or date.min

    @property
    def _last_day(self) -> date:
        return self.valid_until or date.max


def _optional_date(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


class _CachedNext(NamedTuple):
    """An answer of `Timetable.next_sitting`, and the span of time for which it is right."""

    sitting: Sitting | None
    since: float
    until: float


class Timetable:
    """A snapshot of the lessons and holidays. It caches answers, so make another after a change."""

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
        self._lessons_by_room: dict[str, list[Lesson]] = defaultdict(list)
        self._lessons_by_id: dict[str, Lesson] = {}
        for lesson in sorted(lessons, key=lambda lesson: lesson.window.start):
            self._lessons_by_id[lesson.id] = lesson
            self._lessons_by_room[lesson.room].append(lesson)
        self._cached_days: dict[tuple[str, date], list[Sitting]] = {}
        self._cached_next: dict[str, _CachedNext] = {}

    def on(self, room: str, day: date) -> list[Sitting]:
        """Return a room's sittings on one day in their order, including cancelled ones."""
        if (room, day) not in self._cached_days:
            if len(self._cached_days) > _CACHED_DAYS_PER_ROOM * len(self._rooms) + _LOOK_AHEAD_DAYS:
                self._cached_days.clear()
            lessons = [] if self._is_holiday(day) else self._lessons_by_room[room]
            sittings = [self._sitting(lesson, day) for lesson in lessons if lesson.falls_on(day)]
            self._cached_days[room, day] = sittings
        return self._cached_days[room, day]

    def between(self, room: str, first: date, last: date) -> Iterator[Sitting]:
        for day in days_between(first, last):
            yield from self.on(room, day)

    def around(self, since: float, until: float) -> list[Sitting]:
        """Return all rooms' sittings on the days of that span and the next, but no cancelled ones.

        The next day is included because a sitting may open before midnight.
        """
        first = day_of(since, self._zone)
        last = day_of(until, self._zone) + DAY
        sittings: list[Sitting] = []
        for room in self._rooms.values():
            if room.mode is RoomMode.LESSONS:
                sittings += self.between(room.id, first, last)
        return [sitting for sitting in sittings if not sitting.cancelled]

    def open_between(self, since: float, until: float) -> list[Sitting]:
        """Return the sittings that are open for taps at any time in that span."""
        sittings = self.around(since, until)
        return [sitting for sitting in sittings if sitting.opens <= until and sitting.ends > since]

    def as_planned(self, stored: Sitting) -> Sitting | None:
        """Return the same lesson on the same date as it is planned now, in whichever room."""
        lesson = self._lessons_by_id.get(stored.lesson)
        day = date.fromisoformat(stored.date)
        return self._sitting(lesson, day) if lesson and lesson.falls_on(day) else None

    def is_called_off(self, stored: Sitting) -> bool:
        """Return whether the lesson is cancelled on that date, or the date is a holiday."""
        lesson = self._lessons_by_id.get(stored.lesson)
        day = date.fromisoformat(stored.date)
        is_cancelled = lesson is not None and day in lesson.cancelled
        return is_cancelled or self._is_holiday(day)

    def is_postponed(self, stored: Sitting, now: float) -> bool:
        """Return whether a sitting that has opened is now planned to open later on its date."""
        planned = self.as_planned(stored)
        return planned is not None and planned.opens > now

    def next_sitting(self, room: str, after: float) -> Sitting | None:
        """Return the room's first sitting that starts after that time, within about a year."""
        cached = self._cached_next.get(room)
        if cached and cached.since <= after < cached.until:
            return cached.sitting
        sitting = self._find_next(room, after)
        until = sitting.starts if sitting else after + DAY.total_seconds()
        self._cached_next[room] = _CachedNext(sitting, after, until)
        return sitting

    def _find_next(self, room: str, after: float) -> Sitting | None:
        if not self._lessons_by_room[room]:
            return None
        today = day_of(after, self._zone)
        for sitting in self.between(room, today, today + DAY * _LOOK_AHEAD_DAYS):
            if sitting.starts > after and not sitting.cancelled:
                return sitting
        return None

    def _is_holiday(self, day: date) -> bool:
        return any(holiday.covers(day) for holiday in self._holidays)

    def _sitting(self, lesson: Lesson, day: date) -> Sitting:
        start_time, end_time = lesson.window.on(day)
        starts = to_seconds(start_time, self._zone)
        return Sitting(
            date=str(day),
            lesson=lesson.id,
            name=lesson.name,
            room=lesson.room,
            group=lesson.group,
            opens=starts - 60 * self._rooms[lesson.room].early_minutes,
            starts=starts,
            late_at=starts + 60 * lesson.late_after_minutes,
            ends=to_seconds(end_time, self._zone),
            cancelled=Cancellation.CANCELLED if day in lesson.cancelled else Cancellation.NONE,
        )
