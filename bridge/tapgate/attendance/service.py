"""The parts of attendance, put together."""

import threading
from collections.abc import Callable, Mapping

from tapgate.access.access_control import AccessControl
from tapgate.access.tap_handler import ReaderFeedback
from tapgate.attendance.processor import AttendanceProcessor
from tapgate.attendance.queries import AttendanceQueries
from tapgate.attendance.reports import Reports
from tapgate.attendance.settings import RoomReader
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import WallClock
from tapgate.runtime.worker import Worker
from tapgate.store.journal.journal import Journal


class AttendanceService:
    def __init__(
        self,
        access: AccessControl,
        journal: Journal,
        signal: ReaderFeedback,
        show: Callable[[str, Mapping[str, object]], None],
        wall_clock: WallClock,
        freshness: FreshnessLimits,
    ) -> None:
        """`show` gets a room's state."""
        self.reports = Reports(access.file)
        self.worker = Worker("reports")
        self._access = access
        self._journal = journal
        self._signal = signal
        self._show = show
        self._wall_clock = wall_clock
        self._freshness = freshness
        self._working: dict[str, bool] = {}
        self._working_lock = threading.Lock()
        self._handover_lock = threading.Lock()
        self._is_running = False
        self._employ({})
        access.roster_writer.on_change = self._roster_changed

    def configure(self, stations: Mapping[str, RoomReader]) -> None:
        """By reader. A new clerk takes up the journal where the old one has left it."""
        if (stations, self._access.clock.zone) == self._terms:
            return
        with self._handover_lock:
            if self._is_running:
                self._clerk.stop()
            self._employ(stations)
            if self._is_running:
                self._clerk.start()

    def start(self) -> None:
        self._is_running = True
        self._clerk.start()

    def stop(self) -> None:
        self.worker.stop()
        self._clerk.stop()

    def card_tapped(self, reader: str) -> None:
        self._clerk.card_tapped(reader)

    def reader_changed(self, reader: str, is_working: bool) -> None:
        with self._working_lock:
            self._working[reader] = is_working
            self._clerk.reader_changed(reader, is_working)

    def _roster_changed(self) -> None:
        with self._handover_lock:
            self._clerk.roster_changed()

    def _employ(self, stations: Mapping[str, RoomReader]) -> None:
        access, zone = self._access, self._access.clock.zone
        rooms = {station.room.id: station.room for station in stations.values()}
        self._terms = (stations, zone)
        self.reading = AttendanceQueries(access.file, access.roster, rooms, zone)
        clerk = AttendanceProcessor(
            stations,
            access,
            self._journal,
            self.reading,
            self._signal,
            self._show,
            self._wall_clock,
            self._freshness,
        )
        with self._working_lock:
            self._clerk = clerk
            for reader, is_working in self._working.items():
                clerk.reader_changed(reader, is_working)
