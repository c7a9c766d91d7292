"""`scripts/bench site`: what it costs a member to copy its hub's roster, and how soon it has it.

Every bridge is a process of its own, and all of them share this machine's cores with the broker.
"""

import contextlib
import itertools
import json
import re
import statistics
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import BenchBridge
from tapgate.bench.processes import folder_and_broker
from tapgate.bench.roster import DOOR, FIRST_VALID_UNTIL_YEAR, BenchRoster, door_bridge
from tapgate.bench.tapper import distinct_uids
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client
from tapgate.mqtt.session import KEEPALIVE_SECONDS
from tapgate.mqtt.settings import BrokerSettings
from tapgate.site.channel import EXCHANGE_SECONDS

_HUB = "hub"
_TIMEOUT_SECONDS = 300
_POLL_SECONDS = 0.05
_CHANGES_WHILE_AWAY = 10
_SETTLE_SECONDS = 2


class _Site:
    """A running hub, and the configs of its members."""

    def __init__(self, stack: contextlib.ExitStack, member_count: int) -> None:
        self.folder, self.broker = folder_and_broker(stack)
        self.members = [self._member(f"member{number}") for number in range(member_count)]
        self.hub = door_bridge(self.folder / _HUB, self.broker, signed=True, backups=False)
        secrets = {each.id: {"secret": _site_secret(each.id)} for each in self.members}
        _add_to_config(self.hub, {"members": secrets})
        stack.enter_context(self.hub.running(wait_for_readers=False))
        self._stack = stack
        self._client = stack.enter_context(self.hub.client())
        self._used_at = time.monotonic()

    def call(self, verb: str, arguments: Mapping[str, object]) -> Any:
        if time.monotonic() - self._used_at > KEEPALIVE_SECONDS:  # The broker may have dropped it.
            self._client = self._stack.enter_context(self.hub.client())
        self._used_at = time.monotonic()
        response = self._client.call(verb, arguments, _TIMEOUT_SECONDS)
        if not response or response["status"] != "ok":
            raise TapgateError(f"{verb} has failed: {response}")
        return response["data"]

    def is_in_sync(self) -> bool:
        return all(each["in_sync"] for each in self.call("site/status", {})["members"])

    def wait_until_in_sync(self) -> None:
        _wait_until(self.is_in_sync)

    def _member(self, member_id: str) -> BenchBridge:
        member = door_bridge(self.folder / member_id, self.broker, signed=True, backups=False)
        _add_to_config(member, {"hub": _HUB, "secret": _site_secret(member_id)})
        return member


def measure(
    people: int = 100_000,
    member_counts: Sequence[int] = (20, 50),
    turns: int = 100,
    idle_seconds: float = 2 * EXCHANGE_SECONDS + 5,
    taps: int = 150,
) -> Iterator[Figure]:
    yield from _measure_one_member(people, idle_seconds, taps)
    for count in member_counts:
        yield from _measure_lost_cards(count, turns)


def _measure_one_member(people: int, idle_seconds: float, taps: int) -> Iterator[Figure]:
    with contextlib.ExitStack() as stack:
        site = _Site(stack, 1)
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


def _measure_return(site: _Site, member: BenchBridge) -> Iterator[Figure]:
    """Count the bytes of the site's messages, from a member's start until it is in sync."""
    for changes in (0, _CHANGES_WHILE_AWAY):
        for number in range(changes):
            site.call("person/set", {"person": {"id": str(number), "name": "New"}, "merge": True})
        with _listener(site.broker) as listener, member.running(wait_for_readers=False):
            site.wait_until_in_sync()
            messages = list(iter(lambda: listener.receive(_POLL_SECONDS), None))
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


def _measure_taps(site: _Site, member: BenchBridge, people: int, taps: int) -> Iterator[Figure]:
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


def _measure_lost_cards(member_count: int, turns: int) -> Iterator[Figure]:
    """Time `person/lose_card`, which is answered once every member has confirmed it."""
    with contextlib.ExitStack() as stack:
        site = _Site(stack, member_count)
        BenchRoster(site.hub, turns).load()
        for member in site.members:
            stack.enter_context(member.running(wait_for_readers=False))
        site.wait_until_in_sync()
        times = []
        for uid in itertools.islice(distinct_uids(), turns):
            started_at = time.perf_counter()
            if site.call("person/lose_card", {"uid": uid.hex()})["pending"]:
                site.wait_until_in_sync()
            times.append(1000 * (time.perf_counter() - started_at))
            time.sleep(_POLL_SECONDS)
    name = f"A lost card, until {member_count} idle members have confirmed it"
    yield Figure(f"{name}: median", statistics.median(times), "ms")
    p99 = statistics.quantiles(times, n=100, method="inclusive")[-1]
    yield Figure(f"{name}: p99", p99, "ms", 1000)


def _site_secret(member_id: str) -> str:
    return f"the site secret of {member_id}"


def _add_to_config(bridge: BenchBridge, site: Mapping[str, object]) -> None:
    with bridge.config.open("a") as file:
        file.write(f"site: {json.dumps(site)}\n")


@contextlib.contextmanager
def _listener(broker: BrokerSettings) -> Iterator[Client]:
    with Client(broker, _HUB) as client:
        client.subscribe(f"{broker.base_topic}/site.{_HUB}/#")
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


def _wait_until(condition: Callable[[], bool]) -> None:
    deadline = time.monotonic() + _TIMEOUT_SECONDS
    while not condition():
        if time.monotonic() > deadline:
            raise TapgateError("A member has not come into sync.")
        time.sleep(_POLL_SECONDS)
