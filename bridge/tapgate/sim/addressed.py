"""The base class of the simulated M102GPC and 7941M3, with the commands that they share.

Their frames carry a module's address, so that several modules can share one line.
"""

from collections.abc import Iterable

from tapgate.readers.framing.addressed import AddressedDecoder, Reply, Request
from tapgate.sim.cards.base import NakError, require
from tapgate.sim.cards.tag import Tag
from tapgate.sim.device import ANY_SIZE, WAKES_ALL, Device, UnknownCommandError, look_up

_BAUDS = {1: 9600, 2: 14400, 3: 19200, 4: 28800, 5: 38400, 6: 57600, 7: 115200}
_ANY_ADDRESS = 0x0000
_CLASSIC_4K_SAK = 0x18

# The statuses of a reply.
_OK = 0x00
_FAILED = 0x01
_UNSUPPORTED = 0xA9


class AddressedDevice(Device):
    """A module that answers only requests to its own address, or to address 0."""

    def __init__(self, baud: int, leds: Iterable[str], address: int, length_bytes: int) -> None:
        """`length_bytes` is the size of a frame's length field. Other frames are ignored."""
        super().__init__(baud, leds=leds)
        self.address = address
        self._length_bytes = length_bytes
        # Each entry has the number of data bytes that the command takes, and its handler.
        self.handlers |= {
            0x05: (1, lambda data: self._field.switch(bool(data[0] & 1))),
            0x15: (1, self._set_baud),
            0x29: (0, lambda data: self._field.halt()),
            0x33: (0, self._select_ultralight),
            0x35: (5, self._write_page),
            0x3A: (1, self._set_card_family),
            0x46: (1, self._search),
            0x4A: (8, lambda data: self._authenticate(data[0], data[1], data[2:])),
            0x4B: (1, self._read_block_or_pages),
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
        if request.address not in (_ANY_ADDRESS, self.address):
            return None
        data = b""
        try:
            data = self._execute(request.command, request.data)
            status = _OK
        except UnknownCommandError:
            status = _UNSUPPORTED
        except NakError:
            status = _FAILED
        return Reply(self.address, request.command, status, data, self._length_bytes).encode()

    def _new_decoder(self) -> AddressedDecoder:
        return AddressedDecoder()

    def _set_baud(self, data: bytes) -> None:
        self.baud = look_up(_BAUDS, data[0])

    def _set_card_family(self, data: bytes) -> None:
        """Accept only type A, because these modules read no other family."""
        require(data == b"A")

    def _search(self, data: bytes) -> bytes:
        require(self._field.search(wake_all=look_up(WAKES_ALL, data[0])))
        return self._any_card.atqa

    def _select_ultralight(self, data: bytes) -> bytes:
        uid = self._any_card.uid.raw
        require(len(uid) == 7)
        return uid

    def _read_block_or_pages(self, data: bytes) -> bytes:
        if isinstance(self._any_card, Tag):
            return self._tag.read(data[0])
        return self._classic.read(data[0])

    def _activate(self, data: bytes) -> bytes:
        """Search again, and activate the card for APDUs. Return its UID and its ATS."""
        self._search(data)
        return self._any_card.uid.raw + self._smart_card.activate()

    def _capacity_code(self) -> bytes:
        """Return the reply to a select: a code for the card's size, which is not its SAK."""
        card = self._field.selected_card
        return b"\x20" if card and card.sak == _CLASSIC_4K_SAK else b"\x08"
