"""The base class of the M102GPC's and the 7941M3's drivers, with the commands that they share.

These modules expose the steps of ISO 14443 type A one by one: a request wakes a card and returns
its ATQA, anticollision returns its UID, and a select makes it ready for commands. Their quirks:

- "No card" has no fixed status, so any failure of a search means that there is no card.
- A module that cannot read a seven-byte UID by anticollision returns its first part, which starts
  with the cascade tag. That part is never reported as a UID.
- Activating a card searches for it again, and a card that is already awake misses one search.
"""

from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import ClassVar

from tapgate.cards.card import Atqa, Card
from tapgate.cards.classic import BLOCK_BYTES, ClassicKey, decode_amount, encode_amount
from tapgate.cards.uid import CASCADE_TAG, UID_SIZES, Uid
from tapgate.readers.drivers.base import Driver
from tapgate.readers.drivers.card_abilities import (
    APDU_SECONDS,
    WRITE_SECONDS,
    HasApdus,
    HasClassic,
    HasPages,
)
from tapgate.readers.drivers.module_abilities import HasBaudRate, HasField, HasLeds
from tapgate.readers.errors import RefusedError
from tapgate.readers.framing.addressed import Command, Reply, Request
from tapgate.readers.link import Conversation, Link
from tapgate.readers.reader import Reader

WAKE_ALL = 0x52
"""The search mode (WUPA) that wakes every card, including a halted one."""
_REFUSE_COPIES = 0x80
_FIELD_ON = b"\x01"
# Older modules need this argument. To the M102GPC it means nothing.
_ANTICOLLISION_ARGUMENT = b"\x04"


