"""Lets a request at the hub wait a moment, until the members have applied its change."""

import threading
import time
from collections.abc import Collection
from concurrent.futures import Future
from dataclasses import dataclass

from tapgate.site.known_member import KnownMember

_MAX_WAIT_SECONDS = 3.0


@dataclass(frozen=True, slots=True)
class _Wait:
    revision: int
    ends_at: float
    pending: Future[list[str]]


class RevisionWaits:
    """The requests that wait. Any thread may call."""

    def __init__(self) -> None:
        self._waits: list[_Wait] = []
        self._lock = threading.Lock()

    def add(self, revision: int) -> Future[list[str]]:
        """Return a future of the ids of the members that have not applied that revision in time."""
        wait = _Wait(revision, time.monotonic() + _MAX_WAIT_SECONDS, Future())
        with self._lock:
            self._waits.append(wait)
        return wait.pending

    def end_due(self, members: Collection[KnownMember], *, is_stopping: bool = False) -> None:
        """End each wait that is overdue, or for which no member that is behind can catch up now."""
        ended = []
        with self._lock:
            for wait in list(self._waits):
                behind = [member for member in members if not member.has_reached(wait.revision)]
                may_catch_up = any(member.is_following for member in behind)
                if is_stopping or not may_catch_up or time.monotonic() >= wait.ends_at:
                    self._waits.remove(wait)
                    ended.append((wait, [member.id for member in behind]))
        for wait, member_ids in ended:
            wait.pending.set_result(member_ids)
