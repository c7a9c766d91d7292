"""The thread that turns the journal's taps, and the passing of time, into marks and visits.

How far it has read is stored in the same transaction as what it made of that. So a tap counts
exactly once, after a kill or a full disk too, and no tap waits for any of this.
"""

import contextlib
import json
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple
from typing import Any

from tapgate.access.access_control import AccessControl
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.access.tap_handler import ReaderFeedback
from tapgate.attendance.outages import OutageTracker, covered
from tapgate.attendance.queries import AttendanceQueries
from tapgate.attendance.register import Register, is_active
from tapgate.attendance.settings import RoomMode, RoomReader
from tapgate.attendance.timetable import DAY, Sitting, Timetable, day_of
from tapgate.attendance.visits import Visits
from tapgate.common.errors import RequestError
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import WallClock
from tapgate.events.enums import MarkStatus
from tapgate.events.event import Event
from tapgate.runtime.fault_log import FaultLog
from tapgate.store.journal.journal import Journal

_TICK_SECONDS = 0.5
# A tap that has just woken it is still on its way to the broker.
_GIVE_WAY_SECONDS = 0.003
_PAGE_EVENTS = 200
_LONGEST_CATCH_UP_SECONDS = 31 * DAY.total_seconds()
_STEP_SECONDS = 300
# A kill counts as an outage from the last of these notes.
_NOTE_SECONDS, _IDLE_NOTE_SECONDS = 30, 600
_SIGNS = {MarkStatus.PRESENT: 1, MarkStatus.LATE: 2, MarkStatus.VISITOR: 3}


