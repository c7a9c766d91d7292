"""The JMY6's commands for itself, for ISO 14443 cards and for its SAM slots.

- A type A search gives UID, ATQA, SAK: not the RFID2's order.
- A type B card is active as soon as it is found, and no command deselects it.
"""

from collections.abc import Sequence
from types import MappingProxyType

from tapgate.cards.card import Atqa, Card
from tapgate.cards.classic import BLOCK_BYTES, ClassicKey, decode_amount, encode_amount
from tapgate.cards.uid import UID_SIZES, Uid
from tapgate.readers.drivers import card_abilities as cards
from tapgate.readers.drivers import module_abilities as module
from tapgate.readers.drivers.base import Driver
from tapgate.readers.drivers.card_abilities import APDU_SECONDS, WRITE_SECONDS, key_identifier
from tapgate.readers.errors import RefusedError
from tapgate.readers.framing.jmy6 import Command, Reply, Request, Status
from tapgate.readers.link import Conversation, Link
from tapgate.readers.reader import Reader

_WAKE_ALL = b"\x00"
_SAM_CODES = MappingProxyType(
    {9600: 0, 19200: 1, 38400: 2, 55800: 3, 57600: 4, 115200: 5, 230400: 6}
)


class Jmy6Base(Driver):
    conversation: Conversation[Reply]

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        timeout_ms = readers[0].settings.timeout_ms
        self.conversation = Conversation(link, Request(Command.INFORMATION), timeout_ms)
        self._may_be_active = True
        """Whether a search, perhaps by an earlier bridge, may have left a type B card active."""

    def _order(
        self, command: int, data: bytes = b"", *, size: int | None = None, seconds: float = 0
    ) -> bytes:
        reply = self.conversation.ask(Request(command, data), work_seconds=seconds, size=size)
        if reply.status not in (Status.DONE, Status.FOUND):
            names = {each.value: each.name.lower().replace("_", " ") for each in Status}
            raise RefusedError(command, reply.status, names.get(reply.status))
        return self.conversation.accept(command, 0, reply.data, size)

    def _search(self, command: Command, data: bytes = b"") -> bytes:
        """Nothing if no card answers."""
        reply = self.conversation.ask(Request(command, data))
        return reply.data if reply.status == Status.DONE else b""

    def _search_type_b(self, command: Command) -> bytes:
        # If the reply is lost, a card may be active all the same.
        was_active, self._may_be_active = self._may_be_active, True
        answer = self._search(command)
        self._may_be_active = was_active or bool(answer)
        return answer


