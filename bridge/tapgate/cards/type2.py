"""The memory layout of Ultralight and NTAG tags, which the NFC Forum calls type 2 tags.

Memory is divided into pages of four bytes. Page 3 is the capability container, which says whether
the tag is formatted for NDEF and how large its data area is. The data area starts at page 4 and
holds TLV entries (type, length, value). One of these entries holds the NDEF message.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

PAGE_BYTES = 4
CAPABILITY_PAGE = 3
FIRST_USER_PAGE = 4


@dataclass(frozen=True, slots=True)
class Chip:
    """A chip model, and where its user memory ends and its configuration starts."""

    name: str
    user_end: int
    """The first page after the user memory. Lock bits and configuration follow from there."""
    config_page: int
    """The first of the four configuration pages: CFG0, CFG1, PWD and PACK."""


CHIPS = {
    bytes.fromhex("0004030101000B03"): Chip("MF0UL11", 16, 16),
    bytes.fromhex("0004030101000E03"): Chip("MF0UL21", 36, 37),
    bytes.fromhex("0004040101000B03"): Chip("NTAG210", 16, 16),
    bytes.fromhex("0004040101000E03"): Chip("NTAG212", 36, 37),
    bytes.fromhex("0004040201000F03"): Chip("NTAG213", 40, 41),
    bytes.fromhex("0004040201001103"): Chip("NTAG215", 130, 131),
    bytes.fromhex("0004040201001303"): Chip("NTAG216", 226, 227),
}
"""The known chips, by their answer to the GET_VERSION command."""

SMALLEST_USER_END = 16

# The capability container gives the size of the data area in units of eight bytes.
_SIZE_UNIT_BYTES = 8
# A chip's `user_end`, by the size that the factory writes into its capability container.
_USER_END_BY_SIZE = {0x10: 36, 0x12: 40, 0x3E: 130, 0x6D: 226}
_NDEF_MAGIC = 0xE1
_MAPPING_VERSION = 0x10
_WRITE_ACCESS_MASK = 0x0F
_FULL_ACCESS = 0x00

_TLV_NULL = 0x00
_TLV_NDEF = 0x03
_TLV_TERMINATOR = 0xFE
# The lock control and memory control entries, which say where lock bits and reserved bytes are.
_TLV_CONTROLS = (0x01, 0x02)
_CONTROL_VALUE_BYTES = 3
_CONTROL_ENTRY_BYTES = 2 + _CONTROL_VALUE_BYTES
# In place of a length, this byte announces that a two-byte length follows.
_LONG_LENGTH = 0xFF


@dataclass(frozen=True, slots=True)
class Capabilities:
    """The contents of a tag's capability container."""

    is_formatted: bool
    data_bytes: int
    is_writable: bool

    @classmethod
    def decode(cls, page: bytes) -> Self:
        return cls(
            is_formatted=page[0] == _NDEF_MAGIC,
            data_bytes=page[2] * _SIZE_UNIT_BYTES,
            is_writable=(page[3] & _WRITE_ACCESS_MASK) == _FULL_ACCESS,
        )

    @property
    def user_end(self) -> int:
        """A guess at `Chip.user_end`, for when the chip cannot be asked for its version.

        In doubt, the smallest chip is assumed.
        """
        if not self.is_formatted:
            return SMALLEST_USER_END
        return _USER_END_BY_SIZE.get(self.data_bytes // _SIZE_UNIT_BYTES, SMALLEST_USER_END)


def blank_capabilities(user_end: int) -> bytes:
    """Return the capability container that formats a tag's user memory for NDEF."""
    data_bytes = (user_end - FIRST_USER_PAGE) * PAGE_BYTES
    return bytes([_NDEF_MAGIC, _MAPPING_VERSION, data_bytes // _SIZE_UNIT_BYTES, _FULL_ACCESS])


ReadBytes = Callable[[int, int], bytes]
"""A function that reads from a tag's data area, given an offset and a count of bytes."""


def find_message(read: ReadBytes, size: int) -> bytes:
    """Return the NDEF message in a data area of `size` bytes, or no bytes if it has none.

    Raises ValueError if an entry is longer than the area.
    """
    offset = 0
    while offset < size:
        entry_type = read(offset, 1)[0]
        if entry_type == _TLV_TERMINATOR:
            break
        if entry_type == _TLV_NULL:
            offset += 1
            continue
        start, end = _value_span(read, offset, size)
        if entry_type == _TLV_NDEF:
            return read(start, end - start)
        offset = end
    return b""


def message_offset(read: ReadBytes, size: int) -> int:
    """Return the offset at which to write a new message: after any leading control entries."""
    offset = 0
    while offset + _CONTROL_ENTRY_BYTES <= size and _is_control_entry(read, offset):
        offset += _CONTROL_ENTRY_BYTES
    return offset


def wrap_message(message: bytes) -> bytes:
    """Return the TLV entry for an NDEF message. A terminator should follow, if there is room."""
    if len(message) < _LONG_LENGTH:
        length = bytes([len(message)])
    else:
        length = bytes([_LONG_LENGTH]) + len(message).to_bytes(2)
    return bytes([_TLV_NDEF]) + length + message


def terminated(entries: bytes, size: int) -> bytes:
    """Append a terminator if a data area of `size` bytes has room, and pad to a whole page."""
    data = (entries + bytes([_TLV_TERMINATOR]))[:size]
    return data + bytes(-len(data) % PAGE_BYTES)


def _is_control_entry(read: ReadBytes, offset: int) -> bool:
    return read(offset, 1)[0] in _TLV_CONTROLS and read(offset + 1, 1)[0] == _CONTROL_VALUE_BYTES


def _value_span(read: ReadBytes, offset: int, size: int) -> tuple[int, int]:
    """Return the start and the end of the value of the entry at `offset`.

    Nothing beyond `size` is read, even if the entry's length field would lie there.
    """
    start = offset + 2
    length = read(offset + 1, 1)[0] if start <= size else 0
    if length == _LONG_LENGTH:
        start += 2
        length = int.from_bytes(read(offset + 2, 2)) if start <= size else 0
    if start + length > size:
        raise ValueError("an entry runs past the end of the tag")
    return start, start + length
