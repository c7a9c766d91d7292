"""The queue of jobs for a port's thread.

Only the thread that owns a port may talk to the modules on it. Other threads therefore queue a
*job*, such as a beep or a card read, and get a future for its outcome. The port's thread runs the
jobs between two polls.

A job that finds no card may be allowed to wait for one. It then stays in the queue, and runs again
when its reader has seen a suitable card. Jobs behind it run meanwhile.
"""

import itertools
import logging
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

_LOGGER = logging.getLogger(__name__)

_MAX_JOBS_PER_READER = 100
_JOB_NUMBERS = itertools.count(1)


@dataclass(slots=True)
class CardWait:
    """The terms on which a job waits for a card. Times are on the monotonic clock.

    The defaults suit a job that needs no card.
    """

    until: float = 0.0
    """When the job stops waiting for a card."""
    start_by: float = inf
    """The job fails with `expired` unless it has first run by this time."""
    families: Collection[Family] = ()
    """The kinds of card that the job can use."""
    spends_tap: bool = False
    """Whether the job uses up its tap, so that one tap pays only one of several waiting bills."""
    since: float = inf
    """When the job began to wait. The queue sets this."""

    def needs_later_tap(self, reader: Reader) -> bool:
        """Return whether the current tap was used up by something else while this job waited."""
        return self.spends_tap and reader.has_spent_tap_since(self.since)


@dataclass(slots=True, eq=False)
class Job:
    """An action to run on the port's thread, with the future that gets its outcome."""

    reader: Reader
    action: Callable[[], object]
    wait: CardWait = field(default_factory=CardWait)
    label: str | None = None
    """The id of the request, by which the job can be cancelled."""
    outcome: Future[Any] = field(default_factory=Future)
    no_card_error: NoCardError | None = None
    """Set once the job waits for a card. The job fails with this error if none comes."""
    sightings_at_last_run: int = 0
    """The reader's `sighting_count` when the job last found no card."""
    number: int = field(default_factory=lambda: next(_JOB_NUMBERS))
    """Tells jobs apart in the log."""

    def __str__(self) -> str:
        request = "" if self.label is None else f" for request {self.label!r}"
        return f"{self.reader.settings.id}: job {self.number}{request}"

    def run(self) -> object:
        """Run the action, unless the job's time is up."""
        now = time.monotonic()
        if self.no_card_error:
            if self.wait.until <= now:
                raise self.no_card_error
        elif self.wait.start_by < now:
            raise expired_error()
        _LOGGER.debug("%s started", self)
        return self.action()

    def is_ready(self) -> bool:
        """Return whether the job is new, or its reader has since seen a card that it can use."""
        if not self.no_card_error:
            return True
        card = self.reader.presence.card
        return (
            self.reader.sighting_count > self.sightings_at_last_run
            and card is not None
            and card.type.family in self.wait.families
            and not self.wait.needs_later_tap(self.reader)
        )


class JobQueue:
    """The unfinished jobs of one port, oldest first.

    Any thread may call `add` and `cancel`. The port's thread calls `take`, runs the job, and calls
    `finish`. Futures are completed outside the lock, because that runs their callbacks.
    """

    def __init__(self) -> None:
        # The running job stays in this list, because it may find no card and go on waiting.
        self._jobs: list[Job] = []
        self._running: Job | None = None
        self._is_running_cancelled = False
        self._lock = threading.Lock()

    def add(self, job: Job) -> None:
        """Queue a job. Raises `busy` if its reader has too many."""
        with self._lock:
            others = [other for other in self._jobs if other.reader is job.reader]
            if len(others) >= _MAX_JOBS_PER_READER:
                reader_id = job.reader.settings.id
                message = f"{reader_id} already has {_MAX_JOBS_PER_READER} requests waiting."
                raise RequestError(Code.BUSY, message)
            # The new job must not overtake those that wait for a tap, by using a tap that is
            # spent for them. So it counts as having waited as long as they have.
            waiting_since = [
                other.wait.since
                for other in others
                if other.no_card_error and other.wait.spends_tap
            ]
            if waiting_since and job.wait.until > time.monotonic():
                job.wait.since = min(waiting_since)
            self._jobs.append(job)
            _LOGGER.debug("%s queued", job)

    @property
    def due(self) -> float:
        """When `take` will next have a job, unless a card comes or a job is added before that."""
        due = inf
        with self._lock:
            for job in self._jobs:
                if job.is_ready():
                    return 0
                due = min(due, job.wait.until)
        return due

    def take(self, is_available: Callable[[Reader], bool]) -> Job | None:
        """Return the first job that can run, or that must fail because it can wait no longer."""
        if not self._jobs:
            return None
        with self._lock:
            now = time.monotonic()
            for job in self._jobs:
                if job.is_ready() or job.wait.until <= now or not is_available(job.reader):
                    self._running = job
                    self._is_running_cancelled = False
                    return job
        return None

    def finish(self, job: Job, result: object = None, error: Exception | None = None) -> None:
        """Complete the running job, or leave it queued if it found no card and may wait."""
        no_card_error = None
        if isinstance(error, NoCardError) and not error.was_written_to:
            no_card_error = error
        with self._lock:
            self._running = None
            now = time.monotonic()
            if no_card_error and now < job.wait.until:
                if not self._is_running_cancelled:
                    job.no_card_error = no_card_error
                    job.sightings_at_last_run = job.reader.sighting_count
                    job.wait.since = min(job.wait.since, now)
                    _LOGGER.debug("%s waits for a card", job)
                    return
                error = _cancelled_error()
            self._jobs.remove(job)

        code = error.code if isinstance(error, RequestError) else None
        has_used_card = not no_card_error and code not in (Code.WRONG_CARD, Code.EXPIRED)
        if job.wait.spends_tap and has_used_card:
            job.reader.spend_tap()
        if error:
            # The error's text is not logged, because it may quote the card, such as its balance.
            _LOGGER.debug("%s failed: %s", job, code or type(error).__name__)
            job.outcome.set_exception(error)
        else:
            _LOGGER.debug("%s finished", job)
            job.outcome.set_result(result)

    def cancel(self, label: str | None) -> list[Future[Any]]:
        """Cancel the jobs that need a card and have this label, or any label if it is None.

        A running job is not interrupted. It is cancelled only if it finds no card and would wait.
        Returns the futures of all the matching jobs.
        """
        with self._lock:
            card_jobs = [job for job in self._jobs if job.wait.families]
            matching = [job for job in card_jobs if label is None or job.label == label]
            if self._running in matching:
                self._is_running_cancelled = True
            cancelled = [job for job in matching if job is not self._running]
            self._jobs = [job for job in self._jobs if job not in cancelled]
        for job in cancelled:
            _LOGGER.debug("%s cancelled", job)
            job.outcome.set_exception(_cancelled_error())
        return [job.outcome for job in matching]


def expired_error() -> RequestError:
    """Build the error for a request that could not start before its `expires` time."""
    return RequestError(Code.EXPIRED, "It could not start before `expires`, by the bridge's clock.")


def _cancelled_error() -> RequestError:
    return RequestError(Code.CANCELLED, "The request was cancelled before it met a card.")
