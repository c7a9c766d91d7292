"""The simulated RFID2 reader module."""

from tapgate.cards.card import Family
from tapgate.cards.classic import BLOCK_BYTES
from tapgate.readers.framing.rfid2 import Reply, Request, RequestDecoder
from tapgate.sim.cards.base import NakError, require
from tapgate.sim.cards.classic import KEY_BYTES
from tapgate.sim.cards.smart import SAM_RESET_BAUD, Sam, TypeBCard
from tapgate.sim.device import (
    ANY_SIZE,
    NEVER,
    BadParameterError,
    Device,
    Handler,
    UnknownCommandError,
    look_up,
)

# What the codes in requests stand for.
_BAUDS = (115200, 57600, 38400, 19200, 9600, 2400, 1200)
_SAM_RESET_BAUDS = (9600, 19200, 38400, 57600, 115200)
_SAM_PPS_BAUDS = {0: 9600, 1: 19200, 2: 38400, 4: 55800, 5: 57600}
_FAMILIES = (Family.ISO14443A, Family.ISO14443B)
_WAKES_ALL = (True, False)
_THREE_BITS = range(8)
_KEY_SLOTS = range(32)

# The statuses of a reply.
_OK = 0x00
_UNKNOWN_COMMAND = 0x02
_BAD_PARAMETER = 0x03
_READ_FAULT = 0x11
_NO_CARD = 0x14

# The bits of the mode.
_FIELD_ON = 0b001
_AUTO_SEARCH = 0b010
_ANTENNA_2 = 0b100

_SEARCH_COMMANDS = {Family.ISO14443A: 0x71, Family.ISO14443B: 0x95}
_FACTORY_SEARCH_INTERVAL_SECONDS = 0.1
_FIRMWARE_BLOCK_BYTES = 128
_PRODUCT = b"RFID2SIM" + bytes.fromhex("00010000") + bytes(16)
_SERIAL_NUMBER = b"\x00\x00\x00\x01"


