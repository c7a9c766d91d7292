"""The thread that does the journal's slow work, so that a tap never waits for the disk."""

import threading
import time
from collections.abc import Callable

from tapgate.common.wall_clock import WallClock
from tapgate.runtime.fault_log import FaultLog
from tapgate.store.journal.journal import Journal
from tapgate.store.journal.retention_clock import DAY_SECONDS, RetentionClock

# Long enough for the broker's acknowledgement to join the same write to the disk.
_GATHER_SECONDS = 0.02
_RETRY_SECONDS = 1.0
_PRUNE_SECONDS = 3600.0


class JournalMaintenance:
    def __init__(self, journal: Journal, wall_clock: WallClock, after: Callable[[], None]) -> None:
        """`after` is called whenever the journal's state may have changed."""
        self._journal = journal
        self._retention_seconds = 0
        self._after = after
        self._clock = RetentionClock(journal, wall_clock)
        self._prune_at = 0.0
        self._has_work = threading.Event()
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._run, name="journal", daemon=True)
        journal.on_work = self.wake

    def configure(self, retention_days: int) -> None:
        """Before `start`, and whenever it changes."""
        self._retention_seconds, self._prune_at = retention_days * DAY_SECONDS, 0
        self.wake()

    def start(self) -> None:
        self._thread.start()

    def wake(self) -> None:
        self._has_work.set()

    def stop(self) -> None:
        self._stopping.set()
        self.wake()
        self._thread.join()

    def _run(self) -> None:
        log = FaultLog("journal")
        while not self._stopping.wait(_GATHER_SECONDS):
            self._has_work.clear()
            try:
                self._journal.keep_up()
                self._prune()
                self._after()
            except Exception as bug:  # Nobody watches this machine: report it and carry on.
                log.failed("internal error; please report it with the log.", bug=bug)
                self._stopping.wait(_RETRY_SECONDS)
            if not self._stopping.is_set():
                until_pruning = self._prune_at - time.monotonic()
                self._has_work.wait(_RETRY_SECONDS if self._journal.state.fault else until_pruning)

    def _prune(self) -> None:
        if time.monotonic() < self._prune_at:
            return
        now = self._clock.now()
        if now is None or not self._journal.prune(int((now - self._retention_seconds) * 1000)):
            self._prune_at = time.monotonic() + _PRUNE_SECONDS
