"""A bridge with a long journal, and one with a long backlog, each beside one with a short one."""

import contextlib
import itertools
import random
import sqlite3
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks.bridge import Bridge, reader_in
from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import surroundings
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client, json_object
from tapgate.sim.rig import simulate
from tapgate.store.files import JOURNAL
from tapgate.store.journal.journal import Journal

_SHORT = 1000
_PAGE = 100
_PATIENCE_SECONDS = 10
# Taps and removals on eight other readers, a second apart and up to now. The bridge's own reader
# has none, which is the longest search for the card that rests on it.
_FILL = """
    WITH RECURSIVE numbers(seq) AS (SELECT 1 UNION ALL SELECT seq + 1 FROM numbers LIMIT :count),
    made AS (
        SELECT seq, :now - :count + seq AS second, 'r' || (seq / 2 % 8) AS source,
            iif(seq % 2, 'card_removed', 'card_tapped') AS type
        FROM numbers
    )
    INSERT INTO events SELECT seq, 1000 * second, type, source, json_object(
        'type', type, 'bridge', :bridge, 'seq', seq,
        'time', strftime('%Y-%m-%dT%H:%M:%fZ', second, 'unixepoch'), 'reader', source,
        'uid', printf('%08X', 0x30000000 + seq / 2), 'card_type', 'classic_1k',
        'random_uid', json('false')
    ) FROM made
"""


def _bridge(stack: contextlib.ExitStack, name: str, events: int, *, delivered: int) -> Bridge:
    """On a broker of its own. It is not running."""
    folder, broker = surroundings(stack)
    bridge = Bridge(folder / name, broker, [reader_in(folder)])
    Journal(bridge.data, bridge.id).close()
    with contextlib.closing(sqlite3.connect(bridge.data / JOURNAL)) as database, database:
        database.execute(_FILL, {"count": events, "now": int(time.time()), "bridge": name})
        database.execute("INSERT OR REPLACE INTO meta VALUES ('delivered', ?)", [delivered])
    return bridge


def measure_journal(events: int = 5_000_000, turns: int = 200) -> Iterator[Figure]:
    with contextlib.ExitStack() as stack:
        sizes = (_SHORT, events)
        bridges = [_bridge(stack, f"journal{size}", size, delivered=size) for size in sizes]
        megabytes = (bridges[1].data / JOURNAL).stat().st_size / 1e6
        yield Figure(f"Journal of {events:,} events: size", megabytes, "MB")
        starts = [partial(_start, bridge) for bridge in bridges]
        yield from _compared("start-up", events, starts, turns // 10 + 1)
        tappers = [bridge.tapper(stack) for bridge in bridges]
        for bridge, tapper in zip(bridges, tappers, strict=True):
            stack.enter_context(bridge.running())
            tapper.warm_up()
        yield from _compared("a tap", events, [tapper.tap for tapper in tappers], turns)
        clients = [stack.enter_context(bridge.client()) for bridge in bridges]
        pages = [partial(_page, *each) for each in zip(clients, sizes, strict=True)]
        yield from _compared("a page", events, pages, turns)


def _compared(
    deed: str, events: int, timers: list[Callable[[], float]] | list[partial[float]], turns: int
) -> Iterator[Figure]:
    """The short journal's timer and the long one's take turns."""
    samples = [[timer() for timer in timers] for _ in range(turns)]
    short, long = map(statistics.median, zip(*samples, strict=True))
    yield Figure(f"Journal of {_SHORT:,} events: {deed}", short, "ms")
    yield Figure(f"Journal of {events:,} events: {deed}", long, "ms")
    yield Figure(f"Long journal against a short one: {deed}", long / short, "x", 1.5)


def _start(bridge: Bridge) -> float:
    with simulate(bridge.readers), bridge.running():
        return 1000 * bridge.seconds_to_start


def _page(client: Client, events: int) -> float:
    arguments = {"seq": random.randrange(events - _PAGE), "limit": _PAGE}
    started = time.perf_counter()
    response = client.call("events/since", arguments, _PATIENCE_SECONDS)
    if not response or len(response.get("data", {}).get("events", ())) != _PAGE:
        raise TapgateError(f"events/since gave {response}.")
    return 1000 * (time.perf_counter() - started)


def measure_backlog(events: int = 100_000) -> Iterator[Figure]:
    resident = []
    for size in (_SHORT, events):
        with contextlib.ExitStack() as stack:
            bridge = _bridge(stack, "backlog", size, delivered=0)
            tapper = bridge.tapper(stack)
            client = stack.enter_context(bridge.client(bridge.topics.event("backlog", "+", "+")))
            stack.enter_context(bridge.running())
            started, numbers, times = time.monotonic(), list[int](), []
            while len(numbers) < size and (first := client.receive(_PATIENCE_SECONDS)):
                waiting = itertools.chain([first], iter(partial(client.receive, 0.001), None))
                numbers += (json_object(message.payload)["seq"] for message in waiting)
                # This fails unless the tap comes on the live topic.
                times.append(tapper.tap())
            seconds = time.monotonic() - started
            resident.append(bridge.resident_mb)
    misplaced = itertools.zip_longest(numbers, range(1, events + 1))
    name = f"Backlog of {events:,} events"
    yield Figure(f"{name}: missing or out of order", sum(a != b for a, b in misplaced), "", 0)
    yield Figure(f"{name}: drained in", seconds, "s")
    yield Figure(f"{name}: taps that came live meanwhile", len(times))
    yield Figure(f"{name}: their median", statistics.median(times), "ms")
    yield Figure(f"{name}: resident", resident[1], "MB")
    yield Figure("Long backlog against a short one: memory", resident[1] / resident[0], "x", 1.1)
