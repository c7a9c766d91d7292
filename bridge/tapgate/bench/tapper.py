"""A simulated reader whose taps are timed, from a UID's last byte on the line to a subscriber."""

import contextlib
import itertools
import statistics
import time
from collections.abc import Iterator, Sequence

from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client, json_object
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import simulate

_WARM_UP_TAPS = 3
_REST_SECONDS = 0.04
# None of these needs escaping in a frame, so a UID can be spotted on the line as it is.
_UID_BYTES = range(0x20, 0x80)


def uids(size: int = 4) -> Iterator[bytes]:
    return (bytes(each) for each in itertools.product(_UID_BYTES, repeat=size))


def p95(samples: Sequence[float]) -> float:
    return statistics.quantiles(samples, n=20, method="inclusive")[-1]


class Tapper:
    def __init__(
        self,
        stack: contextlib.ExitStack,
        name: str,
        settings: ReaderSettings,
        client: Client,
        cards: Iterator[bytes],
    ) -> None:
        """`client` has subscribed to the event that ends the time."""
        self.name = name
        self.sent_at = 0.0
        """When the latest tap's time began, by `perf_counter`."""
        self._reader = stack.enter_context(simulate([settings]))[settings.id]
        self._reader.line.on_bytes = self._note_bytes
        self._client = client
        self._cards = cards
        self._uid = b""

    def warm_up(self) -> None:
        arrivals = filter(None, (self._tap(patience=0.5) for _ in range(60)))
        if len(list(itertools.islice(arrivals, _WARM_UP_TAPS))) < _WARM_UP_TAPS:
            raise TapgateError(f"{self.name}: it did not start.")

    def tap(self) -> float:
        """The milliseconds that the next card takes."""
        if (seconds := self._tap(patience=10)) is None:
            raise TapgateError(f"{self.name}: a tap did not arrive.")
        return seconds * 1000

    def _tap(self, patience: float) -> float | None:
        self._uid, self.sent_at = next(self._cards), 0.0
        self._reader.place(make_card(self._uid.hex()))
        try:
            while message := self._client.receive(patience):
                arrived_at = time.perf_counter()
                if json_object(message.payload).get("uid") == self._uid.hex().upper():
                    return arrived_at - self.sent_at if self.sent_at else None
            return None
        finally:
            self._reader.lift()
            time.sleep(_REST_SECONDS)

    def _note_bytes(self, from_module: bool, data: bytes) -> None:
        if from_module and not self.sent_at and self._uid in data:
            self.sent_at = time.perf_counter()
