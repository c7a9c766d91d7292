"""From a card's arrival at a polled reader to a subscriber, on a line paced at its baud rate.

The arrivals are spread evenly over the polling cycle, so that their mean needs few of them.
"""

import contextlib
import statistics
import threading
import time
from collections.abc import Iterator

from benchmarks.bridge import Bridge, reader_in
from benchmarks.figure import Figure
from tapgate.bench.bench_bridge import surroundings
from tapgate.bench.debit import BITS_PER_BYTE
from tapgate.bench.tapper import uids
from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import SimulatedReader, simulate

_POLLED = ("m102gpc", "jmy6", "rc522_uart")
_PATIENCE_SECONDS = 10


class _Line:
    """Follows the searches on a line. A pause parts one from the next."""

    def __init__(self, reader: SimulatedReader) -> None:
        self.search_has_begun = threading.Event()
        self.search_began_at = self._last_byte_at = 0.0
        self.bytes_of_search = 0
        self._pause = reader.settings.poll_ms / 1000 / 4
        reader.line.on_bytes = self._note

    def _note(self, from_module: bool, data: bytes) -> None:
        now = time.perf_counter()
        if not from_module and now - self._last_byte_at > self._pause:
            self.search_began_at, self.bytes_of_search = now, 0
            self.search_has_begun.set()
        self._last_byte_at = now
        self.bytes_of_search += len(data)


def measure(cards: int = 200) -> Iterator[Figure]:
    for model in _POLLED:
        with contextlib.ExitStack() as stack:
            folder, broker = surroundings(stack)
            settings = reader_in(folder, model)
            reader = stack.enter_context(simulate([settings], paced=True))[settings.id]
            bridge = stack.enter_context(Bridge(folder / model, broker, [settings]).running())
            client = stack.enter_context(bridge.client(bridge.topics.event("event", "+", "+")))
            line = _Line(reader)
            arrivals = [
                _arrive(reader, line, client, uid, (number + 0.5) / cards)
                for number, uid in zip(range(cards), uids(), strict=False)
            ]
        times, sizes = zip(*arrivals, strict=True)
        wire_ms = 1000 * statistics.median(sizes) * BITS_PER_BYTE / reader.device.baud
        most = settings.poll_ms / 2 + 1.2 * wire_ms
        yield Figure(f"{model}: the search's frames on the wire", wire_ms, "ms")
        yield Figure(f"{model}: arrival, mean", statistics.mean(times), "ms", most)


def _arrive(
    reader: SimulatedReader, line: _Line, client: Client, uid: bytes, phase: float
) -> tuple[float, int]:
    """The milliseconds that a card takes, and the bytes of the search that finds it."""
    card = make_card(uid.hex())
    line.search_has_begun.clear()
    line.search_has_begun.wait(_PATIENCE_SECONDS)
    due = line.search_began_at + phase * reader.settings.poll_ms / 1000
    time.sleep(max(0, due - time.perf_counter()))
    placed_at = time.perf_counter()
    reader.place(card)
    tap = client.receive(_PATIENCE_SECONDS)
    result = 1000 * (time.perf_counter() - placed_at), line.bytes_of_search
    reader.lift()
    if not (tap and client.receive(_PATIENCE_SECONDS)):
        raise TapgateError(f"{reader.settings.model}: a tap or its removal did not arrive.")
    return result
