"""A simulated card, and the antenna's field that it lies in."""

import time
from dataclasses import dataclass
from typing import Self

from tapgate.cards._card import CardType
from tapgate.cards._uid import Uid

# The ATQA of each type with a four-byte UID, and its SAK.
_ANSWERS = {
    CardType.CLASSIC_1K: (0x0004, 0x08),
    CardType.CLASSIC_4K: (0x0002, 0x18),
    CardType.ULTRALIGHT: (0x0004, 0x00),
    CardType.DESFIRE: (0x0304, 0x20),
    CardType.ISO14443_4: (0x0008, 0x20),
}
CARD_TYPES = tuple(_ANSWERS)


@dataclass(frozen=True, slots=True)
class SimulatedCard:
    uid: Uid
    atqa: bytes
    sak: int

    @classmethod
    def of(cls, uid: str, card_type: CardType | None = None) -> Self:
        """By default a Classic 1K if the UID has four bytes, and an Ultralight if it has more."""
        parsed = Uid.parse(uid)
        size = len(parsed.raw)
        atqa, sak = _ANSWERS[
            card_type or (CardType.ULTRALIGHT if size > 4 else CardType.CLASSIC_1K)
        ]
        return cls(parsed, (atqa | (size - 4) // 3 << 6).to_bytes(2, "little"), sak)


class Field:
    def __init__(self) -> None:
        self.is_on = True
        self.flickers = False
        self.arrivals = 0
        self._card: SimulatedCard | None = None
        self._leaves_at = float("inf")
        self._is_halted = self._is_awake = False

    @property
    def card(self) -> SimulatedCard | None:
        """The card that has power."""
        return self._card if self.is_on and time.monotonic() < self._leaves_at else None

    @property
    def awake_card(self) -> SimulatedCard | None:
        """The card that answered the last search."""
        return self.card if self._is_awake else None

    def place(self, card: SimulatedCard | None, seconds: float = float("inf")) -> None:
        self._card, self._leaves_at = card, time.monotonic() + seconds
        self._is_halted = self._is_awake = False
        self.arrivals += 1

    def switch(self, on: bool) -> None:
        self.is_on = on
        if not on:
            self._is_halted = self._is_awake = False

    def search(self, wake_all: bool = True) -> SimulatedCard | None:
        """A flickering card that is awake takes a search for an error, and goes back to idle."""
        is_deaf = (self._is_halted and not wake_all) or (self.flickers and self._is_awake)
        self._is_awake = self.card is not None and not is_deaf
        return self.awake_card

    def halt(self) -> None:
        self._is_halted, self._is_awake = True, False
