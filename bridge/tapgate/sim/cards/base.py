"""The base class of the simulated cards, and the error with which a command is refused."""

from tapgate.cards.card import Family
from tapgate.cards.uid import Uid

_ATQA_UID_SIZE_SHIFT = 6
_ERASED = b"\xff"


class NakError(Exception):
    """A card has refused a command (sent a NAK), or has not answered.

    The simulated module catches this error, and replies with its own failure status.
    """


def require(condition: object) -> None:
    """Refuse the current command unless `condition` is true."""
    if not condition:
        raise NakError


class SimulatedCard:
    """A card's identity and memory. Subclasses add the commands of a particular chip."""

    family = Family.ISO14443A

    def __init__(self, uid: Uid, atqa: int = 0, sak: int = 0) -> None:
        """Give `atqa` as for a four-byte UID. The bits that tell the UID's size are added here."""
        self.uid = uid
        extra_cascade_levels = (len(uid.raw) - 4) // 3  # 0, 1 or 2, for 4, 7 or 10 bytes.
        self.atqa = (atqa | (extra_cascade_levels << _ATQA_UID_SIZE_SHIFT)).to_bytes(2, "little")
        self.sak = sak
        self.memory = bytearray()
        self.tears = False
        """Set this to have the card pulled away in the middle of its next write."""
        self.is_pulled = False
        """Whether the card has been pulled out of the field. Placing it again clears this."""
        self.is_active = False
        """Whether the card has been activated for ISO 14443-4. An active card ignores searches."""

    def reset(self) -> None:
        """Drop the state that lasts only while the card is selected, such as an authentication."""
        self.is_active = False

    def _write_memory(self, offset: int, data: bytes) -> None:
        """Store `data`, or only half of it if the card is set to tear."""
        end = offset + len(data)
        if self.tears:
            self.tears = False
            self.is_pulled = True
            # A chip erases the memory before it writes, so the second half is left erased.
            first_half = data[: len(data) // 2]
            self.memory[offset:end] = first_half.ljust(len(data), _ERASED)
            raise NakError
        self.memory[offset:end] = data
