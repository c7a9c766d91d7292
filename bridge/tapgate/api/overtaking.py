"""Keeps a queued request from undoing a later one that has locked the same door.

A request that only locks does not wait behind other signed requests, so it can run before an
earlier `door/unlock`. For a lockdown of the whole bridge, `Doors` makes the same check.
"""

import contextlib
import math
import threading
from collections.abc import Iterator, Mapping

from tapgate.api.verbs.effects import only_locks, switches_one_door
from tapgate.common.errors import Code, RequestError


class OvertakingGuard:
    """Remembers when each door was last locked by a request. Any thread may use it."""

    def __init__(self) -> None:
        self._locked_at: dict[object, float] = {}
        self._lock = threading.Lock()

    @contextlib.contextmanager
    def checking(
        self, verb: str, arguments: Mapping[str, object], arrived_at: float
    ) -> Iterator[None]:
        """Run the verb inside this block. Raises `cancelled` if the request was overtaken."""
        if not switches_one_door(verb):
            yield
            return
        door = arguments["door"]
        is_locking = only_locks(verb, arguments)
        with self._lock:
            if not is_locking and arrived_at < self._locked_at.get(door, -math.inf):
                raise RequestError(Code.CANCELLED, f"A later request has locked {door}.")
            yield
            if is_locking:
                self._locked_at[door] = arrived_at
