"""The steps of importing lessons: read the file, compare it with the roster, apply the changes.

Lessons are matched by id. A row without one gets a generated id, which includes the last day of its
term. If only that day has changed, the row is matched with the stored lesson that it continues. No
two lessons may have one room at the same time. What has been changed in the roster since the last
import stays, as `lesson_history` explains.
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
from tapgate.importing.lesson_groups import LessonGroups
from tapgate.importing.lesson_history import LessonHistory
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
        options = self._job.options
        scope = self._job.scope_group(transaction)
        stored = {folded(lesson.id): lesson for lesson in all_lessons(transaction)}
        in_file = self._lessons_in_file(LessonBuilder(self._job, transaction, stored), stored)

        lessons_by_room: dict[str, list[Lesson]] = defaultdict(list)
        for key, lesson in stored.items():
            if key in in_file:
                continue
            if options.remove_missing and scope in (None, lesson.group):
                self._removed.append(lesson)
            else:
                lessons_by_room[lesson.room].append(lesson)

        for change in self._with_later_work_kept(in_file, stored, transaction):
            lesson = change.lesson
            if clash := describe_clash(lesson, lessons_by_room[lesson.room], self._job.today):
                self._add_problem(change.row, lesson.name, ValueError(clash))
            lessons_by_room[lesson.room].append(lesson)
            if lesson == change.before:
                self._unchanged += 1
            else:
                self._changes.append(change)
                self._note_undone_cancellations(change)

    def apply(self, transaction: RosterTransaction) -> None:
        history = self._history(transaction)
        for lesson in self._removed:
            transaction.remove_record("lesson", lesson.id)
            history.forget(lesson.id)
        for change in self._changes:
            transaction.set_record("lesson", change.lesson.to_json())
        for lesson in self._as_in_file:
            history.remember(lesson)

    @property
    def warning(self) -> None:
        """No import of lessons needs confirming."""

    def counts(self) -> dict[str, int]:
        added = sum(1 for change in self._changes if not change.before)
        return {
            "added": added,
            "changed": len(self._changes) - added,
            "removed": len(self._removed),
            "unchanged": self._unchanged,
        }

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
                self._add_problem(entry.row, entry.fields.get("name", ""), error)
        return in_file

    def _build_lessons(self, builder: LessonBuilder) -> list[tuple[Entry, Lesson]]:
        built = []
        for entry in self._job.findings.entries:
            try:
                if lesson := builder.build(entry.fields):
                    built.append((entry, lesson))
            except ValueError as error:
                self._add_problem(entry.row, entry.fields.get("name", ""), error)
        return built

    def _history(self, transaction: RosterTransaction) -> LessonHistory:
        return LessonHistory(transaction.tables.imported_lessons, self._job.today)

    def _with_later_work_kept(
        self,
        in_file: Mapping[str, tuple[int, Lesson]],
        stored: Mapping[str, Lesson],
        transaction: RosterTransaction,
    ) -> Iterator[_LessonChange]:
        """Yield each of the file's lessons, with what has been changed since its last import."""
        history = self._history(transaction)
        findings = self._job.findings
        columns = {column.field for column in findings.columns}
        gives_cancellations = self._is_calendar or "cancelled" in columns
        kept = []
        for key, (row, lesson) in in_file.items():
            before = stored.get(key)
            as_in_file = lesson
            if not gives_cancellations:
                # The lesson has the roster's cancellations, which must not pass for the file's.
                earlier = history.last_imported(lesson.id)
                as_in_file = replace(
                    lesson, cancelled=earlier.cancelled if earlier else frozenset()
                )
            self._as_in_file.append(as_in_file)
            try:
                if self._job.options.overwrite:
                    yield _LessonChange(row, lesson, before)
                elif before:
                    merged = history.merge(as_in_file, before)
                    if _differs_from_today(merged, lesson, self._job.today):
                        kept.append(lesson.id)
                    yield _LessonChange(row, merged, before)
                elif history.is_as_last_imported(lesson):
                    kept.append(f"{lesson.id} (removed)")
                else:
                    yield _LessonChange(row, lesson, None)
            except ValueError as error:
                self._add_problem(row, lesson.name, error)
        findings.note_kept_changes(kept)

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
