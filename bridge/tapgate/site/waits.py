"""Lets a request at the hub wait a moment, until the members have confirmed its change."""

import time
from collections.abc import Callable, Collection
from concurrent.futures import Future
from dataclasses import dataclass, field

from tapgate.site.known_member import KnownMember

MAX_WAIT_SECONDS = 3.0

MemberTest = Callable[[KnownMember], bool]


@dataclass(frozen=True, slots=True, eq=False)
class _Wait:
    has_confirmed: MemberTest
    may_confirm: MemberTest
    is_hub_ready: Callable[[], bool]
    ends_at: float
    confirmed: set[str] = field(default_factory=set)
    pending: Future[list[str]] = field(default_factory=Future)


class MemberWaits:
    """The requests that wait. Any thread may call `add`, and one thread calls `end_due`."""

    def __init__(self) -> None:
        self._waits: list[_Wait] = []

    @property
    def is_empty(self) -> bool:
        return not self._waits

    def add(
        self,
        has_confirmed: MemberTest,
        may_confirm: MemberTest,
        is_hub_ready: Callable[[], bool] = lambda: True,
    ) -> Future[list[str]]:
        """Return a future of the ids of the members that have not confirmed in time.

        Only members that `may_confirm` are waited for. The wait also lasts until `is_hub_ready`.
        """
        wait = _Wait(has_confirmed, may_confirm, is_hub_ready, time.monotonic() + MAX_WAIT_SECONDS)
        self._waits.append(wait)
        return wait.pending

    def end_due(self, members: Collection[KnownMember], *, is_stopping: bool = False) -> None:
        """End each wait that is overdue, or that has nothing left to wait for."""
        for wait in list(self._waits):
            for member in members:
                if member.id not in wait.confirmed and wait.has_confirmed(member):
                    wait.confirmed.add(member.id)
            behind = [member for member in members if member.id not in wait.confirmed]
            is_done = wait.is_hub_ready() and not any(map(wait.may_confirm, behind))
            if is_done or is_stopping or time.monotonic() >= wait.ends_at:
                self._waits.remove(wait)
                wait.pending.set_result([member.id for member in behind])
