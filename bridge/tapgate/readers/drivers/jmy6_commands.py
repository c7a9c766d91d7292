"""The JMY6's commands for the module itself, for ISO 14443 cards, and for its SAM slots.

Each method sends one command of the manual. The polling that uses them is in `jmy6`. Two quirks:

- A type A search returns UID, ATQA and SAK, which is not the RFID2's order.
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
_STATUS_MEANINGS = {status.value: status.name.lower().replace("_", " ") for status in Status}
_SAM_CODES = MappingProxyType(
    {9600: 0, 19200: 1, 38400: 2, 55800: 3, 57600: 4, 115200: 5, 230400: 6}
)


class Jmy6Base(Driver):
    """Sends requests to a JMY6 and checks their status. Each group of commands inherits this."""

    conversation: Conversation[Reply]

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        timeout_ms = readers[0].settings.timeout_ms
        self.conversation = Conversation(link, Request(Command.INFORMATION), timeout_ms)
        self._type_b_may_be_active = True
        """Whether a search, even in an earlier run of the bridge, may have left one active."""

    def _execute(
        self, command: int, data: bytes = b"", *, size: int | None = None, work_seconds: float = 0
    ) -> bytes:
        """Send a command and return its reply's data. Raises RefusedError if it failed."""
        request = Request(command, data)
        reply = self.conversation.ask(request, work_seconds=work_seconds, size=size)
        if reply.status not in (Status.DONE, Status.FOUND):
            raise RefusedError(command, reply.status, _STATUS_MEANINGS.get(reply.status))
        return self.conversation.check_reply(command, status=0, data=reply.data, size=size)

    def _search(self, command: Command, data: bytes = b"") -> bytes:
        """Send a search command and return its reply's data, which is empty if there is no card."""
        reply = self.conversation.ask(Request(command, data))
        return reply.data if reply.status == Status.DONE else b""

    def _search_type_b(self, command: Command) -> bytes:
        was_active = self._type_b_may_be_active
        # Set this first: if the reply is lost, the search may still have activated a card.
        self._type_b_may_be_active = True
        answer = self._search(command)
        self._type_b_may_be_active = was_active or bool(answer)
        return answer


