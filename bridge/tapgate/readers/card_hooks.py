"""The callbacks through which a reader works on a card that no request has asked about."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tapgate.cards.proof import Verdict
from tapgate.cards.uid import Uid
from tapgate.readers.card_session import CardSession


def _do_nothing(*arguments: object) -> None:
    pass


@dataclass(frozen=True, slots=True)
class CardHooks:
    """What to do with a card that has just been tapped. Each callback runs on the port's thread.

    The work belongs to packages that `readers` may not import, so the bridge passes it in. The
    defaults do nothing, for readers that run without a bridge.
    """

    read_tag_id: Callable[[CardSession[Any]], str | None] = _do_nothing
    """Returns the Home Assistant tag id that is stored on the card, if there is one."""
    check: Callable[[CardSession[Any], Callable[[Verdict], None]], None] = _do_nothing
    """Checks that the card is genuine, as its door requires, and reports the verdict."""
    is_unsettled: Callable[[Uid], bool] = lambda uid: False
    """Whether the card may have left in the middle of a wallet order. It must be quick."""
    settle: Callable[[CardSession[Any]], None] = _do_nothing
    """Finds out what became of such orders. It runs before any other work on that card."""
