"""MIFARE Classic: its sectors, keys, access bits and value blocks."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import Self

BLOCK_BYTES = 16
KEY_BYTES = 6
LARGEST_VALUE = 2**31 - 1
BLOCK_COUNTS = {"mini": 20, "1k": 64, "4k": 256}
FACTORY_KEY = b"\xff" * KEY_BYTES

# A 4K card has 32 sectors of four blocks, and then 8 of sixteen.
_SMALL_SECTORS = 32
_SMALL_BLOCKS = 4 * _SMALL_SECTORS


def sector_of(block: int) -> int:
    return block // 4 if block < _SMALL_BLOCKS else _SMALL_SECTORS + (block - _SMALL_BLOCKS) // 16


def blocks_of(sector: int) -> range:
    if sector < _SMALL_SECTORS:
        return range(4 * sector, 4 * sector + 4)
    first = _SMALL_BLOCKS + 16 * (sector - _SMALL_SECTORS)
    return range(first, first + 16)


def trailer_of(block: int) -> int:
    """The last block of the same sector, which holds its keys and access bits."""
    return blocks_of(sector_of(block))[-1]


def is_trailer(block: int) -> bool:
    return block == trailer_of(block)


def by_sector(blocks: range) -> list[range]:
    """A run of blocks, cut wherever a sector ends."""
    sectors = map(blocks_of, range(sector_of(blocks[0]), sector_of(blocks[-1]) + 1))
    return [range(max(each.start, blocks.start), min(each.stop, blocks.stop)) for each in sectors]


def split_blocks(data: bytes) -> list[bytes]:
    return [data[start : start + BLOCK_BYTES] for start in range(0, len(data), BLOCK_BYTES)]


class KeyType(StrEnum):
    A = "a"
    B = "b"

    @property
    def command(self) -> int:
        """The card's own command to authenticate with such a key."""
        return 0x60 if self is KeyType.A else 0x61


@dataclass(frozen=True, slots=True)
class ClassicKey:
    """Either the key itself, or the `slot` of the module in which it is stored."""

    type: KeyType
    secret: bytes = field(default=bytes(KEY_BYTES), repr=False)
    slot: int | None = None


def encode_amount(amount: int) -> bytes:
    return amount.to_bytes(4, "little", signed=True)


def decode_amount(data: bytes) -> int:
    return int.from_bytes(data, "little", signed=True)


def encode_value(value: int, address: int) -> bytes:
    plain, inverted = encode_amount(value), encode_amount(~value)
    return plain + inverted + plain + bytes([address, address ^ 0xFF]) * 2


def decode_value(block: bytes) -> int | None:
    """None unless the block is a whole value block. A copy keeps its original's address byte."""
    value = decode_amount(block[:4])
    return value if block == encode_value(value, block[12]) else None


class Right(Enum):
    READ = auto()
    WRITE = auto()
    INCREMENT = auto()
    DECREMENT = auto()
    """Also to copy a value block."""


# By the bits C1 C2 C3: the keys that may read, write, increment and decrement a data block.
_DATA_RIGHTS = {
    "000": ("ab", "ab", "ab", "ab"),
    "010": ("ab", "", "", ""),
    "100": ("ab", "b", "", ""),
    "110": ("ab", "b", "b", "ab"),
    "001": ("ab", "", "", "ab"),
    "011": ("b", "b", "", ""),
    "101": ("b", "", "", ""),
    "111": ("", "", "", ""),
}
# The key that may write a trailer's keys, and the one that may write its access bits.
_TRAILER_WRITERS = {
    "000": ("a", ""),
    "100": ("b", ""),
    "001": ("a", "a"),
    "011": ("b", "b"),
    "101": ("", "b"),
}


@dataclass(frozen=True, slots=True)
class AccessBits:
    conditions: tuple[str, ...]
    """C1 C2 C3 for each of a sector's three groups of data blocks, and for its trailer."""

    @classmethod
    def decode(cls, raw: bytes) -> Self | None:
        """None if they disagree with their inverted copy, which blocks a sector for good."""
        nibbles = (raw[1] >> 4, raw[2] & 0xF, raw[2] >> 4)
        bits = cls(tuple("".join(str(n >> group & 1) for n in nibbles) for group in range(4)))
        return bits if bits.encode() == raw[:3] else None

    def encode(self) -> bytes:
        c1, c2, c3 = (
            sum(int(condition[bit]) << group for group, condition in enumerate(self.conditions))
            for bit in range(3)
        )
        return bytes([(c2 << 4 | c1) ^ 0xFF, c1 << 4 | c3 ^ 0xF, c3 << 4 | c2])

    @property
    def shows_key_b(self) -> bool:
        """A key B that can be read is plain data: the card grants it nothing."""
        return self.conditions[3] in ("000", "010", "001")

    def may_write_keys(self, key: KeyType) -> bool:
        return key == _TRAILER_WRITERS.get(self.conditions[3], ("", ""))[0]

    def may_write_bits(self, key: KeyType) -> bool:
        return key == _TRAILER_WRITERS.get(self.conditions[3], ("", ""))[1]

    def allows(self, block: int, right: Right, key: KeyType) -> bool:
        if key is KeyType.B and self.shows_key_b:
            return False
        if is_trailer(block):
            may_write = self.may_write_keys(key) or self.may_write_bits(key)
            return right is Right.READ or (right is Right.WRITE and may_write)
        sector = blocks_of(sector_of(block))
        group = (block - sector.start) * 3 // (len(sector) - 1)
        return key in _DATA_RIGHTS[self.conditions[group]][right.value - 1]


@dataclass(frozen=True, slots=True)
class Trailer:
    key_a: bytes = field(repr=False)
    access: bytes
    """Three bytes of access bits, and one for the user."""
    key_b: bytes = field(repr=False)

    @classmethod
    def decode(cls, block: bytes) -> Self:
        return cls(block[:6], block[6:10], block[10:])

    def encode(self) -> bytes:
        return self.key_a + self.access + self.key_b

    @property
    def bits(self) -> AccessBits | None:
        return AccessBits.decode(self.access)

    def without_keys(self) -> bytes:
        return bytes(KEY_BYTES) + self.access + bytes(KEY_BYTES)


def without_keys(first: int, data: bytes) -> bytes:
    """The blocks from `first` on, with zeros for the keys in any trailer."""
    return b"".join(
        Trailer.decode(contents).without_keys() if is_trailer(block) else contents
        for block, contents in enumerate(split_blocks(data), start=first)
    )
