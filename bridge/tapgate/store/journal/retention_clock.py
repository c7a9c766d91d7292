"""A clock for deleting old events, which ignores large jumps of the system's clock.

The bridge counts time by itself while it runs, and stores the count in the journal. A wall clock
that is within a day of the count corrects it. One that is further off may have jumped, or the
bridge may have been off for that long, and nothing tells which. Such a clock is believed only after
a month of running. Until then, events are kept longer than `retention_days`.
"""

import contextlib
import logging
import time
from collections.abc import Callable

from tapgate.common.durations import SECONDS_PER_DAY
from tapgate.common.errors import RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.store.journal.journal import Journal

_MAX_DOUBT_DAYS = 30
_MAX_QUIET_DAYS = 30

_STORE = "INSERT OR REPLACE INTO meta VALUES ('retention_time', ?), ('retention_doubted', ?)"

_LOGGER = logging.getLogger(__name__)


class RetentionClock:
    """Counts time for one journal. Make it before any event is added, and use it on one thread."""

    def __init__(
        self,
        journal: Journal,
        wall_clock: WallClock,
        monotonic: Callable[[], float] = time.monotonic,
    ) -> None:
        self._wall_clock = wall_clock
        self._monotonic = monotonic
        self._journal = journal
        self._counted: float | None = None
        """The time by the bridge's own count, in seconds since 1970."""
        self._doubted_seconds = 0.0
        """For how long the bridge has run while the wall clock disagreed with its count."""
        self._read_at = self._monotonic()
        self._has_warned = False
        self._first_new_seq = journal.last_seq + 1

    def now(self) -> float | None:
        """Advance the count and store it. Return the time, or None if the journal has a fault."""
        with contextlib.suppress(RequestError):
            counted = self._load() if self._counted is None else self._counted
            self._counted = self._advance(counted)
            self._journal.commit([(_STORE, [self._counted, self._doubted_seconds])], [])
            # The earlier of the two times deletes less.
            return min(self._counted, self._wall_clock.seconds())
        return None

    def _load(self) -> float:
        meta = dict(self._journal.read("SELECT name, value FROM meta"))
        if "retention_time" in meta:
            self._doubted_seconds = meta["retention_doubted"]
            return float(meta["retention_time"])
        # With no count yet, go by the last event of an earlier run. The bridge may have run for
        # weeks after that event, if nobody tapped.
        query = "SELECT time FROM events WHERE seq < ? ORDER BY seq DESC LIMIT 1"
        rows = self._journal.read(query, self._first_new_seq)
        wall = self._wall_clock.seconds()
        last_event_at = float(rows[0][0]) / 1000 if rows else wall
        is_recent = wall - last_event_at <= _MAX_QUIET_DAYS * SECONDS_PER_DAY
        return wall if is_recent else last_event_at

    def _advance(self, counted: float) -> float:
        running = self._monotonic()
        elapsed = running - self._read_at
        self._read_at = running
        counted += elapsed
        wall = self._wall_clock.seconds()
        self._doubted_seconds += elapsed
        is_close = abs(wall - counted) <= SECONDS_PER_DAY
        if is_close or self._doubted_seconds >= _MAX_DOUBT_DAYS * SECONDS_PER_DAY:
            self._doubted_seconds = 0
            self._has_warned = False
            return wall
        if wall > counted and not self._has_warned:
            self._has_warned = True
            _LOGGER.warning(
                "journal: the clock is %.0f days ahead of the time that the bridge has counted. "
                "The bridge has been off, or the clock is wrong. Old events are deleted by the "
                "counted time for up to %d days of running.",
                (wall - counted) / SECONDS_PER_DAY,
                _MAX_DOUBT_DAYS,
            )
        return counted
