"""The commands that the M102GPC and the 7941M3 share. Their codes are the manuals' own."""

from collections.abc import Callable, Iterable

from tapgate.readers._framing.addressed import AddressedDecoder, Reply, Request
from tapgate.sim._device import Device

_BAUDS = {1: 9600, 2: 14400, 3: 19200, 4: 28800, 5: 38400, 6: 57600, 7: 115200}
_FAILED = 0x01
_UNSUPPORTED = 0xA9

Handler = Callable[[bytes], bytes | None]
"""From a request's data to its reply's, or None for a failure."""


class AddressedDevice(Device):
    def __init__(self, baud: int, leds: Iterable[str], address: int, length_bytes: int) -> None:
        super().__init__(baud, leds=leds)
        self.address = address
        self._length_bytes = length_bytes
        (self._field,) = self.fields
        self._handlers: dict[int, Handler] = {
            0x05: self._switch_antenna,
            0x15: self._set_baud,
            0x29: self._halt,
            0x33: self._select_ultralight,
            0x3A: lambda data: b"" if data == b"A" else None,
            0x46: self._search,
        }

    def _new_decoder(self) -> AddressedDecoder:
        return AddressedDecoder()

    def _answer(self, request: Request | Reply) -> bytes | None:
        if not isinstance(request, Request) or request.length_bytes != self._length_bytes:
            return None
        if request.address not in (0x0000, self.address):
            return None
        handler = self._handlers.get(request.command)
        data = handler(request.data) if handler else None
        status = 0 if data is not None else _FAILED if handler else _UNSUPPORTED
        reply = Reply(self.address, request.command, status, data or b"", self._length_bytes)
        return reply.encode()

    def _switch_antenna(self, data: bytes) -> bytes | None:
        if len(data) != 1:
            return None
        self._field.switch(bool(data[0] & 1))
        return b""

    def _set_baud(self, data: bytes) -> bytes | None:
        if len(data) != 1 or data[0] not in _BAUDS:
            return None
        self.baud = _BAUDS[data[0]]
        return b""

    def _search(self, data: bytes) -> bytes | None:
        if data not in (b"\x26", b"\x52"):
            return None
        card = self._field.search(wake_all=data == b"\x52")
        return card.atqa if card else None

    def _select_ultralight(self, data: bytes) -> bytes | None:
        card = self._field.awake_card
        return card.uid.raw if card and len(card.uid.raw) == 7 else None

    def _halt(self, data: bytes) -> bytes | None:
        self._field.halt()
        return b""

    def _capacity(self) -> bytes:
        """What a select gives: a size code, which is not the SAK."""
        card = self._field.awake_card
        return b"\x20" if card and card.sak == 0x18 else b"\x08"
