"""Where the roster is changed: one change at a time, on a thread of its own.

The roster and the journal are two files. So a change first leaves its events, and any name that is
to be erased, in the roster's file, and they go from there to the journal, after a crash too.
"""

import contextlib
import json
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from datetime import tzinfo
from typing import Any

from tapgate.access.roster_transaction import RosterTransaction
from tapgate.access.write_behind import WriteBehindState
from tapgate.common.errors import RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.events.event import PendingEvent
from tapgate.runtime.worker import Worker
from tapgate.store.journal.search import JournalSearch
from tapgate.store.roster.database import RosterDatabase

_RETRY_SECONDS = 2.0
_NEWS_SECONDS = 0.002


class RosterWriter:
    def __init__(
        self,
        file: RosterDatabase,
        memory: WriteBehindState,
        history: JournalSearch,
        record: Callable[[Sequence[PendingEvent], float], None],
        wall_clock: WallClock,
    ) -> None:
        self.on_change: Callable[[], None] = lambda: None
        self.zone: tzinfo | None = None
        self.is_behind = True
        """Whether the journal may have yet to hear of a change, or to forget a name."""
        self._file = file
        self._memory = memory
        self._history = history
        self._record = record
        self._wall_clock = wall_clock
        self._told = 0
        self._retry_at = 0.0
        self._worker = Worker("roster")

    def stop(self) -> None:
        self._history.interrupt()
        self._worker.stop()

    def change(
        self, edit: Callable[[RosterTransaction], object], then: Callable[[], object] | None = None
    ) -> Future[Any]:
        """All or nothing. The result, or that of `then`, comes once it is in the journal too."""

        def run() -> object:
            self._memory.save()
            with self._file.writing() as connection:
                result = edit(RosterTransaction(connection, self.zone, self._wall_clock))
            self._follow_change()
            return then() if then else result

        return self._worker.submit(run)

    def catch_up(self) -> Future[None]:
        """After a change that another process has made."""
        return self._worker.submit(self._follow_change)

    def retry(self, *, at_once: bool = False) -> None:
        """The journal may be working again, or `at_once`, another thread has left news."""
        if at_once or (self.is_behind and self._retry_at <= time.monotonic()):
            self._retry_at = time.monotonic() + _RETRY_SECONDS
            with contextlib.suppress(RequestError):
                self._worker.submit(self._catch_up)

    def _follow_change(self) -> None:
        self.on_change()
        self._catch_up()

    def _catch_up(self) -> None:
        self.is_behind, self._retry_at = True, time.monotonic() + _RETRY_SECONDS
        with contextlib.suppress(RequestError):
            self._tell_news()
            self._erase()
            self.is_behind = False

    def _tell_news(self) -> None:
        def parse(number: int, at: float, kind: str, source: str, fields: str) -> Any:
            return number, at, PendingEvent(kind, source, json.loads(fields))

        query = "SELECT number, time, type, source, fields FROM news ORDER BY number"
        news = self._file.browse(query, parse=parse)
        for count, (number, at, notice) in enumerate(each for each in news if each[0] > self._told):
            if count:
                time.sleep(_NEWS_SECONDS)
            age = max(self._wall_clock.seconds() - at, 0)
            self._record([notice], time.monotonic() - age)
            self._told = number
        if news:
            self._history.flush()
            with self._file.writing() as connection:
                connection.execute("DELETE FROM news WHERE number <= ?", [self._told])

    def _erase(self) -> None:
        if people := self._file.browse("SELECT person FROM erasures", parse=str):
            self._history.erase(frozenset(people))
            with self._file.writing() as connection:
                connection.executemany("DELETE FROM erasures WHERE person = ?", zip(people))
            self._file.empty_log()
