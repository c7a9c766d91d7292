"""Builds the components of attendance, and replaces them when the config changes."""

import threading
from collections.abc import Iterable, Mapping

from tapgate.access.access_control import AccessControl
from tapgate.access.tap_handler import ReaderFeedback
from tapgate.attendance.processor import TAP_EVENTS, AttendanceProcessor, PublishRoomState
from tapgate.attendance.queries import AttendanceQueries
from tapgate.attendance.reports import Reports
from tapgate.attendance.settings import RoomReader, RoomSettings
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import WallClock
from tapgate.events.event import PendingEvent
from tapgate.runtime.heartbeat import ThreadHeartbeat
from tapgate.runtime.worker import Worker
from tapgate.store.journal.journal import Journal

_CATCH_UP_SECONDS = 0.4


class AttendanceService:
    """What the rest of the bridge sees of attendance.

    The processor and the `queries` are made for one set of rooms and one time zone. This object
    lasts for the whole run, and passes each call on to the current ones. `configure`, `start` and
    `stop` are for the main thread.
    """

    def __init__(
        self,
        access: AccessControl,
        journal: Journal,
        feedback: ReaderFeedback,
        publish_room_state: PublishRoomState,
        wall_clock: WallClock,
        freshness: FreshnessLimits,
    ) -> None:
        self.reports = Reports(access.database)
        self.worker = Worker("reports")
        """The thread for reports, which may take too long for the requests' own worker."""
        self._access = access
        self._journal = journal
        self._feedback = feedback
        self._publish_room_state = publish_room_state
        self._wall_clock = wall_clock
        self._freshness = freshness
        self._reader_states: dict[str, bool] = {}
        """Whether each reader works, which a new processor must be told."""
        self._reader_states_lock = threading.Lock()
        self._replacement_lock = threading.Lock()
        self._is_running = False
        self._build({})

    @property
    def heartbeat(self) -> ThreadHeartbeat:
        return self._processor.heartbeat

    def configure(self, room_readers: Mapping[str, RoomReader]) -> None:
        """Apply new settings, by reader id. A new processor goes on from the old one's cursor."""
        if (room_readers, self._access.clock.zone) == self._built_for:
            return
        with self._replacement_lock:
            if self._is_running:
                self._processor.stop()
            self._build(room_readers)
            if self._is_running:
                self._processor.start()

    def start(self) -> None:
        self._is_running = True
        self._processor.start()

    def stop(self) -> None:
        self.worker.stop()
        if self._is_running:
            self._processor.stop()

    def site_queries(self, members_rooms: Iterable[str]) -> AttendanceQueries:
        """Return the queries of a hub for its whole site. Each room has an id like `annex/lab`."""
        rooms = {**self.queries.rooms, **{room: RoomSettings(room) for room in members_rooms}}
        access = self._access
        return AttendanceQueries(
            access.database, access.roster, rooms, access.clock.zone, covers_site=True
        )

    def catch_up(self) -> bool:
        """Give the latest taps and passages a moment to be stored. Return whether all of them are.

        That fails while the disk is full, or a long change such as an import is being written.
        """
        is_saved = self._access.write_behind.save(_CATCH_UP_SECONDS)
        return is_saved and self._processor.wait_until_caught_up(_CATCH_UP_SECONDS)

    def event_recorded(self, event: PendingEvent) -> None:
        """Wake the processor if a tap has just been written to the journal."""
        if event.type in TAP_EVENTS:
            self._processor.card_tapped(str(event.fields["reader"]))

    def reader_changed(self, reader: str, is_working: bool) -> None:
        with self._reader_states_lock:
            self._reader_states[reader] = is_working
            self._processor.reader_changed(reader, is_working)

    def roster_changed(self) -> None:
        with self._replacement_lock:
            self._processor.roster_changed()

    def _build(self, room_readers: Mapping[str, RoomReader]) -> None:
        zone = self._access.clock.zone
        rooms = {each.room.id: each.room for each in room_readers.values()}
        self._built_for = (room_readers, zone)
        self.queries = AttendanceQueries(self._access.database, self._access.roster, rooms, zone)
        processor = AttendanceProcessor(
            room_readers,
            self._access,
            self._journal,
            self.queries,
            self._feedback,
            self._publish_room_state,
            self._wall_clock,
            self._freshness,
        )
        with self._reader_states_lock:
            self._processor = processor
            for reader, is_working in self._reader_states.items():
                processor.reader_changed(reader, is_working)
