"""Compares a file's lessons with how it last gave them, so that it undoes no later work.

A field that is as it was in the last import is not news, and keeps the value that it has in the
roster. Cancelled days are compared one by one: a file adds and takes back only its own.
"""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from typing import Any

from tapgate.access.people import folded
from tapgate.attendance.timetable import Lesson

# The fields that change together. A start from one side and an end from the other may not fit.
_FIELD_SETS = (
    ("name",),
    ("room",),
    ("group",),
    ("days",),
    ("from", "to"),
    ("late_after_minutes",),
    ("valid_from",),
    ("valid_until",),
)


class LessonHistory:
    """Compares a file's lessons with those that were last `imported`."""

    def __init__(self, imported: Iterable[Lesson], today: date) -> None:
        self._today = today
        self.lessons = {folded(lesson.id): lesson for lesson in imported}
        """Each lesson as it was last imported, by its folded id."""

    def last_imported(self, lesson_id: str) -> Lesson | None:
        return self.lessons.get(folded(lesson_id))

    def merge(self, in_file: Lesson, stored: Lesson) -> Lesson:
        """Return the stored lesson with what has changed in the file. Raises ValueError."""
        earlier = self.last_imported(in_file.id)
        if not earlier:
            return replace(in_file, cancelled=in_file.cancelled | stored.cancelled)

        fields: dict[str, Any] = in_file.to_json()
        earlier_fields, stored_fields = earlier.to_json(), stored.to_json()
        for names in _FIELD_SETS:
            if all(fields[name] == earlier_fields[name] for name in names):
                fields |= {name: stored_fields[name] for name in names}
        # A calendar is read from today on, so it says nothing about earlier days.
        taken_back = {day for day in earlier.cancelled - in_file.cancelled if day >= self._today}
        cancelled = (stored.cancelled - taken_back) | (in_file.cancelled - earlier.cancelled)
        return replace(Lesson.from_json(fields), cancelled=cancelled)

    def is_as_last_imported(self, lesson: Lesson) -> bool:
        """A calendar's first day and cancellations move on with the date, and are not compared."""
        earlier = self.last_imported(lesson.id)
        if not earlier:
            return False
        return _without_moving_fields(earlier) == _without_moving_fields(lesson)


def _without_moving_fields(lesson: Lesson) -> Lesson:
    return replace(lesson, valid_from=None, cancelled=frozenset())
