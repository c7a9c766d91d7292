"""`scripts/bench site-urgent`: how soon a lost card and a lockdown hold on every member.

Each is timed until the hub's response says that all members have saved it.

All the bridges share this machine's cores with the broker. While the members apply an import, they
leave the hub and the broker only a small share, which no real site does. So the members also run
at the lowest priority, where they still compete with each other.
"""

import contextlib
import statistics
import time
from collections.abc import Iterator, Mapping, Sequence

from benchmarks.bench_site import BenchSite
from benchmarks.figure import Figure
from tapgate.bench import processes
from tapgate.bench.roster import FIRST_VALID_UNTIL_YEAR, BenchRoster
from tapgate.common.errors import TapgateError

_CARDS_TO_LOSE = 2000
_IDLE_PAUSE_SECONDS = 0.2
_BUSY_PAUSE_SECONDS = 1.0
_LOWEST_PRIORITY = 19
_TARGET_MEMBERS = 20
_TARGET_MS = 1000


class _Timings:
    """Reports a card, begins a lockdown and ends it in each turn, and keeps the milliseconds."""

    def __init__(self, site: BenchSite, uids: Iterator[bytes]) -> None:
        self._site = site
        self._uids = uids
        self._losses: list[float] = []
        self._lockdowns: list[float] = []

    def take_turn(self, pause_seconds: float) -> None:
        self._losses.append(self._time("person/lose_card", {"uid": next(self._uids).hex()}))
        time.sleep(pause_seconds / 2)
        self._lockdowns.append(self._time("site/lockdown", {"on": True}))
        self._time("site/lockdown", {"on": False})
        time.sleep(pause_seconds / 2)

    def figures(self, condition: str) -> Iterator[Figure]:
        count = len(self._site.members)
        for what, times in (("A lost card", self._losses), ("A lockdown", self._lockdowns)):
            name = f"{what}, on {count} members {condition}"
            yield Figure(f"{name}: median of {len(times)}", statistics.median(times), "ms")
            p99 = statistics.quantiles(times, n=100, method="inclusive")[-1]
            yield Figure(
                f"{name}: p99", p99, "ms", _TARGET_MS if count <= _TARGET_MEMBERS else None
            )

    def _time(self, verb: str, arguments: Mapping[str, object]) -> float:
        """The hub answers after 3 s at the latest, so the request is repeated until all have it."""
        started_at = time.perf_counter()
        while self._site.call(verb, arguments)["pending"]:
            pass
        return 1000 * (time.perf_counter() - started_at)


def measure(
    people: int = 100_000, member_counts: Sequence[int] = (20, 50), turns: int = 100
) -> Iterator[Figure]:
    cases = [(member_counts[0], 0), *((count, _LOWEST_PRIORITY) for count in member_counts)]
    for count, nice in cases:
        with contextlib.ExitStack() as stack:
            yield from _measure_site(stack, count, nice, people, turns)


def _measure_site(
    stack: contextlib.ExitStack, member_count: int, nice: int, people: int, turns: int
) -> Iterator[Figure]:
    site = BenchSite(stack, member_count, nice)
    holders = BenchRoster(site.hub, _CARDS_TO_LOSE)
    holders.load()
    for member in site.members:
        stack.enter_context(member.running(wait_for_readers=False))
    site.wait_until_in_sync()
    uids = iter(holders.uids)

    idle = _Timings(site, uids)
    for _ in range(turns):
        idle.take_turn(_IDLE_PAUSE_SECONDS)
    yield from idle.figures(f"at nice {nice}, idle")

    busy = _Timings(site, uids)
    words = BenchRoster(site.hub, people).prepare_import(FIRST_VALID_UNTIL_YEAR + 1)
    with processes.child_process(site.hub.command_line(*words)) as importer:
        busy.take_turn(_BUSY_PAUSE_SECONDS)
        while importer.poll() is None or not site.is_in_sync():
            busy.take_turn(_BUSY_PAUSE_SECONDS)
        busy.take_turn(_BUSY_PAUSE_SECONDS)
        if importer.returncode != 0:
            raise TapgateError("The import has failed.")
    yield from busy.figures(f"at nice {nice}, during an import of {people:,}")
