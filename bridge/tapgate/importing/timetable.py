"""Importing lessons."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from typing import Any

from tapgate.access.people import LONGEST_ID, folded
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.access.schedule import Window, parse_days
from tapgate.attendance.timetable import LATE_AFTER_MINUTES, Lesson
from tapgate.attendance.timetable_changes import clash_of, lessons_in
from tapgate.common.errors import suggest
from tapgate.importing.columns import bare
from tapgate.importing.findings import Entry
from tapgate.importing.job import Job
from tapgate.importing.lesson_rows import read_lessons

_DAY_MINUTES = 1440
_DAWN_MINUTES = 360
_OPTIONAL = ("name", "late_after_minutes", "valid_from", "valid_until", "cancelled")


class TimetableImport:
    def __init__(self, job: Job) -> None:
        self.unchanged = 0
        self._job = job
        self._changes: list[tuple[int, Lesson, Lesson | None]] = []
        self._removed: list[Lesson] = []
        self._rooms = {
            bare(each): room for room, name in job.rooms.items() for each in (name, room)
        }
        self._is_calendar = bool(job.text and job.text.lstrip().upper().startswith("BEGIN:VCAL"))
        if job.text and self._is_calendar:
            from tapgate.importing.icalendar import read_calendar

            read_calendar(job.text, job.zone, job.today, job.findings)
        else:
            read_lessons(job)

    def compare(self, editor: RosterTransaction) -> None:
        known = {folded(lesson.id): lesson for lesson in lessons_in(editor)}
        today = self._job.today
        wanted = self._wanted(known, editor, today)
        others = [lesson for key, lesson in known.items() if key not in wanted]
        self._removed = others if self._job.options.remove_missing else []
        by_room: dict[str, list[Lesson]] = defaultdict(list)
        for lesson in () if self._removed else others:
            by_room[lesson.room].append(lesson)
        for key, (row, lesson) in wanted.items():
            if clash := clash_of(lesson, by_room[lesson.room], today):
                self._refuse(row, lesson.name, clash)
            by_room[lesson.room].append(lesson)
            if lesson == known.get(key):
                self.unchanged += 1
            else:
                self._changes.append((row, lesson, known.get(key)))
                self._note_revived(lesson, known.get(key), today)

    def apply(self, editor: RosterTransaction) -> None:
        for lesson in self._removed:
            editor.remove_record("lesson", lesson.id)
        for _, lesson, _ in self._changes:
            editor.set_record("lesson", lesson.to_json())

    def differences(self) -> Iterator[dict[str, Any]]:
        for row, lesson, before in self._changes:
            old, new = before.to_json() if before else {}, lesson.to_json()
            fields = {
                name: {"from": old.get(name), "to": value}
                for name, value in new.items()
                if (value or None) != (old.get(name) or None) and name != "id"
            }
            which = {"row": row, "lesson": lesson.id, "name": lesson.name}
            yield {"kind": "changed" if before else "added", **which, "fields": fields}
        for lesson in self._removed:
            yield {"kind": "removed", "lesson": lesson.id, "name": lesson.name}

    def _wanted(
        self, known: dict[str, Lesson], editor: RosterTransaction, today: date
    ) -> dict[str, tuple[int, Lesson]]:
        """Each with its first row, by its folded id."""
        made: list[tuple[Entry, Lesson]] = []
        for entry in self._job.findings.entries:
            try:
                if lesson := self._lesson(entry.fields, known, editor):
                    made.append((entry, lesson))
            except ValueError as error:
                self._refuse(entry.row, entry.fields.get("name", ""), str(error))
        unclaimed: dict[object, list[Lesson]] = defaultdict(list)
        for key in sorted(known.keys() - {folded(lesson.id) for _, lesson in made}):
            unclaimed[_slot(known[key])].append(known[key])
        wanted: dict[str, tuple[int, Lesson]] = {}
        for entry, new in made:
            try:
                lesson, earlier = new, unclaimed[_slot(new)]
                is_unknown = "id" not in entry.fields and folded(new.id) not in known
                if is_unknown and (before := _continued(new, earlier, today)):
                    earlier.remove(before)
                    lesson = self._lesson(entry.fields | {"id": before.id}, known, editor) or new
                row, first = wanted.setdefault(folded(lesson.id), (entry.row, lesson))
                wanted[folded(lesson.id)] = (row, _joined(first, lesson))
            except ValueError as error:
                self._refuse(entry.row, entry.fields.get("name", ""), str(error))
        return wanted

    def _note_revived(self, lesson: Lesson, before: Lesson | None, today: date) -> None:
        """The file may not know of a cancellation that was made here."""
        days = before.cancelled - lesson.cancelled if before else frozenset()
        if ahead := sorted(str(day) for day in days if day >= today and lesson.falls_on(day)):
            self._job.findings.note(f"'{lesson.id}' is no longer cancelled on {', '.join(ahead)}.")

    def _refuse(self, row: int, name: str, problem: str) -> None:
        remark = (None, f"The event '{name}': {problem}") if self._is_calendar else (row, problem)
        self._job.findings.problems.append(remark)

    def _lesson(
        self, fields: dict[str, Any], known: dict[str, Lesson], editor: RosterTransaction
    ) -> Lesson | None:
        """None for one in another bridge's room, if those are to be skipped."""
        options, rooms = self._job.options, self._job.rooms
        only_room = next(iter(rooms)) if len(rooms) == 1 else None
        typed = fields.get("room") or options.room or only_room
        given: dict[str, Any] = fields | {
            "room": typed,
            "group": fields.get("group", options.group),
        }
        for name in ("room", "group", "days", "from", "to"):
            if given.get(name) is None:
                advice = f" Give `--{name}` for such lessons." * (name in ("room", "group"))
                raise ValueError(f"It has no `{name}`.{advice}")
        if not (room := self._rooms.get(bare(str(typed)))):
            if options.skip_other_rooms:
                self._job.findings.note(f"Lessons in '{typed}' are left out.")
                return None
            advice = suggest(str(typed), rooms) if rooms else "Put a `room` on a reader."
            raise ValueError(f"The bridge has no room '{typed}'. {advice} Or `--skip-other-rooms`.")
        if given["from"] < _DAWN_MINUTES:
            self._job.findings.note("A lesson starts before 06:00. In the afternoon, write 13:00.")
        if given["to"] > _DAY_MINUTES:
            raise ValueError("It runs past midnight.")
        window, group = (
            Window(given["days"], given["from"], given["to"]),
            editor.group_id(given["group"]),
        )
        name = given.get("name") or given.get("id") or group
        lesson_id = given.get("id") or _made_up_id(name, group, room, window, given)
        before = known.get(folded(lesson_id))
        base = before or Lesson(lesson_id, name, room, group, window, LATE_AFTER_MINUTES)
        rest: dict[str, Any] = {key: given[key] for key in _OPTIONAL if key in given}
        return replace(base, room=room, group=group, window=window, **rest)


