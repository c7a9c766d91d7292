"""`scripts/bench journal` and `backlog`: whether a bridge slows or grows with its stored events.

`journal` compares a long journal with a short one, in the time of a start, a tap and a page of
history. `backlog` starts a bridge whose events have not been delivered yet. It checks that they all
come in order while taps stay live, and compares the memory with that for a short backlog.

The events are written straight into the journal's database, before the bridge starts.
"""

import contextlib
import itertools
import random
import sqlite3
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import BenchBridge, bench_reader
from tapgate.bench.processes import folder_and_broker
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client, json_object
from tapgate.sim.rig import simulate
from tapgate.store.files import JOURNAL
from tapgate.store.journal.journal import Journal

_SHORT_EVENTS = 1000
_PAGE_EVENTS = 100
_TIMEOUT_SECONDS = 10
_BURST_GAP_SECONDS = 0.001
_TARGET_TIME_RATIO = 1.5
_TARGET_MEMORY_RATIO = 1.1
# Taps and removals on eight other readers, a second apart and up to now. The bridge's own reader
# has none, which is the worst case when the bridge looks up which card rests on that reader.
_INSERT_EVENTS = """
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

_Timer = Callable[[], float]
"""Does something once, and returns the milliseconds that it took."""


def _prepare_bridge(
    stack: contextlib.ExitStack, bridge_id: str, events: int, *, delivered: int
) -> BenchBridge:
    """Return a bridge that is not running yet, with a broker of its own and a filled journal."""
    folder, broker = folder_and_broker(stack)
    readers = [bench_reader(folder)]
    bridge = BenchBridge(folder / bridge_id, broker, readers, signed=True, backups=False)
    Journal(bridge.data_dir, bridge.id).close()  # This creates the tables.
    with contextlib.closing(sqlite3.connect(bridge.data_dir / JOURNAL)) as database, database:
        parameters = {"count": events, "now": int(time.time()), "bridge": bridge_id}
        database.execute(_INSERT_EVENTS, parameters)
        database.execute("INSERT OR REPLACE INTO meta VALUES ('delivered', ?)", [delivered])
    return bridge


def measure_journal(events: int = 5_000_000, turns: int = 200) -> Iterator[Figure]:
    with contextlib.ExitStack() as stack:
        short, long = (
            _prepare_bridge(stack, f"journal{size}", size, delivered=size)
            for size in (_SHORT_EVENTS, events)
        )
        megabytes = (long.data_dir / JOURNAL).stat().st_size / 1e6
        yield Figure(f"Journal of {events:,} events: size", megabytes, "MB")

        starts = turns // 10 + 1
        start_short = partial(_time_start, short)
        start_long = partial(_time_start, long)
        yield from _compare("start-up", events, start_short, start_long, starts)

        short_tapper = short.tapper(stack)
        long_tapper = long.tapper(stack)
        for bridge, tapper in ((short, short_tapper), (long, long_tapper)):
            stack.enter_context(bridge.running())
            tapper.warm_up()
        yield from _compare("a tap", events, short_tapper.tap, long_tapper.tap, turns)

        page_of_short = partial(_time_page, stack.enter_context(short.client()), _SHORT_EVENTS)
        page_of_long = partial(_time_page, stack.enter_context(long.client()), events)
        yield from _compare("a page", events, page_of_short, page_of_long, turns)


def _compare(
    operation: str, long_events: int, time_short: _Timer, time_long: _Timer, turns: int
) -> Iterator[Figure]:
    """Time an operation on the two journals in turn, and yield both medians and their ratio."""
    short_times = []
    long_times = []
    for _ in range(turns):
        short_times.append(time_short())
        long_times.append(time_long())
    short_ms = statistics.median(short_times)
    long_ms = statistics.median(long_times)
    yield Figure(f"Journal of {_SHORT_EVENTS:,} events: {operation}", short_ms, "ms")
    yield Figure(f"Journal of {long_events:,} events: {operation}", long_ms, "ms")
    ratio = long_ms / short_ms
    yield Figure(f"Long journal against a short one: {operation}", ratio, "x", _TARGET_TIME_RATIO)


def _time_start(bridge: BenchBridge) -> float:
    with simulate(bridge.readers), bridge.running():
        return 1000 * bridge.seconds_to_start


def _time_page(client: Client, events: int) -> float:
    """Time one page of `events/since`, from a random place in a journal of that many events."""
    arguments = {"seq": random.randrange(events - _PAGE_EVENTS), "limit": _PAGE_EVENTS}
    started_at = time.perf_counter()
    response = client.call("events/since", arguments, _TIMEOUT_SECONDS)
    if not response or len(response.get("data", {}).get("events", ())) != _PAGE_EVENTS:
        raise TapgateError(f"events/since gave {response}.")
    return 1000 * (time.perf_counter() - started_at)


@dataclass(frozen=True, slots=True)
class _DrainedBacklog:
    sequence_numbers: list[int]
    """Those of the backlog's events, in the order in which they came."""
    seconds: float
    tap_times_ms: list[float]
    peak_resident_mb: float


def measure_backlog(events: int = 100_000) -> Iterator[Figure]:
    short = _drain_backlog(_SHORT_EVENTS)
    long = _drain_backlog(events)
    pairs = itertools.zip_longest(long.sequence_numbers, range(1, events + 1))
    misplaced = sum(received != expected for received, expected in pairs)
    name = f"Backlog of {events:,} events"
    yield Figure(f"{name}: missing or out of order", misplaced, most=0)
    yield Figure(f"{name}: drained in", long.seconds, "s")
    yield Figure(f"{name}: taps that came live meanwhile", len(long.tap_times_ms))
    yield Figure(f"{name}: their median", statistics.median(long.tap_times_ms), "ms")
    yield Figure(f"{name}: resident", long.peak_resident_mb, "MB")
    ratio = long.peak_resident_mb / short.peak_resident_mb
    yield Figure("Long backlog against a short one: memory", ratio, "x", _TARGET_MEMORY_RATIO)


def _drain_backlog(events: int) -> _DrainedBacklog:
    """Start a bridge with that many undelivered events, and tap after each burst of them."""
    with contextlib.ExitStack() as stack:
        bridge = _prepare_bridge(stack, "backlog", events, delivered=0)
        tapper = bridge.tapper(stack)
        client = stack.enter_context(bridge.client(bridge.topics.event("backlog", "+", "+")))
        stack.enter_context(bridge.running())
        started_at = time.monotonic()
        sequence_numbers: list[int] = []
        tap_times = []
        while len(sequence_numbers) < events:
            message = client.receive(_TIMEOUT_SECONDS)
            if not message:
                break
            while message:
                sequence_numbers.append(json_object(message.payload)["seq"])
                message = client.receive(_BURST_GAP_SECONDS)
            # This fails unless the tap comes on the live topic.
            tap_times.append(tapper.tap())
        seconds = time.monotonic() - started_at
        return _DrainedBacklog(sequence_numbers, seconds, tap_times, bridge.peak_resident_mb)
