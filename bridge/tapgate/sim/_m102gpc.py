"""The M102GPC. It says nothing unasked, and keeps its address without power."""

from tapgate.sim._addressed import AddressedDevice

_LIGHTS = {0: ("led1", False), 1: ("led2", False), 2: ("led2", True), 3: ("led1", True)}


class SimulatedM102gpc(AddressedDevice):
    def __init__(self, baud: int = 19200, address: int = 0, length_bytes: int = 1) -> None:
        super().__init__(baud, ("led1", "led2"), address, length_bytes)
        self._handlers |= {
            0x13: self._set_address,
            0x14: lambda data: self.address.to_bytes(2),
            0x16: lambda data: bytes.fromhex("0101"),
            0x17: lambda data: bytes.fromhex("1603241455400101"),
            0x1D: self._sound,
            0x47: self._anticollision,
            0x48: lambda data: self._capacity(),
            0x6A: self._switch_light,
        }

    def _search(self, data: bytes) -> bytes | None:
        # Both kinds of search wake every card here. The top bit only refuses copied cards.
        is_valid = len(data) == 1 and data[0] & 0x7F in (0x26, 0x52)
        return super()._search(b"\x52") if is_valid else None

    def _anticollision(self, data: bytes) -> bytes | None:
        card = self._field.awake_card
        return card.uid.raw if card else None

    def _set_address(self, data: bytes) -> bytes | None:
        if len(data) != 2:
            return None
        self.address = int.from_bytes(data)
        return b""

    def _sound(self, data: bytes) -> bytes | None:
        if len(data) != 1:
            return None
        self._beep(data[0])
        return b""

    def _switch_light(self, data: bytes) -> bytes | None:
        if len(data) != 1 or data[0] not in _LIGHTS:
            return None
        self._light(*_LIGHTS[data[0]])
        return b""
