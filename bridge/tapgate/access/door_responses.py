"""Answers to requests that have already acted on a door.

Such an answer is never an error, because the door has changed. It waits a short time for the change
to be saved and for its events to go out, and then says whether it is `saved`.
"""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import asdict

from tapgate.access.door import DoorState
from tapgate.access.door_event_queue import DoorEventQueue
from tapgate.access.write_behind import WriteBehindState
from tapgate.common.errors import RequestError
from tapgate.runtime.worker import Worker
from tapgate.store.lockdown_file import LockdownStore

Answer = Mapping[str, object] | Future[Mapping[str, object]]

_DOOR_SECONDS = 1.0
_LOCKDOWN_SECONDS = 0.04


class DoorResponses:
    """Makes the answers of the door verbs. Any thread may call, and no method waits."""

    def __init__(
        self, memory: WriteBehindState, lockdown: LockdownStore, herald: DoorEventQueue
    ) -> None:
        self._memory = memory
        self._lockdown = lockdown
        self._herald = herald
        # Two threads, so that a lockdown's answer never waits behind one that waits for the roster.
        self._door_worker = Worker("door answers")
        self._lockdown_worker = Worker("lockdown answers")

    def stop(self) -> None:
        self._door_worker.stop()
        self._lockdown_worker.stop()

    def after_unlock(self, state: DoorState) -> Answer:
        """An unlock is never stored, so its answer has no `saved`."""
        time_left = _countdown(_DOOR_SECONDS)

        def answer() -> Mapping[str, object]:
            self._herald.wait_until_told(time_left())
            return asdict(state)

        return _later(self._door_worker, answer, if_busy=asdict(state))

    def after_change(self, state: DoorState) -> Answer:
        time_left = _countdown(_DOOR_SECONDS)

        def answer() -> Mapping[str, object]:
            self._herald.wait_until_told(time_left())
            is_saved = self._memory.save(time_left())
            is_saved = is_saved and self._lockdown.wait_until_saved(time_left())
            return asdict(state) | {"saved": is_saved}

        return _later(self._door_worker, answer, if_busy=asdict(state) | {"saved": False})

    def after_lockdown(self, is_on: bool, states: Mapping[str, DoorState]) -> Answer:
        time_left = _countdown(_LOCKDOWN_SECONDS)
        result = {"on": is_on, "doors": {door: asdict(state) for door, state in states.items()}}

        def answer() -> Mapping[str, object]:
            self._herald.wait_until_told(time_left())
            return result | {"saved": self._lockdown.wait_until_saved(time_left())}

        return _later(self._lockdown_worker, answer, if_busy=result | {"saved": False})


def _countdown(seconds: float) -> Callable[[], float]:
    """A function that gives how many of those seconds are left."""
    deadline = time.monotonic() + seconds
    return lambda: max(deadline - time.monotonic(), 0)


def _later(
    worker: Worker, answer: Callable[[], Mapping[str, object]], if_busy: Mapping[str, object]
) -> Answer:
    try:
        return worker.submit(answer)
    except RequestError:
        return if_busy
