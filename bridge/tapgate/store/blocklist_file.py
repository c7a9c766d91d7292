"""The state file `blocklist.json`, which holds the lost cards that are not in the roster yet."""

import logging
from dataclasses import dataclass
from pathlib import Path

from tapgate.store import files
from tapgate.store.state_file import ERRORS_OF_READING, StateStore, read_fields, write_fields

FORMAT = 1
_FILE_BYTES = 16 * 1024
"""Room for about 200 cards. The file grows if more are blocked."""

_LOGGER = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class BlockedCard:
    """A card that counts as lost, whatever the roster says."""

    uid: str
    holder_id: str | None = None
    """Who held the card when it was reported, if that is known."""
    hub_run: str | None = None
    """On a member, the latest run of a hub that has listed this loss or has been told of it."""


def read_blocklist(folder: Path) -> tuple[BlockedCard, ...]:
    """Return the cards, oldest first. Raises TapgateError if the file is too new."""
    path = folder / files.BLOCKLIST
    try:
        cards = read_fields(path, FORMAT)["cards"]
        return tuple(
            BlockedCard(str(card["uid"]), card["holder"], card["hub_run"]) for card in cards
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
        {"uid": card.uid, "holder": card.holder_id, "hub_run": card.hub_run} for card in cards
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
