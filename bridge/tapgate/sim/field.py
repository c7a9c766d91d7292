"""An antenna's field, and the card that lies in it."""

import contextlib
import time
from collections.abc import Iterator
from typing import TypeVar

from tapgate.cards.card import Family
from tapgate.sim.cards.base import NakError, SimulatedCard

CardT = TypeVar("CardT", bound=SimulatedCard)


class Field:
    def __init__(self) -> None:
        self.is_on = True
        self.flickers = False
        self.arrivals = 0
        self._card: SimulatedCard | None = None
        self._leaves_at = float("inf")
        self._is_halted = self._is_awake = False

    @property
    def card(self) -> SimulatedCard | None:
        """The card that has power."""
        card = self._card
        is_there = card and not card.is_pulled and time.monotonic() < self._leaves_at
        return card if self.is_on and is_there else None

    @property
    def awake_card(self) -> SimulatedCard | None:
        """The card that answered the last search."""
        return self.card if self._is_awake else None

    def holds(self, card: SimulatedCard) -> bool:
        return card is self._card

    def place(self, card: SimulatedCard | None, seconds: float = float("inf")) -> None:
        self._card, self._leaves_at = card, time.monotonic() + seconds
        if card:
            card.is_pulled = False
        self._put_to_sleep(is_halted=False)
        self.arrivals += 1

    def switch(self, on: bool) -> None:
        self.is_on = on
        if not on:
            self._put_to_sleep(is_halted=False)

    def search(
        self, wake_all: bool = True, family: Family = Family.ISO14443A
    ) -> SimulatedCard | None:
        """A flickering card that is awake takes a search for an error, and goes back to idle."""
        card = self.card
        if not card or card.family is not family or card.is_active:
            return None
        flickers = self.flickers and family is Family.ISO14443A
        is_deaf = (self._is_halted and not wake_all) or (flickers and self._is_awake)
        card.reset()
        self._is_awake = not is_deaf
        return self.awake_card

    def selected(self, kind: type[CardT]) -> CardT:
        if not isinstance(card := self.awake_card, kind):
            raise NakError
        return card

    def halt(self) -> None:
        self._put_to_sleep(is_halted=True)

    def wake(self) -> None:
        self._is_halted = False

    @contextlib.contextmanager
    def dropping_at_refusal(self) -> Iterator[None]:
        """A type A card that refuses a command is no longer selected."""
        try:
            yield
        except NakError:
            if (card := self.card) and card.family is Family.ISO14443A and not card.is_active:
                self._put_to_sleep(self._is_halted)
            raise

    def _put_to_sleep(self, is_halted: bool) -> None:
        self._is_halted, self._is_awake = is_halted, False
        if self._card:
            self._card.reset()
