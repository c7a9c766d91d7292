"""`Uid`, the identifier that a card sends to a reader, and its form as text."""

import re
from dataclasses import dataclass
from typing import Self

UID_SIZES = (4, 7, 10)
"""The lengths in bytes that the UID of an ISO 14443 type A card can have."""
CASCADE_TAG = 0x88
"""A type A card sends a long UID in parts. This byte starts every part but the last."""

ALL_UID_SIZES = (*UID_SIZES, 8)
"""Those of any card. ISO 15693, FeliCa and resident ID cards have eight bytes."""

_RANDOM_UID_PREFIX = 0x08


@dataclass(frozen=True, slots=True)
class Uid:
    """A card's identifier. As text, it is upper-case hex with no separators.

    The bytes are in the order in which the card sends them, except for ISO 15693 tags.
    """

    raw: bytes

    @classmethod
    def parse(cls, text: str) -> Self:
        """Parse hex in either case, with or without spaces, colons and dashes."""
        digits = re.sub(r"[\s:-]", "", text)
        if not re.fullmatch(r"([0-9A-Fa-f]{2})*", digits) or len(digits) // 2 not in ALL_UID_SIZES:
            raise ValueError(f"'{text}' is not a UID: expected 8, 14, 16 or 20 hex digits.")
        return cls(bytes.fromhex(digits))

    @property
    def is_random(self) -> bool:
        """Whether the card, usually a phone, makes up a new UID for every tap."""
        return len(self.raw) == 4 and self.raw[0] == _RANDOM_UID_PREFIX

    def __str__(self) -> str:
        return self.raw.hex().upper()
