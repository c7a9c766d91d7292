"""The steps of importing lessons: read the file, compare it with the roster, apply the changes.

`lesson_matching` decides which lesson a row is about. What has been changed in the roster since the
last import stays, as `lesson_history` explains. No two lessons may have one room at the same time.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from tapgate.access.people import folded
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.attendance.timetable import Lesson
from tapgate.attendance.timetable_changes import all_lessons, describe_clash
from tapgate.events.catalogue import ImportCounts
from tapgate.importing.job import Job
from tapgate.importing.lesson_builder import LessonBuilder
from tapgate.importing.lesson_groups import LessonGroups
from tapgate.importing.lesson_history import LessonHistory
from tapgate.importing.lesson_matching import FileLesson, LessonMatcher
from tapgate.importing.lesson_rows import read_lessons
from tapgate.importing.report import count_changes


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
        self._job = job
        self._changes: list[_LessonChange] = []
        self._removed: list[Lesson] = []
        self._unchanged = 0
        self._as_in_file: list[Lesson] = []
        """The imported lessons as the file has them, for the history."""
        text = job.text or ""
        self._is_calendar = text.lstrip().upper().startswith("BEGIN:VCAL")
        if self._is_calendar:
            # The calendar libraries are slow to import, and a table does not need them.
            from tapgate.importing.icalendar import read_calendar

            groups = LessonGroups(job.roster, job.options.group, job.findings)
            read_calendar(text, job.zone, job.today, groups, job.findings)
        else:
            read_lessons(job)

    def compare(self, transaction: RosterTransaction) -> None:
        job = self._job
        scope = job.scope_group(transaction)
        history = LessonHistory(
            transaction.tables.imported_lessons.all(Lesson.from_json), job.today
        )
        stored = {folded(lesson.id): lesson for lesson in all_lessons(transaction)}
        builder = LessonBuilder(job, transaction, stored)
        matcher = LessonMatcher(builder, stored, history.lessons, job.today)
        matched = matcher.match(job.findings.entries, self._add_problem)
        in_file = {
            key: FileLesson(row, self._with_own_cancellations(lesson, history))
            for key, (row, lesson) in matched.items()
        }
        called_off = matcher.match_called_off(job.findings.called_off)

        lessons_by_room: dict[str, list[Lesson]] = defaultdict(list)
        for key, lesson in stored.items():
            if key in in_file:
                continue
            if (
                job.options.remove_missing
                and scope in (None, lesson.group)
                and self._is_home(lesson)
            ):
                self._removed.append(lesson)
            elif key in called_off:
                in_file[key] = called_off[key]
            else:
                lessons_by_room[lesson.room].append(lesson)

        self._as_in_file = [lesson for _, lesson in in_file.values()]
        if job.options.overwrite:
            changes = [_LessonChange(*in_file[key], stored.get(key)) for key in in_file]
        else:
            changes = self._with_later_work(in_file, stored, history)
        for change in changes:
            lesson = change.lesson
            if change.before and self._is_home(lesson) and not self._is_home(change.before):
                problem = f"The site has the id '{lesson.id}' for a lesson in {change.before.room}."
                self._add_problem(change.row, lesson.name, ValueError(f"{problem} Give another."))
            if clash := describe_clash(lesson, lessons_by_room[lesson.room], self._job.today):
                self._add_problem(change.row, lesson.name, ValueError(clash))
            lessons_by_room[lesson.room].append(lesson)
            if lesson == change.before:
                self._unchanged += 1
            else:
                self._changes.append(change)
                self._note_undone_cancellations(change)

    def apply(self, transaction: RosterTransaction) -> None:
        imported = transaction.tables.imported_lessons
        for lesson in self._removed:
            transaction.remove_record("lesson", lesson.id)
            imported.delete(lesson.id)
        for change in self._changes:
            transaction.set_record("lesson", change.lesson.to_json())
        for lesson in self._as_in_file:
            imported.put(lesson.to_json())

    def counts(self) -> ImportCounts:
        befores = [change.before for change in self._changes]
        return count_changes(befores, self._removed, self._unchanged)

    def extra_status(self) -> dict[str, Any]:
        return {}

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

    def _is_home(self, lesson: Lesson) -> bool:
        """A file that a member of a site has sent speaks only of that member's rooms."""
        member = self._job.options.bridge
        return not member or lesson.room.startswith(f"{member}/")

    def _with_own_cancellations(self, lesson: Lesson, history: LessonHistory) -> Lesson:
        """The builder fills in the roster's cancellations, which must not pass for the file's."""
        columns = self._job.findings.columns
        if self._is_calendar or any(column.field == "cancelled" for column in columns):
            return lesson
        is_single = lesson.valid_from is not None and lesson.valid_from == lesson.valid_until
        earlier = history.last_imported(lesson.id)
        # A row for a single date says that the lesson takes place. A weekly row says nothing.
        cancelled = earlier.cancelled if earlier and not is_single else frozenset()
        return replace(lesson, cancelled=cancelled)

    def _with_later_work(
        self,
        in_file: Mapping[str, FileLesson],
        stored: Mapping[str, Lesson],
        history: LessonHistory,
    ) -> list[_LessonChange]:
        """Return the file's lessons, with what has been changed since their last import."""
        changes = []
        kept = []
        for key, (row, lesson) in in_file.items():
            before = stored.get(key)
            if not before and history.is_as_last_imported(lesson):
                kept.append(f"{lesson.id} (removed)")
                continue
            try:
                merged = history.merge(lesson, before) if before else lesson
            except ValueError as error:
                self._add_problem(row, lesson.name, error)
                continue
            if _differs_from_today(merged, lesson, self._job.today):
                kept.append(lesson.id)
            changes.append(_LessonChange(row, merged, before))
        self._job.findings.note_kept_changes(kept)
        return changes

    def _note_undone_cancellations(self, change: _LessonChange) -> None:
        lesson = change.lesson
        restored = change.before.cancelled - lesson.cancelled if change.before else ()
        upcoming = [day for day in restored if day >= self._job.today and lesson.falls_on(day)]
        if upcoming:
            days = ", ".join(map(str, sorted(upcoming)))
            self._job.findings.add_general_note(f"'{lesson.id}' is no longer cancelled on {days}.")

    def _add_problem(self, row: int, name: str, error: ValueError) -> None:
        """Record a problem under its row, or in a calendar, which has no rows, under its name."""
        if self._is_calendar:
            self._job.findings.add_error(None, error, f"The event '{name}'")
        else:
            self._job.findings.add_error(row, error)


def _differs_from_today(one: Lesson, other: Lesson, today: date) -> bool:
    """Return whether two lessons differ in more than their past cancellations."""
    if any(day >= today for day in one.cancelled ^ other.cancelled):
        return True
    return replace(one, cancelled=other.cancelled) != other


def _changed_fields(change: _LessonChange) -> dict[str, dict[str, Any]]:
    old_values = change.before.to_json() if change.before else {}
    fields = {}
    for name, new_value in change.lesson.to_json().items():
        old_value = old_values.get(name)
        both_are_empty = not old_value and not new_value
        if name != "id" and new_value != old_value and not both_are_empty:
            fields[name] = {"from": old_value, "to": new_value}
    return fields
