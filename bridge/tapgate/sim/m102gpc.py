"""The M102GPC. It says nothing unasked, and keeps its address without power."""

from tapgate.cards.classic import blocks_of
from tapgate.sim.addressed import AddressedDevice
from tapgate.sim.cards.base import insist
from tapgate.sim.cards.smart import Sam
from tapgate.sim.device import ANY_SIZE, chosen

_LIGHTS = {0: ("led1", False), 1: ("led2", False), 2: ("led2", True), 3: ("led1", True)}
_SAM_BAUDS = (9600, 38400, 115200)


class SimulatedM102gpc(AddressedDevice):
    def __init__(self, baud: int = 19200, address: int = 0, length_bytes: int = 1) -> None:
        super().__init__(baud, ("led1", "led2"), address, length_bytes)
        self.sams = {0: Sam(), 1: Sam()}
        self._sam_baud = _SAM_BAUDS[0]
        self.handlers |= {
            0x05: (ANY_SIZE, self._switch_antenna),
            0x13: (2, self._set_address),
            0x14: (0, lambda data: self.address.to_bytes(2)),
            0x16: (0, lambda data: bytes.fromhex("0101")),
            0x17: (0, lambda data: bytes.fromhex("1603241455400101")),
            0x19: (1, lambda data: self._sam(data[0] >> 4).reset(chosen(_SAM_BAUDS, data[0] & 15))),
            0x1A: (ANY_SIZE, lambda data: self._sam(data[0]).exchange(data[1:])),
            0x1D: (1, self._beep),
            0x22: (1, lambda data: self._read_blocks(data[0], 3)),
            0x2E: (49, self._write_sector),
            0x36: (1, self._set_sam_baud),
            0x37: (0, lambda data: self._sam(0).reset(self._sam_baud)),
            0x38: (ANY_SIZE, lambda data: self._sam(0).exchange(data)),
            0x47: (1, lambda data: self._awake.uid.raw),
            0x48: (4, lambda data: self._capacity()),
            0x6A: (1, lambda data: self._light(*chosen(_LIGHTS, data[0]))),
            0x6B: (0, self._deselect),
            0x83: (7, lambda data: self._store_key(range(10), data)),
            0x84: (2, self._authenticate_stored),
            0x86: (1, lambda data: self._tag.select_sector(data[0])),
            0x87: (0, lambda data: self._tag.get_version()),
            0x88: (2, self._fast_read),
            0x89: (0, lambda data: self._tag.read_counter()),
            0x8A: (4, lambda data: self._tag.give_password(data)),
            0x8B: (0, lambda data: self._tag.read_signature()),
            0xC0: (2, lambda data: self._smart_card.change_rate(106 << chosen(range(4), data[1]))),
        }

    def _switch_antenna(self, data: bytes) -> None:
        """A time limit for commands may follow."""
        insist(len(data) in (1, 3))
        if data[0] & 0b100:
            self._field.switch(False)
        self._field.switch(bool(data[0] & 1))

    def _search(self, data: bytes) -> bytes:
        # Both kinds of search wake every card here. The top bit only refuses copied cards.
        insist(data[0] & 0x7F in (0x26, 0x52))
        return super()._search(b"\x52")

    def _set_address(self, data: bytes) -> None:
        self.address = int.from_bytes(data)

    def _write_sector(self, data: bytes) -> None:
        insist(data[0] in range(4, 128, 4))
        self._write_blocks(data)

    def _authenticate_stored(self, data: bytes) -> None:
        self._authenticate(data[0], blocks_of(data[1])[0], self.stored_keys.get(data[1], b""))

    def _fast_read(self, data: bytes) -> bytes:
        insist(data[1] - data[0] < 15)
        return self._tag.fast_read(*data)

    def _deselect(self, data: bytes) -> None:
        insist(self._smart_card.is_active)
        self._field.halt()

    def _set_sam_baud(self, data: bytes) -> None:
        self._sam_baud = chosen(_SAM_BAUDS, data[0])
