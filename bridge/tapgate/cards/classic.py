"""The memory layout of MIFARE Classic cards: sectors, keys, access bits and value blocks.

Memory is divided into blocks of 16 bytes, and blocks are grouped into sectors. The last block of a
sector is its trailer, which holds key A, the access bits and key B. The access bits say what each
key may do in that sector. A value block is a data block that holds a signed 32-bit number, in a
redundant format that the card itself can increment and decrement.
"""

from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import Self

BLOCK_BYTES = 16
KEY_BYTES = 6
MAX_BLOCK_VALUE = 2**31 - 1
BLOCK_COUNTS = {"mini": 20, "1k": 64, "4k": 256}
FACTORY_KEY = b"\xff" * KEY_BYTES

# A 4K card has 32 sectors of four blocks, and then 8 of sixteen.
_SMALL_SECTOR_COUNT = 32
_SMALL_SECTOR_BLOCKS = 4
_LARGE_SECTOR_BLOCKS = 16
_FIRST_LARGE_SECTOR_BLOCK = _SMALL_SECTOR_COUNT * _SMALL_SECTOR_BLOCKS


def sector_of(block: int) -> int:
    if block < _FIRST_LARGE_SECTOR_BLOCK:
        return block // _SMALL_SECTOR_BLOCKS
    return _SMALL_SECTOR_COUNT + (block - _FIRST_LARGE_SECTOR_BLOCK) // _LARGE_SECTOR_BLOCKS


def blocks_of(sector: int) -> range:
    if sector < _SMALL_SECTOR_COUNT:
        first = sector * _SMALL_SECTOR_BLOCKS
        return range(first, first + _SMALL_SECTOR_BLOCKS)
    first = _FIRST_LARGE_SECTOR_BLOCK + (sector - _SMALL_SECTOR_COUNT) * _LARGE_SECTOR_BLOCKS
    return range(first, first + _LARGE_SECTOR_BLOCKS)


def trailer_of(block: int) -> int:
    """Return the number of the trailer of the sector that holds `block`."""
    return blocks_of(sector_of(block))[-1]


def is_trailer(block: int) -> bool:
    return block == trailer_of(block)


def by_sector(blocks: range) -> list[range]:
    """Split a range of blocks into one range for each sector that it touches."""
    sectors = map(blocks_of, range(sector_of(blocks[0]), sector_of(blocks[-1]) + 1))
    return [range(max(each.start, blocks.start), min(each.stop, blocks.stop)) for each in sectors]


def split_blocks(data: bytes) -> list[bytes]:
    return [data[start : start + BLOCK_BYTES] for start in range(0, len(data), BLOCK_BYTES)]


class KeyType(StrEnum):
    """One of the two keys that every sector has."""

    A = "a"
    B = "b"

    @property
    def command(self) -> int:
        """The code of the card's command that authenticates with this key."""
        return 0x60 if self is KeyType.A else 0x61


@dataclass(frozen=True, slots=True)
class ClassicKey:
    """A sector key: either the `secret` itself, or the `slot` in which the module stores it."""

    type: KeyType
    secret: bytes = field(default=bytes(KEY_BYTES), repr=False)
    slot: int | None = None


def encode_amount(amount: int) -> bytes:
    return amount.to_bytes(4, "little", signed=True)


def decode_amount(data: bytes) -> int:
    return int.from_bytes(data, "little", signed=True)


def encode_value(value: int, address: int) -> bytes:
    """Make a value block: three copies of the value, then four copies of an address byte.

    Every second copy is inverted.
    """
    plain = encode_amount(value)
    inverted = encode_amount(~value)
    return plain + inverted + plain + bytes([address, address ^ 0xFF]) * 2


def decode_value(block: bytes) -> int | None:
    """Return the value in a value block, or None if the block is not a valid one.

    Any address byte is accepted, because a copied block keeps the address of its original.
    """
    value = decode_amount(block[:4])
    address = block[12]
    return value if block == encode_value(value, address) else None


class Right(Enum):
    """An operation on a block that the access bits can allow."""

    READ = auto()
    WRITE = auto()
    INCREMENT = auto()
    DECREMENT = auto()
    """This also allows copying a value block."""


