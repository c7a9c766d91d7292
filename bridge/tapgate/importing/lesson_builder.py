"""Makes a `Lesson` from what one row or event of an imported timetable says.

What the file leaves out comes from the import's options, or from the stored lesson of the same id.
A lesson without an id gets one that is generated from its fields.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from typing import Any

from tapgate.access.people import MAX_ID_LENGTH, folded
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.access.schedule import Window
from tapgate.attendance.timetable import LATE_AFTER_MINUTES, Lesson
from tapgate.common.durations import MINUTES_PER_DAY
from tapgate.common.errors import suggest
from tapgate.importing.findings import NeedsOptionError
from tapgate.importing.job import Job
from tapgate.importing.lesson_groups import LessonGroups
from tapgate.importing.limits import excerpt

# An earlier start is probably an afternoon time that was written without "pm".
_EARLIEST_USUAL_START = 6 * 60
_REQUIRED_FIELDS = ("room", "group", "days", "from", "to")
_OPTIONAL_FIELDS = ("name", "late_after_minutes", "valid_from", "valid_until", "cancelled")
_MAX_ID_PART_LENGTH = 14


class LessonBuilder:
    """Makes the lessons of one import. `stored` has the roster's lessons by their folded ids."""

    def __init__(
        self, job: Job, transaction: RosterTransaction, stored: Mapping[str, Lesson]
    ) -> None:
        self._job = job
        self._transaction = transaction
        self._stored = stored
        self._groups = LessonGroups(transaction.tables, job.options.group, job.findings)

    def build(self, entry_fields: Mapping[str, Any]) -> Lesson | None:
        """Return an entry's lesson, and create its group if that is missing. Raises ValueError.

        Returns None for a lesson in a room that this bridge lacks, if those are to be skipped.
        """
        fields = self._with_defaults(entry_fields)
        _check_required_fields(fields)
        room = self._find_room(fields["room"])
        if room is None:
            return None
        window = self._window(fields)
        self._groups.require_single(fields["group"])
        group = self._transaction.ensure_group(fields["group"])
        name = fields.get("name") or fields.get("id") or group
        lesson_id = fields.get("id")
        if not lesson_id:
            lesson_id = _generate_id(name, group, room, window, fields.get("valid_until"))

        base = self._stored.get(folded(lesson_id))
        if base is None:
            base = Lesson(lesson_id, name, room, group, window, LATE_AFTER_MINUTES)
        optional = {key: fields[key] for key in _OPTIONAL_FIELDS if key in fields}
        return replace(base, room=room, group=group, window=window, **optional)

    def _with_defaults(self, entry_fields: Mapping[str, Any]) -> dict[str, Any]:
        options = self._job.options
        return {
            **entry_fields,
            "room": entry_fields.get("room") or options.room or self._job.rooms.only_id,
            "group": entry_fields.get("group", options.group),
        }

    def _find_room(self, typed: str) -> str | None:
        if matches := self._job.rooms.matches(typed):
            if len(matches) > 1:
                raise ValueError(
                    f"Several bridges have a room '{typed}'. Write {' or '.join(matches)}."
                )
            return matches[0]
        if self._job.options.skip_other_rooms:
            self._job.findings.add_general_note(f"Lessons in '{typed}' are left out.")
            return None
        rooms = self._job.rooms.ids
        advice = suggest(typed, rooms) if rooms else "Put a `room` on a reader."
        raise NeedsOptionError(f"The bridge has no room '{typed}'. {advice}", "skip_other_rooms")

    def _window(self, fields: Mapping[str, Any]) -> Window:
        if fields["from"] < _EARLIEST_USUAL_START:
            name = excerpt(fields.get("name") or "A lesson")
            note = f"{name} starts before 06:00. In the afternoon, write 13:00."
            self._job.findings.add_general_note(note)
        if fields["to"] > MINUTES_PER_DAY:
            raise ValueError("It runs past midnight.")
        return Window(fields["days"], fields["from"], fields["to"])


def _check_required_fields(fields: Mapping[str, Any]) -> None:
    for name in _REQUIRED_FIELDS:
        if fields.get(name) is None:
            problem = f"It has no `{name}`."
            if name in ("room", "group"):
                raise NeedsOptionError(problem, name)
            raise ValueError(problem)


def _generate_id(name: str, group: str, room: str, window: Window, last_day: date | None) -> str:
    """Make an id like `maths-7b-lab-mon-0900-270630`, whose last part is the end of the term.

    The same row always gets the same id, so that importing a file again changes nothing.
    """
    parts = [re.sub(r"\W+", "", folded(text))[:_MAX_ID_PART_LENGTH] for text in (name, group, room)]
    hour, minute = divmod(window.start, 60)
    parts += [window.days[0], f"{hour:02}{minute:02}"]
    if last_day:
        parts.append(f"{last_day:%y%m%d}")
    return "-".join(parts)[:MAX_ID_LENGTH]
