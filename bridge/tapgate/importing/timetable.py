"""The steps of importing lessons: read the file, compare it with the roster, apply the changes.

Lessons are matched by id. A row without one gets a generated id, which includes the last day of its
term. If only that day has changed, the row is matched with the stored lesson that it continues. No
two lessons may have one room at the same time.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from tapgate.access.people import folded
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.access.schedule import parse_days
from tapgate.attendance.timetable import Lesson
from tapgate.attendance.timetable_changes import all_lessons, describe_clash
from tapgate.importing.findings import Entry
from tapgate.importing.job import Job
from tapgate.importing.lesson_builder import LessonBuilder
from tapgate.importing.lesson_rows import read_lessons

_Slot = tuple[str, str, str, int]
"""What a lesson keeps from one term to the next: its name, group, room and time of day."""


@dataclass(frozen=True, slots=True)
class _LessonChange:
    """A lesson as the file's `row` would leave it. `before` is None for a new one."""

    row: int
    lesson: Lesson
    before: Lesson | None


class TimetableImport:
    """An import of lessons from a table, or from iCalendar. Making one reads the file.

    Call `compare`, and then `apply` in the same transaction if the job's findings have no problems.
    """

    def __init__(self, job: Job) -> None:
        self.unchanged = 0
        """How many lessons in the file are just as the roster has them."""
        self._job = job
        self._changes: list[_LessonChange] = []
        self._removed: list[Lesson] = []
        text = job.text or ""
        self._is_calendar = text.lstrip().upper().startswith("BEGIN:VCAL")
        if self._is_calendar:
            # The calendar libraries are slow to import, and a table does not need them.
            from tapgate.importing.icalendar import read_calendar

            read_calendar(text, job.zone, job.today, job.findings)
        else:
            read_lessons(job)

    def compare(self, transaction: RosterTransaction) -> None:
        stored = {folded(lesson.id): lesson for lesson in all_lessons(transaction)}
        in_file = self._lessons_in_file(LessonBuilder(self._job, transaction, stored), stored)
        not_in_file = [lesson for key, lesson in stored.items() if key not in in_file]

        lessons_by_room: dict[str, list[Lesson]] = defaultdict(list)
        if self._job.options.remove_missing:
            self._removed = not_in_file
        else:
            for lesson in not_in_file:
                lessons_by_room[lesson.room].append(lesson)

        for key, (row, lesson) in in_file.items():
            if clash := describe_clash(lesson, lessons_by_room[lesson.room], self._job.today):
                self._add_problem(row, lesson.name, clash)
            lessons_by_room[lesson.room].append(lesson)
            before = stored.get(key)
            if lesson == before:
                self.unchanged += 1
                continue
            self._changes.append(_LessonChange(row, lesson, before))
            if before:
                self._note_undone_cancellations(lesson, before)

    def apply(self, transaction: RosterTransaction) -> None:
        for lesson in self._removed:
            transaction.remove_record("lesson", lesson.id)
        for change in self._changes:
            transaction.set_record("lesson", change.lesson.to_json())

    def differences(self) -> Iterator[dict[str, Any]]:
        """Yield a line of the report for each lesson that is added, changed or removed."""
        for change in self._changes:
            yield {
                "kind": "changed" if change.before else "added",
                "row": change.row,
                "lesson": change.lesson.id,
                "name": change.lesson.name,
                "fields": _changed_fields(change),
            }
        for lesson in self._removed:
            yield {"kind": "removed", "lesson": lesson.id, "name": lesson.name}

    def _lessons_in_file(
        self, builder: LessonBuilder, stored: Mapping[str, Lesson]
    ) -> dict[str, tuple[int, Lesson]]:
        """Return each of the file's lessons with the number of its first row, by its folded id."""
        built = self._build_lessons(builder)
        claimed_keys = {folded(lesson.id) for _, lesson in built}
        unclaimed_by_slot: dict[_Slot, list[Lesson]] = defaultdict(list)
        for key in sorted(stored.keys() - claimed_keys):
            unclaimed_by_slot[_slot_of(stored[key])].append(stored[key])

        in_file: dict[str, tuple[int, Lesson]] = {}
        for entry, lesson in built:
            try:
                has_new_generated_id = "id" not in entry.fields and folded(lesson.id) not in stored
                if has_new_generated_id:
                    candidates = unclaimed_by_slot[_slot_of(lesson)]
                    if continued := _find_continued(lesson, candidates, self._job.today):
                        candidates.remove(continued)
                        lesson = builder.build(entry.fields | {"id": continued.id}) or lesson
                key = folded(lesson.id)
                first_row, so_far = in_file.get(key, (entry.row, lesson))
                in_file[key] = (first_row, _join_days(so_far, lesson))
            except ValueError as error:
                self._add_problem(entry.row, entry.fields.get("name", ""), str(error))
        return in_file

    def _build_lessons(self, builder: LessonBuilder) -> list[tuple[Entry, Lesson]]:
        built = []
        for entry in self._job.findings.entries:
            try:
                if lesson := builder.build(entry.fields):
                    built.append((entry, lesson))
            except ValueError as error:
                self._add_problem(entry.row, entry.fields.get("name", ""), str(error))
        return built

    def _note_undone_cancellations(self, lesson: Lesson, before: Lesson) -> None:
        """Point out days that were cancelled on the bridge, of which the file may not know."""
        restored = before.cancelled - lesson.cancelled
        upcoming = [day for day in restored if day >= self._job.today and lesson.falls_on(day)]
        if upcoming:
            days = ", ".join(map(str, sorted(upcoming)))
            self._job.findings.add_general_note(f"'{lesson.id}' is no longer cancelled on {days}.")

    def _add_problem(self, row: int, name: str, problem: str) -> None:
        """Record a problem under its row, or in a calendar, which has no rows, under its name."""
        if self._is_calendar:
            self._job.findings.add_problem(None, f"The event '{name}': {problem}")
        else:
            self._job.findings.add_problem(row, problem)


def _changed_fields(change: _LessonChange) -> dict[str, dict[str, Any]]:
    old_values = change.before.to_json() if change.before else {}
    fields = {}
    for name, new_value in change.lesson.to_json().items():
        old_value = old_values.get(name)
        both_are_empty = not old_value and not new_value
        if name != "id" and new_value != old_value and not both_are_empty:
            fields[name] = {"from": old_value, "to": new_value}
    return fields


def _slot_of(lesson: Lesson) -> _Slot:
    return lesson.name, lesson.group, lesson.room, lesson.window.start


def _find_continued(lesson: Lesson, candidates: Iterable[Lesson], today: date) -> Lesson | None:
    """Return the stored lesson of which `lesson` is a new version, and not merely the next term.

    That is one which it overlaps, and whose next date is not before its own start.
    """
    first_day = lesson.valid_from or today
    for candidate in candidates:
        # A lesson clashes with itself on the next day on which it takes place.
        next_day = candidate.first_clash(candidate, today)
        if next_day and first_day <= next_day and lesson.first_clash(candidate, today):
            return candidate
    return None


def _join_days(first: Lesson, other: Lesson) -> Lesson:
    """Join two rows of one lesson, which may differ only in their days. Raises ValueError."""
    all_days = parse_days((*first.window.days, *other.window.days))
    on_same_days = replace(other, id=first.id, window=replace(other.window, days=first.window.days))
    if on_same_days != first:
        problem = f"An earlier row has the id '{first.id}', and differs in more than its days."
        raise ValueError(problem)
    return replace(first, window=replace(first.window, days=all_days))
