"""The RC522 UART board. What its notes leave open can be set either way."""

from tapgate.cards.uid import CASCADE_TAG
from tapgate.readers.framing.rc522 import MODE_TAKEN, Reply, Request, RequestDecoder
from tapgate.sim.cards.base import NakError, SimulatedCard, insist
from tapgate.sim.device import Device, chosen

_HALT = 0x0B
_VALUE_BYTES = {0x03: 2, 0x04: 4, 0x07: 16}


class SimulatedRc522(Device):
    def __init__(self, baud: int = 115200) -> None:
        super().__init__(baud)
        self.sends_head = True
        self.fails_with_value = False
        self.halt_leaves_mode = True
        self._is_in_mode = self._is_selected = False
        self.handlers |= {
            0x00: (0, lambda data: self._field.switch(False)),
            0x01: (0, lambda data: self._field.switch(True)),
            0x02: (0, lambda data: self._field.switch(False)),
            0x03: (1, self._search),
            0x04: (0, self._anticollision),
            0x05: (4, self._select),
            0x06: (12, self._authenticate_selected),
            0x07: (1, lambda data: self._classic.read(data[0])),
            0x08: (17, self._write_block),
            0x09: (
                6,
                lambda d: chosen({0xC0: self._decrement, 0xC1: self._increment}, d[0])(d[1:]),
            ),
            0x0A: (2, self._copy_value),
            _HALT: (0, lambda data: self._field.halt()),
        }

    def answer(self, request: Request) -> bytes | None:
        greeting = MODE_TAKEN if request.enters_mode and not self._is_in_mode else b""
        self._is_in_mode |= request.enters_mode
        if not self._is_in_mode:
            return None
        try:
            frame = Reply(True, self._carry_out(request.command, request.data)).encode()
        except NakError:
            value = bytes(_VALUE_BYTES.get(request.command, 0) * self.fails_with_value)
            frame = Reply(False, value).encode()
        self._is_in_mode = not (request.command == _HALT and self.halt_leaves_mode)
        return greeting + (frame if self.sends_head else frame[1:])

    def _start(self) -> None:
        """The antenna is off until it is switched on."""
        self._is_in_mode = False

    def _new_decoder(self) -> RequestDecoder:
        return RequestDecoder()

    def _search(self, data: bytes) -> bytes:
        self._is_selected = False
        insist(self._field.search(wake_all=chosen({0x26: False, 0x52: True}, data[0])))
        return self._field.selected(SimulatedCard).atqa

    def _anticollision(self, data: bytes) -> bytes:
        uid = self._field.selected(SimulatedCard).uid.raw
        return uid if len(uid) == 4 else bytes([CASCADE_TAG]) + uid[:3]

    def _select(self, data: bytes) -> None:
        insist(data == self._anticollision(b""))
        self._is_selected = True

    def _authenticate_selected(self, data: bytes) -> None:
        insist(self._is_selected and data[8:] == self._classic.uid.raw)
        self._authenticate(data[0], data[1], data[2:8])
