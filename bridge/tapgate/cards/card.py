"""`Card`, which holds what a reader learns from a search: a card's UID and type.

An ISO 14443 type A card answers a search with an ATQA, and a select with a SAK. Both hint at the
chip. `CardType` is derived from the ATQA and the UID alone, because most modules do not pass on
the SAK and a card must have the same type on every module.
"""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import Self

from tapgate.cards.proof import Verdict
from tapgate.cards.uid import UID_SIZES, Uid


class Family(StrEnum):
    """A group of card types that answer the same kind of search."""

    ISO14443A = "iso14443a"
    ISO14443B = "iso14443b"
    ISO15693 = "iso15693"
    FELICA = "felica"
    RESIDENT_ID = "resident_id"


class CardType(StrEnum):
    """The kind of card, as events report it."""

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
        # Every family but type A has a single card type, with the same name.
        for family in Family:
            if family.value == self.value:
                return family
        return Family.ISO14443A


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
_CLASSIC_SIZE_BY_SAK = {0x09: "mini", 0x08: "1k", 0x28: "1k", 0x18: "4k", 0x38: "4k"}

_MIN_ATQB_BYTES = 12
_ATQB_START = 0x50
_ATQB_IDENTIFIER = slice(1, 5)


@dataclass(frozen=True, slots=True)
class Atqa:
    """The two bytes with which a type A card answers a search."""

    value: int

    @classmethod
    def from_wire(cls, raw: bytes) -> Self:
        return cls(int.from_bytes(raw, "little"))

    @property
    def uid_size(self) -> int:
        """The UID's length in bytes, as bits 7 and 8 announce it."""
        size_code = (self.value >> 6) & 0b11
        # The standard reserves code 3. It is read as the longest UID.
        return UID_SIZES[min(size_code, 2)]


@dataclass(frozen=True, slots=True)
class Card:
    """A card that a reader has found.

    Equality ignores the card's raw answers, because modules differ in which they pass on.
    """

    uid: Uid
    type: CardType
    atqa: Atqa | None = field(default=None, compare=False)
    sak: int | None = field(default=None, compare=False)
    answer: bytes = field(default=b"", compare=False)
    """The ATQB, with which a type B card answers a search. Empty for other cards."""
    tag_id: str | None = None
    """The id that Home Assistant's phone app has written on the tag."""
    verdict: Verdict | None = None
    """The result of the security check. Set only on a reader that requires more than a UID."""

    @classmethod
    def identify(cls, uid: Uid, atqa: Atqa | None, sak: int | None = None) -> Self:
        """Make an ISO 14443 type A card, and work out its type."""
        if uid.is_random:
            card_type = CardType.ISO14443_4
        elif atqa is None:
            card_type = CardType.UNKNOWN
        else:
            card_type = _TYPE_BY_ATQA.get(atqa.value, CardType.UNKNOWN)
        return cls(uid, card_type, atqa, sak)

    @classmethod
    def from_atqb(cls, atqb: bytes) -> Self | None:
        """Make an ISO 14443 type B card, or return None if the ATQB has no usable identifier.

        A resident ID card gives None, because the identifier in its ATQB is all zeros.
        """
        identifier = atqb[_ATQB_IDENTIFIER]
        if len(atqb) < _MIN_ATQB_BYTES or atqb[0] != _ATQB_START or not any(identifier):
            return None
        return cls(Uid(identifier), CardType.ISO14443B, answer=atqb)

    @property
    def chip(self) -> str | None:
        """The chip's name. Except for a DESFire, it is known only if the module gave the SAK."""
        if self.type is CardType.DESFIRE:
            return "MIFARE DESFire"
        return None if self.sak is None else _CHIP_BY_SAK.get(self.sak)

    @property
    def classic_size(self) -> str:
        """The size to assume if this is a MIFARE Classic: "mini", "1k" or "4k"."""
        size_by_atqa = "4k" if self.type is CardType.CLASSIC_4K else "1k"
        return _CLASSIC_SIZE_BY_SAK.get(self.sak or 0, size_by_atqa)