class AttendanceProcessor:
    def __init__(
        self,
        stations: Mapping[str, RoomReader],
        access: AccessControl,
        journal: Journal,
        reading: AttendanceQueries,
        signal: ReaderFeedback,
        show: Callable[[str, Mapping[str, object]], None],
        wall_clock: WallClock,
        freshness: FreshnessLimits,
    ) -> None:
        self._stations = stations
        self._rooms = {station.room.id: station.room for station in stations.values()}
        self._access = access
        self._journal = journal
        self._reading = reading
        self._signal = signal
        self._show = show
        self._wall_clock = wall_clock
        self._freshness = freshness
        self._watch = OutageTracker(stations)
        self._place: dict[str, Any] = {}
        """The `journal` and `seq` read, and the time `until` which all has been done."""
        self._timetable: Timetable | None = None
        self._due = 0.0
        self._has_work = threading.Event()
        self._has_changed = threading.Event()
        self._lock = threading.Lock()
        self._is_stopping = False
        self._thread = threading.Thread(target=self._run, name="attendance", daemon=True)

    def start(self) -> None:
        """It catches up first, while the timetable is still what it was meanwhile."""
        if self._rooms:
            self._has_changed.set()
            self.keep_up()
            self._thread.start()

    def stop(self) -> None:
        if self._rooms:
            self._is_stopping = True
            self._has_work.set()
            self._thread.join()
            self.keep_up()

    def card_tapped(self, reader: str) -> None:
        if reader in self._stations:
            self._has_work.set()

    def reader_changed(self, reader: str, is_working: bool) -> None:
        if reader in self._stations and self._watch.reader_changed(reader, is_working):
            self._has_work.set()

    def roster_changed(self) -> None:
        """Returns once lessons under way have followed the change."""
        if self._rooms:
            self._has_changed.set()
            self.keep_up()

    def keep_up(self, *, only_if_due: bool = False) -> None:
        with self._lock:
            try:
                self._turn(only_if_due)
            except RequestError:  # Logged where it arose. The taps wait in the journal.
                self._due = 0
                self._show_rooms(self._wall_clock.seconds(), is_working=False)

    def _run(self) -> None:
        log = FaultLog("attendance")
        while not self._is_stopping:
            is_called = self._has_work.wait(_TICK_SECONDS)
            time.sleep(_GIVE_WAY_SECONDS * is_called)
            self._has_work.clear()
            try:
                self.keep_up(only_if_due=not is_called)
            except Exception as bug:  # Nobody watches this machine: report it and carry on.
                log.failed("internal error; please report it with the log.", bug=bug)

    def _turn(self, only_if_due: bool) -> None:
        clock, journal = self._access.clock, self._journal.state
        clock.restore()
        now = clock.now()
        if not self._place:
            new: dict[str, Any] = {
                "journal": journal.id,
                "seq": self._journal.last_seq,
                "until": now.seconds,
            }
            self._place = self._access.memory.get("attendance") or new
            self._watch.until = self._place["until"]
        if self._place["journal"] != journal.id:
            self._place |= {"journal": journal.id, "seq": journal.start}
        has_jumped = now.is_reliable and self._watch.look(now.seconds)
        if only_if_due and now.is_reliable and now.seconds < self._due and not has_jumped:
            return
        while True:
            events = self._journal.since(self._place["seq"], _PAGE_EVENTS)
            is_last = len(events) < _PAGE_EVENTS
            if now.is_reliable:
                self._work(events, now.seconds if is_last else None)
            elif events:
                self._pass_over(events)
            if is_last:
                break
        self._show_rooms(now.seconds, is_working=now.is_reliable)

    def _work(self, events: Sequence[Event], now: float | None) -> None:
        """`now` is given once these are the last events."""
        has_changed, place, signs = self._has_changed.is_set(), dict(self._place), []
        self._has_changed.clear()
        try:
            # The time up to now passes by the timetable as it was, so a change is not backdated.
            self._timetable = self._timetable or self._reading.timetable()
            changed = self._reading.timetable() if has_changed and now else None
            with self._access.file.writing() as connection:
                editor = RosterTransaction(connection, self._access.clock.zone, self._wall_clock)
                self._save_outages(editor)
                for event, station in self._taps_in(events):
                    self._advance(editor, place, at := event.time / 1000)
                    signs.append((event, self._tap(editor, station, event.fields, at)))
                if now:
                    self._advance(editor, place, now, is_now=True)
                if now and changed:
                    self._follow(editor, changed, now)
                place["seq"] = events[-1].seq if events else place["seq"]
                editor.execute(
                    "INSERT OR REPLACE INTO notes VALUES ('attendance', ?)", [json.dumps(place)]
                )
                has_news = editor.execute("SELECT 1 FROM news").fetchone()
        except BaseException:
            now = None
            raise
        finally:
            if has_changed and not now:
                self._has_changed.set()
        self._place, self._timetable = place, changed or self._timetable
        self._watch.saved()
        for event, times in signs:
            self._answer(event, times)
        if has_news:
            self._access.roster_writer.retry(at_once=True)

    def _pass_over(self, events: Sequence[Event]) -> None:
        """Nobody knows when these happened."""
        self._place["seq"] = events[-1].seq
        for event, _ in self._taps_in(events):
            self._answer(event, 0)
            self._access.memory.set("attendance", dict(self._place))
        self._access.memory.save()

    def _taps_in(self, events: Sequence[Event]) -> list[tuple[Event, RoomReader]]:
        """A visit behind a door begins only if the door opens."""
        taps = []
        for event in (each for each in events if each.type in ("card_tapped", "access_granted")):
            if station := self._stations.get(event.fields["reader"]):
                needs_grant = station.has_door and station.room.mode is RoomMode.VISITS
                if needs_grant == (event.type == "access_granted"):
                    taps.append((event, station))
        return taps

    def _tap(
        self, editor: RosterTransaction, station: RoomReader, tap: Mapping[str, Any], at: float
    ) -> int:
        """Returns the number of beeps that tell what it was, or 0 if it counted for nothing."""
        person, room = editor.find(tap.get("person") or ""), station.room
        is_leaving = station.direction == "out"
        if not person or not (is_leaving or is_active(person, at, editor)):
            return 0
        if room.mode is RoomMode.VISITS:
            return 1 if Visits(editor).tap(room, person, at, station.direction) else 2
        status = None if is_leaving else Register(editor).tap(room, person, at, tap["reader"])
        return _SIGNS[status] if status else 0

    def _answer(self, event: Event, times: int) -> None:
        tap = event.fields
        is_fresh = self._wall_clock.seconds() - event.time / 1000 < self._freshness.tap_seconds
        if is_fresh and not (self._stations[tap["reader"]].has_door or tap.get("enrolling")):
            self._signal(tap["reader"], bool(times), times=times or 1)

    def _advance(
        self, editor: RosterTransaction, place: dict[str, Any], to: float, *, is_now: bool = False
    ) -> None:
        register, since = Register(editor), place["until"]
        if is_now and since > to + _STEP_SECONDS:  # The clock had run ahead.
            register.drop(register.sittings("opens > ?", to))
            editor.execute("DELETE FROM outages WHERE since > ?", [to])
            editor.execute("UPDATE outages SET until = ?1 WHERE until > ?1", [to])
        if not since <= to <= since + _LONGEST_CATCH_UP_SECONDS:
            since = to
        register.open(self._open_between(self._timetable, since, to))
        self._count_outages(editor, register)
        register.pass_time(to)
        Visits(editor).close_forgotten(self._rooms, to)
        place["until"] = to if is_now else max(to, place["until"])

    def _follow(self, editor: RosterTransaction, timetable: Timetable, now: float) -> None:
        register = Register(editor)
        register.follow(timetable, now)
        register.open(self._open_between(timetable, now, now))
        self._count_outages(editor, register)
        register.pass_time(now)

    def _open_between(self, timetable: Timetable | None, since: float, to: float) -> list[Sitting]:
        sittings = self._sittings_around(timetable, since, to)
        return [each for each in sittings if each.opens <= to and each.ends > since]

    def _sittings_around(
        self, timetable: Timetable | None, since: float, to: float
    ) -> list[Sitting]:
        first, last = (day_of(each, self._access.clock.zone) for each in (since, to))
        rooms = [room.id for room in self._rooms.values() if room.mode is RoomMode.LESSONS]
        found = (timetable.between(room, first, last + DAY) for room in rooms if timetable)
        return [sitting for sittings in found for sitting in sittings if not sitting.cancelled]

    def _save_outages(self, editor: RosterTransaction) -> None:
        for outage in self._watch.unsaved:
            editor.execute("INSERT OR REPLACE INTO outages VALUES (?, ?, ?, ?)", astuple(outage))

    def _count_outages(self, editor: RosterTransaction, register: Register) -> None:
        spans = "FROM outages WHERE outages.room = {} AND until > {}"
        touched = f"phase < 2 AND EXISTS (SELECT 1 {spans.format('sittings.room', 'opens')})"
        for each in register.sittings(touched):
            rows = editor.execute(
                f"SELECT since, until {spans.format('?', '?')}", [each.room, each.opens]
            )
            update = "UPDATE sittings SET unavailable = ? WHERE date = ? AND lesson = ?"
            editor.execute(update, [covered(rows, each.opens, each.ends), each.date, each.lesson])

    def _show_rooms(self, now: float, *, is_working: bool) -> None:
        states: dict[str, dict[str, Any]] = {}
        current: list[Sitting] = []
        with contextlib.suppress(RequestError):
            states = self._reading.room_states(now, self._timetable)
            current += self._reading.current(now).values()
        for room in self._rooms:
            available = is_working and self._watch.is_working(room)
            self._show(room, {"available": available, **states.get(room, {})})
        if is_working:
            # One that is held to its end may no longer be in the timetable.
            sittings = [*self._sittings_around(self._timetable, now, now), *current]
            moments = [t for s in sittings for t in (s.opens, s.starts, s.ends)]
            is_busy = any(state["lesson"] or state["inside"] for state in states.values())
            note_at = now + (_NOTE_SECONDS if is_busy else _IDLE_NOTE_SECONDS)
            self._due = min([note_at, *(moment for moment in moments if moment > now)])
