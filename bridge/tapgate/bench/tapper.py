"""Taps cards on a simulated reader, and times each tap.

The time runs from when the simulator writes the first frame that holds the card's UID, until an
MQTT subscriber has an event with that UID. The line is not paced, so a frame is written at once.
"""

import contextlib
import itertools
import time
from collections.abc import Iterator

from tapgate.common.errors import TapgateError
from tapgate.mqtt.client import Client, json_object
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.rig import simulate

_WARM_UP_TAPS = 3
_MAX_WARM_UP_ATTEMPTS = 60
_WARM_UP_TIMEOUT_SECONDS = 0.5
_TAP_TIMEOUT_SECONDS = 10
_PAUSE_AFTER_TAP_SECONDS = 0.04
# None of these needs escaping in a frame, so a UID can be spotted on the line as it is.
_UID_BYTES = range(0x20, 0x80)


def distinct_uids(size: int = 4) -> Iterator[bytes]:
    """Return millions of different UIDs of that many bytes, always in the same order."""
    return (bytes(each) for each in itertools.product(_UID_BYTES, repeat=size))


class Tapper:
    """Simulates one reader until `stack` is closed, and times taps on it.

    `client` must have subscribed to the event that ends a tap's time. Each tap takes the next of
    `uids`. `name` is for error messages.
    """

    def __init__(
        self,
        stack: contextlib.ExitStack,
        name: str,
        settings: ReaderSettings,
        client: Client,
        uids: Iterator[bytes],
    ) -> None:
        self.sent_at = 0.0
        """When the latest tap's UID was written to the line, by `perf_counter`. 0 until then."""
        self._name = name
        self._client = client
        self._uids = uids
        self._uid = b""
        self._reader = stack.enter_context(simulate([settings]))[settings.id]
        self._reader.line.on_bytes = self._watch_for_uid

    def warm_up(self) -> None:
        """Tap until a few taps have arrived. The program under test may still be starting."""
        arrived = 0
        for _ in range(_MAX_WARM_UP_ATTEMPTS):
            if self._try_tap(_WARM_UP_TIMEOUT_SECONDS) is not None:
                arrived += 1
            if arrived == _WARM_UP_TAPS:
                return
        raise TapgateError(f"{self._name}: it did not start.")

    def tap(self) -> float:
        """Tap the next card, and return the milliseconds that its event took."""
        seconds = self._try_tap(_TAP_TIMEOUT_SECONDS)
        if seconds is None:
            raise TapgateError(f"{self._name}: a tap did not arrive.")
        return seconds * 1000

    def _try_tap(self, timeout_seconds: float) -> float | None:
        """Return the seconds that the next card's event takes, or None if it does not come."""
        self._uid = next(self._uids)
        self.sent_at = 0.0
        self._reader.place(make_card(self._uid.hex()))
        try:
            while message := self._client.receive(timeout_seconds):
                arrived_at = time.perf_counter()
                if json_object(message.payload).get("uid") == self._uid.hex().upper():
                    return arrived_at - self.sent_at if self.sent_at else None
            return None
        finally:
            self._reader.lift()
            time.sleep(_PAUSE_AFTER_TAP_SECONDS)

    def _watch_for_uid(self, from_module: bool, data: bytes) -> None:
        if from_module and not self.sent_at and self._uid in data:
            self.sent_at = time.perf_counter()
