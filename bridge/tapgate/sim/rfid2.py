"""The RFID2. In auto-search it sends the result of every search that finds a card."""

from collections.abc import Callable

from tapgate.cards.card import Family
from tapgate.readers.framing.rfid2 import Reply, Request, RequestDecoder
from tapgate.sim.cards.base import NakError, insist
from tapgate.sim.cards.smart import Sam, TypeBCard
from tapgate.sim.device import (
    ANY_SIZE,
    NEVER,
    BadParameterError,
    Device,
    UnknownCommandError,
    chosen,
)

_BAUDS = (115200, 57600, 38400, 19200, 9600, 2400, 1200)
_SAM_BAUDS = (9600, 19200, 38400, 57600, 115200)
_SAM_PPS_BAUDS = {0: 9600, 1: 19200, 2: 38400, 4: 55800, 5: 57600}
_STATUSES = {UnknownCommandError: 0x02, BadParameterError: 0x03}
_OK, _READ_FAULT, _NO_CARD = 0x00, 0x11, 0x14
_SEARCHES = {Family.ISO14443A: 0x71, Family.ISO14443B: 0x95}
_FACTORY_INTERVAL_SECONDS = 0.1


class SimulatedRfid2(Device):
    def __init__(self, baud: int = 115200) -> None:
        super().__init__(baud, antennas=(1, 2), leds=("red", "green", "blue"))
        self.sams = {1: Sam(), 2: Sam()}
        self.firmware = bytearray()
        keyed = self._keyed
        self.handlers |= {
            0x01: (0, lambda data: b"RFID2SIM" + bytes.fromhex("00010000") + bytes(16)),
            0x02: (0, lambda data: b"\x00\x00\x00\x01"),
            0x03: (1, lambda data: self._set_mode(chosen(range(8), data[0]))),
            0x04: (1, self._go_idle),
            0x05: (1, self._set_leds),
            0x06: (1, self._beep),
            0x07: (0, lambda data: self.power(True)),
            0x08: (1, self._set_baud),
            0x09: (1, self._allow_several_cards),
            0x0F: (130, self._take_firmware),
            0x70: (1, self._set_interval),
            0x71: (1, lambda data: self._asked_search(Family.ISO14443A, data)),
            0x72: (8, keyed(1, lambda data: self._read_blocks(data[0], 1))),
            0x73: (8, keyed(1, lambda data: self._read_blocks(4 * data[0], 4), scale=4)),
            0x74: (9, keyed(2, lambda data: self._read_blocks(*data))),
            0x75: (24, keyed(1, self._write_block)),
            0x76: (ANY_SIZE, keyed(2, self._write_counted_blocks)),
            0x77: (12, keyed(1, self._create_and_show_value)),
            0x78: (8, keyed(1, self._read_value)),
            0x79: (12, keyed(1, self._increment)),
            0x7A: (12, keyed(1, self._decrement)),
            0x7B: (9, keyed(2, self._copy_value)),
            0x7C: (1, lambda data: self._field.halt()),
            0x7D: (7, lambda data: self._store_key(range(32), data)),
            0x7E: (1, lambda data: self._smart_card.activate()),
            0x7F: (ANY_SIZE, lambda data: self._smart_card.exchange(data)),
            0x80: (1, lambda data: self._tag.read(data[0])),
            0x81: (5, self._write_page),
            0x90: (2, self._set_sam_baud),
            0x91: (1, lambda data: self._sam(data[0]).reset(self._sam_bauds.get(data[0], 9600))),
            0x92: (2, lambda data: self._sam(data[0]).change_baud(chosen(_SAM_PPS_BAUDS, data[1]))),
            0x93: (ANY_SIZE, lambda data: self._sam(data[0]).exchange(data[1:])),
            0x94: (1, self._set_family),
            0x95: (3, lambda data: self._asked_search(Family.ISO14443B, data)),
            0x96: (4, self._halt_b),
        }
        self._start()

    @property
    def is_searching(self) -> bool:
        return self.due != NEVER

    def act(self, now: float, is_heard: bool) -> list[bytes]:
        self.due = now + self._interval
        self._last_result = found = self._search(self._family, wake_all=True)
        return [Reply(_SEARCHES[self._family], _OK, found).encode()] if found else []

    def answer(self, request: Request) -> bytes:
        if self.is_idle:
            self._start()
        try:
            status, data = _OK, self._carry_out(request.command, request.data)
        except NakError as error:
            usual = _NO_CARD if request.command in _SEARCHES.values() else _READ_FAULT
            status, data = _STATUSES.get(type(error), usual), b""
        return Reply(request.command, status, data, request.resend).encode()

    def _start(self) -> None:
        self.is_idle = False
        self.allows_several_cards = True
        self._interval = _FACTORY_INTERVAL_SECONDS
        self._family = Family.ISO14443A
        self._last_result = b""
        self._sam_bauds: dict[int, int] = {}
        self._set_mode(0b001)

    def _new_decoder(self) -> RequestDecoder:
        return RequestDecoder()

    def _keyed(
        self, numbers: int, handle: Callable[[bytes], bytes | None], scale: int = 1
    ) -> Callable[[bytes], bytes | None]:
        """For data that is a key's identifier, so many numbers, the key, and then the rest."""

        def authenticate_and_handle(data: bytes) -> bytes | None:
            # Its own searches would get between the steps.
            insist(not self.is_searching)
            key_end = 1 + numbers + 6
            self._authenticate_as_identified(data[0], scale * data[1], data[1 + numbers : key_end])
            return handle(data[1 : 1 + numbers] + data[key_end:])

        return authenticate_and_handle

    def _write_counted_blocks(self, data: bytes) -> None:
        insist(len(data) == 2 + 16 * data[1])
        self._write_blocks(data[:1] + data[2:])

    def _create_and_show_value(self, data: bytes) -> bytes:
        self._create_value(data)
        return self._classic.block(data[0])

    def _asked_search(self, family: Family, data: bytes) -> bytes:
        wake_all = chosen((True, False), data[0])
        found = self._last_result if self.is_searching else self._search(family, wake_all)
        insist(found)
        return found

    def _search(self, family: Family, wake_all: bool) -> bytes:
        card = self._field.search(wake_all, family) if family is self._family else None
        if isinstance(card, TypeBCard):
            card.activate()
            return card.atqb
        return card.atqa + bytes([card.sak]) + card.uid.raw if card else b""

    def _halt_b(self, data: bytes) -> None:
        insist(self._field.selected(TypeBCard).atqb[1:5] == data)
        self._field.halt()

    def _set_mode(self, mode: int) -> None:
        self._tune(self.fields[1 + (mode >> 2)], bool(mode & 0b001))
        self.due = 0 if mode & 0b010 else NEVER

    def _go_idle(self, data: bytes) -> None:
        self._set_mode(0)
        self.is_idle = True

    def _set_leds(self, data: bytes) -> None:
        for bit, led in enumerate(self.leds):
            self._light(led, bool(chosen(range(8), data[0]) >> bit & 1))

    def _set_baud(self, data: bytes) -> None:
        self.baud = chosen(_BAUDS, data[0])

    def _allow_several_cards(self, data: bytes) -> None:
        self.allows_several_cards = chosen((False, True), data[0])

    def _take_firmware(self, data: bytes) -> None:
        number = int.from_bytes(data[:2])
        if number == 1:
            self.firmware.clear()
        insist(len(self.firmware) == 128 * (number - 1))
        self.firmware += data[2:]

    def _set_interval(self, data: bytes) -> None:
        self._interval = max(data[0], 1) / 100

    def _set_family(self, data: bytes) -> None:
        self._family = chosen(list(_SEARCHES), data[0])

    def _set_sam_baud(self, data: bytes) -> None:
        self._sam_bauds[data[0]] = chosen(_SAM_BAUDS, data[1])
