"""`scripts/bench lockdown`: the time of a signed lockdown, with the store idle and with it busy.

The bridge has ten doors in the mode `open`, each with a relay on MQTT. The time runs from sending
the request until a subscriber has both the answer and every relay's `OFF`.

Erasing a person is one of the kinds of work that keep the store busy, and is also timed by itself.
"""

import contextlib
import itertools
import json
import sqlite3
import statistics
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor

from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import BenchBridge
from tapgate.bench.processes import folder_and_broker
from tapgate.bench.roster import DOOR, FIRST_VALID_UNTIL_YEAR, door_bridge, start_with_roster
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client
from tapgate.store.roster.sample_data import add_month_of_marks

_DOORS = (DOOR, *(f"door{number}" for number in range(2, 11)))
_TARGET_MS = 100
_TIMEOUT_SECONDS = 60
_PAUSE_SECONDS = 0.1
_ERASURES_PER_BATCH = 9
_LOCKDOWNS_PER_DATABASE_LOCK = 5


class _LockdownTimer:
    """Opens all doors, and then times lockdowns. One client sends, and one watches the relays."""

    def __init__(self, requests: Client, relays: Client) -> None:
        self._requests = requests
        self._relays = relays
        relays.subscribe("relays/+")
        for door in _DOORS:
            _call(requests, "door/mode", {"door": door, "mode": "open"})
        self._wait_for_relays(b"ON")

    def time_lockdown(self) -> float:
        """Begin a lockdown and end it again. Return the milliseconds that the beginning took."""
        started_at = time.perf_counter()
        _call(self._requests, "bridge/lockdown", {"on": True})
        self._wait_for_relays(b"OFF")
        milliseconds = 1000 * (time.perf_counter() - started_at)
        _call(self._requests, "bridge/lockdown", {"on": False})
        self._wait_for_relays(b"ON")
        time.sleep(_PAUSE_SECONDS)
        return milliseconds

    def _wait_for_relays(self, payload: bytes) -> None:
        switched: set[str] = set()
        while len(switched) < len(_DOORS):
            message = self._relays.receive(_TIMEOUT_SECONDS)
            if not message:
                raise TapgateError(f"A relay did not get {payload.decode()}.")
            if message.payload == payload:
                switched.add(message.topic)


def measure(people: int = 100_000, pupils: int = 34_100, turns: int = 100) -> Iterator[Figure]:
    """Time at least `turns` lockdowns for each kind of work. `pupils` of the people have marks."""
    with contextlib.ExitStack() as stack:
        folder, broker = folder_and_broker(stack)
        doors = json.dumps({door: {"output": {"topic": f"relays/{door}"}} for door in _DOORS})
        bridge = door_bridge(folder / "lockdown", broker, signed=True, doors=doors)
        roster = start_with_roster(stack, bridge, people)

        # The pupils are the first people, so the erasures without marks take the last ones.
        first_ids = (str(number) for number in itertools.count())
        last_ids = (str(number) for number in reversed(range(people)))
        eraser = stack.enter_context(bridge.client())
        without_marks = _time_erasures(eraser, last_ids)
        marks = add_month_of_marks(bridge.data_dir, pupils)
        with_marks = _time_erasures(eraser, first_ids)
        yield Figure("Erasing a person, with no marks in the store", without_marks, "ms")
        yield Figure(f"Erasing a person, with {marks:,} marks in the store", with_marks, "ms")

        requests = stack.enter_context(bridge.client())
        relays = stack.enter_context(bridge.client())
        time_lockdown = _LockdownTimer(requests, relays).time_lockdown
        years = itertools.count(FIRST_VALID_UNTIL_YEAR + 1)
        backup_files = (folder / f"backup{number}" for number in itertools.count())
        # Each of these does its work once, and returns the times of the lockdowns meanwhile.
        rounds: dict[str, Callable[[], list[float]]] = {
            "idle": lambda: [time_lockdown()],
            "during erasures": lambda: _during_erasures(eraser, first_ids, time_lockdown),
            "during an import": lambda: bridge.run_command(
                roster.prepare_import(next(years)), time_lockdown
            ),
            "during a backup": lambda: bridge.run_command(
                ["backup", next(backup_files)], time_lockdown
            ),
            "with both databases locked": lambda: _with_databases_locked(bridge, time_lockdown),
        }
        for name, run_round in rounds.items():
            times: list[float] = []
            while len(times) < turns:
                times += run_round()
            yield Figure(f"Lockdown, {name}: turns", len(times))
            yield Figure(f"Lockdown, {name}: median", statistics.median(times), "ms")
            yield Figure(f"Lockdown, {name}: slowest", max(times), "ms", _TARGET_MS)


def _time_erasures(client: Client, person_ids: Iterator[str]) -> float:
    """Erase the next few people, and return the median of the milliseconds that each took."""
    times = []
    for person in itertools.islice(person_ids, _ERASURES_PER_BATCH):
        started_at = time.perf_counter()
        _call(client, "person/remove", {"person": person})
        times.append(1000 * (time.perf_counter() - started_at))
    return statistics.median(times)


def _during_erasures(
    client: Client, person_ids: Iterator[str], time_lockdown: Callable[[], float]
) -> list[float]:
    times = []
    with ThreadPoolExecutor() as pool:
        erasing = pool.submit(_time_erasures, client, person_ids)
        while not erasing.done():
            times.append(time_lockdown())
        erasing.result()
    return times


def _with_databases_locked(bridge: BenchBridge, time_lockdown: Callable[[], float]) -> list[float]:
    """Time a few lockdowns while this process holds the write lock of both databases."""
    with contextlib.ExitStack() as stack:
        for name in ("access.db", "tapgate.db"):
            database = sqlite3.connect(bridge.data_dir / name, isolation_level=None)
            stack.callback(database.close)
            database.execute("BEGIN IMMEDIATE")
        return [time_lockdown() for _ in range(_LOCKDOWNS_PER_DATABASE_LOCK)]


def _call(client: Client, verb: str, arguments: Mapping[str, object]) -> None:
    response = client.call(verb, arguments, _TIMEOUT_SECONDS)
    if not response or response["status"] != "ok":
        raise TapgateError(f"{verb} has failed: {response}")
