"""When a room could not take attendance: its reader was away, or the bridge was."""

import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from tapgate.attendance.settings import RoomReader

_GAP_SECONDS = 15
_START_SECONDS = 3


@dataclass(frozen=True, slots=True)
class Outage:
    room: str
    reader: str
    """Empty for the bridge itself."""
    since: float
    until: float


def covered(spans: Iterable[tuple[float, float]], start: float, end: float) -> int:
    """How many seconds between `start` and `end` are in any of the spans."""
    total = 0.0
    for since, until in sorted(spans):
        if (seconds := min(until, end) - max(since, start)) > 0:
            total, start = total + seconds, min(until, end)
    return round(total)


class OutageTracker:
    """Times are in seconds since 1970. Any thread may tell it of a reader."""

    def __init__(self, stations: Mapping[str, RoomReader]) -> None:
        self.until: float | None = None
        """Up to when the bridge is known to have been watching."""
        self._rooms = {reader: station.room.id for reader, station in stations.items()}
        self._down = set(stations)
        self._since: dict[str, float] = {}
        self._unsaved: dict[tuple[str, str, float], Outage] = {}
        self._is_new = True
        self._started_at = 0.0
        self._lock = threading.Lock()

    def reader_changed(self, reader: str, is_working: bool) -> bool:
        """Returns whether that is news."""
        with self._lock:
            is_news = is_working == (reader in self._down)
            self._down.discard(reader) if is_working else self._down.add(reader)
        return is_news

    def is_working(self, room: str) -> bool:
        with self._lock:
            return not any(self._rooms[reader] == room for reader in self._down)

    def look(self, now: float) -> bool:
        """Call it every second. Returns whether time has jumped since."""
        before, self.until = self.until or now, now
        has_jumped = self._is_new or abs(now - before) > _GAP_SECONDS
        if has_jumped:
            self._since.clear()
            for room in set(self._rooms.values()) if now > before else ():
                self._note(Outage(room, "", before, now))
        if self._is_new:
            self._is_new, self._started_at = False, now
        with self._lock:
            down = set(self._down)
        for reader in down:
            self._since.setdefault(reader, now if has_jumped else before)
        for reader, since in list(self._since.items()):
            # Every reader takes a moment to come up.
            if since != self._started_at or now - since > _START_SECONDS:
                self._note(Outage(self._rooms[reader], reader, since, now))
            if reader not in down:
                del self._since[reader]
        return has_jumped

    @property
    def unsaved(self) -> list[Outage]:
        return list(self._unsaved.values())

    def saved(self) -> None:
        self._unsaved.clear()

    def _note(self, outage: Outage) -> None:
        self._unsaved[outage.room, outage.reader, outage.since] = outage