class SimulatedRfid2(Device):
    """An RFID2, with two antennas, three LEDs, a buzzer and two SAMs.

    In auto-search mode it searches by itself at an interval, and sends the result of every search
    that finds a card. It has no command to authenticate: each Classic command carries its key.
    """

    def __init__(self, baud: int = 115200) -> None:
        super().__init__(baud, antennas=(1, 2), leds=("red", "green", "blue"))
        self.sams = {1: Sam(), 2: Sam()}
        self.firmware = bytearray()
        """The firmware image that the host has sent so far."""
        # Each entry has the number of data bytes that the command takes, and its handler.
        self.handlers |= {
            0x01: (0, lambda data: _PRODUCT),
            0x02: (0, lambda data: _SERIAL_NUMBER),
            0x03: (1, lambda data: self._set_mode(look_up(_THREE_BITS, data[0]))),
            0x04: (1, self._go_idle),
            0x05: (1, self._set_leds),
            0x06: (1, self._beep),
            0x07: (0, lambda data: self.power(True)),  # Restart
            0x08: (1, self._set_baud),
            0x09: (1, self._allow_several_cards),
            0x0F: (2 + _FIRMWARE_BLOCK_BYTES, self._receive_firmware_block),
            0x70: (1, self._set_search_interval),
            0x71: (1, lambda data: self._search_on_request(Family.ISO14443A, data)),
            0x72: (8, self._with_key(lambda data: self._read_blocks(data[0], 1))),
            0x73: (8, self._with_key(self._read_four_blocks, blocks_per_unit=4)),
            0x74: (9, self._with_key(lambda data: self._read_blocks(*data), address_bytes=2)),
            0x75: (24, self._with_key(self._write_block)),
            0x76: (ANY_SIZE, self._with_key(self._write_counted_blocks, address_bytes=2)),
            0x77: (12, self._with_key(self._create_and_return_value)),
            0x78: (8, self._with_key(self._read_value)),
            0x79: (12, self._with_key(self._increment)),
            0x7A: (12, self._with_key(self._decrement)),
            0x7B: (9, self._with_key(self._copy_value, address_bytes=2)),
            0x7C: (1, lambda data: self._field.halt()),
            0x7D: (7, lambda data: self._store_key(_KEY_SLOTS, data)),
            0x7E: (1, lambda data: self._smart_card.activate()),
            0x7F: (ANY_SIZE, lambda data: self._smart_card.exchange(data)),
            0x80: (1, lambda data: self._tag.read(data[0])),
            0x81: (5, self._write_page),
            0x90: (2, self._set_sam_reset_baud),
            0x91: (1, self._reset_sam),
            0x92: (2, self._change_sam_baud),
            0x93: (ANY_SIZE, lambda data: self._sam(data[0]).exchange(data[1:])),
            0x94: (1, self._set_family),
            0x95: (3, lambda data: self._search_on_request(Family.ISO14443B, data)),
            0x96: (4, self._halt_type_b),
        }
        self._start()

    @property
    def is_searching(self) -> bool:
        """Whether the module is in auto-search mode."""
        return self.next_tick_at != NEVER

    def act(self, now: float, host_is_listening: bool) -> list[bytes]:
        """Run one automatic search, and report the card that it finds."""
        self.next_tick_at = now + self._search_interval_seconds
        self._auto_search_result = self._search(self._family, wake_all=True)
        if not self._auto_search_result:
            return []
        return [Reply(_SEARCH_COMMANDS[self._family], _OK, self._auto_search_result).encode()]

    def answer(self, request: Request) -> bytes:
        if self.is_idle:
            self._start()  # Any command wakes an idle module, in its factory mode.
        data = b""
        try:
            data = self._execute(request.command, request.data)
            status = _OK
        except UnknownCommandError:
            status = _UNKNOWN_COMMAND
        except BadParameterError:
            status = _BAD_PARAMETER
        except NakError:
            status = _NO_CARD if request.command in _SEARCH_COMMANDS.values() else _READ_FAULT
        return Reply(request.command, status, data, request.resend).encode()

    def _start(self) -> None:
        self.is_idle = False
        self.allows_several_cards = True
        self._search_interval_seconds = _FACTORY_SEARCH_INTERVAL_SECONDS
        self._family = Family.ISO14443A
        self._auto_search_result = b""
        self._sam_reset_bauds: dict[int, int] = {}
        self._set_mode(_FIELD_ON)

    def _new_decoder(self) -> RequestDecoder:
        return RequestDecoder()

    # Classic cards.

    def _with_key(
        self, handler: Handler, *, address_bytes: int = 1, blocks_per_unit: int = 1
    ) -> Handler:
        """Wrap the handler of a Classic command, so that it first authenticates.

        The request's data is a key identifier, an address, the key, and any contents. `handler`
        gets the address and the contents. The address's first byte is the first block, in units of
        `blocks_per_unit`. A second byte is a count, or a target block.
        """
        key_start = 1 + address_bytes
        key_end = key_start + KEY_BYTES

        def authenticate_and_handle(data: bytes) -> bytes | None:
            # The module's automatic searches would get between the steps.
            require(not self.is_searching)
            block = blocks_per_unit * data[1]
            self._authenticate_by_identifier(data[0], block, data[key_start:key_end])
            return handler(data[1:key_start] + data[key_end:])

        return authenticate_and_handle

    def _read_four_blocks(self, data: bytes) -> bytes:
        return self._read_blocks(4 * data[0], 4)

    def _write_counted_blocks(self, data: bytes) -> None:
        first, count = data[:2]
        contents = data[2:]
        require(len(contents) == count * BLOCK_BYTES)
        self._write_blocks(bytes([first]) + contents)

    def _create_and_return_value(self, data: bytes) -> bytes:
        self._create_value(data)
        return self._classic.block(data[0])

    # Searches.

    def _search_on_request(self, family: Family, data: bytes) -> bytes:
        """Search for the host. In auto-search mode, repeat the latest automatic result instead."""
        wake_all = look_up(_WAKES_ALL, data[0])
        result = self._auto_search_result if self.is_searching else self._search(family, wake_all)
        require(result)
        return result

    def _search(self, family: Family, wake_all: bool) -> bytes:
        """Return a type A card's ATQA, SAK and UID, a type B card's ATQB, or b"" for no card."""
        if family is not self._family:
            return b""
        card = self._field.search(wake_all, family)
        if not card:
            return b""
        if isinstance(card, TypeBCard):
            card.activate()
            return card.atqb
        return card.atqa + bytes([card.sak]) + card.uid.raw

    def _halt_type_b(self, pupi: bytes) -> None:
        require(self._field.selected(TypeBCard).atqb[1:5] == pupi)
        self._field.halt()

    # The module's own settings.

    def _set_mode(self, mode: int) -> None:
        antenna = 2 if mode & _ANTENNA_2 else 1
        self._use_antenna(self.fields[antenna], on=bool(mode & _FIELD_ON))
        self.next_tick_at = 0 if mode & _AUTO_SEARCH else NEVER

    def _go_idle(self, data: bytes) -> None:
        self._set_mode(0)
        self.is_idle = True

    def _set_leds(self, data: bytes) -> None:
        bits = look_up(_THREE_BITS, data[0])
        for position, led in enumerate(self.leds):
            self._set_led(led, bool(bits & (1 << position)))

    def _set_baud(self, data: bytes) -> None:
        self.baud = look_up(_BAUDS, data[0])

    def _allow_several_cards(self, data: bytes) -> None:
        self.allows_several_cards = look_up((False, True), data[0])

    def _receive_firmware_block(self, data: bytes) -> None:
        """Append a block to `firmware`. Blocks are numbered from 1, and must come in order."""
        number = int.from_bytes(data[:2])
        if number == 1:
            self.firmware.clear()
        require(len(self.firmware) == _FIRMWARE_BLOCK_BYTES * (number - 1))
        self.firmware += data[2:]

    def _set_search_interval(self, data: bytes) -> None:
        hundredths_of_a_second = max(data[0], 1)
        self._search_interval_seconds = hundredths_of_a_second / 100

    def _set_family(self, data: bytes) -> None:
        self._family = look_up(_FAMILIES, data[0])

    # SAMs.

    def _set_sam_reset_baud(self, data: bytes) -> None:
        slot, code = data
        self._sam_reset_bauds[slot] = look_up(_SAM_RESET_BAUDS, code)

    def _reset_sam(self, data: bytes) -> bytes:
        slot = data[0]
        return self._sam(slot).reset(self._sam_reset_bauds.get(slot, SAM_RESET_BAUD))

    def _change_sam_baud(self, data: bytes) -> None:
        slot, code = data
        self._sam(slot).change_baud(look_up(_SAM_PPS_BAUDS, code))
