"""An ISO 15693 tag with 28 blocks, like an ICODE SLI."""

from tapgate.cards.card import Family
from tapgate.cards.iso15693 import BLOCK_BYTES, uid_to_wire
from tapgate.cards.uid import Uid
from tapgate.sim.cards.base import SimulatedCard, insist

_BLOCKS = 28


class VicinityTag(SimulatedCard):
    family = Family.ISO15693

    def __init__(self, uid: Uid) -> None:
        super().__init__(uid)
        self.memory = bytearray(_BLOCKS * BLOCK_BYTES)
        self.settings = {"afi": 0, "dsfid": 0}
        self.locked: set[int | str] = set()

    def inventory(self) -> bytes:
        return bytes([self.settings["dsfid"]]) + uid_to_wire(self.uid)

    def information(self) -> bytes:
        rest = [self.settings["dsfid"], self.settings["afi"], _BLOCKS - 1, BLOCK_BYTES - 1, 1]
        return b"\x0f" + uid_to_wire(self.uid) + bytes(rest)

    def read(self, first: int, count: int) -> bytes:
        insist(count and first + count <= _BLOCKS)
        return bytes(self.memory[first * BLOCK_BYTES : (first + count) * BLOCK_BYTES])

    def write(self, first: int, count: int, data: bytes) -> None:
        insist(len(data) == count * BLOCK_BYTES)
        for block in range(first, first + count):
            insist(block < _BLOCKS and block not in self.locked)
            self._store(block * BLOCK_BYTES, data[(block - first) * BLOCK_BYTES :][:BLOCK_BYTES])

    def security(self, first: int, count: int) -> bytes:
        insist(count and first + count <= _BLOCKS)
        return bytes(block in self.locked for block in range(first, first + count))

    def change(self, setting: str, value: int) -> None:
        insist(setting not in self.locked)
        self.settings[setting] = value

    def lock(self, what: int | str) -> None:
        insist(what not in self.locked and (isinstance(what, str) or what < _BLOCKS))
        self.locked.add(what)
