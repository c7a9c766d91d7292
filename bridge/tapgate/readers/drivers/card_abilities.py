"""What some modules can do with a card.

Each method sends its command once. A module's "no" is a RefusedError, after which the card is no
longer selected. No module says reliably whether the card refused or has gone.
"""

from abc import ABC, abstractmethod
from typing import ClassVar

from tapgate.cards.card import Card, Family
from tapgate.cards.classic import ClassicKey, split_blocks
from tapgate.readers.reader import Reader

APDU_SECONDS = 1.0
"""How long a card with a processor may think."""
WRITE_SECONDS = 0.02
"""How long a card may take to write one block."""


class SelectsCards(ABC):
    FAMILIES: ClassVar[tuple[Family, ...]] = (Family.ISO14443A,)

    def begin_work(self, reader: Reader) -> None:
        """Tune to that reader, and stop whatever would disturb a card. A turn undoes it."""
        return

    @abstractmethod
    def select(self, family: Family) -> Card | None:
        """Search once, and make the card that answers ready for commands."""

    @abstractmethod
    def halt(self) -> None:
        """Put the selected type A card to sleep, until a search that wakes all cards."""


class HasClassic(SelectsCards):
    CHECKS_KEY_LATE: ClassVar[bool] = False
    """Whether a wrong key shows only when the command after `authenticate` fails."""

    @abstractmethod
    def authenticate(self, card: Card, block: int, key: ClassicKey) -> None:
        """Open the sector that holds `block`."""

    @abstractmethod
    def read_block(self, block: int) -> bytes: ...

    @abstractmethod
    def write_block(self, block: int, data: bytes) -> None: ...

    def read_blocks(self, blocks: range) -> bytes:
        """All in one sector."""
        return b"".join(map(self.read_block, blocks))

    def write_blocks(self, first: int, data: bytes) -> None:
        """All in one sector."""
        for block, contents in enumerate(split_blocks(data), start=first):
            self.write_block(block, contents)

    @abstractmethod
    def create_value(self, block: int, value: int) -> None: ...

    @abstractmethod
    def read_value(self, block: int) -> int: ...

    @abstractmethod
    def increment(self, block: int, amount: int) -> None:
        """Never to be repeated: it would pay twice."""

    @abstractmethod
    def decrement(self, block: int, amount: int) -> None:
        """Never to be repeated: it would charge twice."""

    @abstractmethod
    def copy_value(self, source: int, target: int) -> None: ...


class HasPages(SelectsCards):
    """Ultralight and NTAG."""

    @abstractmethod
    def read_pages(self, first: int) -> bytes:
        """Four pages. Past its last page a tag starts again with its first."""

    @abstractmethod
    def write_page(self, page: int, data: bytes) -> None: ...


class HasNtag(HasPages):
    MOST_FAST_PAGES: ClassVar[int]

    @abstractmethod
    def fast_read(self, pages: range) -> bytes: ...

    @abstractmethod
    def tag_version(self) -> bytes: ...

    @abstractmethod
    def give_password(self, password: bytes) -> bytes:
        """Returns the tag's acknowledgement. A tag may allow only a few wrong ones, ever."""

    @abstractmethod
    def read_counter(self) -> int: ...

    @abstractmethod
    def read_signature(self) -> bytes: ...

    @abstractmethod
    def select_sector(self, sector: int) -> None: ...


class HasApdus(SelectsCards):
    """ISO 14443-4."""

    LONGEST_APDU: ClassVar[int]

    @abstractmethod
    def activate(self, card: Card) -> bytes:
        """Returns the selected card's ATS, or for type B its ATQB."""

    @abstractmethod
    def exchange(self, apdu: bytes) -> bytes: ...

    @abstractmethod
    def deselect(self) -> None:
        """An active card ignores every search until this."""


class HasPps(HasApdus):
    KILOBITS: ClassVar[tuple[int, ...]] = (106, 212, 424, 848)

    @abstractmethod
    def change_rate(self, kilobits: int) -> None:
        """Only straight after `activate`."""


def key_identifier(key: ClassicKey) -> bytes:
    """How the RFID2 and the JMY6 are told which key to use."""
    stored = 0 if key.slot is None else key.slot << 2 | 0b10
    return bytes([stored | key.type.command & 1])
