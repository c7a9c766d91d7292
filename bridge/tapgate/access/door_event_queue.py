"""A queue that records the doors' events and publishes their states, on a thread of its own.

Recording can wait for the disk. The code that locks and unlocks doors must never wait, so it puts
its events and states here. They leave in the order in which they were queued.
"""

import contextlib
import logging
import time
from collections.abc import Callable, Sequence

from tapgate.access.door import DoorState
from tapgate.common.errors import RequestError
from tapgate.events.event import PendingEvent
from tapgate.runtime.worker import Worker

RecordEvents = Callable[[Sequence[PendingEvent], float], None]
"""Records and publishes events. The number is when they happened, on the monotonic clock."""

_MAX_QUEUED = 10_000

_LOGGER = logging.getLogger(__name__)


class DoorEventQueue:
    """Takes events and door states from any thread, without blocking it."""

    def __init__(
        self, record: RecordEvents, publish_state: Callable[[str, DoorState], None]
    ) -> None:
        self._record = record
        self._publish_state = publish_state
        self._worker = Worker("door events", _MAX_QUEUED)
        self._has_stopped = False

    def emit(self, event: PendingEvent) -> None:
        """Queue an event. It keeps the present time, however late it is recorded."""
        happened_at = time.monotonic()
        self._enqueue(lambda: self._record([event], happened_at))

    def publish_state(self, door: str, state: DoorState) -> None:
        # MQTT stops after this queue does, which changes the state of a door with inputs on MQTT.
        # That change is expected, and is dropped without an error.
        if not self._has_stopped:
            self._enqueue(lambda: self._publish_state(door, state))

    def wait_until_drained(self, seconds: float) -> None:
        """Wait until all that has been queued so far has been handled, or the time is up."""
        with contextlib.suppress(RequestError, TimeoutError):
            self._worker.submit(lambda: None).result(seconds)

    def stop(self) -> None:
        """Handle what is still queued, and end the thread."""
        self._has_stopped = True
        self._worker.stop()

    def _enqueue(self, work: Callable[[], None]) -> None:
        try:
            self._worker.submit(work)
        except RequestError as error:
            _LOGGER.error("doors: an event or a state is lost. %s", error)
