"""`scripts/bench site`: what it costs a member to copy its hub's roster.

Every bridge is a process of its own, and all of them share this machine's cores with the broker.
"""

import contextlib
import itertools
import re
import statistics
import time
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.bench_site import HUB, POLL_SECONDS, BenchSite
from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import BenchBridge
from tapgate.bench.roster import DOOR, FIRST_VALID_UNTIL_YEAR, BenchRoster, door_bridge
from tapgate.mqtt.client import Client
from tapgate.mqtt.settings import BrokerSettings
from tapgate.site.channel import EXCHANGE_SECONDS

_CHANGES_WHILE_AWAY = 10
_SETTLE_SECONDS = 2


def measure(
    people: int = 100_000, idle_seconds: float = 2 * EXCHANGE_SECONDS + 5, taps: int = 150
) -> Iterator[Figure]:
    with contextlib.ExitStack() as stack:
        site = BenchSite(stack, 1)
        (member,) = site.members
        lone = door_bridge(site.folder / "lone", site.broker, signed=True, backups=False)
        with lone.running(wait_for_readers=False):
            import_seconds = _seconds_of(BenchRoster(lone, people).load)
        BenchRoster(site.hub, people).load()

        # The first copy is timed by itself. A second one, of every person, has taps meanwhile.
        with member.running(wait_for_readers=False):
            copy_seconds = _seconds_of(site.wait_until_in_sync)
            copying_mb = member.peak_resident_mb
        yield Figure(f"Importing {people:,} people on a lone bridge", import_seconds, "s")
        yield Figure(
            "A member's first copy of them, over that", copy_seconds / import_seconds, "x", 2
        )

        yield from _measure_return(site, member)
        with member.running(wait_for_readers=False), lone.running(wait_for_readers=False):
            site.wait_until_in_sync()
            yield from _measure_idle(member, lone, idle_seconds)
            yield Figure(
                "Memory in the first copy, over idle",
                copying_mb / member.peak_resident_mb,
                "x",
                1.5,
            )
        yield from _measure_taps(site, member, people, taps)


def _measure_return(site: BenchSite, member: BenchBridge) -> Iterator[Figure]:
    """Count the bytes of the site's messages, from a member's start until it is in sync."""
    for changes in (0, _CHANGES_WHILE_AWAY):
        for number in range(changes):
            site.call("person/set", {"person": {"id": str(number), "name": "New"}, "merge": True})
        with _listener(site.broker) as listener, member.running(wait_for_readers=False):
            site.wait_until_in_sync()
            messages = list(iter(lambda: listener.receive(POLL_SECONDS), None))
        size = sum(message.packet_bytes for message in messages)
        yield Figure(f"Traffic of a member that returns after {changes} changes", size, "bytes")


def _measure_idle(member: BenchBridge, lone: BenchBridge, seconds: float) -> Iterator[Figure]:
    time.sleep(_SETTLE_SECONDS)
    before = _roster_files(member)
    time.sleep(seconds)
    written = sum(1 for file in _roster_files(member) if file not in before)
    yield Figure(f"Files of its roster that an idle member wrote in {seconds:g} s", written)
    ratio = _resident_kib(member) / _resident_kib(lone)
    yield Figure("Memory of an idle member, over a lone bridge's", ratio, "x", 1.1)


def _measure_taps(site: BenchSite, member: BenchBridge, people: int, taps: int) -> Iterator[Figure]:
    """An import at the hub changes every person, and the member is tapped while it copies that."""
    site.call(
        "group/set", {"group": {"id": "staff", "doors": [f"{member.id}/{DOOR}"]}, "merge": True}
    )
    roster = BenchRoster(site.hub, people)
    with contextlib.ExitStack() as stack:
        stack.enter_context(member.running(wait_for_readers=False))
        site.wait_until_in_sync()
        tapper = member.tapper(stack, "access_granted", itertools.cycle(roster.uids))
        tapper.warm_up()
        idle = [tapper.tap() for _ in range(taps)]
        copying: list[float] = []
        years = itertools.count(FIRST_VALID_UNTIL_YEAR + 1)
        while len(copying) < taps:
            site.hub.run_command(roster.prepare_import(next(years)))
            copying.append(tapper.tap())
            while not site.is_in_sync():
                copying.append(tapper.tap())
        idle += [tapper.tap() for _ in range(taps)]
    yield Figure("A tap on an idle member: median", statistics.median(idle), "ms")
    ratio = statistics.median(copying) / statistics.median(idle)
    yield Figure(f"A tap while it copies {people:,} people, over that", ratio, "x", 1.2)


@contextlib.contextmanager
def _listener(broker: BrokerSettings) -> Iterator[Client]:
    with Client(broker, HUB) as client:
        client.subscribe(f"{broker.base_topic}/site.{HUB}/#")
        yield client


def _roster_files(bridge: BenchBridge) -> list[tuple[Path, int]]:
    """Return the roster's file and its WAL, each with the time at which it was last written."""
    paths = (bridge.data_dir / "access.db", bridge.data_dir / "access.db-wal")
    return [(path, path.stat().st_mtime_ns) for path in paths]


def _resident_kib(bridge: BenchBridge) -> int:
    (kibibytes,) = re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{bridge.pid}/status").read_text())
    return int(kibibytes)


def _seconds_of(work: Callable[[], object]) -> float:
    started_at = time.perf_counter()
    work()
    return time.perf_counter() - started_at
