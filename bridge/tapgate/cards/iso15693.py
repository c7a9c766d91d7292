"""The UID and the system information of ISO 15693 (vicinity) tags.

These tags send their UID low byte first. Tapgate reverses it, so that it starts with E0, as people
write it.
"""

from dataclasses import dataclass
from typing import Self

from tapgate.cards.uid import Uid

BLOCK_BYTES = 4
"""The only size of block that Tapgate reads and writes. A tag may report another."""
UID_BYTES = 8

# The flags that say which fields the system information has.
_HAS_DSFID = 0b0001
_HAS_AFI = 0b0010
_HAS_MEMORY_SIZE = 0b0100
_HAS_CHIP_REFERENCE = 0b1000
_BLOCK_SIZE_MASK = 0x1F


def uid_from_wire(raw: bytes) -> Uid:
    return Uid(raw[::-1])


def uid_to_wire(uid: Uid) -> bytes:
    return uid.raw[::-1]


@dataclass(frozen=True, slots=True)
class SystemInformation:
    """A tag's description of itself. A field that the tag leaves out is None."""

    dsfid: int | None
    """The data storage format identifier."""
    afi: int | None
    """The application family identifier, by which a search can be limited."""
    blocks: int | None
    block_bytes: int | None
    chip_reference: int | None
    """The maker's code for the model of the chip."""

    @classmethod
    def decode(cls, data: bytes) -> Self:
        """Decode a byte of flags, the UID, and then the fields that the flags announce."""
        flags = int.from_bytes(data[:1])
        remaining = iter(data[1 + UID_BYTES :])

        def read_field(flag: int) -> int | None:
            return next(remaining, None) if flags & flag else None

        dsfid = read_field(_HAS_DSFID)
        afi = read_field(_HAS_AFI)
        # The tag gives both of these numbers minus one.
        blocks = read_field(_HAS_MEMORY_SIZE)
        block_size = read_field(_HAS_MEMORY_SIZE)
        chip_reference = read_field(_HAS_CHIP_REFERENCE)
        return cls(
            dsfid=dsfid,
            afi=afi,
            blocks=None if blocks is None else blocks + 1,
            block_bytes=None if block_size is None else (block_size & _BLOCK_SIZE_MASK) + 1,
            chip_reference=chip_reference,
        )
