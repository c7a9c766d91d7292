"""A card's identifier."""

import re
from dataclasses import dataclass
from typing import Self

UID_SIZES = (4, 7, 10)
"""Of ISO 14443 type A cards."""
_ALL_SIZES = (*UID_SIZES, 8)
CASCADE_TAG = 0x88
_RANDOM_TAG = 0x08


@dataclass(frozen=True, slots=True)
class Uid:
    """The bytes in the order the card sends them. As text: upper-case hex, no separators."""

    raw: bytes

    @classmethod
    def parse(cls, text: str) -> Self:
        """Read hex in either case, with or without spaces, colons and dashes."""
        digits = re.sub(r"[\s:-]", "", text)
        if not re.fullmatch(r"([0-9A-Fa-f]{2})*", digits) or len(digits) // 2 not in _ALL_SIZES:
            raise ValueError(f"'{text}' is not a UID: expected 8, 14, 16 or 20 hex digits.")
        return cls(bytes.fromhex(digits))

    @property
    def is_random(self) -> bool:
        """Whether the card, usually a phone, makes up a new UID for every tap."""
        return len(self.raw) == 4 and self.raw[0] == _RANDOM_TAG

    def __str__(self) -> str:
        return self.raw.hex().upper()
