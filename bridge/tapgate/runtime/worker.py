"""A single thread with a bounded queue, for work that may wait for the disk."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from tapgate.common.errors import Code, RequestError
from tapgate.runtime.futures import completed

ResultT = TypeVar("ResultT")


class Worker:
    """Runs functions one at a time, in the order in which they were submitted.

    The watchdog does not watch a worker, because a report or an erasure may rightly take minutes.
    A stuck worker fills its queue, and its requests are then answered with `busy`.
    """

    def __init__(self, name: str, max_queued: int = 100) -> None:
        self._executor = ThreadPoolExecutor(1, name)
        self._free_places = threading.Semaphore(max_queued)

    def submit(self, work: Callable[[], ResultT]) -> Future[ResultT]:
        """Queue `work` without blocking. Raises `busy` if the queue is full or has stopped."""
        if not self._free_places.acquire(blocking=False):
            raise RequestError(Code.BUSY, "Too many requests are already waiting.")
        try:
            future = self._executor.submit(work)
        except RuntimeError as error:
            raise RequestError(Code.BUSY, "The bridge is stopping.") from error
        future.add_done_callback(lambda _: self._free_places.release())
        return future

    def submit_or(self, work: Callable[[], ResultT], if_busy: ResultT) -> Future[ResultT]:
        """Do as `submit` does, but give `if_busy` as the result in place of raising."""
        try:
            return self.submit(work)
        except RequestError:
            return completed(if_busy)

    def stop(self) -> None:
        """Finish the work that is queued, and end the thread."""
        self._executor.shutdown()
