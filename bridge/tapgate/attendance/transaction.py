"""Applies taps and the passing of time to registers and visits, in one roster transaction."""

from collections.abc import Mapping
from enum import Enum
from typing import Any

from tapgate.access.clock_guard import SMALL_STEP_SECONDS
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.attendance.register import Register
from tapgate.attendance.settings import RoomMode, RoomReader, RoomSettings
from tapgate.attendance.sitting_lifecycle import SittingLifecycle
from tapgate.attendance.timetable import DAY, Timetable
from tapgate.attendance.visits import Visits
from tapgate.events.enums import MarkStatus

# After a longer gap, the lessons that were missed are not entered, as the clock is probably wrong.
_MAX_CATCH_UP_SECONDS = 31 * DAY.total_seconds()


class TapResult(Enum):
    """What a tap has counted as."""

    NOT_COUNTED = "not_counted"
    PRESENT = "present"
    LATE = "late"
    VISITOR = "visitor"
    CHECKED_IN = "checked_in"
    CHECKED_OUT = "checked_out"


_RESULTS = {
    MarkStatus.PRESENT: TapResult.PRESENT,
    MarkStatus.LATE: TapResult.LATE,
    MarkStatus.VISITOR: TapResult.VISITOR,
}


class AttendanceTransaction:
    """Replays what has happened since the time `until`, in order. Times are seconds since 1970."""

    def __init__(
        self,
        transaction: RosterTransaction,
        rooms: Mapping[str, RoomSettings],
        timetable: Timetable,
        until: float,
    ) -> None:
        self.until = until
        """The time up to which sittings have been opened, started and ended."""
        self._transaction = transaction
        self._rooms = rooms
        self._timetable = timetable
        self._lifecycle = SittingLifecycle(transaction)
        self._visits = Visits(transaction)

    def apply_tap(self, room_reader: RoomReader, tap: Mapping[str, Any], at: float) -> TapResult:
        """Let time pass up to a tap, and then count the tap. `tap` is its event."""
        self._advance(at)
        self.until = max(at, self.until)

        person = self._transaction.find_person(tap.get("person") or "")
        is_leaving = room_reader.direction == "out"
        # Someone who has been disabled while they were inside can still check out.
        if not person or not (is_leaving or person.is_active(at, self._transaction.zone)):
            return TapResult.NOT_COUNTED
        room = room_reader.room
        if room.mode is RoomMode.VISITS:
            is_inside = self._visits.tap(room, person, at, room_reader.direction)
            return TapResult.CHECKED_IN if is_inside else TapResult.CHECKED_OUT
        if is_leaving:
            return TapResult.NOT_COUNTED
        status = Register(self._transaction).tap(room, person, at, tap["reader"])
        return _RESULTS[status] if status else TapResult.NOT_COUNTED

    def advance_to_now(self, now: float) -> None:
        """Let time pass up to now. If the clock had run ahead, undo what lies in the future."""
        # A small step back is only a correction of the clock.
        if self.until > now + SMALL_STEP_SECONDS:
            for sitting in self._transaction.tables.sittings.opening_after(now):
                self._lifecycle.withdraw(sitting)
            self._transaction.tables.outages.delete_after(now)
        self._advance(now)
        self.until = now

    def change_timetable(self, timetable: Timetable, now: float) -> None:
        """Follow a changed timetable or roster. Call `advance_to_now` first, or it is backdated."""
        self._timetable = timetable
        self._lifecycle.follow_changes(timetable, now)
        self._lifecycle.advance(timetable.open_between(now, now), now)

    def _advance(self, to: float) -> None:
        can_catch_up = self.until <= to <= self.until + _MAX_CATCH_UP_SECONDS
        since = self.until if can_catch_up else to
        self._lifecycle.advance(self._timetable.open_between(since, to), to)
        self._visits.close_overdue(self._rooms, to)
