"""Decides which of the roster's lessons each row or event of an imported timetable is about.

Lessons are matched by id. A row without one gets a generated id, which includes the last day of its
term. If only that day has changed, the row is matched with the lesson that it continues, as that is
in the roster or as it was last imported.
"""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from tapgate.access.people import folded
from tapgate.access.schedule import parse_days
from tapgate.attendance.timetable import Lesson, days_between
from tapgate.importing.findings import Entry
from tapgate.importing.lesson_builder import LessonBuilder
from tapgate.importing.limits import LOOKAHEAD

_Slot = tuple[str, str, str, int]
"""What a lesson keeps from one term to the next: its name, group, room and time of day."""
OnError = Callable[[int, str, ValueError], None]
"""Takes the row and the name of a lesson that cannot be imported, and the error."""


class FileLesson(NamedTuple):
    """A lesson as a file has it, with the number of its first row."""

    row: int
    lesson: Lesson


class LessonMatcher:
    """Matches one file's entries. `stored` and `imported` have lessons by their folded ids."""

    def __init__(
        self,
        builder: LessonBuilder,
        stored: Mapping[str, Lesson],
        imported: Mapping[str, Lesson],
        today: date,
    ) -> None:
        self._builder = builder
        self._stored = stored
        self._imported = imported
        self._today = today
        self._versions_by_slot: dict[_Slot, list[Lesson]] = defaultdict(list)
        for lessons in (stored, imported):
            for key in sorted(lessons):
                self._versions_by_slot[_slot_of(lessons[key])].append(lessons[key])

    def match(self, entries: Iterable[Entry], on_error: OnError) -> dict[str, FileLesson]:
        """Return the lessons of these entries by their folded ids."""
        built = []
        for entry in entries:
            try:
                if lesson := self._builder.build(entry.fields):
                    built.append((entry, lesson))
            except ValueError as error:
                on_error(entry.row, entry.fields.get("name", ""), error)

        claimed_keys = {folded(lesson.id) for _, lesson in built}
        in_file: dict[str, FileLesson] = {}
        for entry, lesson in built:
            try:
                if continued := self._find_continued(entry, lesson, claimed_keys):
                    claimed_keys.add(folded(continued.id))
                    lesson = self._builder.build(entry.fields | {"id": continued.id}) or lesson
                key = folded(lesson.id)
                first_row, so_far = in_file.get(key, (entry.row, lesson))
                in_file[key] = FileLesson(first_row, _join_days(so_far, lesson))
            except ValueError as error:
                on_error(entry.row, lesson.name, error)
        return in_file

    def match_called_off(self, entries: Iterable[Entry]) -> dict[str, FileLesson]:
        """Return the lessons imported earlier that these events cancel, with those days added."""
        cancelled: dict[str, FileLesson] = {}
        for entry in entries:
            # An event that would be no valid lesson has never been imported as one.
            with contextlib.suppress(ValueError):
                if event := self._builder.build(entry.fields):
                    self._add_cancelled_days(FileLesson(entry.row, event), cancelled)
        return cancelled

    def _add_cancelled_days(self, event: FileLesson, cancelled: dict[str, FileLesson]) -> None:
        event_days = _days_of(event.lesson, self._today)
        for version in self._versions_by_slot[_slot_of(event.lesson)]:
            key = folded(version.id)
            if key not in self._stored or key not in self._imported:
                continue
            lesson = cancelled[key].lesson if key in cancelled else self._imported[key]
            if days := set(filter(lesson.falls_on, event_days)):
                cancelled[key] = FileLesson(
                    event.row, replace(lesson, cancelled=lesson.cancelled | days)
                )

    def _find_continued(self, entry: Entry, lesson: Lesson, claimed: set[str]) -> Lesson | None:
        """Return the lesson of which a row's is a new version, and not merely the next term.

        That is one which it overlaps, and whose next date is not before its own start.
        """
        if "id" in entry.fields or folded(lesson.id) in self._stored:
            return None
        today = self._today
        first_day = lesson.valid_from or today
        for candidate in self._versions_by_slot[_slot_of(lesson)]:
            if folded(candidate.id) in claimed:
                continue
            # A lesson clashes with itself on the next day on which it takes place.
            next_day = candidate.first_clash(candidate, today)
            if next_day and first_day <= next_day and lesson.first_clash(candidate, today):
                return candidate
        return None


def _slot_of(lesson: Lesson) -> _Slot:
    return lesson.name, lesson.group, lesson.room, lesson.window.start


def _days_of(event: Lesson, today: date) -> list[date]:
    """Return an event's days from today on, for two years at most."""
    horizon = today + LOOKAHEAD
    first_day = max(event.valid_from or today, today)
    last_day = min(event.valid_until or horizon, horizon)
    days = days_between(first_day, last_day)
    return [day for day in days if event.falls_on(day) and day not in event.cancelled]


def _join_days(first: Lesson, other: Lesson) -> Lesson:
    """Join two rows of one lesson, which may differ only in their days. Raises ValueError."""
    all_days = parse_days((*first.window.days, *other.window.days))
    on_same_days = replace(other, id=first.id, window=replace(other.window, days=first.window.days))
    if on_same_days != first:
        problem = f"An earlier row has the id '{first.id}', and differs in more than its days."
        raise ValueError(problem)
    return replace(first, window=replace(first.window, days=all_days))