class Jmy6Commands(
    Jmy6Base,
    module.HasIdentity,
    module.HasField,
    module.HasBaudRate,
    module.HasKeyStore,
    module.HasSam,
    module.HasSamPps,
    module.HasProbe,
    cards.HasClassic,
    cards.HasPages,
    cards.HasApdus,
):
    """Implements the abilities that the JMY6 has in common with other models."""

    BAUD_CODES = MappingProxyType({115200: 0, 57600: 1, 38400: 2, 19200: 3, 9600: 4, 4800: 5})
    KEY_SLOTS = range(32)
    SAM_SLOTS = range(256)
    SAM_BAUD_CODES = _SAM_CODES
    SAM_PPS_CODES = _SAM_CODES
    MAX_APDU_BYTES = 261

    @classmethod
    def probe(cls, link: Link, timeout: float) -> str | None:
        reply = link.ask(Request(Command.INFORMATION), timeout)
        if not isinstance(reply, Reply):
            return None
        information = _decode_information(reply.data)
        return f"{information['product']} {information['firmware']}"

    def identity(self) -> dict[str, object]:
        return _decode_information(self._execute(Command.INFORMATION))

    def switch_field(self, on: bool) -> None:
        self._execute(Command.FIELD, bytes([on]))
        if not on:
            self._type_b_may_be_active = False

    def use_antenna(self, number: int) -> None:
        self._execute(Command.ANTENNA, bytes([number]))

    def set_baud(self, baud: int) -> None:
        self._execute(Command.BAUD_RATE | self.BAUD_CODES[baud])

    def search_a(self) -> Card | None:
        found = self._search(Command.SEARCH_A, _WAKE_ALL)
        uid, atqa = found[:-3], found[-3:-1]
        if len(uid) not in UID_SIZES:
            return None
        return Card.identify(Uid(uid), Atqa.from_wire(atqa), sak=found[-1])

    def search_b(self) -> Card | None:
        return Card.from_atqb(self._search_type_b(Command.ACTIVATE_B))

    def activate_only_card(self) -> tuple[Card, bytes] | None:
        """Search for a card and activate it in one step, as a payment terminal does.

        Return the card with its ATS or ATQB, or None if there is no card or more than one.
        """
        found = self._search(Command.ACTIVATE_ONLY_CARD)
        if found.startswith(b"B"):
            atqb = found[1:]
            card = Card.from_atqb(atqb)
            return (card, atqb) if card else None
        # For type A, the UID's length, the UID, the ATQA, the SAK and the ATS follow the letter.
        uid_size = int.from_bytes(found[1:2])
        if not found.startswith(b"A") or uid_size not in UID_SIZES:
            return None
        uid, rest = found[2 : 2 + uid_size], found[2 + uid_size :]
        card = Card.identify(Uid(uid), Atqa.from_wire(rest[:2]), sak=int.from_bytes(rest[2:3]))
        return card, rest[3:]

    def halt(self) -> None:
        self._execute(Command.HALT)

    def store_key(self, slot: int, secret: bytes) -> None:
        self._execute(Command.STORE_KEY, bytes([slot]) + secret, work_seconds=WRITE_SECONDS)

    def authenticate(self, card: Card, block: int, key: ClassicKey) -> None:
        self._execute(Command.AUTHENTICATE, key_identifier(key) + bytes([block]) + key.secret)

    def read_block(self, block: int) -> bytes:
        return self._execute(Command.READ_BLOCK, bytes([block]), size=BLOCK_BYTES)

    def write_block(self, block: int, data: bytes) -> None:
        self._write(Command.WRITE_BLOCK, block, data)

    def create_value(self, block: int, value: int) -> None:
        self._write(Command.CREATE_VALUE, block, encode_amount(value))

    def read_value(self, block: int) -> int:
        return decode_amount(self._execute(Command.READ_VALUE, bytes([block]), size=4))

    def increment(self, block: int, amount: int) -> None:
        self._write(Command.INCREMENT, block, encode_amount(amount))

    def decrement(self, block: int, amount: int) -> None:
        self._write(Command.DECREMENT, block, encode_amount(amount))

    def copy_value(self, source: int, target: int) -> None:
        self._write(Command.COPY_VALUE, source, bytes([target]))

    def read_pages(self, first: int) -> bytes:
        return self._execute(Command.READ_PAGES, bytes([first]), size=BLOCK_BYTES)

    def write_page(self, page: int, data: bytes) -> None:
        self._write(Command.WRITE_PAGE, page, data)

    def activate(self, card: Card) -> bytes:
        return card.answer or self._execute(Command.ACTIVATE_A)

    def exchange(self, apdu: bytes) -> bytes:
        return self._execute(Command.APDU, apdu, work_seconds=APDU_SECONDS)

    def deselect(self) -> None:
        self.reset_cards()

    def reset_sam(self, slot: int, baud: int) -> bytes:
        return self._ask_sam(Command.RESET_SAM, slot, bytes([_SAM_CODES[baud]]))

    def change_sam_baud(self, slot: int, baud: int) -> None:
        self._ask_sam(Command.SAM_RATE, slot, bytes([_SAM_CODES[baud]]))

    def exchange_with_sam(self, slot: int, apdu: bytes) -> bytes:
        return self._ask_sam(Command.SAM_APDU, slot, apdu)

    def _ask_sam(self, command: Command, slot: int, data: bytes) -> bytes:
        """Send a SAM command, and return the reply without the slot number that it starts with."""
        return self._execute(command, bytes([slot]) + data, work_seconds=APDU_SECONDS)[1:]

    def _write(self, command: Command, block: int, data: bytes) -> None:
        self._execute(command, bytes([block]) + data, work_seconds=WRITE_SECONDS)


def _decode_information(information: bytes) -> dict[str, object]:
    """Split a text such as "JMY613C V2.40 20150122" into its three fields."""
    text = information.decode("ascii").replace("\0", " ")
    parts = {"product": text[:7], "firmware": text[8:13], "firmware_date": text[14:]}
    return {name: part.strip() for name, part in parts.items()}
