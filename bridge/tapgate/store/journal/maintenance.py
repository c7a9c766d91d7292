"""The thread that does the journal's slow work, so that a tap never waits for the disk."""

import time
from collections.abc import Callable

from tapgate.common.durations import SECONDS_PER_DAY
from tapgate.common.wall_clock import WallClock
from tapgate.runtime.background_loop import DISK_GRACE_SECONDS, BackgroundLoop
from tapgate.runtime.scheduling import JOURNAL_SYNC_PAUSE_SECONDS
from tapgate.store.journal.journal import DeferAppends, Journal
from tapgate.store.journal.retention_clock import RetentionClock

_RETRY_SECONDS = 1.0
_PRUNE_INTERVAL_SECONDS = 3600.0


class JournalMaintenance:
    """Syncs the journal to the disk, recovers it from faults, and deletes old events.

    It runs whenever the journal sets `maintenance_needed`, every second during a fault, and
    otherwise once an hour.
    """

    def __init__(
        self,
        journal: Journal,
        wall_clock: WallClock,
        defer_appends: DeferAppends,
        after_step: Callable[[], None],
    ) -> None:
        """`after_step` is called whenever the journal's state may have changed."""
        self._journal = journal
        self._defer_appends = defer_appends
        self._after_step = after_step
        self._retention_seconds = 0
        self._clock = RetentionClock(journal, wall_clock)
        self._prune_at = 0.0
        self._loop = BackgroundLoop(
            "journal",
            self._step,
            wake_event=journal.maintenance_needed,
            pause_seconds=JOURNAL_SYNC_PAUSE_SECONDS,
            grace_seconds=DISK_GRACE_SECONDS,
        )
        self.heartbeat = self._loop.heartbeat

    def configure(self, retention_days: int) -> None:
        """Set for how long events are kept. Call this before `start`, and on each reload."""
        self._retention_seconds = retention_days * SECONDS_PER_DAY
        self._prune_at = 0
        self._loop.wake()

    def start(self) -> None:
        self._loop.start()

    def stop(self) -> None:
        self._loop.stop()

    def _step(self) -> float:
        self._journal.maintain(self._defer_appends)
        self._prune_if_due()
        self._after_step()
        if self._journal.state.fault:
            return _RETRY_SECONDS
        return self._prune_at - time.monotonic()

    def _prune_if_due(self) -> None:
        """Delete one batch of old events. Pruning stays due until a batch finds none."""
        if time.monotonic() < self._prune_at:
            return
        now = self._clock.now()  # This is None during a fault of the journal.
        has_deleted = False
        if now is not None:
            has_deleted = self._journal.prune(before=int((now - self._retention_seconds) * 1000))
        if not has_deleted:
            self._prune_at = time.monotonic() + _PRUNE_INTERVAL_SECONDS