class Jmy6Commands(
    Jmy6Base,
    module.HasIdentity,
    module.HasField,
    module.HasBaudRate,
    module.HasKeyStore,
    module.HasSam,
    module.HasSamPps,
    cards.HasClassic,
    cards.HasPages,
    cards.HasApdus,
):
    BAUD_CODES = MappingProxyType({115200: 0, 57600: 1, 38400: 2, 19200: 3, 9600: 4, 4800: 5})
    KEY_SLOTS = range(32)
    SAM_SLOTS = range(256)
    SAM_BAUD_CODES = SAM_PPS_CODES = _SAM_CODES
    LONGEST_APDU = 261

    def identity(self) -> dict[str, object]:
        return describe(self._order(Command.INFORMATION))

    def switch_field(self, on: bool) -> None:
        self._order(Command.FIELD, bytes([on]))
        self._may_be_active &= on

    def use_antenna(self, number: int) -> None:
        self._order(Command.ANTENNA, bytes([number]))

    def set_baud(self, baud: int) -> None:
        self._order(Command.BAUD_RATE | self.BAUD_CODES[baud])

    def search_a(self) -> Card | None:
        found = self._search(Command.SEARCH_A, _WAKE_ALL)
        if len(found) - 3 not in UID_SIZES:
            return None
        return Card.identify(Uid(found[:-3]), Atqa.from_wire(found[-3:-1]), sak=found[-1])

    def search_b(self) -> Card | None:
        return Card.of_type_b(self._search_type_b(Command.ACTIVATE_B))

    def activate_only_card(self) -> tuple[Card, bytes] | None:
        """Search and activate as a payment terminal does: None also if there are several cards."""
        found = self._search(Command.ACTIVATE_ONLY_CARD)
        kind, rest = found[:1], found[1:]
        if kind == b"B" and (card := Card.of_type_b(rest)):
            return card, rest
        if kind != b"A" or (size := int.from_bytes(rest[:1])) not in UID_SIZES:
            return None
        uid, tail = Uid(rest[1 : 1 + size]), rest[1 + size :]
        card = Card.identify(uid, Atqa.from_wire(tail[:2]), sak=int.from_bytes(tail[2:3]))
        return card, tail[3:]

    def halt(self) -> None:
        self._order(Command.HALT)

    def store_key(self, slot: int, secret: bytes) -> None:
        self._order(Command.STORE_KEY, bytes([slot]) + secret, seconds=WRITE_SECONDS)

    def authenticate(self, card: Card, block: int, key: ClassicKey) -> None:
        self._order(Command.AUTHENTICATE, key_identifier(key) + bytes([block]) + key.secret)

    def read_block(self, block: int) -> bytes:
        return self._order(Command.READ_BLOCK, bytes([block]), size=BLOCK_BYTES)

    def write_block(self, block: int, data: bytes) -> None:
        self._write(Command.WRITE_BLOCK, block, data)

    def create_value(self, block: int, value: int) -> None:
        self._write(Command.CREATE_VALUE, block, encode_amount(value))

    def read_value(self, block: int) -> int:
        return decode_amount(self._order(Command.READ_VALUE, bytes([block]), size=4))

    def increment(self, block: int, amount: int) -> None:
        self._write(Command.INCREMENT, block, encode_amount(amount))

    def decrement(self, block: int, amount: int) -> None:
        self._write(Command.DECREMENT, block, encode_amount(amount))

    def copy_value(self, source: int, target: int) -> None:
        self._write(Command.COPY_VALUE, source, bytes([target]))

    def read_pages(self, first: int) -> bytes:
        return self._order(Command.READ_PAGES, bytes([first]), size=BLOCK_BYTES)

    def write_page(self, page: int, data: bytes) -> None:
        self._write(Command.WRITE_PAGE, page, data)

    def activate(self, card: Card) -> bytes:
        return card.answer or self._order(Command.ACTIVATE_A)

    def exchange(self, apdu: bytes) -> bytes:
        return self._order(Command.APDU, apdu, seconds=APDU_SECONDS)

    def deselect(self) -> None:
        self.reset_cards()

    def reset_sam(self, slot: int, baud: int) -> bytes:
        return self._ask_sam(Command.RESET_SAM, slot, bytes([_SAM_CODES[baud]]))

    def change_sam_baud(self, slot: int, baud: int) -> None:
        self._ask_sam(Command.SAM_RATE, slot, bytes([_SAM_CODES[baud]]))

    def exchange_with_sam(self, slot: int, apdu: bytes) -> bytes:
        return self._ask_sam(Command.SAM_APDU, slot, apdu)

    def _ask_sam(self, command: Command, slot: int, data: bytes) -> bytes:
        """The reply repeats the slot's number."""
        return self._order(command, bytes([slot]) + data, seconds=APDU_SECONDS)[1:]

    def _write(self, command: Command, block: int, data: bytes) -> None:
        self._order(command, bytes([block]) + data, seconds=WRITE_SECONDS)


def describe(information: bytes) -> dict[str, object]:
    text = information.decode("ascii").replace("\0", " ")
    parts = {"product": text[:7], "firmware": text[8:13], "firmware_date": text[14:]}
    return {name: part.strip() for name, part in parts.items()}