def _slot(lesson: Lesson) -> object:
    return lesson.name, lesson.group, lesson.room, lesson.window.start


def _continued(lesson: Lesson, earlier: Iterable[Lesson], today: date) -> Lesson | None:
    """The one that it takes over from. A made-up id changes with the last day of the term."""
    for each in earlier:
        next_day = each.clash(each, today)
        if next_day and (lesson.valid_from or today) <= next_day and lesson.clash(each, today):
            return each
    return None


def _made_up_id(name: str, group: str, room: str, window: Window, given: dict[str, Any]) -> str:
    """The same for the same row, so that a file can be imported again."""
    last = given.get("valid_until")
    when = [
        *window.days[:1],
        f"{window.start // 60:02}{window.start % 60:02}",
        *([f"{last:%y%m%d}"] if last else []),
    ]
    what = "-".join(re.sub(r"\W+", "", folded(each))[:14] for each in (name, group, room))
    return f"{what}-{'-'.join(when)}"[:LONGEST_ID]


def _joined(first: Lesson, other: Lesson) -> Lesson:
    """A lesson may have a row for each of its days."""
    window = replace(first.window, days=parse_days((*first.window.days, *other.window.days)))
    if replace(other, id=first.id, window=replace(other.window, days=first.window.days)) != first:
        raise ValueError(
            f"An earlier row has the id '{first.id}', and differs in more than its days."
        )
    return replace(first, window=window)
