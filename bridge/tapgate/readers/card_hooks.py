"""What the rest of the bridge does with cards unasked. All of it runs on the port's thread."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tapgate.cards.proof import Verdict
from tapgate.cards.uid import Uid
from tapgate.readers.card_session import CardSession


@dataclass(slots=True)
class CardHooks:
    read_tag_id: Callable[[CardSession[Any]], str | None] = lambda session: None
    check: Callable[[CardSession[Any], Callable[[Verdict], None]], None] = lambda session, tell: (
        None
    )
    """Tells whether the card has given the proof that its reader requires."""
    is_unsettled: Callable[[Uid], bool] = lambda uid: False
    """Whether something must be done to this card before anything else. It must be quick."""
    settle: Callable[[CardSession[Any]], None] = lambda session: None
