"""The commands of the RFID2's manual, as methods. The searching that uses them is in `rfid2`.

The quirks:

- Every MIFARE Classic command carries its own key, and there is no command to authenticate. So
  `authenticate` only remembers the key, and a wrong one shows in the next command.
- A type B card is active as soon as it is found.
- The manual does not promise that a resent command runs only once, so the resend number stays 0.
"""

from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType

from tapgate.cards.card import Atqa, Card, Family
from tapgate.cards.classic import BLOCK_BYTES, ClassicKey, KeyType, decode_amount, encode_amount
from tapgate.cards.uid import UID_SIZES, Uid
from tapgate.readers.drivers import card_abilities as cards
from tapgate.readers.drivers import module_abilities as module
from tapgate.readers.drivers.base import Driver
from tapgate.readers.drivers.card_abilities import APDU_SECONDS, WRITE_SECONDS, key_identifier
from tapgate.readers.drivers.module_abilities import encode_duration
from tapgate.readers.framing.rfid2 import Command, Mode, Reply, Request
from tapgate.readers.link import Conversation, Link
from tapgate.readers.reader import Reader

FIRMWARE_BLOCK_BYTES = 128
MAX_FIRMWARE_BYTES = 0xFFFF * FIRMWARE_BLOCK_BYTES

_WAKE_ALL = b"\x00"
_RESERVED = b"\x00"
# The further arguments of a type B search: the application family, and the number of time slots.
_ANY_APPLICATION = b"\x00"
_ONE_SLOT = b"\x01"
_MAX_BLOCKS_PER_COMMAND = 8
_ERASE_SECONDS = 5.0


