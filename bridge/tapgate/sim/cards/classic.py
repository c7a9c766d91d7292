"""A MIFARE Classic, which keeps to its keys and access bits."""

from functools import reduce
from operator import xor

from tapgate.cards import classic
from tapgate.cards.classic import BLOCK_BYTES, FACTORY_KEY, AccessBits, KeyType, Right, Trailer
from tapgate.cards.uid import Uid
from tapgate.sim.cards.base import NakError, SimulatedCard, insist

_ANSWERS = {"mini": (0x0004, 0x09), "1k": (0x0004, 0x08), "4k": (0x0002, 0x18)}
_FACTORY_TRAILER = Trailer(FACTORY_KEY, bytes.fromhex("FF078069"), FACTORY_KEY).encode()


class ClassicCard(SimulatedCard):
    def __init__(self, uid: Uid, size: str = "1k") -> None:
        super().__init__(uid, *_ANSWERS[size])
        for block in range(classic.BLOCK_COUNTS[size]):
            self.memory += _FACTORY_TRAILER if classic.is_trailer(block) else bytes(BLOCK_BYTES)
        check = bytes([reduce(xor, uid.raw)]) if len(uid.raw) == 4 else b""
        maker = uid.raw + check + bytes([self.sak]) + self.atqa + b"bcdefghi"
        self.memory[:BLOCK_BYTES] = maker[:BLOCK_BYTES]
        self.value_commands = 0
        """How many increments and decrements have reached it."""
        self.reset()

    def reset(self) -> None:
        self._opened: tuple[int, KeyType] | None = None
        self._register: bytes | None = None

    def block(self, block: int) -> bytes:
        return bytes(self.memory[block * BLOCK_BYTES : (block + 1) * BLOCK_BYTES])

    def put(self, block: int, data: bytes) -> None:
        """Change the memory from outside, past every rule."""
        self.memory[block * BLOCK_BYTES : block * BLOCK_BYTES + len(data)] = data

    def authenticate(self, block: int, key: KeyType, secret: bytes) -> None:
        insist(self.block(block))
        trailer = self._trailer(block)
        insist(trailer.bits and secret == (trailer.key_a if key is KeyType.A else trailer.key_b))
        self._opened = (classic.sector_of(block), key)

    def read(self, block: int) -> bytes:
        bits, _ = self._permitted(block, Right.READ)
        if not classic.is_trailer(block):
            return self.block(block)
        trailer = self._trailer(block)
        return trailer.without_keys()[:10] + (trailer.key_b if bits.shows_key_b else bytes(6))

    def write(self, block: int, data: bytes) -> None:
        bits, key = self._permitted(block, Right.WRITE)
        insist(block and len(data) == BLOCK_BYTES)
        if classic.is_trailer(block):
            old, new = self._trailer(block), Trailer.decode(data)
            keys = new if bits.may_write_keys(key) else old
            access = (new if bits.may_write_bits(key) else old).access
            data = Trailer(keys.key_a, access, keys.key_b).encode()
        self._store(block * BLOCK_BYTES, data)

    def read_value(self, block: int) -> int:
        if (value := classic.decode_value(self.read(block))) is None:
            raise NakError
        return value

    def change_value(self, block: int, amount: int, right: Right) -> None:
        """An increment or a decrement, and the transfer to the same block."""
        self.value_commands += 1
        self.restore(block, right)
        old = self.block(block)
        value = classic.decode_amount(old[:4]) + (amount if right is Right.INCREMENT else -amount)
        self._register = classic.encode_value((value + 2**31) % 2**32 - 2**31, old[12])
        self.transfer(block)

    def restore(self, block: int, right: Right = Right.DECREMENT) -> None:
        self._permitted(block, right)
        insist(classic.decode_value(self.block(block)) is not None)
        self._register = self.block(block)

    def transfer(self, block: int) -> None:
        self._permitted(block, Right.DECREMENT)
        if not (block and self._register):
            raise NakError
        self._store(block * BLOCK_BYTES, self._register)

    def _trailer(self, block: int) -> Trailer:
        return Trailer.decode(self.block(classic.trailer_of(block)))

    def _permitted(self, block: int, right: Right) -> tuple[AccessBits, KeyType]:
        if not self._opened or self._opened[0] != classic.sector_of(block):
            raise NakError
        bits, key = self._trailer(block).bits, self._opened[1]
        if not (bits and bits.allows(block, right, key)):
            raise NakError
        return bits, key
