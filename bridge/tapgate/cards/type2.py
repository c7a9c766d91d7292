"""Ultralight and NTAG (NFC Forum type 2): chips, their pages, and the container of NDEF data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

PAGE_BYTES = 4
CAPABILITY_PAGE = 3
FIRST_USER_PAGE = 4


@dataclass(frozen=True, slots=True)
class Chip:
    name: str
    user_end: int
    """The first page after the user's. From there on come locks and configuration."""
    config_page: int
    """The first of CFG0, CFG1, PWD and PACK."""


CHIPS = {
    bytes.fromhex("0004030101000B03"): Chip("MF0UL11", 16, 16),
    bytes.fromhex("0004030101000E03"): Chip("MF0UL21", 36, 37),
    bytes.fromhex("0004040101000B03"): Chip("NTAG210", 16, 16),
    bytes.fromhex("0004040101000E03"): Chip("NTAG212", 36, 37),
    bytes.fromhex("0004040201000F03"): Chip("NTAG213", 40, 41),
    bytes.fromhex("0004040201001103"): Chip("NTAG215", 130, 131),
    bytes.fromhex("0004040201001303"): Chip("NTAG216", 226, 227),
}
"""By their answer to GET_VERSION."""

SMALLEST_USER_END = 16
# By the size that the factory writes into the capability container.
_USER_ENDS = {0x10: 36, 0x12: 40, 0x3E: 130, 0x6D: 226}
_NDEF_MAGIC = 0xE1
_NULL, _NDEF, _TERMINATOR, _LONG = 0x00, 0x03, 0xFE, 0xFF
_CONTROLS = (0x01, 0x02)


@dataclass(frozen=True, slots=True)
class Capabilities:
    """The capability container."""

    is_formatted: bool
    data_bytes: int
    is_writable: bool

    @classmethod
    def decode(cls, page: bytes) -> Self:
        return cls(page[0] == _NDEF_MAGIC, 8 * page[2], page[3] & 0x0F == 0)

    @property
    def user_end(self) -> int:
        """For a chip that cannot be asked its version. In doubt, that of the smallest."""
        known = _USER_ENDS.get(self.data_bytes // 8) if self.is_formatted else None
        return known or SMALLEST_USER_END


def blank_capabilities(user_end: int) -> bytes:
    return bytes([_NDEF_MAGIC, 0x10, (user_end - FIRST_USER_PAGE) // 2, 0])


Fetch = Callable[[int, int], bytes]
"""Gives so many bytes from an offset in the data area, which starts at the first user page."""


def find_message(fetch: Fetch, size: int) -> bytes:
    """The NDEF message in a data area of `size` bytes. Raises ValueError if it is broken."""
    offset = 0
    while offset < size and (kind := fetch(offset, 1)[0]) != _TERMINATOR:
        if kind == _NULL:
            offset += 1
            continue
        start, offset = _value_at(fetch, offset, size)
        if kind == _NDEF:
            return fetch(start, offset - start)
    return b""


def message_offset(fetch: Fetch, size: int) -> int:
    """Where a new message goes: after the entries that tell where the chip's lock bits are."""
    offset = 0
    while offset + 5 <= size and fetch(offset, 1)[0] in _CONTROLS and fetch(offset + 1, 1)[0] == 3:
        offset += 5
    return offset


def wrap_message(message: bytes) -> bytes:
    """The entry for a message. A terminator should follow it, if there is room."""
    size = len(message)
    return bytes([_NDEF, *([size] if size < _LONG else [_LONG, *size.to_bytes(2)])]) + message


def terminated(area: bytes, size: int) -> bytes:
    """A data area, ended and filled up to a whole page."""
    ended = (area + bytes([_TERMINATOR]))[:size]
    return ended + bytes(-len(ended) % PAGE_BYTES)


def _value_at(fetch: Fetch, offset: int, size: int) -> tuple[int, int]:
    start = offset + 2
    length = fetch(offset + 1, 1)[0] if start <= size else 0
    if length == _LONG:
        start += 2
        length = int.from_bytes(fetch(offset + 2, 2)) if start <= size else 0
    if start + length > size:
        raise ValueError("an entry runs past the end of the tag")
    return start, start + length
