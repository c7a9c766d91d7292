"""A signed lockdown, while the store is idle and while it is busy.

The bridge has ten doors in the mode `open`, each with a relay on MQTT. The time runs from sending
the request until a subscriber has both the answer and every relay's `OFF`.
"""

import contextlib
import itertools
import json
import sqlite3
import statistics
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor

from benchmarks.bridge import SECRET
from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import BenchBridge, surroundings
from tapgate.bench.reports import add_marks
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client

_DOORS = ("main", *(f"door{number}" for number in range(2, 11)))
_TARGET_MS = 100
_PATIENCE_SECONDS = 60
_REST_SECONDS = 0.1
_REMOVALS = 9


class _Lockdowns:
    """Begins and ends lockdowns, and watches the relays."""

    def __init__(self, requests: Client, relays: Client) -> None:
        self._requests = requests
        self._relays = relays
        relays.subscribe("relays/+")
        for door in _DOORS:
            _call(requests, "door/mode", {"door": door, "mode": "open"})
        self._wait_for_relays(b"ON")

    def time_one(self) -> float:
        """Returns the milliseconds that a lockdown takes, after ending it again."""
        started = time.perf_counter()
        _call(self._requests, "bridge/lockdown", {"on": True})
        self._wait_for_relays(b"OFF")
        milliseconds = 1000 * (time.perf_counter() - started)
        _call(self._requests, "bridge/lockdown", {"on": False})
        self._wait_for_relays(b"ON")
        time.sleep(_REST_SECONDS)
        return milliseconds

    def _wait_for_relays(self, payload: bytes) -> None:
        switched: set[str] = set()
        while len(switched) < len(_DOORS):
            if not (message := self._relays.receive(_PATIENCE_SECONDS)):
                raise TapgateError(f"A relay did not get {payload.decode()}.")
            if message.payload == payload:
                switched.add(message.topic)


def measure(people: int = 100_000, pupils: int = 34_100, turns: int = 100) -> Iterator[Figure]:
    """`pupils` of the people have a month of marks. Each kind of work gets at least `turns`."""
    with contextlib.ExitStack() as stack:
        folder, broker = surroundings(stack)
        doors = json.dumps({door: {"output": {"topic": f"relays/{door}"}} for door in _DOORS})
        site = BenchBridge(stack, folder / "site", broker, people, f"secret: '{SECRET}'\n", doors)
        ids = map(str, itertools.count())
        office = stack.enter_context(site.client(broker))
        without_marks = _time_removals(office, (str(people - n) for n in itertools.count(1)))
        marks = add_marks(site, pupils)
        with_marks = _time_removals(office, ids)
        yield Figure("Erasing a person, with no marks in the store", without_marks, "ms")
        yield Figure(f"Erasing a person, with {marks:,} marks in the store", with_marks, "ms")

        requests = stack.enter_context(site.client(broker))
        time_one = _Lockdowns(requests, stack.enter_context(site.client(broker))).time_one
        years = itertools.count(2101)
        rounds: dict[str, Callable[[], list[float]]] = {
            "idle": lambda: [time_one()],
            "during erasures": lambda: _during_erasures(office, ids, time_one),
            "during an import": lambda: site.run(site.import_words(next(years)), time_one),
            "during a backup": lambda: site.run(["backup", folder / f"{next(years)}"], time_one),
            "with both databases locked": lambda: _with_databases_locked(site, time_one),
        }
        for name, run_round in rounds.items():
            times: list[float] = []
            while len(times) < turns:
                times += run_round()
            yield Figure(f"Lockdown, {name}: turns", len(times))
            yield Figure(f"Lockdown, {name}: median", statistics.median(times), "ms")
            yield Figure(f"Lockdown, {name}: slowest", max(times), "ms", _TARGET_MS)


def _time_removals(client: Client, ids: Iterator[str]) -> float:
    """Returns the median of their milliseconds."""
    times = []
    for person in itertools.islice(ids, _REMOVALS):
        started = time.perf_counter()
        _call(client, "person/remove", {"person": person})
        times.append(1000 * (time.perf_counter() - started))
    return statistics.median(times)


def _during_erasures(
    client: Client, ids: Iterator[str], time_one: Callable[[], float]
) -> list[float]:
    times = []
    with ThreadPoolExecutor() as pool:
        erasing = pool.submit(_time_removals, client, ids)
        while not erasing.done():
            times.append(time_one())
        erasing.result()
    return times


def _with_databases_locked(site: BenchBridge, time_one: Callable[[], float]) -> list[float]:
    with contextlib.ExitStack() as stack:
        for name in ("access.db", "tapgate.db"):
            database = sqlite3.connect(site.folder / "data" / name, isolation_level=None)
            stack.enter_context(contextlib.closing(database))
            database.execute("BEGIN IMMEDIATE")
        return [time_one() for _ in range(5)]


def _call(client: Client, verb: str, arguments: Mapping[str, object]) -> None:
    response = client.call(verb, arguments, _PATIENCE_SECONDS)
    if not response or response["status"] != "ok":
        raise TapgateError(f"{verb} has failed: {response}")