class AddressedDriver(Driver, HasLeds, HasField, HasBaudRate, HasClassic, HasPages, HasApdus):
    """A driver for a module with one antenna that uses the addressed wire format."""

    BAUD_CODES = MappingProxyType(
        {9600: 1, 14400: 2, 19200: 3, 28800: 4, 38400: 5, 57600: 6, 115200: 7}
    )
    MAX_APDU_BYTES = 251
    conversation: Conversation[Reply]

    _MARKER: ClassVar[tuple[Command, bytes]]
    """The command and data of the harmless request that resynchronises the conversation."""
    _LIGHT_CODES: ClassVar[Mapping[tuple[str, bool], int]]
    """The LIGHT command's argument, by the LED's name and whether it is to be on."""

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        (self._reader,) = readers
        self._settings = self._reader.settings
        marker = self._make_request(*self._MARKER)
        self.conversation = Conversation(link, marker, self._settings.timeout_ms)

    def set_up(self) -> None:
        self._ask(Command.ANTENNA, _FIELD_ON)

    def switch_field(self, on: bool) -> None:
        self._execute(Command.ANTENNA, bytes([on]))

    def use_type_a(self) -> None:
        """Choose type A cards. The modules start with this family, and support no other."""
        self._execute(Command.CARD_FAMILY, b"A")

    def set_baud(self, baud: int) -> None:
        self._execute(Command.BAUD_RATE, bytes([self.BAUD_CODES[baud]]))

    def set_led(self, led: str, leds: Mapping[str, bool]) -> None:
        self._execute(Command.LIGHT, bytes([self._LIGHT_CODES[led, leds[led]]]))

    def request(self) -> Atqa | None:
        """Wake any card in the field and return its ATQA, or None if no card answers."""
        mode = WAKE_ALL | (_REFUSE_COPIES if self._settings.refuse_copies else 0)
        reply = self._ask(Command.REQUEST, bytes([mode]))
        return Atqa.from_wire(reply.data) if reply.status == 0 and len(reply.data) == 2 else None

    def anticollision(self, atqa: Atqa) -> Card | None:
        return self._card_from_reply(
            self._ask(Command.ANTICOLLISION, _ANTICOLLISION_ARGUMENT), atqa
        )

    def select_classic(self, card: Card) -> bool:
        """Select a card with a four-byte UID, and return whether that worked.

        The reply's data is ignored, because it is a code for the card's size and not its SAK.
        """
        return self._ask(Command.SELECT, card.uid.raw).status == 0

    def select_ultralight(self, atqa: Atqa) -> Card | None:
        """Read a seven-byte UID and select its card, in one command."""
        return self._card_from_reply(self._ask(Command.ULTRALIGHT_SELECT), atqa)

    def halt(self) -> None:
        self._execute(Command.HALT)

    def authenticate(self, card: Card, block: int, key: ClassicKey) -> None:
        self._execute(Command.AUTHENTICATE, bytes([key.type.command, block]) + key.secret)

    def read_block(self, block: int) -> bytes:
        return self._execute(Command.READ_BLOCK, bytes([block]), size=BLOCK_BYTES)

    def write_block(self, block: int, data: bytes) -> None:
        self._execute(Command.WRITE_BLOCK, bytes([block]) + data, work_seconds=WRITE_SECONDS)

    def create_value(self, block: int, value: int) -> None:
        self._change_value(Command.CREATE_VALUE, block, value)

    def read_value(self, block: int) -> int:
        return decode_amount(self._execute(Command.READ_VALUE, bytes([block]), size=4))

    def increment(self, block: int, amount: int) -> None:
        self._change_value(Command.INCREMENT, block, amount)

    def decrement(self, block: int, amount: int) -> None:
        self._change_value(Command.DECREMENT, block, amount)

    def copy_value(self, source: int, target: int) -> None:
        self._execute(Command.RESTORE_VALUE, bytes([source]))
        self._execute(Command.TRANSFER_VALUE, bytes([target]), work_seconds=WRITE_SECONDS)

    def read_pages(self, first: int) -> bytes:
        return self.read_block(first)

    def write_page(self, page: int, data: bytes) -> None:
        self._execute(Command.WRITE_PAGE, bytes([page]) + data, work_seconds=WRITE_SECONDS)

    def activate(self, card: Card) -> bytes:
        reply = self._ask(Command.ACTIVATE, bytes([WAKE_ALL]))
        if reply.status:
            # The card was awake, so it missed the search that this command starts with.
            reply = self._ask(Command.ACTIVATE, bytes([WAKE_ALL]))
        # The reply is the UID and then the ATS. The 7941M3's manual promises only four bytes of
        # the UID, so either end of a long one is accepted.
        for uid in (card.uid.raw, card.uid.raw[:4], card.uid.raw[-4:]):
            ats = reply.data.removeprefix(uid)
            if reply.status == 0 and reply.data.startswith(uid) and ats:
                return ats
        raise RefusedError(Command.ACTIVATE, reply.status)

    def exchange(self, apdu: bytes) -> bytes:
        return self._execute(Command.APDU, apdu, work_seconds=APDU_SECONDS)

    @staticmethod
    def _card_from_reply(reply: Reply, atqa: Atqa) -> Card | None:
        if reply.status != 0 or len(reply.data) not in UID_SIZES:
            return None
        if len(reply.data) < atqa.uid_size and reply.data[0] == CASCADE_TAG:
            return None
        return Card.identify(Uid(reply.data), atqa)

    def _change_value(self, command: Command, block: int, amount: int) -> None:
        self._execute(command, bytes([block]) + encode_amount(amount), work_seconds=WRITE_SECONDS)

    def _make_request(self, command: Command, data: bytes) -> Request:
        return Request(self._settings.address, command, data, self._settings.length_bytes)

    def _ask(self, command: Command, data: bytes = b"") -> Reply:
        """Send a command, and return its reply whatever the status."""
        return self.conversation.ask(self._make_request(command, data))

    def _execute(
        self,
        command: Command,
        data: bytes = b"",
        *,
        size: int | None = None,
        work_seconds: float = 0,
    ) -> bytes:
        """Send a command and return its reply's data. Raises RefusedError if it failed."""
        request = self._make_request(command, data)
        reply = self.conversation.ask(request, work_seconds=work_seconds, size=size)
        return self.conversation.check_reply(command, reply.status, reply.data, size)
