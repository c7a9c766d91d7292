"""The thread that turns the journal's taps, and the passing of time, into marks and visits.

It follows the journal with a cursor, which is stored in the same transaction as the marks that it
has made. So a tap counts exactly once, after a crash or a full disk too, and no tap waits for any
of this. After each update it beeps the readers, and publishes the states of the rooms.
"""

import contextlib
import logging
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from tapgate.access.access_control import AccessControl
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.access.tap_handler import ReaderFeedback
from tapgate.attendance.outages import OutageTracker
from tapgate.attendance.progress import UpdateProgress
from tapgate.attendance.queries import AttendanceQueries
from tapgate.attendance.settings import RoomMode, RoomReader
from tapgate.attendance.timetable import Timetable
from tapgate.attendance.transaction import AttendanceTransaction, TapResult
from tapgate.common.errors import RequestError
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import WallClock
from tapgate.events.event import Event
from tapgate.runtime.background_loop import DISK_GRACE_SECONDS, BackgroundLoop
from tapgate.store.journal.journal import Journal
from tapgate.store.roster.sittings import Sitting

PublishRoomState = Callable[[str, Mapping[str, object]], None]

TAP_EVENTS = ("card_tapped", "access_granted")
"""The types of event that may count for attendance."""

_CURSOR_NOTE = "attendance"
_TICK_SECONDS = 0.5
_EVENTS_PER_TRANSACTION = 200
# How often the cursor is saved when nothing happens. After a crash, the outage counts from then.
_BUSY_SAVE_SECONDS = 30
_IDLE_SAVE_SECONDS = 600
_BEEPS = {TapResult.LATE: 2, TapResult.CHECKED_OUT: 2, TapResult.VISITOR: 3}
"""The results that a reader shows with more than one beep."""

_LOGGER = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class _Cursor:
    """How far the processor has got. The field names are the stored format of its note."""

    journal: str
    """The id of the journal to which `seq` belongs."""
    seq: int
    until: float
    """The time up to which lessons have been started and ended, in seconds since 1970."""


