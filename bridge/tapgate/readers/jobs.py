"""The requests that wait for a port's thread, or for a card. Any thread may add or cancel one."""

import threading
import time
from collections.abc import Callable, Collection
from concurrent.futures import Future
from dataclasses import dataclass, field
from math import inf
from typing import Any

from tapgate.cards.card import Family
from tapgate.common.errors import Code, RequestError
from tapgate.readers.errors import NoCardError
from tapgate.readers.reader import Reader

MOST_WAITING_JOBS = 100


@dataclass(slots=True)
class Wait:
    """How a job that finds no card waits for one. Times are on the monotonic clock."""

    until: float = 0.0
    start_by: float = inf
    families: Collection[Family] = ()
    spends_tap: bool = False
    """Of several such jobs that wait, each takes a tap of its own: one tap pays one bill."""
    since: float = inf
    """When it first found no card."""

    def is_for_later_tap(self, reader: Reader) -> bool:
        return self.spends_tap and reader.has_spent_tap_since(self.since)


@dataclass(slots=True, eq=False)
class Job:
    reader: Reader
    action: Callable[[], object]
    wait: Wait = field(default_factory=Wait)
    label: str | None = None
    outcome: Future[Any] = field(default_factory=Future)
    no_card: NoCardError | None = None
    """Set once it has had to wait."""
    sightings: int = 0

    def run(self) -> object:
        now = time.monotonic()
        if self.no_card and self.wait.until <= now:
            raise self.no_card
        if not self.no_card and self.wait.start_by < now:
            raise expired()
        return self.action()


class Jobs:
    def __init__(self) -> None:
        self._jobs: list[Job] = []
        self._running: Job | None = None
        self._is_running_cancelled = False
        self._lock = threading.Lock()

    def add(self, job: Job) -> None:
        with self._lock:
            others = [each for each in self._jobs if each.reader is job.reader]
            # The one at work counts, as it may find no card and go on waiting.
            if len(others) >= MOST_WAITING_JOBS:
                name = job.reader.settings.id
                message = f"{name} already has {MOST_WAITING_JOBS} requests waiting."
                raise RequestError(Code.BUSY, message)
            # It joins the queue of those that wait for a tap, and does not pass it.
            queue = [each.wait.since for each in others if each.no_card and each.wait.spends_tap]
            if queue and job.wait.until > time.monotonic():
                job.wait.since = min(queue)
            self._jobs.append(job)

    @property
    def due(self) -> float:
        with self._lock:
            return min(
                (0 if self._is_ready(job) else job.wait.until for job in self._jobs), default=inf
            )

    def take(self, is_unavailable: Callable[[Reader], bool]) -> Job | None:
        """The first job that can run, or that cannot wait any longer."""
        if not self._jobs:
            return None
        with self._lock:
            now = time.monotonic()
            for job in self._jobs:
                if self._is_ready(job) or job.wait.until <= now or is_unavailable(job.reader):
                    self._running, self._is_running_cancelled = job, False
                    return job
        return None

    def finish(self, job: Job, result: object = None, error: Exception | None = None) -> None:
        """A job that has found no card, and changed none, stays if it may wait."""
        with self._lock:
            self._running = None
            no_card = error if isinstance(error, NoCardError) and not error.was_written_to else None
            if no_card and (now := time.monotonic()) < job.wait.until:
                if not self._is_running_cancelled:
                    job.no_card, job.sightings = no_card, job.reader.sightings
                    job.wait.since = min(job.wait.since, now)
                    return
                error = _cancelled()
            self._jobs.remove(job)
        is_unserved = no_card or getattr(error, "code", None) in (Code.WRONG_CARD, Code.EXPIRED)
        if job.wait.spends_tap and not is_unserved:
            job.reader.spend_tap()
        if error:
            job.outcome.set_exception(error)
        else:
            job.outcome.set_result(result)

    def cancel(self, label: str | None) -> list[Future[Any]]:
        """Returns their outcomes. A job that is at work is only kept from waiting again."""
        with self._lock:
            jobs = [job for job in self._jobs if job.wait.families and label in (None, job.label)]
            self._is_running_cancelled |= self._running in jobs
            ended = [job for job in jobs if job is not self._running]
            self._jobs = [job for job in self._jobs if job not in ended]
        for job in ended:
            job.outcome.set_exception(_cancelled())
        return [job.outcome for job in jobs]

    def _is_ready(self, job: Job) -> bool:
        if not job.no_card:
            return True
        reader, card = job.reader, job.reader.presence.card
        is_suitable = card is not None and card.type.family in job.wait.families
        is_news = reader.sightings > job.sightings
        return is_news and is_suitable and not job.wait.is_for_later_tap(reader)


def expired() -> RequestError:
    return RequestError(Code.EXPIRED, "It could not start before `expires`, by the bridge's clock.")


def _cancelled() -> RequestError:
    return RequestError(Code.CANCELLED, "The request was cancelled before it met a card.")