# For each access condition, the keys that hold each `Right` on a data block, in the enum's order.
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
# For each access condition of a trailer, the one key that may change its keys, and the one that may
# change its access bits. Under any other condition, no key may.
_KEY_WRITER = {"000": KeyType.A, "100": KeyType.B, "001": KeyType.A, "011": KeyType.B}
_ACCESS_BITS_WRITER = {"001": KeyType.A, "011": KeyType.B, "101": KeyType.B}
_CONDITIONS_WITH_READABLE_KEY_B = ("000", "010", "001")
_DATA_GROUPS = 3


@dataclass(frozen=True, slots=True)
class AccessBits:
    """The access conditions of one sector, which say what each key may do with each block.

    A condition is three bits, called C1, C2 and C3, and is written here as text such as "110".
    """

    conditions: tuple[str, ...]
    """One condition for each of the sector's three groups of data blocks, then the trailer's."""

    @classmethod
    def decode(cls, raw: bytes) -> Self | None:
        """Decode the three access bytes, or return None if they disagree with their inverted copy.

        Writing inconsistent access bits to a card blocks the sector for good.
        """
        # Each nibble holds the same bit of all four conditions.
        c1 = raw[1] >> 4
        c2 = raw[2] & 0xF
        c3 = raw[2] >> 4
        bits = cls(tuple(f"{c1 >> n & 1}{c2 >> n & 1}{c3 >> n & 1}" for n in range(4)))
        return bits if bits.encode() == raw[:3] else None

    def encode(self) -> bytes:
        c1 = c2 = c3 = 0
        for position, condition in enumerate(self.conditions):
            c1 |= int(condition[0]) << position
            c2 |= int(condition[1]) << position
            c3 |= int(condition[2]) << position
        # The six nibbles are: not C2, not C1, C1, not C3, C3, C2.
        return bytes([(c2 << 4 | c1) ^ 0xFF, c1 << 4 | (c3 ^ 0xF), c3 << 4 | c2])

    @property
    def shows_key_b(self) -> bool:
        """Whether key B is readable. The card then treats it as data, and grants it no rights."""
        return self._trailer_condition in _CONDITIONS_WITH_READABLE_KEY_B

    def may_write_keys(self, key: KeyType) -> bool:
        return key == _KEY_WRITER.get(self._trailer_condition)

    def may_write_bits(self, key: KeyType) -> bool:
        return key == _ACCESS_BITS_WRITER.get(self._trailer_condition)

    def allows(self, block: int, right: Right, key: KeyType) -> bool:
        if key is KeyType.B and self.shows_key_b:
            return False
        if is_trailer(block):
            may_write = self.may_write_keys(key) or self.may_write_bits(key)
            return right is Right.READ or (right is Right.WRITE and may_write)
        # A group is one block in a small sector, and five in a large one.
        data_blocks = blocks_of(sector_of(block))[:-1]
        group = (block - data_blocks.start) * _DATA_GROUPS // len(data_blocks)
        keys_by_right = dict(zip(Right, _DATA_RIGHTS[self.conditions[group]], strict=True))
        return key in keys_by_right[right]

    @property
    def _trailer_condition(self) -> str:
        return self.conditions[_DATA_GROUPS]


@dataclass(frozen=True, slots=True)
class Trailer:
    """The contents of the last block of a sector."""

    key_a: bytes = field(repr=False)
    access: bytes
    """Three bytes of access bits, and one byte of user data."""
    key_b: bytes = field(repr=False)

    @classmethod
    def decode(cls, block: bytes) -> Self:
        return cls(key_a=block[:6], access=block[6:10], key_b=block[10:])

    def encode(self) -> bytes:
        return self.key_a + self.access + self.key_b

    @property
    def bits(self) -> AccessBits | None:
        """The access bits, or None if they are inconsistent."""
        return AccessBits.decode(self.access)

    def without_keys(self) -> bytes:
        """Encode the trailer with zeros in place of both keys."""
        return bytes(KEY_BYTES) + self.access + bytes(KEY_BYTES)


def without_keys(first: int, data: bytes) -> bytes:
    """Zero the keys of every trailer in `data`, which holds the blocks from `first` on."""
    return b"".join(
        Trailer.decode(contents).without_keys() if is_trailer(block) else contents
        for block, contents in enumerate(split_blocks(data), start=first)
    )
