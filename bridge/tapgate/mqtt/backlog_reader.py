"""Reads the backlog from the journal on a thread of its own, so that the connection never waits."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from tapgate.events.event import Event
from tapgate.store.journal.journal import Journal


class BacklogReader:
    """Calls `on_ready` whenever a page has been read."""

    def __init__(self, journal: Journal, on_ready: Callable[[], None]) -> None:
        self._journal = journal
        self._on_ready = on_ready
        self._executor = ThreadPoolExecutor(1, "backlog")

    def read(self, after_seq: int, limit: int) -> Future[list[Event]]:
        try:
            page = self._executor.submit(self._journal.since, after_seq, limit)
        except RuntimeError:
            return Future()  # The bridge is stopping. The next start sends these events.
        page.add_done_callback(lambda _: self._on_ready())
        return page

    def stop(self) -> None:
        self._executor.shutdown()
