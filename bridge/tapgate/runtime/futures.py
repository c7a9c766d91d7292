"""Chains futures, so that a request can wait for several threads in turn without blocking any."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Any, TypeVar

ResultT = TypeVar("ResultT")


def completed(result: ResultT) -> Future[ResultT]:
    future: Future[ResultT] = Future()
    future.set_result(result)
    return future


def then(first: Future[Any], start_next: Callable[[Any], Future[ResultT]]) -> Future[ResultT]:
    """Once `first` has succeeded, call `start_next` with its result, and end as its future does.

    `start_next` runs on the thread that ends `first`, so it must not block. It may raise.
    """
    result: Future[ResultT] = Future()

    def after_next(done: Future[ResultT]) -> None:
        if error := done.exception():
            result.set_exception(error)
        else:
            result.set_result(done.result())

    def after_first(done: Future[Any]) -> None:
        try:
            start_next(done.result()).add_done_callback(after_next)
        except Exception as error:
            result.set_exception(error)

    first.add_done_callback(after_first)
    return result


def all_done(futures: Sequence[Future[Any]]) -> Future[None]:
    """Return a future that succeeds once all of these have ended, be it with an error."""
    result: Future[None] = Future()
    remaining = list(futures)

    def await_next(_: object = None) -> None:
        while remaining and remaining[-1].done():
            remaining.pop()
        if remaining:
            remaining.pop().add_done_callback(await_next)
        else:
            result.set_result(None)

    await_next()
    return result
