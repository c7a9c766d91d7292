"""Writes taps and teachers' corrections into registers, inside one transaction of the roster.

A register is the list of marks of one sitting, which is a lesson on one date. Only a person's first
tap for a sitting counts. A correction overrides the tap, but the tap is kept.
"""

from typing import cast

from tapgate.access.people import Person
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.attendance.settings import RoomSettings
from tapgate.common.errors import Code, RequestError
from tapgate.events import catalogue
from tapgate.events.enums import MarkStatus
from tapgate.store.roster.sittings import Sitting


def status_of_pupil(sitting: Sitting, tapped_at: float) -> MarkStatus:
    """Return what a first tap at that time makes a member of the sitting's group."""
    return MarkStatus.PRESENT if tapped_at <= sitting.late_at else MarkStatus.LATE


def event_fields(sitting: Sitting) -> catalogue.SittingFields:
    """Return the fields with which each event about a sitting begins."""
    return {
        "room": sitting.room,
        "date": sitting.date,
        "lesson": sitting.lesson,
        "lesson_name": sitting.name,
        "group": sitting.group,
    }


def marked_fields(sitting: Sitting, person_id: str, name: str) -> catalogue.AttendanceMarkedFields:
    """Return the first fields of `attendance_marked`. The caller must add the `status`."""
    fields = {**event_fields(sitting), "person": person_id, "name": name}
    return cast(catalogue.AttendanceMarkedFields, fields)


class Register:
    """Changes marks, and emits an event for each change."""

    def __init__(self, transaction: RosterTransaction) -> None:
        self._transaction = transaction
        self._sittings = transaction.tables.sittings
        self._marks = transaction.tables.marks

    def tap(self, room: RoomSettings, person: Person, at: float, reader: str) -> MarkStatus | None:
        """Mark a person who has tapped. Return what their first tap made them.

        Return None if the room has no sitting that is open for taps.
        """
        candidates = self._sittings.open_for_taps(room.id, at)
        if not candidates:
            return None
        sitting = min(candidates, key=lambda candidate: self._rank(candidate, room, person, at))
        mark = self._marks.find(sitting, person.id)
        if mark and mark.tapped:
            return MarkStatus(mark.tapped)

        is_pupil = sitting.group in person.groups
        status = status_of_pupil(sitting, at) if is_pupil else MarkStatus.VISITOR
        self._marks.put_tap(sitting, person.id, status, at)
        status_in_force = MarkStatus(mark.corrected) if mark and mark.corrected else status
        fields = marked_fields(sitting, person.id, person.name)
        fields["reader"] = reader
        fields["status"] = status_in_force
        self._transaction.emit(catalogue.ATTENDANCE_MARKED.new(sitting.room, fields), at)
        return status

    def correct(
        self, sitting: Sitting, person_id: str, status: str | None, note: str | None, by: str | None
    ) -> None:
        """Store a teacher's correction. A `status` of None takes the last correction back."""
        person = self._transaction.get_person(person_id)
        mark = self._marks.find(sitting, person.id)
        if not mark and sitting.group not in person.groups:
            message = f"'{person.id}' is neither on that register nor in the group {sitting.group}."
            raise RequestError(Code.NOT_FOUND, message)

        untapped = MarkStatus.ABSENT if self._sittings.has_ended(sitting) else MarkStatus.EXPECTED
        tapped = mark.tapped if mark else None
        new_status = MarkStatus(status or tapped or untapped)
        self._marks.put_correction(
            sitting,
            person.id,
            status=new_status.value,
            corrected=status,
            note=note,
            corrected_by=by,
            now=self._transaction.now(),
        )
        fields: catalogue.AttendanceCorrectedFields = {
            **event_fields(sitting),
            "person": person.id,
            "name": person.name,
            "status": new_status,
            "was": MarkStatus(mark.status) if mark else untapped,
            "note": note,
            "by": by,
        }
        self._transaction.emit(catalogue.ATTENDANCE_CORRECTED.new(sitting.room, fields))

    def _rank(
        self, sitting: Sitting, room: RoomSettings, person: Person, at: float
    ) -> tuple[bool, bool, float]:
        """Return a sort key that is lowest for the sitting that a tap is most likely meant for.

        Two sittings are open at once when the next opens before the last has ended. The person's
        own lessons come first. Among those, one that has just started and for which they are still
        in time comes first. Otherwise the nearest start decides.
        """
        mark = self._marks.find(sitting, person.id)
        tapped_at = mark.tapped_at if mark else None
        is_arriving = tapped_at is None or at - tapped_at < room.double_tap_seconds
        is_own = sitting.group in person.groups
        is_just_in_time = is_own and is_arriving and sitting.starts <= at <= sitting.late_at
        return not is_own, not is_just_in_time, abs(at - sitting.starts)
