"""The driver for the M102GPC, which is polled, either alone or by its address on an RS-485 bus.

Each poll is a request and then, if a card answers, anticollision. The commands that it shares with
the 7941M3 are in `addressed`. Its quirks:

- Anticollision returns a UID of any length, and also selects the card.
- The manual does not say whether a beep is answered when it starts or when it ends.
- A stored key opens only the sector that has its slot's number.
"""

from types import MappingProxyType

from tapgate.cards.card import Card, Family
from tapgate.cards.classic import BLOCK_BYTES, ClassicKey, blocks_of, sector_of
from tapgate.cards.type2 import PAGE_BYTES
from tapgate.readers.drivers.addressed import AddressedDriver
from tapgate.readers.drivers.card_abilities import APDU_SECONDS, WRITE_SECONDS, HasNtag, HasPps
from tapgate.readers.drivers.module_abilities import (
    HasBuzzer,
    HasIdentity,
    HasKeyStore,
    HasRestart,
    HasSam,
    encode_duration,
)
from tapgate.readers.framing.addressed import Command

# Bits of the ANTENNA command.
_FIELD_ON = 0b001
_RESET_CHIP = 0b100

_BLOCKS_PER_COMMAND = 3


class M102gpc(
    AddressedDriver, HasBuzzer, HasIdentity, HasRestart, HasKeyStore, HasSam, HasNtag, HasPps
):
    """Polls one M102GPC, and offers every command of its manual."""

    LEDS = ("led1", "led2")
    KEY_SLOTS = range(10)
    SLOT_IS_SECTOR = True
    SAM_SLOTS = range(6)
    SAM_BAUD_CODES = MappingProxyType({9600: 0, 38400: 1, 115200: 2})
    MAX_FAST_READ_PAGES = 15
    _LIGHT_CODES = MappingProxyType(
        {("led1", False): 0x00, ("led2", False): 0x01, ("led2", True): 0x02, ("led1", True): 0x03}
    )
    _MARKER = (Command.VERSION, b"")

    def take_turn(self) -> None:
        self._next_cycle()
        self._reader.found(self.select(Family.ISO14443A))

    def select(self, family: Family) -> Card | None:
        atqa = self.request()
        return self.anticollision(atqa) if atqa else None

    def beep(self, milliseconds: int) -> None:
        request = self._make_request(Command.BEEP, encode_duration(milliseconds))
        status = self.conversation.ask(request, busy_seconds=milliseconds / 1000).status
        self.conversation.check_reply(Command.BEEP, status)

    def identity(self) -> dict[str, object]:
        return {
            "firmware": ".".join(map(str, self._execute(Command.VERSION))),
            "serial_number": self._execute(Command.SERIAL_NUMBER).hex().upper(),
            "address": int.from_bytes(self._execute(Command.GET_ADDRESS, size=2)),
        }

    def set_address(self, address: int) -> None:
        """Give the module a new address, which it keeps without power.

        The reply comes from the new address, so this may raise NoReplyError even on success.
        """
        self._execute(Command.SET_ADDRESS, address.to_bytes(2))

    def restart(self) -> None:
        """Reset the module's reader chip. The rest of the module keeps running."""
        self._execute(Command.ANTENNA, bytes([_FIELD_ON | _RESET_CHIP]))

    def limit_command_time(self, milliseconds: int) -> None:
        """Set the time limit that the module itself applies to carrying out a command."""
        self._execute(Command.ANTENNA, bytes([_FIELD_ON]) + milliseconds.to_bytes(2))

    def store_key(self, slot: int, secret: bytes) -> None:
        self._execute(Command.STORE_KEY, bytes([slot]) + secret, work_seconds=WRITE_SECONDS)

    def authenticate(self, card: Card, block: int, key: ClassicKey) -> None:
        if key.slot is None:
            super().authenticate(card, block, key)
        else:
            self._execute(Command.AUTHENTICATE_STORED, bytes([key.type.command, key.slot]))

    def read_blocks(self, blocks: range) -> bytes:
        if len(blocks) < _BLOCKS_PER_COMMAND:
            return super().read_blocks(blocks)
        size = _BLOCKS_PER_COMMAND * BLOCK_BYTES
        data = self._execute(Command.READ_THREE_BLOCKS, bytes([blocks[0]]), size=size)
        return data + self.read_blocks(blocks[_BLOCKS_PER_COMMAND:])

    def write_blocks(self, first: int, data: bytes) -> None:
        # One command can write all three data blocks of a small sector, except in sector 0.
        blocks = range(first, first + len(data) // BLOCK_BYTES)
        data_blocks = blocks_of(sector_of(first))[:-1]
        if first != 0 and blocks == data_blocks and len(blocks) == _BLOCKS_PER_COMMAND:
            seconds = _BLOCKS_PER_COMMAND * WRITE_SECONDS
            self._execute(Command.WRITE_THREE_BLOCKS, bytes([first]) + data, work_seconds=seconds)
        else:
            super().write_blocks(first, data)

    def fast_read(self, pages: range) -> bytes:
        first_and_last = bytes([pages[0], pages[-1]])
        return self._execute(Command.FAST_READ, first_and_last, size=PAGE_BYTES * len(pages))

    def tag_version(self) -> bytes:
        return self._execute(Command.TAG_VERSION, size=8)

    def give_password(self, password: bytes) -> bytes:
        return self._execute(Command.TAG_PASSWORD, password, size=2)

    def read_counter(self) -> int:
        return int.from_bytes(self._execute(Command.TAG_COUNTER, size=3), "little")

    def read_signature(self) -> bytes:
        return self._execute(Command.TAG_SIGNATURE, size=32)

    def select_sector(self, sector: int) -> None:
        self._execute(Command.TAG_SECTOR, bytes([sector]))

    def change_rate(self, kilobits: int) -> None:
        self._execute(Command.PPS, bytes([0, self.BIT_RATES_KBPS.index(kilobits)]))

    def deselect(self) -> None:
        # Old firmware refuses this command. Cutting the field releases the card as well.
        if self._ask(Command.DESELECT).status:
            self.reset_cards()

    def reset_sam(self, slot: int, baud: int) -> bytes:
        mode = (slot << 4) | self.SAM_BAUD_CODES[baud]
        return self._execute(Command.RESET_SAM, bytes([mode]), work_seconds=APDU_SECONDS)

    def exchange_with_sam(self, slot: int, apdu: bytes) -> bytes:
        return self._execute(Command.SAM_APDU, bytes([slot]) + apdu, work_seconds=APDU_SECONDS)

    def reset_only_sam(self, baud: int) -> bytes:
        """Reset the SAM with the manual's older commands, which support a single slot."""
        self._execute(Command.OLD_SAM_RATE, bytes([self.SAM_BAUD_CODES[baud]]))
        return self._execute(Command.OLD_RESET_SAM, work_seconds=APDU_SECONDS)

    def exchange_with_only_sam(self, apdu: bytes) -> bytes:
        return self._execute(Command.OLD_SAM_APDU, apdu, work_seconds=APDU_SECONDS)
