"""The requests that wait for a port's thread, or for a card. Any thread may add or cancel one."""

import threading
import time
from collections.abc import Callable, Collection
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

from tapgate._errors import Code, RequestError
from tapgate.cards._card import Family
from tapgate.readers._errors import NoCardError
from tapgate.readers._reader import Reader

MOST_WAITING_JOBS = 100


@dataclass(frozen=True, slots=True)
class Wait:
    """How a job that finds no card waits for one."""

    until: float = 0.0
    families: Collection[Family] = ()
    uses_up_tap: bool = False
    """Of several such jobs that wait, each takes a tap of its own: one card pays one bill."""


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
    used_tap: int | None = None
    """The tap that another job took while this one waited."""


class Jobs:
    def __init__(self) -> None:
        self._jobs: list[Job] = []
        self._running: Job | None = None
        self._is_running_cancelled = False
        self._lock = threading.Lock()

    def add(self, job: Job) -> None:
        with self._lock:
            waiting = [each for each in self._jobs if each is not self._running or each.no_card]
            if sum(each.reader is job.reader for each in waiting) >= MOST_WAITING_JOBS:
                name = job.reader.settings.id
                message = f"{name} already has {MOST_WAITING_JOBS} requests waiting."
                raise RequestError(Code.BUSY, message)
            self._jobs.append(job)

    @property
    def due(self) -> float:
        with self._lock:
            dues = (0 if self._is_ready(job) else job.wait.until for job in self._jobs)
            return min(dues, default=float("inf"))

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
            if no_card and time.monotonic() < job.wait.until:
                if not self._is_running_cancelled:
                    job.no_card, job.sightings = no_card, job.reader.sightings
                    return
                error = _cancelled()
            self._jobs.remove(job)
            if job.wait.uses_up_tap and not no_card:
                for other in self._jobs:
                    if other.reader is job.reader and other.wait.uses_up_tap and other.no_card:
                        other.used_tap = job.reader.taps
        if error:
            job.outcome.set_exception(error)
        else:
            job.outcome.set_result(result)

    def cancel(self, label: str) -> bool:
        """Returns whether a job has ended. One that is at work is only kept from waiting again."""
        with self._lock:
            jobs = [job for job in self._jobs if job.label == label]
            if self._running in jobs:
                self._is_running_cancelled = True
                jobs = [job for job in jobs if job is not self._running]
            self._jobs = [job for job in self._jobs if job not in jobs]
        for job in jobs:
            job.outcome.set_exception(_cancelled())
        return bool(jobs)

    def _is_ready(self, job: Job) -> bool:
        if not job.no_card:
            return True
        reader, card = job.reader, job.reader.presence.card
        is_suitable = card is not None and card.type.family in job.wait.families
        return reader.sightings > job.sightings and is_suitable and job.used_tap != reader.taps


def _cancelled() -> RequestError:
    return RequestError(Code.CANCELLED, "The request was cancelled before it met a card.")
