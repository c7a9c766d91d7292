"""The simulated M102GPC reader module."""

from tapgate.cards.classic import blocks_of
from tapgate.sim.addressed import AddressedDevice
from tapgate.sim.cards.base import require
from tapgate.sim.cards.smart import Sam
from tapgate.sim.device import ANY_SIZE, REQA, WUPA, look_up

_LED_CODES = {0: ("led1", False), 1: ("led2", False), 2: ("led2", True), 3: ("led1", True)}
_SAM_BAUDS = (9600, 38400, 115200)
_CARD_KILOBITS = (106, 212, 424, 848)
_VERSION = bytes.fromhex("0101")
_SERIAL_NUMBER = bytes.fromhex("1603241455400101")
_KEY_SLOTS = range(10)
_WRITABLE_SECTOR_STARTS = range(4, 128, 4)
_MAX_FAST_READ_PAGES = 15

# Bits of the antenna command's first byte.
_FIELD_ON = 0b001
_RESET_CHIP = 0b100
# A bit of the search command's byte.
_REFUSE_COPIES = 0x80


class SimulatedM102gpc(AddressedDevice):
    """An M102GPC, with two LEDs, a buzzer and two SAMs.

    It sends nothing unasked, so the host must poll it. It keeps its address without power.
    """

    def __init__(self, baud: int = 19200, address: int = 0, length_bytes: int = 1) -> None:
        super().__init__(baud, ("led1", "led2"), address, length_bytes)
        self.sams = {0: Sam(), 1: Sam()}
        self._old_sam_baud = _SAM_BAUDS[0]
        # Each entry has the number of data bytes that the command takes, and its handler.
        self.handlers |= {
            0x05: (ANY_SIZE, self._switch_antenna),
            0x13: (2, self._set_address),
            0x14: (0, lambda data: self.address.to_bytes(2)),
            0x16: (0, lambda data: _VERSION),
            0x17: (0, lambda data: _SERIAL_NUMBER),
            0x19: (1, self._reset_sam),
            0x1A: (ANY_SIZE, lambda data: self._sam(data[0]).exchange(data[1:])),
            0x1D: (1, self._beep),
            0x22: (1, lambda data: self._read_blocks(data[0], 3)),
            0x2E: (49, self._write_three_blocks),
            # 0x36 to 0x38 are the older SAM commands, which know only the first slot.
            0x36: (1, self._set_old_sam_baud),
            0x37: (0, lambda data: self._sam(0).reset(self._old_sam_baud)),
            0x38: (ANY_SIZE, lambda data: self._sam(0).exchange(data)),
            0x47: (1, lambda data: self._any_card.uid.raw),  # Anticollision
            0x48: (4, lambda data: self._capacity_code()),  # Select
            0x6A: (1, self._switch_led),
            0x6B: (0, self._deselect),
            0x83: (7, lambda data: self._store_key(_KEY_SLOTS, data)),
            0x84: (2, self._authenticate_with_stored_key),
            0x86: (1, lambda data: self._tag.select_sector(data[0])),
            0x87: (0, lambda data: self._tag.get_version()),
            0x88: (2, self._fast_read),
            0x89: (0, lambda data: self._tag.read_counter()),
            0x8A: (4, lambda data: self._tag.give_password(data)),
            0x8B: (0, lambda data: self._tag.read_signature()),
            0xC0: (2, lambda data: self._smart_card.change_rate(look_up(_CARD_KILOBITS, data[1]))),
        }

    def _switch_antenna(self, data: bytes) -> None:
        # Two bytes of a time limit for commands may follow. They are ignored.
        require(len(data) in (1, 3))
        if data[0] & _RESET_CHIP:
            self._field.switch(False)
        self._field.switch(bool(data[0] & _FIELD_ON))

    def _search(self, data: bytes) -> bytes:
        # On this model both searches wake halted cards. No simulated card counts as a copy.
        require((data[0] & ~_REFUSE_COPIES) in (REQA, WUPA))
        return super()._search(bytes([WUPA]))

    def _set_address(self, data: bytes) -> None:
        self.address = int.from_bytes(data)

    def _switch_led(self, data: bytes) -> None:
        led, on = look_up(_LED_CODES, data[0])
        self._set_led(led, on)

    def _write_three_blocks(self, data: bytes) -> None:
        require(data[0] in _WRITABLE_SECTOR_STARTS)
        self._write_blocks(data)

    def _authenticate_with_stored_key(self, data: bytes) -> None:
        """Authenticate to a sector with the key in the slot that has the sector's number."""
        mode, sector = data
        self._authenticate(mode, blocks_of(sector)[0], self.stored_keys.get(sector, b""))

    def _fast_read(self, data: bytes) -> bytes:
        first, last = data
        require(last - first < _MAX_FAST_READ_PAGES)
        return self._tag.fast_read(first, last)

    def _deselect(self, data: bytes) -> None:
        require(self._smart_card.is_active)
        self._field.halt()

    def _reset_sam(self, data: bytes) -> bytes:
        slot = data[0] >> 4
        baud_code = data[0] & 0x0F
        return self._sam(slot).reset(look_up(_SAM_BAUDS, baud_code))

    def _set_old_sam_baud(self, data: bytes) -> None:
        self._old_sam_baud = look_up(_SAM_BAUDS, data[0])
