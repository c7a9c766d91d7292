"""A thread for requests that use the store, so that they hold up no event."""

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from tapgate.common.errors import Code, RequestError

ResultT = TypeVar("ResultT")

_ITEMS_AT_ONCE = 5


def yielding_gil(items: Iterable[ResultT]) -> Iterator[ResultT]:
    """For a long loop: it lets go of the interpreter often, as a tap may be waiting for it."""
    for count, item in enumerate(items, 1):
        yield item
        if not count % _ITEMS_AT_ONCE:
            time.sleep(0)


class Worker:
    def __init__(self, name: str, most_waiting: int = 100) -> None:
        self._executor = ThreadPoolExecutor(1, name)
        self._room = threading.Semaphore(most_waiting)

    def submit(self, work: Callable[[], ResultT]) -> Future[ResultT]:
        if not self._room.acquire(blocking=False):
            raise RequestError(Code.BUSY, "Too many requests are already waiting.")
        try:
            future = self._executor.submit(work)
        except RuntimeError as error:
            raise RequestError(Code.BUSY, "The bridge is stopping.") from error
        future.add_done_callback(lambda _: self._room.release())
        return future

    def stop(self) -> None:
        self._executor.shutdown()
