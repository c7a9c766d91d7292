"""Whether the wall clock can be believed.

A clock without a battery starts in the past. So it is in doubt while it is well before the latest
time that the bridge has seen. That time may itself have been wrong, so no doubt lasts for ever.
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
from tapgate.events.event import PendingEvent

SMALL_STEP_SECONDS = 300
_SYNCHRONISED_SECONDS = 600
_LONGEST_DOUBT_SECONDS = 86_400
_NOTE_SECONDS = 240
_EARLIEST = datetime(2026, 1, 1, tzinfo=UTC).timestamp()
"""This code did not exist before then."""
_TIME_ERROR = 5

DOUBT = (
    "The clock is well before the latest time that the bridge has seen, so rules that depend on "
    "time deny. Set the clock, or if it is right, run `tapgate door accept-clock`."
)

_LOGGER = logging.getLogger(__name__)


def is_synchronised() -> bool:
    """Whether the kernel's clock follows a time server."""
    import ctypes

    # A `struct timex` of zeros changes nothing, and asks for the clock's state.
    return ctypes.CDLL(None).adjtimex(ctypes.create_string_buffer(512)) in range(_TIME_ERROR)


class ClockGuard:
    def __init__(
        self,
        wall_clock: WallClock,
        zone: tzinfo | None,
        memory: WriteBehindState,
        tell: Callable[[PendingEvent], None],
        last_event_at: float = 0,
        monotonic: Callable[[], float] = time.monotonic,
    ) -> None:
        """`tell` must not wait."""
        self.zone = zone
        self._wall_clock = wall_clock
        self._monotonic = monotonic
        self._memory = memory
        self._tell = tell
        self._latest = self._noted = last_event_at
        self._doubted = 0.0
        """For how many seconds of running, restarts included."""
        self._is_in_doubt = self._is_restored = False
        self._looked_at = self._monotonic()
        self._lock = threading.Lock()

    def restore(self) -> None:
        """Take up what was noted before the start, once. Raises `roster_unavailable`."""
        with self._lock:
            if not self._is_restored and (noted := self._memory.get("clock")):
                self._latest, self._doubted = max(self._latest, noted["latest"]), noted["doubted"]
            self._is_restored = True

    def now(self) -> Moment:
        with self._lock:
            now, running = self._wall_clock.seconds(), self._monotonic()
            passed, self._looked_at = running - self._looked_at, running
            self._doubted += passed * self._is_in_doubt
            if now < self._latest - SMALL_STEP_SECONDS and not self._has_earned_trust(now):
                self._doubt(now)
            elif self._is_in_doubt or self._doubted:
                self._trust(now)
            self._latest = max(self._latest, now)
            if abs(now - self._noted) >= _NOTE_SECONDS:
                self._note(now)
            return Moment(now, self.zone, not self._is_in_doubt)

    def accept(self) -> None:
        """Someone says that the clock is right."""
        with self._lock:
            self._trust(self._wall_clock.seconds())

    def stop(self) -> None:
        with self._lock:
            if self._is_restored:
                self._note(self._wall_clock.seconds())

    def _has_earned_trust(self, now: float) -> bool:
        if now < _EARLIEST or self._doubted < _SYNCHRONISED_SECONDS:
            return False
        return self._doubted >= _LONGEST_DOUBT_SECONDS or is_synchronised()

    def _doubt(self, now: float) -> None:
        if not self._is_in_doubt:
            self._is_in_doubt = True
            self._note(now)
            _LOGGER.error("clock: %s", DOUBT)
            latest = json_codec.timestamp(int(self._latest * 1000))
            self._tell(PendingEvent("clock_doubted", "clock", {"latest": latest}))

    def _trust(self, now: float) -> None:
        was_in_doubt, self._is_in_doubt = self._is_in_doubt, False
        self._latest, self._doubted = now, 0
        self._note(now)
        if was_in_doubt:
            _LOGGER.info("clock: it is believed again")
            self._tell(PendingEvent("clock_trusted", "clock", {}))

    def _note(self, now: float) -> None:
        self._noted = now
        self._memory.set("clock", {"latest": self._latest, "doubted": self._doubted})
