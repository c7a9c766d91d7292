"""A simulated MIFARE Classic card, which enforces its keys and access bits.

There is no Crypto1 cipher: authentication compares the key with the one in the sector's trailer.
"""

from functools import reduce
from operator import xor

from tapgate.cards import classic
from tapgate.cards.classic import BLOCK_BYTES, FACTORY_KEY, AccessBits, KeyType, Right, Trailer
from tapgate.cards.uid import Uid
from tapgate.sim.cards.base import NakError, SimulatedCard, require

KEY_BYTES = 6
_ATQA_AND_SAK = {"mini": (0x0004, 0x09), "1k": (0x0004, 0x08), "4k": (0x0002, 0x18)}
_FACTORY_TRAILER = Trailer(FACTORY_KEY, bytes.fromhex("FF078069"), FACTORY_KEY).encode()
_MANUFACTURER_BLOCK = 0
_MANUFACTURER_DATA = b"bcdefghi"
_VALUE_ADDRESS_OFFSET = 12


class ClassicCard(SimulatedCard):
    """A MIFARE Classic Mini, 1K or 4K. It starts blank, with the factory's keys."""

    def __init__(self, uid: Uid, size: str = "1k") -> None:
        atqa, sak = _ATQA_AND_SAK[size]
        super().__init__(uid, atqa, sak)
        for block in range(classic.BLOCK_COUNTS[size]):
            self.memory += _FACTORY_TRAILER if classic.is_trailer(block) else bytes(BLOCK_BYTES)
        self.memory[:BLOCK_BYTES] = self._manufacturer_block()
        self.value_commands = 0
        """How many increments and decrements have reached the card, including refused ones."""
        self.reset()

    def reset(self) -> None:
        self._authenticated: tuple[int, KeyType] | None = None
        """The sector of the latest authentication, and which of its keys was used."""
        self._transfer_buffer: bytes | None = None
        """The value block that `transfer` will write."""

    def block(self, block: int) -> bytes:
        """Return a block whatever the keys and access bits say. It is empty past the card's end."""
        return bytes(self.memory[block * BLOCK_BYTES : (block + 1) * BLOCK_BYTES])

    def put(self, block: int, data: bytes) -> None:
        """Overwrite the memory from that block on, whatever the keys and access bits say."""
        self.memory[block * BLOCK_BYTES : block * BLOCK_BYTES + len(data)] = data

    def authenticate(self, block: int, key: KeyType, secret: bytes) -> None:
        require(self.block(block))  # The block must exist.
        trailer = self._trailer(block)
        require(trailer.bits)  # Invalid access bits block a sector for good.
        require(secret == (trailer.key_a if key is KeyType.A else trailer.key_b))
        self._authenticated = (classic.sector_of(block), key)

    def read(self, block: int) -> bytes:
        """Return a block. In a trailer, key A reads as zeros, and so does a protected key B."""
        bits, _ = self._require_right(block, Right.READ)
        if not classic.is_trailer(block):
            return self.block(block)
        trailer = self._trailer(block)
        key_b = trailer.key_b if bits.shows_key_b else bytes(KEY_BYTES)
        return trailer.without_keys()[:-KEY_BYTES] + key_b

    def write(self, block: int, data: bytes) -> None:
        """Write a block. In a trailer, the parts that this key may not change stay as they are."""
        bits, key = self._require_right(block, Right.WRITE)
        require(block != _MANUFACTURER_BLOCK)
        require(len(data) == BLOCK_BYTES)
        if classic.is_trailer(block):
            old = self._trailer(block)
            new = Trailer.decode(data)
            keys = new if bits.may_write_keys(key) else old
            access = new.access if bits.may_write_bits(key) else old.access
            data = Trailer(keys.key_a, access, keys.key_b).encode()
        self._write_memory(block * BLOCK_BYTES, data)

    def read_value(self, block: int) -> int:
        value = classic.decode_value(self.read(block))
        if value is None:
            raise NakError
        return value

    def change_value(self, block: int, amount: int, right: Right) -> None:
        """Increment or decrement, as `right` says, and transfer the result to the same block."""
        self.value_commands += 1
        self.restore(block, right)
        old = self.block(block)
        change = amount if right is Right.INCREMENT else -amount
        value = _wrap_to_int32(classic.decode_amount(old[:4]) + change)
        self._transfer_buffer = classic.encode_value(value, old[_VALUE_ADDRESS_OFFSET])
        self.transfer(block)

    def restore(self, block: int, right: Right = Right.DECREMENT) -> None:
        """Load a value block into the transfer buffer."""
        self._require_right(block, right)
        require(classic.decode_value(self.block(block)) is not None)
        self._transfer_buffer = self.block(block)

    def transfer(self, block: int) -> None:
        """Write the transfer buffer to a block."""
        self._require_right(block, Right.DECREMENT)
        if block == _MANUFACTURER_BLOCK or not self._transfer_buffer:
            raise NakError
        self._write_memory(block * BLOCK_BYTES, self._transfer_buffer)

    def _manufacturer_block(self) -> bytes:
        data = self.uid.raw
        if len(data) == 4:
            data += bytes([reduce(xor, data)])  # Only a four-byte UID has a check byte (BCC).
        data += bytes([self.sak]) + self.atqa + _MANUFACTURER_DATA
        return data[:BLOCK_BYTES]

    def _trailer(self, block: int) -> Trailer:
        return Trailer.decode(self.block(classic.trailer_of(block)))

    def _require_right(self, block: int, right: Right) -> tuple[AccessBits, KeyType]:
        """Refuse unless the key in use has that right. Return the access bits and that key."""
        if not self._authenticated:
            raise NakError
        sector, key = self._authenticated
        require(sector == classic.sector_of(block))
        bits = self._trailer(block).bits
        if not bits or not bits.allows(block, right, key):
            raise NakError
        return bits, key


def _wrap_to_int32(value: int) -> int:
    return (value + 2**31) % 2**32 - 2**31
