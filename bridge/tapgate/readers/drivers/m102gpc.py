"""The M102GPC: polled with request and anticollision, alone or by address on an RS-485 line.

- Anticollision returns a UID of any length, and selects the card too.
- The manual does not say whether a beep is answered when it starts or when it ends.
- A stored key belongs to the sector with its slot's number.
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
    tens_of_milliseconds,
)
from tapgate.readers.framing.addressed import Command

_RESET_CHIP = 0b101
_RUN = 3


class M102gpc(
    AddressedDriver, HasBuzzer, HasIdentity, HasRestart, HasKeyStore, HasSam, HasNtag, HasPps
):
    LEDS = ("led1", "led2")
    KEY_SLOTS = range(10)
    SLOT_IS_SECTOR = True
    SAM_SLOTS = range(6)
    SAM_BAUD_CODES = MappingProxyType({9600: 0, 38400: 1, 115200: 2})
    MOST_FAST_PAGES = 15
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
        request = self._frame(Command.BEEP, tens_of_milliseconds(milliseconds))
        status = self.conversation.ask(request, milliseconds / 1000).status
        self.conversation.accept(Command.BEEP, status)

    def identity(self) -> dict[str, object]:
        return {
            "firmware": ".".join(map(str, self._order(Command.VERSION))),
            "serial_number": self._order(Command.SERIAL_NUMBER).hex().upper(),
            "address": int.from_bytes(self._order(Command.GET_ADDRESS, size=2)),
        }

    def set_address(self, address: int) -> None:
        """The module keeps it. The reply comes from the new address, so it may go unheard."""
        self._order(Command.SET_ADDRESS, address.to_bytes(2))

    def restart(self) -> None:
        """Only its reader chip."""
        self._order(Command.ANTENNA, bytes([_RESET_CHIP]))

    def limit_command_time(self, milliseconds: int) -> None:
        self._order(Command.ANTENNA, b"\x01" + milliseconds.to_bytes(2))

    def store_key(self, slot: int, secret: bytes) -> None:
        self._order(Command.STORE_KEY, bytes([slot]) + secret, seconds=WRITE_SECONDS)

    def authenticate(self, card: Card, block: int, key: ClassicKey) -> None:
        if key.slot is None:
            super().authenticate(card, block, key)
        else:
            self._order(Command.AUTHENTICATE_STORED, bytes([key.type.command, key.slot]))

    def read_blocks(self, blocks: range) -> bytes:
        if len(blocks) < _RUN:
            return super().read_blocks(blocks)
        run = self._order(Command.READ_THREE_BLOCKS, bytes([blocks[0]]), size=_RUN * BLOCK_BYTES)
        return run + self.read_blocks(blocks[_RUN:])

    def write_blocks(self, first: int, data: bytes) -> None:
        """One command writes the data blocks of a small sector, other than the first."""
        sector = blocks_of(sector_of(first))
        if first and first == sector.start and len(data) // BLOCK_BYTES == _RUN == len(sector) - 1:
            self._order(
                Command.WRITE_THREE_BLOCKS, bytes([first]) + data, seconds=3 * WRITE_SECONDS
            )
        else:
            super().write_blocks(first, data)

    def fast_read(self, pages: range) -> bytes:
        ends = bytes([pages[0], pages[-1]])
        return self._order(Command.FAST_READ, ends, size=PAGE_BYTES * len(pages))

    def tag_version(self) -> bytes:
        return self._order(Command.TAG_VERSION, size=8)

    def give_password(self, password: bytes) -> bytes:
        return self._order(Command.TAG_PASSWORD, password, size=2)

    def read_counter(self) -> int:
        return int.from_bytes(self._order(Command.TAG_COUNTER, size=3), "little")

    def read_signature(self) -> bytes:
        return self._order(Command.TAG_SIGNATURE, size=32)

    def select_sector(self, sector: int) -> None:
        self._order(Command.TAG_SECTOR, bytes([sector]))

    def change_rate(self, kilobits: int) -> None:
        self._order(Command.PPS, bytes([0, self.KILOBITS.index(kilobits)]))

    def deselect(self) -> None:
        # Firmware that is too old for the command refuses it.
        if self._ask(Command.DESELECT).status:
            self.reset_cards()

    def reset_sam(self, slot: int, baud: int) -> bytes:
        mode = slot << 4 | self.SAM_BAUD_CODES[baud]
        return self._order(Command.RESET_SAM, bytes([mode]), seconds=APDU_SECONDS)

    def exchange_with_sam(self, slot: int, apdu: bytes) -> bytes:
        return self._order(Command.SAM_APDU, bytes([slot]) + apdu, seconds=APDU_SECONDS)

    def reset_only_sam(self, baud: int) -> bytes:
        """With the older commands, which know one slot."""
        self._order(Command.OLD_SAM_RATE, bytes([self.SAM_BAUD_CODES[baud]]))
        return self._order(Command.OLD_RESET_SAM, seconds=APDU_SECONDS)

    def exchange_with_only_sam(self, apdu: bytes) -> bytes:
        return self._order(Command.OLD_SAM_APDU, apdu, seconds=APDU_SECONDS)