class AttendanceProcessor:
    """Takes attendance under one config. Any thread may call, and a lock serialises the updates."""

    def __init__(
        self,
        room_readers: Mapping[str, RoomReader],
        access: AccessControl,
        journal: Journal,
        queries: AttendanceQueries,
        feedback: ReaderFeedback,
        publish_room_state: PublishRoomState,
        wall_clock: WallClock,
        freshness: FreshnessLimits,
    ) -> None:
        self._room_readers = room_readers
        self._rooms = queries.rooms
        self._access = access
        self._journal = journal
        self._queries = queries
        self._feedback = feedback
        self._publish_room_state = publish_room_state
        self._wall_clock = wall_clock
        self._freshness = freshness
        self._outages = OutageTracker(room_readers)
        self._cursor: _Cursor | None = None
        self._timetable: Timetable | None = None
        self._next_update_at = 0.0
        self._has_work = threading.Event()
        self._roster_has_changed = threading.Event()
        self._lock = threading.Lock()
        self._progress = UpdateProgress()
        self._loop = BackgroundLoop("attendance", self._step, grace_seconds=DISK_GRACE_SECONDS)
        self.heartbeat = self._loop.heartbeat

    def start(self) -> None:
        """Catch up with the time that has passed, before any request can change the timetable."""
        if self._rooms:
            self._roster_has_changed.set()
            self.update()
            self._loop.start()

    def stop(self) -> None:
        if self._rooms:
            self._loop.stop()
            self.update()

    def card_tapped(self, reader: str) -> None:
        if reader in self._room_readers:
            self._progress.add_work()
            self._wake()

    def wait_until_caught_up(self, seconds: float) -> bool:
        """Return whether all taps so far are in the registers, or get there within that time."""
        return self._progress.wait(seconds)

    def reader_changed(self, reader: str, is_working: bool) -> None:
        if reader in self._room_readers and self._outages.reader_changed(reader, is_working):
            self._wake()

    def roster_changed(self) -> None:
        """Make the lessons that are under way follow a change. This returns when they have."""
        if self._rooms:
            self._roster_has_changed.set()
            self.update()

    def update(self, *, only_if_due: bool = False) -> None:
        """Process all new taps, and bring lessons and visits up to now."""
        with self._lock:
            try:
                with self._progress.updating():
                    self._update(only_if_due and self._progress.is_caught_up)
            except RequestError:
                # The database that failed has logged it. The taps wait in the journal.
                self._next_update_at = 0
                self._publish_rooms(self._wall_clock.seconds(), is_working=False)

    def _wake(self) -> None:
        self._has_work.set()
        self._loop.wake()

    def _step(self) -> float:
        has_work = self._has_work.is_set()
        if has_work:
            self._has_work.clear()
        self.update(only_if_due=not has_work)
        return _TICK_SECONDS

    def _update(self, only_if_due: bool) -> None:
        self._access.clock.restore()
        now = self._access.clock.now()
        cursor = self._current_cursor(now.seconds)
        if now.is_reliable:
            has_time_jumped = self._outages.check(now.seconds)
            if only_if_due and now.seconds < self._next_update_at and not has_time_jumped:
                return

        is_last_batch = False
        while not is_last_batch:
            events = self._journal.since(cursor.seq, _EVENTS_PER_TRANSACTION)
            is_last_batch = len(events) < _EVENTS_PER_TRANSACTION
            if now.is_reliable:
                cursor = self._process(cursor, events, now.seconds if is_last_batch else None)
            elif events:
                cursor = self._skip_untimed_taps(cursor, events)
            self._cursor = cursor
        self._publish_rooms(now.seconds, is_working=now.is_reliable)

    def _current_cursor(self, now: float) -> _Cursor:
        """Return the cursor, loading it at the first call. A new journal is read from its start."""
        journal = self._journal.state
        if not self._cursor:
            new_cursor = _Cursor(journal.id, self._journal.last_seq, now)
            stored = self._access.write_behind.get(_CURSOR_NOTE)
            self._cursor = _Cursor(**stored) if stored else new_cursor
            self._outages.resume(self._cursor.until)
        if self._cursor.journal != journal.id:
            self._cursor = replace(self._cursor, journal=journal.id, seq=journal.start)
        return self._cursor

    def _process(self, cursor: _Cursor, events: Sequence[Event], now: float | None) -> _Cursor:
        """Apply one batch of events, and return the new cursor. `now` comes with the last batch."""
        follows_change = now is not None and self._roster_has_changed.is_set()
        if follows_change:
            self._roster_has_changed.clear()
        try:
            return self._commit_batch(cursor, events, now, follows_change)
        except BaseException:
            if follows_change:
                self._roster_has_changed.set()
            raise

    def _commit_batch(
        self, cursor: _Cursor, events: Sequence[Event], now: float | None, follows_change: bool
    ) -> _Cursor:
        # The time up to now passes by the timetable as it was, so that no change is backdated.
        self._timetable = self._timetable or self._queries.timetable()
        new_timetable = self._queries.timetable() if follows_change else None
        results = []
        with self._access.database.writing() as tables:
            for outage in self._outages.unsaved:
                tables.outages.put(outage)
            roster = RosterTransaction(tables, self._access.clock.zone, self._wall_clock)
            attendance = AttendanceTransaction(roster, self._rooms, self._timetable, cursor.until)
            for event, room_reader in self._taps_in(events):
                result = attendance.apply_tap(room_reader, event.fields, event.time / 1000)
                results.append((event, result))
            if now is not None:
                attendance.advance_to_now(now)
                if new_timetable:
                    attendance.change_timetable(new_timetable, now)
            last_seq = events[-1].seq if events else cursor.seq
            cursor = replace(cursor, seq=last_seq, until=attendance.until)
            tables.notes.set(_CURSOR_NOTE, asdict(cursor))
            has_pending_events = not tables.pending_events.is_empty()

        self._cursor = cursor
        self._timetable = new_timetable or self._timetable
        self._outages.mark_saved()
        for event, result in results:
            self._signal_result(event, result)
        if has_pending_events:
            self._access.roster_writer.update_journal_soon()
        return cursor

    def _skip_untimed_taps(self, cursor: _Cursor, events: Sequence[Event]) -> _Cursor:
        """Advance past taps made while the clock was unreliable, without marking anyone."""
        cursor = replace(cursor, seq=events[-1].seq)
        for event, _ in self._taps_in(events):
            self._signal_result(event, TapResult.NOT_COUNTED)
            self._access.write_behind.set(_CURSOR_NOTE, asdict(cursor))
        self._access.write_behind.save()
        return cursor

    def _taps_in(self, events: Sequence[Event]) -> list[tuple[Event, RoomReader]]:
        """Return the events that count for attendance, each with its reader."""
        taps = []
        for event in events:
            if event.type not in TAP_EVENTS:
                continue
            room_reader = self._room_readers.get(event.fields["reader"])
            if not room_reader:
                continue
            # A visit behind a door begins only if the door opens.
            needs_grant = room_reader.has_door and room_reader.room.mode is RoomMode.VISITS
            if event.type == ("access_granted" if needs_grant else "card_tapped"):
                taps.append((event, room_reader))
        return taps

    def _signal_result(self, event: Event, result: TapResult) -> None:
        """Show a tap's result on its reader, unless the tap is old, or has another answer there."""
        tap = event.fields
        reader = tap["reader"]
        _LOGGER.debug("%s: event %d counts for attendance as %s", reader, event.seq, result.value)
        is_fresh = self._wall_clock.seconds() - event.time / 1000 < self._freshness.tap_seconds
        if is_fresh and not (self._room_readers[reader].has_door or tap.get("enrolling")):
            is_counted = result is not TapResult.NOT_COUNTED
            self._feedback(reader, is_counted, times=_BEEPS.get(result, 1))

    def _publish_rooms(self, now: float, *, is_working: bool) -> None:
        """Publish each room's state, and work out when the next update is due."""
        states: dict[str, dict[str, Any]] = {}
        current: dict[str, Sitting] = {}
        with contextlib.suppress(RequestError):
            current = self._queries.current(now)
            states = self._queries.room_states(now, current, self._timetable)
        for room in self._rooms:
            available = is_working and self._outages.is_working(room)
            self._publish_room_state(room, {"available": available, **states.get(room, {})})
        if is_working:
            is_busy = any(state["lesson"] or state["inside"] for state in states.values())
            save_at = now + (_BUSY_SAVE_SECONDS if is_busy else _IDLE_SAVE_SECONDS)
            self._next_update_at = min([save_at, *self._lesson_times_after(now, current)])

    def _lesson_times_after(self, now: float, current: Mapping[str, Sitting]) -> list[float]:
        """Return the coming times at which a sitting opens, starts or ends."""
        # A current sitting may run to its end although it is no longer in the timetable.
        planned = self._timetable.around(now, now) if self._timetable else []
        times = []
        for sitting in (*planned, *current.values()):
            times += [sitting.opens, sitting.starts, sitting.ends]
        return [at for at in times if at > now]
