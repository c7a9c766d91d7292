"""The simulated RC522 UART board."""

from tapgate.readers.framing.rc522 import MODE_TAKEN, Reply, Request, RequestDecoder
from tapgate.sim.cards.base import NakError, require
from tapgate.sim.device import WAKES_ALL, Device, look_up

_HALT = 0x0B
_DECREMENT = 0xC0
_INCREMENT = 0xC1
_REPLY_VALUE_BYTES = {0x03: 2, 0x04: 4, 0x07: 16}  # Search, anticollision and read.
"""The size of the value in a reply, for the commands whose reply has one."""


class SimulatedRc522(Device):
    """An RC522 board, which ignores requests until the host has put it in its normal mode.

    The board's documentation does not settle three behaviours, so a test can set each:
    `sends_head`, `fails_with_value` and `halt_leaves_mode`.
    """

    def __init__(self, baud: int = 115200) -> None:
        super().__init__(baud)
        self.sends_head = True
        """Whether a reply starts with the byte 7F."""
        self.fails_with_value = False
        """Whether a failure has zeros where the reply's value would be."""
        self.halt_leaves_mode = True
        """Whether halting a card also takes the board out of its normal mode."""
        self._is_in_normal_mode = False
        self._has_had_select = False
        # Each entry has the number of data bytes that the command takes, and its handler.
        self.handlers |= {
            0x00: (0, lambda data: self._field.switch(False)),  # Reset
            0x01: (0, lambda data: self._field.switch(True)),
            0x02: (0, lambda data: self._field.switch(False)),
            0x03: (1, self._search),
            0x04: (0, lambda data: self._first_cascade_level()),  # Anticollision
            0x05: (4, self._select),
            0x06: (12, self._authenticate_selected),
            0x07: (1, lambda data: self._classic.read(data[0])),
            0x08: (17, self._write_block),
            0x09: (6, self._change_value),
            0x0A: (2, self._copy_value),
            _HALT: (0, lambda data: self._field.halt()),
        }

    def answer(self, request: Request) -> bytes | None:
        acknowledgement = b""
        if not self._is_in_normal_mode:
            if not request.enters_mode:
                return None
            self._is_in_normal_mode = True
            acknowledgement = MODE_TAKEN
        frame = self._reply_to(request).encode()
        if not self.sends_head:
            frame = frame[1:]
        if request.command == _HALT and self.halt_leaves_mode:
            self._is_in_normal_mode = False
        return acknowledgement + frame

    def _reply_to(self, request: Request) -> Reply:
        try:
            return Reply(True, self._execute(request.command, request.data))
        except NakError:
            size = _REPLY_VALUE_BYTES.get(request.command, 0) if self.fails_with_value else 0
            return Reply(False, bytes(size))

    def _start(self) -> None:
        """Unlike the other models, leave the antenna off until the host switches it on."""
        self._is_in_normal_mode = False

    def _new_decoder(self) -> RequestDecoder:
        return RequestDecoder()

    def _search(self, data: bytes) -> bytes:
        self._has_had_select = False
        require(self._field.search(wake_all=look_up(WAKES_ALL, data[0])))
        return self._any_card.atqa

    def _select(self, data: bytes) -> None:
        require(data == self._first_cascade_level())
        self._has_had_select = True

    def _authenticate_selected(self, data: bytes) -> None:
        mode, block = data[:2]
        secret, uid = data[2:8], data[8:]
        require(self._has_had_select and uid == self._classic.uid.raw)
        self._authenticate(mode, block, secret)

    def _change_value(self, data: bytes) -> None:
        change = look_up({_DECREMENT: self._decrement, _INCREMENT: self._increment}, data[0])
        change(data[1:])
