"""Writing visits, inside one of the roster's transactions.

A visit has the times of its taps, and beside them any that were corrected. One that lacks either
time counts no hours.
"""

from collections.abc import Mapping

from tapgate.access.people import Person
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.attendance.settings import RoomSettings
from tapgate.attendance.timetable import day_of, stamp
from tapgate.common.errors import Code, RequestError

NO_CHECK_OUT, NO_CHECK_IN = "no_check_out", "no_check_in"
HOUR_SECONDS = 3600


class Visits:
    def __init__(self, editor: RosterTransaction) -> None:
        self._editor = editor
        self._execute = editor.execute

    def tap(self, room: RoomSettings, person: Person, at: float, direction: str | None) -> bool:
        """Returns whether they are inside now."""
        query = (
            "SELECT visit, is_open, coalesce(tapped_out, tapped_in), came FROM visits"
            " WHERE person = ? AND room = ? ORDER BY visit DESC LIMIT 1"
        )
        latest = self._execute(query, [person.id, room.id]).fetchone()
        visit, is_inside, last, came = latest or (0, 0, 0, 0)
        is_repeat = direction in (None, "in" if is_inside else "out")
        if is_repeat and abs(at - last) < room.double_tap_seconds:
            return bool(is_inside)
        goes_in = direction == "in" if direction else not is_inside
        if is_inside:
            # After the clock has been set back, nobody knows how long it lasted.
            self._close(visit, None if goes_in or at < came else at, at)
        if goes_in or not is_inside:
            day = str(day_of(at, self._editor.zone))
            times = (
                (at, at, None, None, 1, None) if goes_in else (None, None, at, at, 0, NO_CHECK_IN)
            )
            visit = self._execute(
                "INSERT INTO visits (room, person, date, tapped_in, came, tapped_out, went,"
                " is_open, flag) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                [room.id, person.id, day, *times],
            ).lastrowid
            self._tell("visit_started" if goes_in else "visit_ended", visit, at)
        return goes_in

    def close_forgotten(self, rooms: Mapping[str, RoomSettings], now: float) -> None:
        """Also in a room that is no longer in the config."""
        query = (
            "SELECT visit, came + ?1 FROM visits WHERE is_open AND room = ?2 AND came + ?1 <= ?3"
        )
        for (room,) in self._execute("SELECT DISTINCT room FROM visits WHERE is_open").fetchall():
            longest = rooms.get(room, RoomSettings(room)).longest_visit_hours * HOUR_SECONDS
            for visit, due in self._execute(query, [longest, room, now]).fetchall():
                self._close(visit, None, due)

    def correct(
        self, visit: int, came: float | None, went: float | None, note: str | None, by: str | None
    ) -> None:
        if not (
            row := self._execute(
                "SELECT came, went FROM visits WHERE visit = ?", [visit]
            ).fetchone()
        ):
            raise RequestError(Code.NOT_FOUND, f"There is no visit {visit}.")
        came, went = came or row[0], went or row[1]
        if came and went and not 0 <= went - came <= 48 * HOUR_SECONDS:
            raise RequestError(Code.INVALID_REQUEST, "It must end within 48 hours after it starts.")
        self._execute(
            "UPDATE visits SET came = ?1, went = ?2, date = ?3, note = ?4, corrected_by = ?5,"
            " is_open = is_open AND ?2 IS NULL, flag = iif(?1 AND ?2, NULL, flag) WHERE visit = ?6",
            [came, went, str(day_of(came or went or 0, self._editor.zone)), note, by, visit],
        )
        self._tell("visit_corrected", visit, None, note=note, by=by)

    def _close(self, visit: int, went: float | None, at: float) -> None:
        update = (
            "UPDATE visits SET is_open = 0, tapped_out = ?1, went = ?1, flag = ?2 WHERE visit = ?3"
        )
        self._execute(update, [went, None if went else NO_CHECK_OUT, visit])
        self._tell("visit_ended", visit, at)

    def _tell(self, kind: str, visit: int | None, at: float | None, **more: object) -> None:
        query = "SELECT room, person, came, went, flag FROM visits WHERE visit = ?"
        room, person, came, went, flag = self._execute(query, [visit]).fetchone()
        hours = round((went - came) / HOUR_SECONDS, 2) if came and went else None
        who = {
            "room": room,
            "visit": visit,
            "person": person,
            "name": self._editor.get(person).name,
        }
        times = {"from": stamp(came), "to": stamp(went), "hours": hours, "flag": flag}
        self._editor.tell_of(room, kind, who | times | more, at)
