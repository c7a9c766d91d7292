"""The thread through which the doors' events and states go out, in order."""

import contextlib
import logging
import time
from collections.abc import Callable, Sequence
from typing import Protocol

from tapgate.access.door import DoorState
from tapgate.common.errors import RequestError
from tapgate.events.event import PendingEvent
from tapgate.runtime.worker import Worker

_MOST_UNTOLD = 10_000

_LOGGER = logging.getLogger(__name__)


class DoorListener(Protocol):
    def record(self, notices: Sequence[PendingEvent], at: float | None = None) -> None: ...
    def door_changed(self, door: str, state: DoorState) -> None: ...


class DoorEventQueue:
    def __init__(self, audience: DoorListener) -> None:
        self._audience = audience
        self._worker = Worker("herald", _MOST_UNTOLD)
        self._has_stopped = False

    def emit(self, notice: PendingEvent) -> None:
        at = time.monotonic()
        self._later(lambda: self._audience.record([notice], at))

    def show(self, door: str, state: DoorState) -> None:
        # Leaving the broker is the last change to a door that is wired through it.
        if not self._has_stopped:
            self._later(lambda: self._audience.door_changed(door, state))

    def wait_until_told(self, seconds: float) -> None:
        """Wait until all that has happened so far has gone out, or the time is up."""
        with contextlib.suppress(RequestError, TimeoutError):
            self._worker.submit(lambda: None).result(seconds)

    def stop(self) -> None:
        self._has_stopped = True
        self._worker.stop()

    def _later(self, work: Callable[[], None]) -> None:
        try:
            self._worker.submit(work)
        except RequestError as error:
            _LOGGER.error("doors: an event or a state is lost. %s", error)
