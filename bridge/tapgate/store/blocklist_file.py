"""The state file `blocklist.json`, which holds the lost cards that are not in the roster yet."""

import logging
from dataclasses import dataclass, field
from pathlib import Path

from tapgate.store import files
from tapgate.store.state_file import ERRORS_OF_READING, StateStore, read_fields, write_fields

FORMAT = 1
_FILE_BYTES = 16 * 1024
"""Room for about 250 cards. The file grows if more are blocked."""

_LOGGER = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class BlockedCard:
    """A card that counts as lost, whatever the roster says."""

    uid: str
    holder_id: str | None = None
    """Who held the card when it was reported, if that is known."""
    needs_report: bool = False
    """Whether a hub may not know of this loss, unless this bridge tells it."""
    reported_to: str | None = field(default=None, compare=False)
    """The run of the hub that has been told. This is not stored."""

    def is_known_to(self, hub_run: str | None) -> bool:
        return not self.needs_report or (hub_run is not None and self.reported_to == hub_run)


def read_blocklist(folder: Path) -> tuple[BlockedCard, ...]:
    """Return the cards, oldest first. Raises TapgateError if the file is too new."""
    path = folder / files.BLOCKLIST
    try:
        cards = read_fields(path, FORMAT)["cards"]
        return tuple(
            BlockedCard(str(card["uid"]), card["holder"], bool(card["report"])) for card in cards
        )
    except FileNotFoundError:
        return ()
    except ERRORS_OF_READING as error:
        _LOGGER.error(
            "blocklist: cannot read %s (%s). If a card was reported lost just before the bridge "
            "stopped, or while it was cut off from its hub, report that card again.",
            path,
            error,
        )
        return ()


def write_blocklist(folder: Path, cards: tuple[BlockedCard, ...]) -> None:
    """Raises OSError."""
    stored = [
        {"uid": card.uid, "holder": card.holder_id, "report": card.needs_report} for card in cards
    ]
    write_fields(folder / files.BLOCKLIST, {"format": FORMAT, "cards": stored}, _FILE_BYTES)


class BlocklistStore(StateStore[tuple[BlockedCard, ...]]):
    """Holds the blocked cards in memory and in their file."""

    def __init__(self, folder: Path) -> None:
        super().__init__(
            folder / files.BLOCKLIST,
            read_blocklist(folder),
            lambda cards: write_blocklist(folder, cards),
            "A card that is reported lost is still denied, but a restart may undo that.",
        )
