"""The radio field of one simulated antenna, and the state of the card that lies in it.

A field holds at most one card, which is in one of three states:

- Idle, after it is placed or the field is switched on. It answers any search.
- Selected, after it has answered a search. Only then does it take commands.
- Halted. It answers only a search that wakes all cards (WUPA, as opposed to REQA).
"""

import contextlib
import math
import time
from collections.abc import Iterator
from typing import TypeVar

from tapgate.cards.card import Family
from tapgate.sim.cards.base import NakError, SimulatedCard

CardT = TypeVar("CardT", bound=SimulatedCard)


class Field:
    """One antenna's field. It has no lock: other threads use it inside `SimulatedLine.paused`."""

    def __init__(self) -> None:
        self.is_on = True
        self.flickers = False
        """Whether a resting type A card answers only every second search."""
        self.placements = 0
        """Counts the calls of `place`, so that a module can tell a new card from a resting one."""
        self._card: SimulatedCard | None = None
        self._leaves_at = math.inf
        self._is_halted = False
        self._is_selected = False

    @property
    def card(self) -> SimulatedCard | None:
        """The card that has power: it is still there, and the field is on."""
        card = self._card
        if not self.is_on or not card or card.is_pulled:
            return None
        return card if time.monotonic() < self._leaves_at else None

    @property
    def selected_card(self) -> SimulatedCard | None:
        """The card that answered the latest search, if it is still there."""
        return self.card if self._is_selected else None

    def holds(self, card: SimulatedCard) -> bool:
        """Return whether this card was the last to be placed here, even if it has left since."""
        return card is self._card

    def place(self, card: SimulatedCard | None, seconds: float = math.inf) -> None:
        """Put a card in the field for that long, in place of any other. None empties the field."""
        self._card = card
        self._leaves_at = time.monotonic() + seconds
        if card:
            card.is_pulled = False
        self._deselect(is_halted=False)
        self.placements += 1

    def switch(self, on: bool) -> None:
        self.is_on = on
        if not on:
            self._deselect(is_halted=False)

    def search(
        self, wake_all: bool = True, family: Family = Family.ISO14443A
    ) -> SimulatedCard | None:
        """Search for a card of that family. Select and return the card if it answers."""
        card = self.card
        if not card or card.family is not family or card.is_active:
            return None
        stays_halted = self._is_halted and not wake_all
        # A flickering card that is selected takes a search for an error, and goes back to idle.
        misses_search = self.flickers and family is Family.ISO14443A and self._is_selected
        card.reset()
        self._is_selected = not stays_halted and not misses_search
        return self.selected_card

    def selected(self, kind: type[CardT]) -> CardT:
        """Return the selected card. Raises NakError if there is none, or it is of another kind."""
        card = self.selected_card
        if not isinstance(card, kind):
            raise NakError
        return card

    def halt(self) -> None:
        self._deselect(is_halted=True)

    def clear_halt(self) -> None:
        self._is_halted = False

    @contextlib.contextmanager
    def deselecting_on_nak(self) -> Iterator[None]:
        """Wrap a command. A type A card that refuses it is deselected, unless it is active."""
        try:
            yield
        except NakError:
            card = self.card
            if card and card.family is Family.ISO14443A and not card.is_active:
                self._deselect(self._is_halted)
            raise

    def _deselect(self, is_halted: bool) -> None:
        self._is_halted = is_halted
        self._is_selected = False
        if self._card:
            self._card.reset()
