"""Reads the timetable, registers, the states of rooms and who is inside, for requests and topics.

A sitting is a lesson on one date. One that has opened is stored, and is read as it was held. One
that is still to come is worked out from the timetable.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date, tzinfo
from typing import Any

from tapgate.access.roster import Roster
from tapgate.attendance.settings import RoomMode, RoomSettings
from tapgate.attendance.timetable import Lesson, Timetable, day_of
from tapgate.common.json_codec import optional_timestamp, timestamp_from_seconds
from tapgate.events.enums import MarkStatus
from tapgate.store.roster.database import RosterDatabase
from tapgate.store.roster.marks import Mark, RegisterLine
from tapgate.store.roster.outages import Outage
from tapgate.store.roster.roll_call import PersonInside
from tapgate.store.roster.sittings import Cancellation, Sitting

_MAX_PUPILS = 5000
_MAX_OUTAGES = 100
# Someone who came in by a door longer ago than this is taken to have left without a tap.
_MAX_STAY_SECONDS = 86_400


class AttendanceQueries:
    """Read-only queries under one config. Any method may raise `roster_unavailable`."""

    def __init__(
        self,
        database: RosterDatabase,
        roster: Roster,
        rooms: Mapping[str, RoomSettings],
        zone: tzinfo | None,
        *,
        covers_site: bool = False,
    ) -> None:
        """With `covers_site`, a hub's queries have its members' sittings and registers too."""
        self.rooms = rooms
        self._tables = tables = database.read_for_lists
        self._registers = tables.site_registers if covers_site else tables.own_registers
        self._roster = roster
        self._zone = zone

    def today(self, now: float) -> date:
        return day_of(now, self._zone)

    def timetable(self, room: str | None = None) -> Timetable:
        """Return the timetable of one room or of all. Only configured rooms are in it."""
        lessons = self._tables.lessons.all(Lesson.from_json, room=room)
        usable = [lesson for lesson in lessons if self._is_lesson_room(lesson.room)]
        return Timetable(usable, self._roster.holidays(), self.rooms, self._zone)

    def calendar(self, first: date, last: date, room: str | None, now: float) -> list[Sitting]:
        """Return the stored and the planned sittings of those days, ordered by their starts."""
        stored = self._registers.sittings.between(str(first), str(last), room)
        timetable = self.timetable(room)
        sittings = [each for each in stored if not _will_open_again(each, timetable, now)]
        stored_keys = {sitting.key for sitting in sittings}
        for room_id in [room] if room else self.rooms:
            for planned in timetable.between(room_id, first, last):
                # A past sitting that was not stored was never held, as the timetable was another.
                is_listed = planned.ends > now or planned.cancelled
                if is_listed and planned.key not in stored_keys:
                    sittings.append(planned)
        return sorted(sittings, key=lambda sitting: (sitting.starts, sitting.room))

    def sitting(self, lesson_id: str, day: date, now: float) -> Sitting | None:
        if stored := self._registers.sittings.find_unless_set_aside(str(day), lesson_id):
            return stored
        for sitting in self.calendar(day, day, None, now):
            if sitting.lesson.lower() == lesson_id.lower():
                return sitting
        return None

    def current(self, now: float) -> dict[str, Sitting]:
        """Return, by room, the sitting that is under way, or else the one that is open for taps."""
        # The latest start comes first, so the earliest is the one that stays in the dict.
        return {sitting.room: sitting for sitting in self._registers.sittings.current(now)}

    def room_states(
        self, now: float, current: Mapping[str, Sitting], timetable: Timetable | None
    ) -> dict[str, dict[str, Any]]:
        """Return each room's current and next lesson and its counts, as its topic has them."""
        counts_by_sitting = self._tables.marks.count_unended_by_status()
        open_visits = self._tables.visits.count_open_by_room()
        states = {}
        for room in self.rooms:
            sitting = current.get(room)
            counts: Counter[str] = Counter()
            if sitting:
                counts.update(counts_by_sitting.get(sitting.key, {}))
            after = max(now, sitting.starts) if sitting else now
            upcoming = timetable.next_sitting(room, after) if timetable else None
            at_lesson = counts["present"] + counts["late"] + counts["visitor"]
            states[room] = {
                "lesson": sitting.to_json() if sitting else None,
                "next": upcoming.to_json() if upcoming else None,
                "present": counts["present"],
                "late": counts["late"],
                "absent": counts["absent"] + counts["expected"],
                "excused": counts["excused"],
                "visitor": counts["visitor"],
                "inside": open_visits.get(room, at_lesson),
            }
        return states

    def register(self, sitting: Sitting) -> dict[str, object]:
        """Return a sitting with its marks, in the order of the names, and its room's outages."""
        lines = self._registers.marks.register(sitting, _MAX_PUPILS)
        if not self._registers.sittings.exists(sitting):
            lines += self._pupils_without_mark(sitting, {line.person_id for line in lines})
        lines.sort(key=lambda line: (line.name.casefold(), line.person_id))
        outages = self._registers.outages.clipped_to(
            sitting.room, sitting.opens, sitting.ends, _MAX_OUTAGES
        )
        return {
            "lesson": sitting.to_json(),
            "marks": [_line_to_json(line) for line in lines],
            "outages": [_outage_to_json(outage) for outage in outages],
        }

    def inside(
        self, bridges: Sequence[str], place: str | None, now: float, after: str, limit: int
    ) -> list[PersonInside]:
        """Return a page of the people who are inside one room or zone, or with None, any.

        `bridges` has the ids of a hub's members, and `OWN_BRIDGE` for this one.
        """
        entered_after = now - _MAX_STAY_SECONDS
        return self._tables.roll_call.page(
            after, limit, bridges=bridges, place=place, entered_after=entered_after
        )

    def _pupils_without_mark(self, sitting: Sitting, marked_ids: set[str]) -> list[RegisterLine]:
        """Return a line for each pupil of a sitting that has not opened, and so has no marks."""
        return [
            RegisterLine(pupil.id, pupil.name, Mark(MarkStatus.EXPECTED))
            for pupil in self._roster.people(limit=_MAX_PUPILS, group=sitting.group)
            if pupil.enabled and pupil.id not in marked_ids
        ]

    def _is_lesson_room(self, room: str) -> bool:
        return room in self.rooms and self.rooms[room].mode is RoomMode.LESSONS


def _will_open_again(stored: Sitting, timetable: Timetable, now: float) -> bool:
    """Return whether a sitting was set aside because it has been moved to later on its date."""
    if stored.cancelled != Cancellation.SET_ASIDE or timetable.is_called_off(stored):
        return False
    return timetable.is_postponed(stored, now)


def _line_to_json(line: RegisterLine) -> dict[str, object]:
    mark = line.mark
    return {
        "person": line.person_id,
        "name": line.name,
        "status": mark.status,
        "tapped": mark.tapped,
        "tapped_at": optional_timestamp(mark.tapped_at),
        "corrected": bool(mark.corrected),
        "note": mark.note,
        "by": mark.corrected_by,
    }


def _outage_to_json(outage: Outage) -> dict[str, object]:
    return {
        "reader": outage.reader or None,
        "from": timestamp_from_seconds(outage.since),
        "to": timestamp_from_seconds(outage.until),
    }
