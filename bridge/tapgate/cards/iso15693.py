"""ISO 15693 tags. They send a UID low byte first; here it starts with E0, as people write it."""

from dataclasses import dataclass
from typing import Self

from tapgate.cards.uid import Uid

BLOCK_BYTES = 4


def uid_from_wire(raw: bytes) -> Uid:
    return Uid(raw[::-1])


def uid_to_wire(uid: Uid) -> bytes:
    return uid.raw[::-1]


@dataclass(frozen=True, slots=True)
class SystemInformation:
    """A tag may leave out any of these."""

    dsfid: int | None
    afi: int | None
    blocks: int | None
    block_bytes: int | None
    chip_reference: int | None

    @classmethod
    def decode(cls, data: bytes) -> Self:
        """From the flags, the UID, and the fields that the flags announce."""
        flags, rest = int.from_bytes(data[:1]), iter(data[9:])
        dsfid, afi, blocks, size, chip = (
            next(rest, None) if flags & flag else None for flag in (1, 2, 4, 4, 8)
        )
        return cls(
            dsfid,
            afi,
            None if blocks is None else blocks + 1,
            None if size is None else (size & 0x1F) + 1,
            chip,
        )
