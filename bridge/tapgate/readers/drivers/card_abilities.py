"""The interfaces that a driver inherits to declare which cards its module can work on.

Each method sends its command once and never retries, which is left to `CardSession`. A failure
status raises RefusedError, after which the card is no longer selected. No module says reliably
whether the card refused the command or has left.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

from tapgate.cards.card import Card, Family
from tapgate.cards.classic import ClassicKey, KeyType, split_blocks
from tapgate.readers.reader import Reader

APDU_SECONDS = 1.0
"""How long a smart card may take to answer one command."""
WRITE_SECONDS = 0.02
"""How long a card may take to write one block."""


class SelectsCards(ABC):
    """The module can select a card, which all other work on a card starts with."""

    FAMILIES: ClassVar[tuple[Family, ...]] = (Family.ISO14443A,)
    """The families of cards that the module can search for."""

    def begin_work(self, reader: Reader) -> None:
        """Switch to that reader's antenna, and stop anything that would disturb the card.

        The next `Driver.take_turn` undoes this.
        """
        return

    @abstractmethod
    def select(self, family: Family) -> Card | None:
        """Search once, and make the card that answers ready for commands."""

    @abstractmethod
    def halt(self) -> None:
        """Put the selected type A card to sleep, until a search that wakes all cards."""


class HasClassic(SelectsCards):
    """The module can read and write MIFARE Classic cards."""

    CHECKS_KEY_LATE: ClassVar[bool] = False
    """Whether a wrong key shows only when the command after `authenticate` fails."""

    @abstractmethod
    def authenticate(self, card: Card, block: int, key: ClassicKey) -> None:
        """Authenticate for the sector that holds `block`."""

    @abstractmethod
    def read_block(self, block: int) -> bytes: ...

    @abstractmethod
    def write_block(self, block: int, data: bytes) -> None: ...

    def read_blocks(self, blocks: range) -> bytes:
        """Read consecutive blocks, which must all be in one sector."""
        return b"".join(map(self.read_block, blocks))

    def write_blocks(self, first: int, data: bytes) -> None:
        """Write consecutive blocks, which must all be in one sector."""
        for block, contents in enumerate(split_blocks(data), start=first):
            self.write_block(block, contents)

    @abstractmethod
    def create_value(self, block: int, value: int) -> None:
        """Make a value block: one that holds a number, which the card itself can add to."""

    @abstractmethod
    def read_value(self, block: int) -> int: ...

    @abstractmethod
    def increment(self, block: int, amount: int) -> None:
        """Add `amount` to a value block. Never retry this: a repeat would credit twice."""

    @abstractmethod
    def decrement(self, block: int, amount: int) -> None:
        """Take `amount` from a value block. Never retry this: a repeat would charge twice."""

    @abstractmethod
    def copy_value(self, source: int, target: int) -> None: ...


class HasPages(SelectsCards):
    """The module can read and write the pages of Ultralight and NTAG tags."""

    @abstractmethod
    def read_pages(self, first: int) -> bytes:
        """Read four pages. Past its last page, a tag wraps around to its first."""

    @abstractmethod
    def write_page(self, page: int, data: bytes) -> None: ...


class HasNtag(HasPages):
    """The module can send the commands that NTAG and Ultralight EV1 tags add."""

    MAX_FAST_READ_PAGES: ClassVar[int]
    """How many pages one `fast_read` may ask for."""

    @abstractmethod
    def fast_read(self, pages: range) -> bytes: ...

    @abstractmethod
    def tag_version(self) -> bytes: ...

    @abstractmethod
    def give_password(self, password: bytes) -> bytes:
        """Send the tag's password, and return its acknowledgement (PACK).

        A tag may lock itself for good after a few wrong passwords.
        """

    @abstractmethod
    def read_counter(self) -> int: ...

    @abstractmethod
    def read_signature(self) -> bytes: ...

    @abstractmethod
    def select_sector(self, sector: int) -> None:
        """Switch a large tag to another bank of 256 pages. This is not a Classic card's sector."""


class HasApdus(SelectsCards):
    """The module can exchange APDUs with ISO 14443-4 smart cards."""

    MAX_APDU_BYTES: ClassVar[int]

    @abstractmethod
    def activate(self, card: Card) -> bytes:
        """Make the selected card ready for APDUs, and return what it says about itself.

        That is its answer to select (ATS), or for a type B card, its answer to request (ATQB).
        """

    @abstractmethod
    def exchange(self, apdu: bytes) -> bytes: ...

    @abstractmethod
    def deselect(self) -> None:
        """Release the active card. Until then, it ignores every search."""


class HasPps(HasApdus):
    """The module can change the bit rate between itself and a smart card (PPS)."""

    BIT_RATES_KBPS: ClassVar[tuple[int, ...]] = (106, 212, 424, 848)

    @abstractmethod
    def change_rate(self, kilobits: int) -> None:
        """Change the rate. This works only directly after `activate`."""


def key_identifier(key: ClassicKey) -> bytes:
    """Encode the byte that tells an RFID2 or a JMY6 which Classic key to use.

    Bit 0 chooses key B, bit 1 chooses a stored key, and the higher bits are that key's slot.
    """
    identifier = 0b01 if key.type is KeyType.B else 0b00
    if key.slot is not None:
        identifier |= 0b10 | (key.slot << 2)
    return bytes([identifier])
