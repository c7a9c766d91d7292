"""A card as a search finds it.

The type follows from the ATQA and the UID alone. Most modules do not pass on the SAK, and a card
must have the same type on all of them.
"""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Self

from tapgate.cards.proof import Verdict
from tapgate.cards.uid import UID_SIZES, Uid


class Family(StrEnum):
    """Cards that answer the same kind of search."""

    ISO14443A = "iso14443a"
    ISO14443B = "iso14443b"
    ISO15693 = "iso15693"
    FELICA = "felica"
    RESIDENT_ID = "resident_id"


class CardType(StrEnum):
    CLASSIC_1K = "classic_1k"
    CLASSIC_4K = "classic_4k"
    ULTRALIGHT = "ultralight"
    DESFIRE = "desfire"
    ISO14443_4 = "iso14443_4"
    UNKNOWN = "unknown"
    ISO14443B = "iso14443b"
    ISO15693 = "iso15693"
    FELICA = "felica"
    RESIDENT_ID = "resident_id"

    @property
    def family(self) -> Family:
        return next((each for each in Family if each.value == self.value), Family.ISO14443A)


_TYPE_BY_ATQA = {
    0x0004: CardType.CLASSIC_1K,
    0x0002: CardType.CLASSIC_4K,
    0x0042: CardType.CLASSIC_4K,
    0x0044: CardType.ULTRALIGHT,
    0x0344: CardType.DESFIRE,
    0x0008: CardType.ISO14443_4,
    0x0048: CardType.ISO14443_4,
}
_CHIP_BY_SAK = {
    0x00: "MIFARE Ultralight or NTAG",
    0x08: "MIFARE Classic 1K",
    0x09: "MIFARE Mini",
    0x18: "MIFARE Classic 4K",
    0x20: "ISO 14443-4 card",
    0x28: "ISO 14443-4 card with Classic 1K",
    0x38: "ISO 14443-4 card with Classic 4K",
}
_SIZE_BY_SAK = {0x09: "mini", 0x08: "1k", 0x28: "1k", 0x18: "4k", 0x38: "4k"}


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
    atqa: Atqa | None = field(default=None, compare=False)
    sak: int | None = field(default=None, compare=False)
    answer: bytes = field(default=b"", compare=False)
    """What a type B card says of itself: its ATQB."""
    tag_id: str | None = None
    """The id that Home Assistant's phone app has written on it."""
    verdict: Verdict | None = None
    """Only on a reader that requires more than a UID."""

    @classmethod
    def identify(cls, uid: Uid, atqa: Atqa | None, sak: int | None = None) -> Self:
        """An ISO 14443 type A card."""
        by_atqa = _TYPE_BY_ATQA.get(atqa.value if atqa else 0, CardType.UNKNOWN)
        return cls(uid, CardType.ISO14443_4 if uid.is_random else by_atqa, atqa, sak)

    @classmethod
    def of_type_b(cls, atqb: bytes) -> Self | None:
        """None for a resident ID card too: its identifier here is all zeros."""
        is_usable = len(atqb) >= 12 and atqb[0] == 0x50 and any(atqb[1:5])
        return cls(Uid(atqb[1:5]), CardType.ISO14443B, answer=atqb) if is_usable else None

    @property
    def chip(self) -> str | None:
        """As far as the SAK tells, where the module passes it on."""
        if self.type is CardType.DESFIRE:
            return "MIFARE DESFire"
        return None if self.sak is None else _CHIP_BY_SAK.get(self.sak)

    @property
    def classic_size(self) -> str:
        """The size to assume, if this is a MIFARE Classic."""
        by_atqa = "4k" if self.type is CardType.CLASSIC_4K else "1k"
        return _SIZE_BY_SAK.get(self.sak or 0, by_atqa)
