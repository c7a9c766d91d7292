"""What every simulated card has."""

from tapgate.cards.card import Family
from tapgate.cards.uid import Uid


class NakError(Exception):
    """The card has refused a command, or has not answered."""


def insist(condition: object) -> None:
    if not condition:
        raise NakError


class SimulatedCard:
    family = Family.ISO14443A

    def __init__(self, uid: Uid, atqa: int = 0, sak: int = 0) -> None:
        """`atqa` is as it would be with a UID of four bytes."""
        self.uid = uid
        self.atqa = (atqa | (len(uid.raw) - 4) // 3 << 6).to_bytes(2, "little")
        self.sak = sak
        self.memory = bytearray()
        self.tears = False
        """Whether the card is pulled away in the middle of its next write."""
        self.is_pulled = False
        self.is_active = False
        """In ISO 14443-4, where it ignores searches."""

    def reset(self) -> None:
        """Forget all that lasts only while the card is selected."""
        self.is_active = False

    def _store(self, offset: int, data: bytes) -> None:
        if self.tears:
            # The memory is erased first, and written then.
            self.tears, self.is_pulled = False, True
            self.memory[offset : offset + len(data)] = data[: len(data) // 2].ljust(
                len(data), b"\xff"
            )
            raise NakError
        self.memory[offset : offset + len(data)] = data
