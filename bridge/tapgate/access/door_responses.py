"""Builds the responses to requests that have already acted on a door.

Such a response is never an error, because the door has changed. It is held back for a short time,
until the change's events have gone out and the change is on the disk. Its `saved` then says whether
a restart would keep the change.
"""

from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import asdict

from tapgate.access.door import DoorState
from tapgate.access.door_event_queue import DoorEventQueue
from tapgate.access.write_behind import WriteBehindState
from tapgate.common.durations import countdown
from tapgate.runtime.worker import Worker
from tapgate.store.lockdown_file import LockdownStore

Answer = Future[Mapping[str, object]]

_DOOR_WAIT_SECONDS = 1.0
_LOCKDOWN_WAIT_SECONDS = 0.04


class DoorResponses:
    """Does that waiting on worker threads. Any thread may call, and only `stop` blocks."""

    def __init__(
        self, stored_state: WriteBehindState, lockdown: LockdownStore, event_queue: DoorEventQueue
    ) -> None:
        self._stored_state = stored_state
        self._lockdown = lockdown
        self._event_queue = event_queue
        # Two threads, so that a lockdown's answer never waits behind one that waits for the roster.
        self._door_worker = Worker("door answers")
        self._lockdown_worker = Worker("lockdown answers")

    def stop(self) -> None:
        self._door_worker.stop()
        self._lockdown_worker.stop()

    def after_unlock(self, state: DoorState) -> Answer:
        """The response to an unlock. An unlock is never stored, so this has no `saved`."""
        time_left = countdown(_DOOR_WAIT_SECONDS)

        def answer() -> Mapping[str, object]:
            self._event_queue.wait_until_drained(time_left())
            return asdict(state)

        return self._door_worker.submit_or(answer, if_busy=asdict(state))

    def after_change(self, state: DoorState) -> Answer:
        """The response to locking one door, or to setting its mode."""
        time_left = countdown(_DOOR_WAIT_SECONDS)

        def answer() -> Mapping[str, object]:
            self._event_queue.wait_until_drained(time_left())
            is_saved = self._stored_state.save(time_left())
            is_saved = is_saved and self._lockdown.wait_until_saved(time_left())
            return asdict(state) | {"saved": is_saved}

        return self._door_worker.submit_or(answer, if_busy=asdict(state) | {"saved": False})

    def after_lockdown(self, is_on: bool, states: Mapping[str, DoorState]) -> Answer:
        """The response to beginning or ending the lockdown of all doors."""
        time_left = countdown(_LOCKDOWN_WAIT_SECONDS)
        result = {"on": is_on, "doors": {door: asdict(state) for door, state in states.items()}}

        def answer() -> Mapping[str, object]:
            self._event_queue.wait_until_drained(time_left())
            return result | {"saved": self._lockdown.wait_until_saved(time_left())}

        return self._lockdown_worker.submit_or(answer, if_busy=result | {"saved": False})
