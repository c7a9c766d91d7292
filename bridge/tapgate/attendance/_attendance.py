"""The parts of attendance, put together."""

from collections.abc import Callable, Mapping

from tapgate._worker import Worker
from tapgate.access._access import Access
from tapgate.access._gate import Signal
from tapgate.attendance._clerk import Clerk
from tapgate.attendance._reading import Reading
from tapgate.attendance._reports import Reports
from tapgate.attendance._settings import Station
from tapgate.store._journal import Journal


class Attendance:
    def __init__(
        self,
        stations: Mapping[str, Station],
        access: Access,
        journal: Journal,
        signal: Signal,
        show: Callable[[str, Mapping[str, object]], None],
    ) -> None:
        """`stations` is by reader. `show` gets a room's state."""
        rooms = {station.room.id: station.room for station in stations.values()}
        self.reading = Reading(access.file, access.roster, rooms, access.clock.zone)
        self.clerk = Clerk(stations, access, journal, self.reading, signal, show)
        self.reports = Reports(access.file)
        self.worker = Worker("reports")
        access.office.on_change = self.clerk.roster_changed

    def start(self) -> None:
        self.clerk.start()

    def stop(self) -> None:
        self.worker.stop()
        self.clerk.stop()
