"""The RFID2. In auto-search it sends the result of every search that finds a card."""

from collections.abc import Callable

from tapgate.readers._framing.rfid2 import Reply, Request, RequestDecoder
from tapgate.sim._device import NEVER, Device

_BAUDS = (115200, 57600, 38400, 19200, 9600)
_OK, _INVALID_COMMAND, _BAD_PARAMETER, _NO_CARD = 0x00, 0x02, 0x03, 0x14
_SEARCH = 0x71
_FACTORY_INTERVAL_SECONDS = 0.1
_IDENTITIES = {0x01: b"RFID2SIM" + bytes.fromhex("00010000") + bytes(16), 0x02: b"\x00\x00\x00\x01"}


class SimulatedRfid2(Device):
    def __init__(self, baud: int = 115200) -> None:
        super().__init__(baud, antennas=2, leds=("red", "green", "blue"))
        # Each setting has one byte, and takes the values given here.
        self._settings: dict[int, tuple[Callable[[int], None], range]] = {
            0x03: (self._set_mode, range(8)),
            0x05: (self._set_leds, range(8)),
            0x06: (self._beep, range(256)),
            0x08: (self._set_baud, range(len(_BAUDS))),
            0x70: (self._set_interval, range(256)),
            0x94: (self._set_family, range(2)),
        }
        self._start()

    def act(self, now: float, is_heard: bool) -> list[bytes]:
        self.due = now + self._interval
        self._last_result = self._search(wake_all=True)
        return [Reply(_SEARCH, _OK, self._last_result).encode()] if self._last_result else []

    def _start(self) -> None:
        self._interval = _FACTORY_INTERVAL_SECONDS
        self._reads_type_a = True
        self._last_result = b""
        self._set_mode(0b001)

    def _new_decoder(self) -> RequestDecoder:
        return RequestDecoder()

    def _answer(self, request: Request) -> bytes:
        status, data = self._carry_out(request.command, request.data)
        return Reply(request.command, status, data, request.resend).encode()

    def _carry_out(self, command: int, data: bytes) -> tuple[int, bytes]:
        if command in _IDENTITIES:
            return _OK, _IDENTITIES[command]
        if command == _SEARCH:
            if data not in (b"\x00", b"\x01"):
                return _BAD_PARAMETER, b""
            is_searching = self.due != NEVER
            found = self._last_result if is_searching else self._search(data == b"\x00")
            return _OK if found else _NO_CARD, found
        if command not in self._settings:
            return _INVALID_COMMAND, b""
        apply, allowed = self._settings[command]
        if len(data) != 1 or data[0] not in allowed:
            return _BAD_PARAMETER, b""
        apply(data[0])
        return _OK, b""

    def _search(self, wake_all: bool) -> bytes:
        card = self._field.search(wake_all) if self._reads_type_a else None
        return card.atqa + bytes([card.sak]) + card.uid.raw if card else b""

    def _set_mode(self, mode: int) -> None:
        self._field = self.fields[mode >> 2]
        for field in self.fields:
            field.switch(field is self._field and bool(mode & 0b001))
        self.due = 0 if mode & 0b010 else NEVER

    def _set_leds(self, bits: int) -> None:
        for bit, led in enumerate(self.leds):
            self._light(led, bool(bits >> bit & 1))

    def _set_baud(self, code: int) -> None:
        self.baud = _BAUDS[code]

    def _set_interval(self, tens_of_milliseconds: int) -> None:
        self._interval = max(tens_of_milliseconds, 1) / 100

    def _set_family(self, family: int) -> None:
        self._reads_type_a = family == 0
