"""Checks people in and out of rooms that count hours, inside one transaction of the roster.

A visit lasts from a check-in to a check-out. One that lacks either is flagged, and counts no hours
until someone corrects it.
"""

from collections.abc import Mapping
from typing import cast

from tapgate.access.people import Person
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.attendance.settings import RoomSettings
from tapgate.attendance.timetable import day_of
from tapgate.common.errors import Code, RequestError
from tapgate.common.json_codec import optional_timestamp
from tapgate.events import catalogue
from tapgate.events.records import VisitFlag
from tapgate.store.roster.visits import Visit

_HOUR_SECONDS = 3600
_MAX_CORRECTED_HOURS = 48


class Visits:
    """Changes visits, and emits an event for each change. Times are in seconds since 1970."""

    def __init__(self, transaction: RosterTransaction) -> None:
        self._transaction = transaction
        self._visits = transaction.tables.visits

    def tap(self, room: RoomSettings, person: Person, at: float, direction: str | None) -> bool:
        """Check a person in or out, and return whether they are inside now.

        `direction` is that of the reader. Without one, taps go in and out by turns.
        """
        latest = self._visits.latest(person.id, room.id)
        if latest and _is_double_tap(latest, room, at, direction):
            return bool(latest.is_open)

        open_visit = latest if latest and latest.is_open else None
        goes_in = direction == "in" if direction else open_visit is None
        if open_visit:
            # Nobody knows when the visit ended if the person comes in again, or if the clock has
            # been set back to before its start.
            is_end_known = not goes_in and at >= (open_visit.came or 0)
            self._close(open_visit.id, at if is_end_known else None, at)
        if goes_in:
            visit_id = self._visits.add_open(room.id, person.id, self._date_of(at), at)
            self._transaction.emit(catalogue.VISIT_STARTED.new(room.id, self._fields(visit_id)), at)
        elif not open_visit:
            visit_id = self._visits.add_without_check_in(room.id, person.id, self._date_of(at), at)
            self._transaction.emit(catalogue.VISIT_ENDED.new(room.id, self._fields(visit_id)), at)
        return goes_in

    def close_overdue(self, rooms: Mapping[str, RoomSettings], now: float) -> None:
        """Close the visits that have lasted too long, even in a room that has left the config."""
        for room_id in self._visits.rooms_with_open_visits():
            room = rooms.get(room_id, RoomSettings(room_id))
            max_seconds = room.longest_visit_hours * _HOUR_SECONDS
            for visit_id, overdue_at in self._visits.overdue(room_id, max_seconds, now):
                self._close(visit_id, None, overdue_at)

    def correct(
        self,
        visit_id: int,
        came: float | None,
        went: float | None,
        note: str | None,
        by: str | None,
    ) -> None:
        """Change a visit's start or end. A time that is None stays as it is."""
        visit = self._get(visit_id)
        came = came or visit.came
        went = went or visit.went
        if came and went and not 0 <= went - came <= _MAX_CORRECTED_HOURS * _HOUR_SECONDS:
            message = f"It must end within {_MAX_CORRECTED_HOURS} hours after it starts."
            raise RequestError(Code.INVALID_REQUEST, message)
        date = self._date_of(came or went or 0)
        self._visits.correct(
            visit_id,
            came=came,
            went=went,
            date=date,
            note=note,
            corrected_by=by,
            now=self._transaction.now(),
        )
        fields: catalogue.VisitCorrectedFields = {**self._fields(visit_id), "note": note, "by": by}
        self._transaction.emit(catalogue.VISIT_CORRECTED.new(visit.room, fields))

    def _close(self, visit_id: int, went: float | None, event_time: float) -> None:
        self._visits.close(visit_id, went)
        fields = self._fields(visit_id)
        self._transaction.emit(catalogue.VISIT_ENDED.new(fields["room"], fields), event_time)

    def _get(self, visit_id: int) -> Visit:
        visit = self._visits.find(visit_id)
        if not visit:
            raise RequestError(Code.NOT_FOUND, f"There is no visit {visit_id}.")
        return visit

    def _fields(self, visit_id: int) -> catalogue.VisitEventFields:
        """Return the fields of an event about a visit, as it is stored now."""
        visit = self._get(visit_id)
        hours = None
        if visit.came and visit.went:
            hours = round((visit.went - visit.came) / _HOUR_SECONDS, 2)
        return {
            "room": visit.room,
            "visit": visit.id,
            "person": visit.person_id,
            "name": self._transaction.get_person(visit.person_id).name,
            "from": optional_timestamp(visit.came),
            "to": optional_timestamp(visit.went),
            "hours": hours,
            "flag": cast(VisitFlag | None, visit.flag),
        }

    def _date_of(self, at: float) -> str:
        return str(day_of(at, self._transaction.zone))


def _is_double_tap(latest: Visit, room: RoomSettings, at: float, direction: str | None) -> bool:
    """Return whether a tap comes just after the person's last one, and is not the other way."""
    last_direction = "in" if latest.is_open else "out"
    last_tap_at = latest.tapped_out or latest.tapped_in or 0
    return direction in (None, last_direction) and abs(at - last_tap_at) < room.double_tap_seconds
