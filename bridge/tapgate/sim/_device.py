"""What every simulated module has."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from typing import Any

from tapgate.readers._framing.decoder import Damage, Decoder
from tapgate.sim._card import Field

NEVER = float("inf")


class Device(ABC):
    """Bytes in, frames' bytes out. Its line calls it from one thread at a time."""

    def __init__(self, baud: int, antennas: int = 1, leds: Iterable[str] = ()) -> None:
        self.on_news: Callable[[str], None] = lambda news: None
        """Told what a person beside the module would see or hear."""
        self.fields = [Field() for _ in range(antennas)]
        self.leds = dict.fromkeys(leds, False)
        self.has_power = True
        self.baud = self._factory_baud = baud
        self.due = NEVER
        """When `act` should next be called."""
        self._decoder = self._new_decoder()

    def power(self, on: bool) -> None:
        """Whatever the host has set is lost with the power."""
        self.has_power = on
        self.baud = self._factory_baud
        self.due = NEVER
        self._decoder = self._new_decoder()
        for led in self.leds:
            self._light(led, False)
        for field in self.fields:
            field.switch(False)
        if on:
            self._start()

    def receive(self, data: bytes) -> list[bytes]:
        frames = [frame for frame in self._decoder.feed(data) if not isinstance(frame, Damage)]
        return [reply for frame in frames if (reply := self._answer(frame))]

    def act(self, now: float, is_heard: bool) -> list[bytes]:
        """What the module sends unasked. `is_heard` tells whether a host is on the line."""
        return []

    def notice_card(self) -> None:
        """A card has come or gone."""
        return

    def _start(self) -> None:
        self.fields[0].switch(True)

    @abstractmethod
    def _new_decoder(self) -> Decoder[Any]: ...

    @abstractmethod
    def _answer(self, request: Any) -> bytes | None: ...

    def _light(self, led: str, on: bool) -> None:
        if self.leds[led] != on:
            self.leds[led] = on
            self.on_news(f"{led} {'on' if on else 'off'}")

    def _beep(self, tens_of_milliseconds: int) -> None:
        self.on_news(f"beep for {10 * tens_of_milliseconds} ms")
