"""Tracks when a room could not take attendance, because a reader or the bridge was down.

A register shows these outages, so that a teacher knows that an absent pupil may have been there.
All times are in seconds since 1970.
"""

import threading
from collections.abc import Iterable, Mapping

from tapgate.attendance.settings import RoomReader
from tapgate.store.roster.outages import Outage

# A longer gap between two checks means that the bridge was off or stuck, or the clock was changed.
_MAX_GAP_SECONDS = 15
# Every reader takes a moment to come up after the start, which is not an outage.
_READER_STARTUP_SECONDS = 3
_WHOLE_BRIDGE = ""


def seconds_covered(spans: Iterable[tuple[float, float]], start: float, end: float) -> int:
    """Return how many seconds between `start` and `end` lie in any of the spans."""
    total = 0.0
    counted_until = start
    for since, until in sorted(spans):
        span_start = max(since, counted_until)
        span_end = min(until, end)
        if span_end > span_start:
            total += span_end - span_start
            counted_until = span_end
    return round(total)


class OutageTracker:
    """Turns the states of readers, and gaps between its own checks, into outages to be saved.

    Any thread may call `reader_changed` and `is_working`. The rest is for one thread at a time.
    """

    def __init__(self, room_readers: Mapping[str, RoomReader]) -> None:
        self._room_of = {reader: each.room.id for reader, each in room_readers.items()}
        self._failing_readers = set(room_readers)
        self._lock = threading.Lock()
        self._failing_since: dict[str, float] = {}
        self._unsaved: dict[tuple[str, str, float], Outage] = {}
        self._first_check_at: float | None = None
        self._last_check_at: float | None = None

    def resume(self, last_check_at: float) -> None:
        """Say until when an earlier run was working. The time since then becomes an outage."""
        self._last_check_at = last_check_at

    def reader_changed(self, reader: str, is_working: bool) -> bool:
        """Take a reader's state, and return whether it differs from the last."""
        with self._lock:
            was_working = reader not in self._failing_readers
            if is_working:
                self._failing_readers.discard(reader)
            else:
                self._failing_readers.add(reader)
        return is_working != was_working

    def is_working(self, room: str) -> bool:
        """Return whether all of a room's readers work."""
        with self._lock:
            return all(self._room_of[reader] != room for reader in self._failing_readers)

    def check(self, now: float) -> bool:
        """Bring the outages up to `now`. Call this at least every second.

        Return whether time has jumped since the last check, as it always has at the first.
        """
        previous = self._last_check_at or now
        self._last_check_at = now
        has_jumped = self._first_check_at is None or abs(now - previous) > _MAX_GAP_SECONDS
        if self._first_check_at is None:
            self._first_check_at = now
        if has_jumped:
            self._failing_since.clear()
        if has_jumped and now > previous:
            for room in set(self._room_of.values()):
                self._add(Outage(room, _WHOLE_BRIDGE, previous, now))
        self._extend_reader_outages(now if has_jumped else previous, now)
        return has_jumped

    @property
    def unsaved(self) -> list[Outage]:
        """The outages that have begun or grown since `mark_saved`."""
        return list(self._unsaved.values())

    def mark_saved(self) -> None:
        self._unsaved.clear()

    def _extend_reader_outages(self, start_of_new: float, now: float) -> None:
        with self._lock:
            failing = set(self._failing_readers)
        for reader in failing:
            self._failing_since.setdefault(reader, start_of_new)
        for reader, since in list(self._failing_since.items()):
            is_starting = since == self._first_check_at and now - since <= _READER_STARTUP_SECONDS
            if not is_starting:
                self._add(Outage(self._room_of[reader], reader, since, now))
            if reader not in failing:
                del self._failing_since[reader]

    def _add(self, outage: Outage) -> None:
        self._unsaved[outage.room, outage.reader, outage.since] = outage
