"""`scripts/bench arrival`: the time from a card's arrival at a polled reader to a subscriber.

The line is paced at its baud rate. That time depends on where in the polling cycle the card comes,
so the arrivals are spread evenly over the cycle, and their mean needs few of them.
"""

import contextlib
import itertools
import statistics
import threading
import time
from collections.abc import Iterator

from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import BenchBridge, bench_reader
from tapgate.bench.processes import folder_and_broker
from tapgate.bench.tapper import distinct_uids
from tapgate.bench.timing import wire_milliseconds
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import SimulatedReader, simulate

_POLLED_MODELS = ("m102gpc", "jmy6", "rc522_uart")
_TIMEOUT_SECONDS = 10
_TARGET_WIRE_FACTOR = 1.2
"""The target is half a polling cycle, plus this many times the search's time on the wire."""


class _SearchMonitor:
    """Watches a line's traffic for the bridge's searches, which may be several exchanges each.

    A request after a quarter of a polling cycle of silence is the start of a new search.
    """

    def __init__(self, poll_ms: float) -> None:
        self.search_began_at = 0.0
        self.bytes_of_search = 0
        self._search_has_begun = threading.Event()
        self._last_byte_at = 0.0
        self._min_silence_seconds = poll_ms / 1000 / 4

    def wait_for_next_search(self) -> None:
        self._search_has_begun.clear()
        self._search_has_begun.wait(_TIMEOUT_SECONDS)

    def on_bytes(self, from_module: bool, data: bytes) -> None:
        now = time.perf_counter()
        if not from_module and now - self._last_byte_at > self._min_silence_seconds:
            self.search_began_at = now
            self.bytes_of_search = 0
            self._search_has_begun.set()
        self._last_byte_at = now
        self.bytes_of_search += len(data)


def measure(cards: int = 200) -> Iterator[Figure]:
    for model in _POLLED_MODELS:
        yield from _measure_model(model, cards)


def _measure_model(model: str, cards: int) -> list[Figure]:
    times = []
    byte_counts = []
    with contextlib.ExitStack() as stack:
        folder, broker = folder_and_broker(stack)
        settings = bench_reader(folder, model)
        reader = stack.enter_context(simulate([settings], paced=True))[settings.id]
        bridge = BenchBridge(folder / model, broker, [settings], signed=True, backups=False)
        stack.enter_context(bridge.running())
        client = stack.enter_context(bridge.client(bridge.topics.event("event", "+", "+")))
        monitor = _SearchMonitor(settings.poll_ms)
        reader.line.on_bytes = monitor.on_bytes
        for number, uid in enumerate(itertools.islice(distinct_uids(), cards)):
            phase = (number + 0.5) / cards
            milliseconds, byte_count = _time_arrival(reader, monitor, client, uid, phase)
            times.append(milliseconds)
            byte_counts.append(byte_count)
    wire_ms = wire_milliseconds(statistics.median(byte_counts), reader.device.baud)
    target_ms = settings.poll_ms / 2 + _TARGET_WIRE_FACTOR * wire_ms
    return [
        Figure(f"{model}: the search's frames on the wire", wire_ms, "ms"),
        Figure(f"{model}: arrival, mean", statistics.mean(times), "ms", target_ms),
    ]


def _time_arrival(
    reader: SimulatedReader, monitor: _SearchMonitor, client: Client, uid: bytes, phase: float
) -> tuple[float, int]:
    """Place a card when the fraction `phase` of a polling cycle has passed, and lift it again.

    Returns the milliseconds until its tap arrived, and the bytes of the search that found it.
    """
    card = make_card(uid.hex())
    monitor.wait_for_next_search()
    place_at = monitor.search_began_at + phase * reader.settings.poll_ms / 1000
    time.sleep(max(0, place_at - time.perf_counter()))
    placed_at = time.perf_counter()
    reader.place(card)
    tap = client.receive(_TIMEOUT_SECONDS)
    milliseconds = 1000 * (time.perf_counter() - placed_at)
    byte_count = monitor.bytes_of_search
    reader.lift()
    if not tap or not client.receive(_TIMEOUT_SECONDS):
        raise TapgateError(f"{reader.settings.model}: a tap or its removal did not arrive.")
    return milliseconds, byte_count
