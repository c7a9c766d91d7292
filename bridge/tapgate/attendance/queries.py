"""Reading the timetable, registers and rooms. Any method may raise `roster_unavailable`."""

import json
from collections.abc import Mapping
from datetime import date, tzinfo
from typing import Any

from tapgate.access.roster import Roster
from tapgate.attendance.register import SET_ASIDE, SITTING
from tapgate.attendance.settings import RoomMode, RoomSettings
from tapgate.attendance.timetable import Lesson, Sitting, Timetable, day_of, stamp
from tapgate.events.enums import MarkStatus
from tapgate.store.roster.database import RosterDatabase

NAME = "json_extract(people.record, '$.name')"
_DAY_SECONDS = 86_400
_MOST_PUPILS = 5000
# Someone who is in several places at once is listed where they were last seen.
_INSIDE = f"""
    SELECT people.id, {NAME}, place, kind, max(since) FROM (
        SELECT person, room AS place, 'visit' AS kind, came AS since FROM visits WHERE is_open
        UNION ALL SELECT person, room, 'lesson', coalesce(tapped_at, starts)
            FROM sittings JOIN marks USING (date, lesson)
            WHERE phase < 2 AND status IN ('present', 'late', 'visitor')
        UNION ALL SELECT person, zone, 'door', time FROM passages
            WHERE direction = 'in' AND time > ?1
    ) JOIN people ON people.id = person
    WHERE people.id > ?2 AND place = coalesce(?3, place)
    GROUP BY people.id ORDER BY people.id LIMIT ?4
"""


class AttendanceQueries:
    def __init__(
        self,
        file: RosterDatabase,
        roster: Roster,
        rooms: Mapping[str, RoomSettings],
        zone: tzinfo | None,
    ) -> None:
        self.rooms = rooms
        self._browse = file.browse
        self._roster = roster
        self._zone = zone

    def timetable(self, room: str | None = None) -> Timetable:
        query = "SELECT record FROM lessons WHERE ?1 IS NULL OR json_extract(record, '$.room') = ?1"
        lessons = self._browse(
            query, room, parse=lambda record: Lesson.from_json(json.loads(record))
        )
        held = [each for each in lessons if self._has_lessons(each.room)]
        return Timetable(held, self._roster.holidays(), self.rooms, self._zone)

    def calendar(self, first: date, last: date, room: str | None, now: float) -> list[Sitting]:
        """Those that have opened as the register has them, and the rest from the timetable."""
        held = self._held(
            "date BETWEEN ? AND ? AND room = coalesce(?, room)", str(first), str(last), room
        )
        timetable = self.timetable(room)
        held = [each for each in held if not _is_put_off(each, timetable, now)]
        known = {(each.date, each.lesson) for each in held}
        for each_room in [room] if room else self.rooms:
            planned = timetable.between(each_room, first, last)
            held += (
                s
                for s in planned
                if (s.date, s.lesson) not in known and (s.ends > now or s.cancelled)
            )
        return sorted(held, key=lambda each: (each.starts, each.room))

    def sitting(self, lesson: str, day: date, now: float) -> Sitting | None:
        condition = "date = ? AND lesson = ? AND cancelled != ?"
        if held := self._held(condition, str(day), lesson, SET_ASIDE):
            return held[0]
        sittings = self.calendar(day, day, None, now)
        return next((each for each in sittings if each.lesson.lower() == lesson.lower()), None)

    def current(self, now: float) -> dict[str, Sitting]:
        """By room: the lesson that is under way, or else the one that is open for taps."""
        unended = self._held("phase < 2 AND NOT cancelled AND ends > ? ORDER BY starts DESC", now)
        return {sitting.room: sitting for sitting in unended}

    def room_states(self, now: float, timetable: Timetable | None) -> dict[str, dict[str, Any]]:
        query = (
            "SELECT date, lesson, status, count(*) FROM sittings INDEXED BY unended"
            " CROSS JOIN marks USING (date, lesson) WHERE phase < 2 GROUP BY 1, 2, 3"
        )
        counts = dict(self._browse(query, parse=lambda *row: (row[:3], row[3])))
        query = "SELECT room, count(*) FROM visits WHERE is_open GROUP BY room"
        visiting, current = dict(self._browse(query, parse=lambda *row: row)), self.current(now)
        states = {}
        for room in self.rooms:
            sitting = current.get(room)
            key = (sitting.date, sitting.lesson) if sitting else ()
            marks = {status.value: counts.get((*key, status), 0) for status in MarkStatus}
            marks["absent"] += marks.pop("expected")
            upcoming = timetable and timetable.next(
                room, max(now, sitting.starts if sitting else 0)
            )
            inside = visiting.get(room, marks["present"] + marks["late"] + marks["visitor"])
            lessons = {
                "lesson": sitting and sitting.to_json(),
                "next": upcoming and upcoming.to_json(),
            }
            states[room] = {**lessons, **marks, "inside": inside}
        return states

    def register(self, sitting: Sitting) -> dict[str, object]:
        def mark(*row: Any) -> dict[str, Any]:
            names = ("person", "name", "status", "tapped", "tapped_at", "corrected", "note", "by")
            fields = dict(zip(names, row, strict=True))
            return fields | {"tapped_at": stamp(row[4]), "corrected": bool(row[5])}

        marks = self._browse(
            f"SELECT person, {NAME}, status, tapped, tapped_at, corrected, note, corrected_by"
            " FROM marks JOIN people ON id = person WHERE date = ? AND lesson = ? LIMIT ?",
            *(sitting.date, sitting.lesson, _MOST_PUPILS),
            parse=mark,
        )
        if not self._held("date = ? AND lesson = ?", sitting.date, sitting.lesson):
            known = {each["person"] for each in marks}
            pupils = self._roster.people(limit=_MOST_PUPILS, group=sitting.group)
            blank = (MarkStatus.EXPECTED, *[None] * 5)
            marks += (mark(p.id, p.name, *blank) for p in pupils if p.enabled and p.id not in known)
        outages = self._browse(
            "SELECT reader, max(since, ?2), min(until, ?3) FROM outages"
            " WHERE room = ?1 AND until > ?2 AND since < ?3 ORDER BY since LIMIT 100",
            *(sitting.room, sitting.opens, sitting.ends),
            parse=lambda reader, since, until: {
                "reader": reader or None,
                "from": stamp(since),
                "to": stamp(until),
            },
        )
        marks.sort(key=lambda each: (each["name"].casefold(), each["person"]))
        return {"lesson": sitting.to_json(), "marks": marks, "outages": outages}

    def inside(
        self, place: str | None, now: float, after: str, limit: int
    ) -> list[dict[str, object]]:
        def row(person: str, name: str, where: str, kind: str, since: float) -> dict[str, object]:
            return {
                "person": person,
                "name": name,
                "place": where,
                "kind": kind,
                "since": stamp(since),
            }

        return self._browse(_INSIDE, now - _DAY_SECONDS, after, place, limit, parse=row)

    def today(self, now: float) -> date:
        return day_of(now, self._zone)

    def _has_lessons(self, room: str) -> bool:
        return room in self.rooms and self.rooms[room].mode is RoomMode.LESSONS

    def _held(self, condition: str, *values: object) -> list[Sitting]:
        return self._browse(
            f"SELECT {SITTING} FROM sittings WHERE {condition}", *values, parse=Sitting
        )


def _is_put_off(held: Sitting, timetable: Timetable, now: float) -> bool:
    if held.cancelled != SET_ASIDE or timetable.calls_off(held):
        return False
    return (planned := timetable.planned(held)) is not None and planned.opens > now
