"""The driver for the RC522 UART board, which passes on the low-level commands of its reader chip.

The board is polled. Its quirks:

- Its frames have no checksum, so a new UID or a block counts only when two reads agree.
- It obeys commands only in its normal mode, and the command that halts a card may leave that mode.
- It reads only the first part of a seven-byte UID, so it cannot identify such a card.
- It has no commands to create or read a value block, so the driver encodes those itself.
"""

import logging
import time
from collections.abc import Sequence

from tapgate.cards import classic
from tapgate.cards.card import Atqa, Card, Family
from tapgate.cards.classic import ClassicKey, encode_amount
from tapgate.cards.uid import CASCADE_TAG, Uid
from tapgate.readers.drivers.base import HEARTBEAT_SECONDS, Driver
from tapgate.readers.drivers.card_abilities import WRITE_SECONDS, HasClassic
from tapgate.readers.drivers.module_abilities import HasField, HasProbe, HasRestart
from tapgate.readers.errors import NoReplyError, RefusedError
from tapgate.readers.framing.rc522 import Command, Reply, Request
from tapgate.readers.link import Conversation, Link
from tapgate.readers.reader import Reader

_LOGGER = logging.getLogger(__name__)

_WAKE_ALL = b"\x52"
# The request that resynchronises the conversation also puts the board back into normal mode.
_MARKER = Request(Command.ANTENNA_ON, enters_mode=True)
# The card's own command codes, which CHANGE_VALUE takes as its first byte.
_DECREMENT = 0xC0
_INCREMENT = 0xC1
_FAILED_STATUS = 0x55
_MAX_READS = 5
# The warning about a long UID is repeated only after no such card has been seen for this long.
_WARNING_GAP_SECONDS = 60


class Rc522(Driver, HasField, HasRestart, HasProbe, HasClassic):
    """Polls one RC522 UART board, and works on MIFARE Classic cards with it."""

    # Until it has been given a mode, the board takes the 02 that starts other models' frames as the
    # command to enter its test mode.
    PROBE_FIRST = True
    conversation: Conversation[Reply]

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        (self._reader,) = readers
        self.conversation = Conversation(link, _MARKER, self._reader.settings.timeout_ms)
        self._field_set_at = float("-inf")
        self._long_uid_seen_at = float("-inf")

    @classmethod
    def probe(cls, link: Link, timeout: float) -> str | None:
        # Without a checksum, an echo or noise may look like one reply, but not like three.
        link.ask(_MARKER, timeout)
        for _ in range(2):
            link.ask(Request(Command.ANTENNA_ON), timeout)
        return ""

    def set_up(self) -> None:
        self.switch_field(True)
        self._field_set_at = time.monotonic()

    def take_turn(self) -> None:
        self._next_cycle()
        # A power cut too short to notice may have left the antenna off.
        if time.monotonic() - self._field_set_at >= HEARTBEAT_SECONDS:
            self.set_up()
        self._reader.found(self._confirmed_search())

    def switch_field(self, on: bool) -> None:
        self._execute(Command.ANTENNA_ON if on else Command.ANTENNA_OFF)

    def restart(self) -> None:
        """Reset the reader chip, and switch the antenna on again because that turns it off."""
        self._execute(Command.RESET)
        self.set_up()

    def select(self, family: Family) -> Card | None:
        card = self._confirmed_search()
        return card if card and self._ask(Command.SELECT, card.uid.raw).is_done else None

    def halt(self) -> None:
        try:
            # A halted card does not answer, which the chip may report as a failure.
            self._ask(Command.HALT)
        finally:
            # The board may have left normal mode, and the marker brings it back.
            self.conversation.mark_out_of_sync()

    def authenticate(self, card: Card, block: int, key: ClassicKey) -> None:
        data = bytes([key.type.command, block]) + key.secret + card.uid.raw
        self._execute(Command.AUTHENTICATE, data)

    def read_block(self, block: int) -> bytes:
        reads: list[bytes] = []
        for _ in range(_MAX_READS):
            data = self._execute(Command.READ_BLOCK, bytes([block]))
            if data in reads:
                return data
            reads.append(data)
        raise NoReplyError("no two reads of the block agree: the line is noisy.")

    def write_block(self, block: int, data: bytes) -> None:
        self._execute(Command.WRITE_BLOCK, bytes([block]) + data)

    def create_value(self, block: int, value: int) -> None:
        self.write_block(block, classic.encode_value(value, block))

    def read_value(self, block: int) -> int:
        value = classic.decode_value(self.read_block(block))
        if value is None:
            raise RefusedError(Command.READ_BLOCK, _FAILED_STATUS, "not a value block")
        return value

    def increment(self, block: int, amount: int) -> None:
        self._execute(Command.CHANGE_VALUE, bytes([_INCREMENT, block]) + encode_amount(amount))

    def decrement(self, block: int, amount: int) -> None:
        self._execute(Command.CHANGE_VALUE, bytes([_DECREMENT, block]) + encode_amount(amount))

    def copy_value(self, source: int, target: int) -> None:
        self._execute(Command.COPY_VALUE, bytes([source, target]))

    def _confirmed_search(self) -> Card | None:
        """Search for a card, and return it only if two searches agree on it.

        For a card that is already on the reader, an earlier search counts as one of the two.
        """
        card = self._search()
        if card is None or self._reader.presence.is_tracking(card.uid):
            return card
        seen = [card]
        for _ in range(_MAX_READS):
            card = self._search()
            if card in seen:
                return card
            if card is not None:
                seen.append(card)
        return None

    def _search(self) -> Card | None:
        atqa_reply = self._ask(Command.REQUEST, _WAKE_ALL)
        if not atqa_reply.is_done:
            return None
        uid_reply = self._ask(Command.ANTICOLLISION)
        if not uid_reply.is_done:
            return None
        if uid_reply.value[0] == CASCADE_TAG:
            self._warn_of_long_uid()
            return None
        return Card.identify(Uid(uid_reply.value), Atqa.from_wire(atqa_reply.value))

    def _warn_of_long_uid(self) -> None:
        if time.monotonic() - self._long_uid_seen_at >= _WARNING_GAP_SECONDS:
            _LOGGER.warning(
                "%s: ignored a card with a seven-byte UID, which this board cannot identify.",
                self._reader.settings.id,
            )
        self._long_uid_seen_at = time.monotonic()

    def _ask(self, command: Command, data: bytes = b"") -> Reply:
        """Send a command, and return its reply whether or not it succeeded."""
        return self.conversation.ask(Request(command, data), work_seconds=WRITE_SECONDS)

    def _execute(self, command: Command, data: bytes = b"") -> bytes:
        """Send a command and return its reply's value. Raises RefusedError if it failed."""
        reply = self._ask(command, data)
        status = 0 if reply.is_done else _FAILED_STATUS
        return self.conversation.check_reply(command, status, reply.value)
