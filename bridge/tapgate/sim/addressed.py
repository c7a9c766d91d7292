"""The commands that the M102GPC and the 7941M3 share. Their codes are the manuals' own."""

from collections.abc import Iterable

from tapgate.readers.framing.addressed import AddressedDecoder, Reply, Request
from tapgate.sim.cards.base import NakError, SimulatedCard, insist
from tapgate.sim.cards.tag import Tag
from tapgate.sim.device import ANY_SIZE, Device, UnknownCommandError, chosen

_BAUDS = {1: 9600, 2: 14400, 3: 19200, 4: 28800, 5: 38400, 6: 57600, 7: 115200}
_FAILED = 0x01
_UNSUPPORTED = 0xA9


class AddressedDevice(Device):
    def __init__(self, baud: int, leds: Iterable[str], address: int, length_bytes: int) -> None:
        super().__init__(baud, leds=leds)
        self.address = address
        self._length_bytes = length_bytes
        self.handlers |= {
            0x05: (1, lambda data: self._field.switch(bool(data[0] & 1))),
            0x15: (1, self._set_baud),
            0x29: (0, lambda data: self._field.halt()),
            0x33: (0, self._select_ultralight),
            0x35: (5, self._write_page),
            0x3A: (1, lambda data: insist(data == b"A")),
            0x46: (1, self._search),
            0x4A: (8, lambda data: self._authenticate(data[0], data[1], data[2:])),
            0x4B: (1, self._read),
            0x4C: (17, self._write_block),
            0x4D: (5, self._create_value),
            0x4E: (1, self._read_value),
            0x4F: (5, self._decrement),
            0x50: (5, self._increment),
            0x51: (1, lambda data: self._classic.restore(data[0])),
            0x52: (1, lambda data: self._classic.transfer(data[0])),
            0x53: (1, self._activate),
            0x54: (ANY_SIZE, lambda data: self._smart_card.exchange(data)),
        }

    def answer(self, request: Request | Reply) -> bytes | None:
        if not isinstance(request, Request) or request.length_bytes != self._length_bytes:
            return None
        if request.address not in (0x0000, self.address):
            return None
        try:
            status, data = 0, self._carry_out(request.command, request.data)
        except NakError as error:
            status, data = _UNSUPPORTED if isinstance(error, UnknownCommandError) else _FAILED, b""
        return Reply(self.address, request.command, status, data, self._length_bytes).encode()

    def _new_decoder(self) -> AddressedDecoder:
        return AddressedDecoder()

    def _set_baud(self, data: bytes) -> None:
        self.baud = chosen(_BAUDS, data[0])

    def _search(self, data: bytes) -> bytes:
        insist(self._field.search(wake_all=chosen({0x26: False, 0x52: True}, data[0])))
        return self._awake.atqa

    @property
    def _awake(self) -> SimulatedCard:
        return self._field.selected(SimulatedCard)

    def _select_ultralight(self, data: bytes) -> bytes:
        insist(len(self._awake.uid.raw) == 7)
        return self._awake.uid.raw

    def _read(self, data: bytes) -> bytes:
        return (self._tag if isinstance(self._awake, Tag) else self._classic).read(data[0])

    def _activate(self, data: bytes) -> bytes:
        self._search(data)
        return self._awake.uid.raw + self._smart_card.activate()

    def _capacity(self) -> bytes:
        """What a select gives: a size code, which is not the SAK."""
        card = self._field.awake_card
        return b"\x20" if card and card.sak == 0x18 else b"\x08"
