"""Arguments, checks and results that the verbs for several kinds of card and reader share."""

from typing import TypedDict

import voluptuous as vol

from tapgate.api.arguments import Flag, Number
from tapgate.api.verbs.context import invalid
from tapgate.events.json_types import HexString

# The readers' commands give the number of a block or a page in one byte.
_ADDRESS_COUNT = 256

ADDRESS = Number(0, _ADDRESS_COUNT - 1, whole=True)
"""The number of a block or a page."""
COUNT = Number(1, _ADDRESS_COUNT, whole=True)
"""How many blocks or pages."""
FORCE = {vol.Optional("force", default=False): Flag()}
"""The argument that allows a change which could spoil a card, or cannot be undone."""


class CardData(TypedDict):
    """The contents of some of a card's blocks or pages."""

    data: HexString


def address_range(first: int, count: int, unit: str) -> range:
    """Return the numbers of `count` blocks or pages, or raise if they run past the last."""
    if first + count > _ADDRESS_COUNT:
        raise invalid(f"That runs past {unit} {_ADDRESS_COUNT - 1}, the last that any card has.")
    return range(first, first + count)


def check_slot(reader: str, slot: int, slots: range) -> None:
    """Raise unless a reader has that slot for a key or for a SAM card."""
    if slot not in slots:
        raise invalid(f"slot: {reader} has the slots {slots[0]} to {slots[-1]}.")
