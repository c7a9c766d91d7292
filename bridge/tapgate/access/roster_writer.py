"""Runs changes of the roster one at a time on a thread, and carries them over to the journal.

The roster and the journal are two files, so no transaction covers both. A change therefore leaves
its events, and the ids of any people to erase, in two queues inside the roster. After the commit,
the writer copies the events to the journal, and erases the people there. Each queue is emptied only
when its work is on the disk. So a crash or a fault of the journal delays that work, but does not
lose it. After a crash, an event may be recorded twice.

Each change first writes the cards that were blocked when it was asked for. So it sees every earlier
loss, and cannot undo a later one.
"""

import contextlib
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

from tapgate.access.blocklist import Blocklist
from tapgate.access.clock_guard import ClockGuard
from tapgate.access.door_event_queue import RecordEvents
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.access.write_behind import WriteBehindState
from tapgate.common.errors import RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.runtime.scheduling import BULK_WRITE_PAUSE_SECONDS
from tapgate.runtime.worker import Worker
from tapgate.store.blocklist_file import BlockedCard
from tapgate.store.journal.search import JournalSearch
from tapgate.store.roster.database import RosterDatabase

ResultT = TypeVar("ResultT")

_RETRY_SECONDS = 2.0
_BLOCKED_CARDS_TIMEOUT_SECONDS = 0.1
"""Blocked cards hold already, so they do not keep this thread waiting for an import."""


class RosterWriter:
    """The way in which requests change the roster. Any thread may call, and nothing blocks."""

    def __init__(
        self,
        database: RosterDatabase,
        write_behind: WriteBehindState,
        blocklist: Blocklist,
        journal_search: JournalSearch,
        record: RecordEvents,
        clock: ClockGuard,
        wall_clock: WallClock,
    ) -> None:
        self.is_journal_behind = True
        """Whether the roster's queues may still hold an event or an erasure for the journal."""
        self._database = database
        self._write_behind = write_behind
        self._blocklist = blocklist
        self._journal_search = journal_search
        self._record = record
        self._clock = clock
        self._wall_clock = wall_clock
        self._change_listeners: list[Callable[[], None]] = []
        self._last_recorded = 0
        """The queue number of the last event that went to the journal, which a retry skips."""
        self._retry_at = 0.0
        self._worker = Worker("roster")

    def add_change_listener(self, listener: Callable[[], None]) -> None:
        """Call `listener` on the writer's thread after each change, before its result is given."""
        self._change_listeners.append(listener)

    def stop(self) -> None:
        self._journal_search.interrupt()
        self._worker.stop()

    def change(self, edit: Callable[[RosterTransaction], ResultT]) -> Future[ResultT]:
        """Run `edit` in one transaction, which is rolled back if it raises.

        The future gets the result of `edit` after the journal has been updated, or that has failed.
        """
        blocked = self._blocklist.cards_to_write()
        return self._worker.submit(lambda: self._change(edit, blocked))

    def change_then(
        self, edit: Callable[[RosterTransaction], None], then: Callable[[], ResultT]
    ) -> Future[ResultT]:
        """Do as `change` does, but get the result from `then`, before any other change runs."""

        blocked = self._blocklist.cards_to_write()

        def run() -> ResultT:
            self._change(edit, blocked)
            return then()

        return self._worker.submit(run)

    def write_blocked_cards(self) -> Future[None]:
        """Move the blocklist's cards to the roster, unless that is a copy of a hub's."""
        blocked = self._blocklist.cards_to_write()

        def run() -> None:
            if any(card.uid in self._blocklist for card in blocked):
                self._change(lambda _: None, blocked, _BLOCKED_CARDS_TIMEOUT_SECONDS)

        return self._worker.submit(run)

    def follow_outside_change(self) -> Future[None]:
        """Do what follows a change, for one that another process has made, such as an import."""
        return self._worker.submit(self._after_change)

    def update_journal_soon(self) -> None:
        """Have the queues emptied. Call this after adding events to them on another thread."""
        self._retry_at = time.monotonic() + _RETRY_SECONDS
        with contextlib.suppress(RequestError):
            self._worker.submit(self._update_journal)

    def retry_if_due(self) -> None:
        """Try again to update the journal, if the last try has failed and was not just now."""
        if self.is_journal_behind and self._retry_at <= time.monotonic():
            self.update_journal_soon()

    def _change(
        self,
        edit: Callable[[RosterTransaction], ResultT],
        blocked: list[BlockedCard],
        timeout: float | None = None,
    ) -> ResultT:
        # The change must see what taps have changed only in memory so far, such as spent uses.
        self._write_behind.save(timeout)
        with self._database.writing(timeout) as tables:
            transaction = RosterTransaction(tables, self._clock.zone, self._wall_clock)
            for card in blocked:
                if card.uid in self._blocklist:
                    transaction.keep_card_lost(card.uid, card.holder_id)
            result = edit(transaction)
        self._blocklist.remove(blocked)
        self._after_change()
        return result

    def _after_change(self) -> None:
        for listener in self._change_listeners:
            listener()
        self._update_journal()

    def _update_journal(self) -> None:
        self.is_journal_behind = True
        self._retry_at = time.monotonic() + _RETRY_SECONDS
        with contextlib.suppress(RequestError):  # The database that failed has logged it.
            self._record_pending_events()
            self._erase_removed_people()
            self.is_journal_behind = False

    def _record_pending_events(self) -> None:
        queue = self._database.read_for_lists.pending_events.all()
        if not queue:
            return
        unrecorded = [queued for queued in queue if queued.number > self._last_recorded]
        for index, queued in enumerate(unrecorded):
            if index > 0:  # Let a tap get the journal's lock.
                time.sleep(BULK_WRITE_PAUSE_SECONDS)
            age = max(self._wall_clock.seconds() - queued.time, 0)
            self._record([queued.event], time.monotonic() - age)
            self._last_recorded = queued.number
        self._journal_search.flush()
        with self._database.writing() as tables:
            tables.pending_events.delete_up_to(self._last_recorded)

    def _erase_removed_people(self) -> None:
        person_ids = self._database.read_for_lists.erasures.all()
        if not person_ids:
            return
        self._journal_search.erase(frozenset(person_ids))
        with self._database.writing() as tables:
            tables.erasures.delete(person_ids)
        self._database.truncate_wal()  # The WAL still has old pages with the names.