class Rfid2Commands(
    Driver,
    module.HasLeds,
    module.HasBuzzer,
    module.HasIdentity,
    module.HasField,
    module.HasRestart,
    module.HasBaudRate,
    module.HasKeyStore,
    module.HasSam,
    module.HasSamPps,
    module.HasProbe,
    cards.HasClassic,
    cards.HasPages,
    cards.HasApdus,
):
    """Implements the RFID2's abilities, and the commands that only this model has."""

    LEDS = ("red", "green", "blue")
    BAUD_CODES = MappingProxyType(
        {115200: 0, 57600: 1, 38400: 2, 19200: 3, 9600: 4, 2400: 5, 1200: 6}
    )
    KEY_SLOTS = range(32)
    SAM_SLOTS = range(1, 7)
    SAM_BAUD_CODES = MappingProxyType({9600: 0, 19200: 1, 38400: 2, 57600: 3, 115200: 4})
    SAM_PPS_CODES = MappingProxyType({9600: 0, 19200: 1, 38400: 2, 55800: 4, 57600: 5})
    FAMILIES = (Family.ISO14443A, Family.ISO14443B)
    CHECKS_KEY_LATE = True
    MAX_APDU_BYTES = 249
    conversation: Conversation[Reply]

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        super().__init__(link, readers)
        timeout_ms = readers[0].settings.timeout_ms
        self.conversation = Conversation(link, Request(Command.PRODUCT), timeout_ms)
        self._key = ClassicKey(KeyType.A)

    @classmethod
    def probe(cls, link: Link, timeout: float) -> str | None:
        reply = link.ask(Request(Command.PRODUCT), timeout)
        if not isinstance(reply, Reply) or reply.status != 0:
            return None
        return _firmware_version(reply.data)

    def identity(self) -> dict[str, object]:
        product = self._execute(Command.PRODUCT, size=28)
        return {
            "product": product[:8].decode("ascii", errors="replace").strip("\0 "),
            "firmware": _firmware_version(product),
            "serial_number": self._execute(Command.SERIAL_NUMBER).hex().upper(),
        }

    def set_mode(self, mode: Mode) -> None:
        self._execute(Command.MODE, bytes([mode]))

    def go_idle(self) -> None:
        """Save power, until the next command wakes the module in its factory mode."""
        self._execute(Command.IDLE, _RESERVED)

    def set_led(self, led: str, leds: Mapping[str, bool]) -> None:
        bits = sum(leds[name] << bit for bit, name in enumerate(self.LEDS))
        self._execute(Command.LEDS, bytes([bits]))

    def beep(self, milliseconds: int) -> None:
        request = Request(Command.BEEP, encode_duration(milliseconds))
        status = self.conversation.ask(request, busy_seconds=milliseconds / 1000).status
        self.conversation.check_reply(Command.BEEP, status)

    def restart(self) -> None:
        self._execute(Command.RESTART)

    def set_baud(self, baud: int) -> None:
        self._execute(Command.BAUD_RATE, bytes([self.BAUD_CODES[baud]]))

    def allow_several_cards(self, allowed: bool) -> None:
        """Choose whether two cards in the field are an error. In auto-search they always are."""
        self._execute(Command.SEVERAL_CARDS, bytes([allowed]))

    def set_search_interval(self, milliseconds: int) -> None:
        self._execute(Command.SEARCH_INTERVAL, encode_duration(milliseconds))

    def use_family(self, family: Family) -> None:
        self._execute(Command.CARD_FAMILY, bytes([self.FAMILIES.index(family)]))

    def download_firmware(self, image: bytes, on_block: Callable[[], None]) -> None:
        """Send a firmware image to the module, and call `on_block` after each block.

        The timeout is long, because the module erases its flash memory before it answers the first
        two blocks.
        """
        for number, start in enumerate(range(0, len(image), FIRMWARE_BLOCK_BYTES), start=1):
            block = image[start : start + FIRMWARE_BLOCK_BYTES].ljust(FIRMWARE_BLOCK_BYTES, b"\0")
            self._execute(Command.FIRMWARE, number.to_bytes(2) + block, work_seconds=_ERASE_SECONDS)
            on_block()

    def search_a(self) -> Card | None:
        return card_from_search_result(self.conversation.ask(Request(Command.SEARCH_A, _WAKE_ALL)))

    def search_b(self) -> Card | None:
        request = Request(Command.SEARCH_B, _WAKE_ALL + _ANY_APPLICATION + _ONE_SLOT)
        return card_from_search_result(self.conversation.ask(request))

    def halt(self) -> None:
        self._execute(Command.HALT_A, _RESERVED)

    def halt_b(self, card: Card) -> None:
        self._execute(Command.HALT_B, card.uid.raw)

    def store_key(self, slot: int, secret: bytes) -> None:
        self._execute(Command.STORE_KEY, bytes([slot]) + secret, work_seconds=WRITE_SECONDS)

    def authenticate(self, card: Card, block: int, key: ClassicKey) -> None:
        self._key = key

    def read_block(self, block: int) -> bytes:
        return self._execute(Command.READ_BLOCK, self._with_key(block), size=BLOCK_BYTES)

    def read_blocks(self, blocks: range) -> bytes:
        if len(blocks) < 2:
            return super().read_blocks(blocks)
        run = blocks[:_MAX_BLOCKS_PER_COMMAND]
        if len(run) == 4 and run[0] % 4 == 0:
            # This command numbers the card in groups of four blocks.
            command = Command.READ_FOUR_BLOCKS
            arguments = self._with_key(run[0] // 4)
        else:
            command = Command.READ_BLOCKS
            arguments = self._with_key(run[0], len(run))
        data = self._execute(command, arguments, size=BLOCK_BYTES * len(run))
        return data + self.read_blocks(blocks[_MAX_BLOCKS_PER_COMMAND:])

    def write_block(self, block: int, data: bytes) -> None:
        self._execute(Command.WRITE_BLOCK, self._with_key(block) + data, work_seconds=WRITE_SECONDS)

    def write_blocks(self, first: int, data: bytes) -> None:
        if len(data) <= BLOCK_BYTES:
            super().write_blocks(first, data)
            return
        count = min(len(data) // BLOCK_BYTES, _MAX_BLOCKS_PER_COMMAND)
        run, rest = data[: count * BLOCK_BYTES], data[count * BLOCK_BYTES :]
        arguments = self._with_key(first, count)
        self._execute(Command.WRITE_BLOCKS, arguments + run, work_seconds=count * WRITE_SECONDS)
        self.write_blocks(first + count, rest)

    def create_value(self, block: int, value: int) -> None:
        self._change_value(Command.CREATE_VALUE, block, value)

    def read_value(self, block: int) -> int:
        return decode_amount(self._execute(Command.READ_VALUE, self._with_key(block), size=4))

    def increment(self, block: int, amount: int) -> None:
        self._change_value(Command.INCREMENT, block, amount)

    def decrement(self, block: int, amount: int) -> None:
        self._change_value(Command.DECREMENT, block, amount)

    def copy_value(self, source: int, target: int) -> None:
        self._execute(
            Command.COPY_VALUE, self._with_key(source, target), work_seconds=WRITE_SECONDS
        )

    def read_pages(self, first: int) -> bytes:
        return self._execute(Command.READ_PAGES, bytes([first]), size=BLOCK_BYTES)

    def write_page(self, page: int, data: bytes) -> None:
        self._execute(Command.WRITE_PAGE, bytes([page]) + data, work_seconds=WRITE_SECONDS)

    def activate(self, card: Card) -> bytes:
        return card.answer or self._execute(Command.ACTIVATE_A, _RESERVED)

    def exchange(self, apdu: bytes) -> bytes:
        return self._execute(Command.APDU, apdu, work_seconds=APDU_SECONDS)

    def deselect(self) -> None:
        self.reset_cards()

    def reset_sam(self, slot: int, baud: int) -> bytes:
        self._execute(Command.SAM_RESET_RATE, bytes([slot, self.SAM_BAUD_CODES[baud]]))
        return self._execute(Command.RESET_SAM, bytes([slot]), work_seconds=APDU_SECONDS)

    def change_sam_baud(self, slot: int, baud: int) -> None:
        self._execute(Command.SAM_RATE, bytes([slot, self.SAM_PPS_CODES[baud]]))

    def exchange_with_sam(self, slot: int, apdu: bytes) -> bytes:
        return self._execute(Command.SAM_APDU, bytes([slot]) + apdu, work_seconds=APDU_SECONDS)

    def _with_key(self, *numbers: int) -> bytes:
        """Build a Classic command's arguments: the key identifier, `numbers`, and the key."""
        return key_identifier(self._key) + bytes(numbers) + self._key.secret

    def _change_value(self, command: Command, block: int, amount: int) -> None:
        self._execute(
            command, self._with_key(block) + encode_amount(amount), work_seconds=WRITE_SECONDS
        )

    def _execute(
        self,
        command: Command,
        data: bytes = b"",
        *,
        size: int | None = None,
        work_seconds: float = 0,
    ) -> bytes:
        """Send a command and return its reply's data. Raises RefusedError if it failed."""
        request = Request(command, data)
        reply = self.conversation.ask(request, work_seconds=work_seconds, size=size)
        return self.conversation.check_reply(command, reply.status, reply.data, size)


def _firmware_version(product: bytes) -> str:
    return f"{int.from_bytes(product[8:10])}.{int.from_bytes(product[10:12])}"


def card_from_search_result(reply: Reply) -> Card | None:
    """Return the card in the result of a search, or None if the frame holds no card."""
    if reply.status != 0:
        return None
    if reply.command == Command.SEARCH_B:
        return Card.from_atqb(reply.data)
    # A type A result is the ATQA, the SAK and the UID.
    uid = reply.data[3:]
    if reply.command != Command.SEARCH_A or len(uid) not in UID_SIZES:
        return None
    return Card.identify(Uid(uid), Atqa.from_wire(reply.data[:2]), sak=reply.data[2])
