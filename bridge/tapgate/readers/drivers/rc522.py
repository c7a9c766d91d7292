"""The RC522 UART board: a reader chip's own commands, on a line with no checksum.

- So a UID or a block counts only when two reads agree.
- The board listens only in its normal mode, and the command to halt a card may also leave that.
- It knows the first part of a longer UID and no more, so it cannot identify such a card.
- It has no commands to make or read a value block.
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
from tapgate.readers.drivers.module_abilities import HasField, HasRestart
from tapgate.readers.errors import NoReplyError, RefusedError
from tapgate.readers.framing.rc522 import Command, Reply, Request
from tapgate.readers.link import Conversation, Link
from tapgate.readers.reader import Reader

WAKE_ALL = b"\x52"
MARKER = Request(Command.ANTENNA_ON, enters_mode=True)
_DECREMENT, _INCREMENT = 0xC0, 0xC1
_FAILED = 0x55
_MOST_READS = 5
_QUIET_SECONDS = 60


class Rc522(Driver, HasField, HasRestart, HasClassic):
    conversation: Conversation[Reply]

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        (self._reader,) = readers
        self.conversation = Conversation(link, MARKER, self._reader.settings.timeout_ms)
        self._field_set_at = self._warned_at = float("-inf")

    def set_up(self) -> None:
        self.switch_field(True)
        self._field_set_at = time.monotonic()

    def take_turn(self) -> None:
        self._next_cycle()
        # A power cut too short to notice may have left the antenna off.
        if time.monotonic() - self._field_set_at >= HEARTBEAT_SECONDS:
            self.set_up()
        self._reader.found(self._identify())

    def switch_field(self, on: bool) -> None:
        self._order(Command.ANTENNA_ON if on else Command.ANTENNA_OFF)

    def restart(self) -> None:
        """Only its reader chip, which leaves the antenna off."""
        self._order(Command.RESET)
        self.set_up()

    def select(self, family: Family) -> Card | None:
        card = self._identify()
        return card if card and self._ask(Command.SELECT, card.uid.raw).is_done else None

    def halt(self) -> None:
        try:
            # A halted card says nothing, which the chip may take for a failure.
            self._ask(Command.HALT)
        finally:
            self.conversation.distrust()

    def authenticate(self, card: Card, block: int, key: ClassicKey) -> None:
        data = bytes([key.type.command, block]) + key.secret + card.uid.raw
        self._order(Command.AUTHENTICATE, data)

    def read_block(self, block: int) -> bytes:
        reads: list[bytes] = []
        while len(reads) < _MOST_READS:
            if (data := self._order(Command.READ_BLOCK, bytes([block]))) in reads:
                return data
            reads.append(data)
        raise NoReplyError("no two reads of the block agree: the line is noisy.")

    def write_block(self, block: int, data: bytes) -> None:
        self._order(Command.WRITE_BLOCK, bytes([block]) + data)

    def create_value(self, block: int, value: int) -> None:
        self.write_block(block, classic.encode_value(value, block))

    def read_value(self, block: int) -> int:
        if (value := classic.decode_value(self.read_block(block))) is None:
            raise RefusedError(Command.READ_BLOCK, _FAILED, "not a value block")
        return value

    def increment(self, block: int, amount: int) -> None:
        self._order(Command.CHANGE_VALUE, bytes([_INCREMENT, block]) + encode_amount(amount))

    def decrement(self, block: int, amount: int) -> None:
        self._order(Command.CHANGE_VALUE, bytes([_DECREMENT, block]) + encode_amount(amount))

    def copy_value(self, source: int, target: int) -> None:
        self._order(Command.COPY_VALUE, bytes([source, target]))

    def _identify(self) -> Card | None:
        """Earlier searches vouch for a card that is on the reader. A new one is searched again."""
        if not (card := self._search()) or self._reader.presence.knows(card.uid):
            return card
        seen = [card]
        for _ in range(_MOST_READS):
            if (again := self._search()) in seen:
                return again
            seen += [again] if again else []
        return None

    def _search(self) -> Card | None:
        atqa = self._ask(Command.REQUEST, WAKE_ALL)
        if not atqa.is_done or not (uid := self._ask(Command.ANTICOLLISION)).is_done:
            return None
        if uid.value[0] == CASCADE_TAG:
            self._warn_of_long_uid()
            return None
        return Card.identify(Uid(uid.value), Atqa.from_wire(atqa.value))

    def _warn_of_long_uid(self) -> None:
        if time.monotonic() - self._warned_at >= _QUIET_SECONDS:
            logging.getLogger("tapgate").warning(
                "%s: ignored a card with a seven-byte UID, which this board cannot identify.",
                self._reader.settings.id,
            )
        self._warned_at = time.monotonic()

    def _ask(self, command: Command, data: bytes = b"") -> Reply:
        return self.conversation.ask(Request(command, data), work_seconds=WRITE_SECONDS)

    def _order(self, command: Command, data: bytes = b"") -> bytes:
        reply = self._ask(command, data)
        return self.conversation.accept(command, 0 if reply.is_done else _FAILED, reply.value)
