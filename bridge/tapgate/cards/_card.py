"""A card as a search finds it.

The type follows from the ATQA and the UID alone. Most modules do not pass on the SAK, and a card
must have the same type on all of them.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import Self

from tapgate.cards._uid import UID_SIZES, Uid


class CardType(StrEnum):
    CLASSIC_1K = "classic_1k"
    CLASSIC_4K = "classic_4k"
    ULTRALIGHT = "ultralight"
    DESFIRE = "desfire"
    ISO14443_4 = "iso14443_4"
    UNKNOWN = "unknown"


_TYPE_BY_ATQA = {
    0x0004: CardType.CLASSIC_1K,
    0x0002: CardType.CLASSIC_4K,
    0x0042: CardType.CLASSIC_4K,
    0x0044: CardType.ULTRALIGHT,
    0x0344: CardType.DESFIRE,
    0x0008: CardType.ISO14443_4,
    0x0048: CardType.ISO14443_4,
}


@dataclass(frozen=True, slots=True)
class Atqa:
    """A card's answer to a search."""

    value: int

    @classmethod
    def from_wire(cls, raw: bytes) -> Self:
        return cls(int.from_bytes(raw, "little"))

    @property
    def uid_size(self) -> int:
        """The length of UID that bits 7 and 8 announce."""
        return UID_SIZES[min(self.value >> 6 & 0b11, 2)]


@dataclass(frozen=True, slots=True)
class Card:
    uid: Uid
    type: CardType

    @classmethod
    def identify(cls, uid: Uid, atqa: Atqa | None) -> Self:
        if uid.is_random:
            return cls(uid, CardType.ISO14443_4)
        if atqa is None:
            return cls(uid, CardType.UNKNOWN)
        return cls(uid, _TYPE_BY_ATQA.get(atqa.value, CardType.UNKNOWN))
