"""Decides whether the wall clock is reliable enough for rules that depend on time.

A Raspberry Pi has no battery for its clock, so it can start in the past, where an expired card
would work again. The bridge therefore stores the latest time that it has seen, and doubts the clock
while it is well before that time.

The doubt ends when the clock catches up, or when an administrator accepts it. The stored time may
itself have been wrong, so the doubt also ends after a while, unless the clock is before 2026. That
takes ten minutes of running if the clock follows a time server, and a day otherwise.
"""

import logging
import threading
import time
from collections.abc import Callable
from datetime import UTC, datetime, tzinfo

from tapgate.access.decision import Moment
from tapgate.access.write_behind import WriteBehindState
from tapgate.common import json_codec
from tapgate.common.wall_clock import WallClock
from tapgate.events.catalogue import CLOCK_DOUBTED, CLOCK_TRUSTED
from tapgate.events.event import PendingEvent

SMALL_STEP_SECONDS = 300
"""The clock may step back by this much without being doubted."""
_MAX_DOUBT_IF_SYNCHRONISED_SECONDS = 600
_MAX_DOUBT_SECONDS = 86_400
_SAVE_INTERVAL_SECONDS = 240
_EARLIEST_POSSIBLE_TIME = datetime(2026, 1, 1, tzinfo=UTC).timestamp()
"""This code did not exist before then."""
_TIME_ERROR = 5
"""What adjtimex(2) returns for a clock that is not synchronised. Lower values mean that it is."""

DOUBT_MESSAGE = (
    "The clock is well before the latest time that the bridge has seen, so rules that depend on "
    "time deny. Set the clock, or if it is right, run `tapgate door accept-clock`."
)

_LOGGER = logging.getLogger(__name__)


def is_synchronised() -> bool:
    """Whether the kernel's clock follows a time server."""
    import ctypes

    # A `struct timex` of zeros changes nothing, and asks for the clock's state. The buffer is
    # larger than that struct on any platform.
    state: int = ctypes.CDLL(None).adjtimex(ctypes.create_string_buffer(512))
    return 0 <= state < _TIME_ERROR


class ClockGuard:
    """Gives the time, together with whether it is reliable. Any thread may call."""

    def __init__(
        self,
        wall_clock: WallClock,
        zone: tzinfo | None,
        stored_state: WriteBehindState,
        emit: Callable[[PendingEvent], None],
        last_event_at: float = 0,
        monotonic: Callable[[], float] = time.monotonic,
    ) -> None:
        """`emit` must not block. `last_event_at` is the time of the journal's latest event."""
        self.zone = zone
        """The configured time zone, or None for the machine's."""
        self._wall_clock = wall_clock
        self._monotonic = monotonic
        self._stored_state = stored_state
        self._emit = emit
        self._latest_seen = last_event_at
        self._saved_at = last_event_at
        self._doubted_seconds = 0.0
        """For how long the bridge has run with this doubt, across restarts."""
        self._is_in_doubt = False
        self._is_restored = False
        self._checked_at = self._monotonic()
        self._lock = threading.Lock()

    def configure(self, zone: tzinfo | None) -> None:
        self.zone = zone

    def restore(self) -> None:
        """Load the stored state, unless it has been loaded. Call this before `now`.

        The state is in the roster's database. If that is unreadable, this raises RequestError.
        """
        with self._lock:
            if self._is_restored:
                return
            stored = self._stored_state.get("clock")
            if stored:
                self._latest_seen = max(self._latest_seen, stored["latest"])
                self._doubted_seconds = stored["doubted"]
            self._is_restored = True

    def now(self) -> Moment:
        """Read the clock, and begin or end a doubt if its time calls for that."""
        with self._lock:
            now = self._wall_clock.seconds()
            self._count_time_in_doubt()
            is_behind = now < self._latest_seen - SMALL_STEP_SECONDS
            if is_behind and not self._has_doubt_expired(now):
                self._begin_doubt(now)
            elif self._is_in_doubt or self._doubted_seconds:
                self._trust(now)
            self._latest_seen = max(self._latest_seen, now)
            if abs(now - self._saved_at) >= _SAVE_INTERVAL_SECONDS:
                self._save(now)
            return Moment(now, self.zone, is_reliable=not self._is_in_doubt)

    def accept(self) -> None:
        """End any doubt, because an administrator says that the clock is right."""
        with self._lock:
            self._trust(self._wall_clock.seconds())

    def stop(self) -> None:
        with self._lock:
            if self._is_restored:  # Otherwise this would overwrite a state that was never read.
                self._save(self._wall_clock.seconds())

    def _count_time_in_doubt(self) -> None:
        checked_at = self._monotonic()
        if self._is_in_doubt:
            self._doubted_seconds += checked_at - self._checked_at
        self._checked_at = checked_at

    def _has_doubt_expired(self, now: float) -> bool:
        if now < _EARLIEST_POSSIBLE_TIME:
            return False
        if self._doubted_seconds >= _MAX_DOUBT_SECONDS:
            return True
        return self._doubted_seconds >= _MAX_DOUBT_IF_SYNCHRONISED_SECONDS and is_synchronised()

    def _begin_doubt(self, now: float) -> None:
        if self._is_in_doubt:
            return
        self._is_in_doubt = True
        self._save(now)
        _LOGGER.error("clock: %s", DOUBT_MESSAGE)
        latest = json_codec.timestamp(int(self._latest_seen * 1000))
        self._emit(CLOCK_DOUBTED.new("clock", {"latest": latest}))

    def _trust(self, now: float) -> None:
        was_in_doubt = self._is_in_doubt
        self._is_in_doubt = False
        self._latest_seen = now
        self._doubted_seconds = 0
        self._save(now)
        if was_in_doubt:
            _LOGGER.info("clock: it is believed again")
            self._emit(CLOCK_TRUSTED.new("clock", {}))

    def _save(self, now: float) -> None:
        self._saved_at = now
        state = {"latest": self._latest_seen, "doubted": self._doubted_seconds}
        self._stored_state.set("clock", state)
