"""A simulated ISO 15693 ("vicinity") tag."""

from tapgate.cards.card import Family
from tapgate.cards.iso15693 import BLOCK_BYTES, uid_to_wire
from tapgate.cards.uid import Uid
from tapgate.sim.cards.base import SimulatedCard, require

_BLOCK_COUNT = 28
_ALL_FIELDS_PRESENT = b"\x0f"
_IC_REFERENCE = 1


class VicinityTag(SimulatedCard):
    """A tag with 28 blocks, like an ICODE SLI. Each block and setting can be locked for good."""

    family = Family.ISO15693

    def __init__(self, uid: Uid) -> None:
        super().__init__(uid)
        self.memory = bytearray(_BLOCK_COUNT * BLOCK_BYTES)
        self.settings = {"afi": 0, "dsfid": 0}
        """The application family identifier, and the data storage format identifier."""
        self.locked: set[int | str] = set()
        """The numbers of the locked blocks, and the names of the locked settings."""

    def inventory(self) -> bytes:
        """Return the tag's answer to a search."""
        return bytes([self.settings["dsfid"]]) + uid_to_wire(self.uid)

    def system_information(self) -> bytes:
        settings = bytes([self.settings["dsfid"], self.settings["afi"]])
        memory_size = bytes([_BLOCK_COUNT - 1, BLOCK_BYTES - 1])
        uid = uid_to_wire(self.uid)
        return _ALL_FIELDS_PRESENT + uid + settings + memory_size + bytes([_IC_REFERENCE])

    def read(self, first: int, count: int) -> bytes:
        require(count > 0 and first + count <= _BLOCK_COUNT)
        return bytes(self.memory[first * BLOCK_BYTES : (first + count) * BLOCK_BYTES])

    def write(self, first: int, count: int, data: bytes) -> None:
        """Write block by block, so that the blocks before a refused one stay written."""
        require(len(data) == count * BLOCK_BYTES)
        for index in range(count):
            block = first + index
            require(block < _BLOCK_COUNT and block not in self.locked)
            contents = data[index * BLOCK_BYTES : (index + 1) * BLOCK_BYTES]
            self._write_memory(block * BLOCK_BYTES, contents)

    def security_status(self, first: int, count: int) -> bytes:
        """Return a byte for each block, which is 1 if the block is locked."""
        require(count > 0 and first + count <= _BLOCK_COUNT)
        return bytes(block in self.locked for block in range(first, first + count))

    def change(self, setting: str, value: int) -> None:
        require(setting not in self.locked)
        self.settings[setting] = value

    def lock(self, block_or_setting: int | str) -> None:
        require(block_or_setting not in self.locked)
        if isinstance(block_or_setting, int):
            require(block_or_setting < _BLOCK_COUNT)
        self.locked.add(block_or_setting)
