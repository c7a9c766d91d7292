"""A configured reader, which is one antenna of a module, and what it tells the bridge."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Protocol

from tapgate.cards.card import Card, CardType
from tapgate.cards.proof import Failure, Verdict
from tapgate.readers.presence import Change, Movement, Presence
from tapgate.readers.settings import ReaderSettings

Examine = Callable[[Card, Callable[[Card], None]], None]
"""Gets a card, and what to call with it once all that its tap needs is known."""


@dataclass(frozen=True, slots=True)
class ErrorCounts:
    timeouts: int = 0
    damaged_frames: int = 0
    disconnects: int = 0


@dataclass(frozen=True, slots=True)
class ReaderState:
    available: bool = False
    card_present: bool = False
    leds: Mapping[str, bool] = field(default_factory=dict)
    problem: str | None = None
    errors: ErrorCounts = field(default_factory=ErrorCounts)
    antenna_on: bool = True


class Observer(Protocol):
    """Called on the port's thread, so it must not wait for long."""

    def resting_card(self, reader: str) -> Card | None: ...
    def card_moved(self, reader: str, change: Change) -> None: ...
    def state_changed(self, reader: str, state: ReaderState) -> None: ...


class Reader:
    """Where a driver reports what each search found."""

    def __init__(self, settings: ReaderSettings, observer: Observer) -> None:
        self.settings = settings
        self.presence = Presence(settings.away_seconds, observer.resting_card(settings.id))
        self.heard_at: Callable[[], float] = time.monotonic
        """When the bytes that name a card arrived."""
        self.sightings = 0
        self.is_coming_up = False
        self._spent_at = float("-inf")
        self._held: list[Change] = []
        self._verdict: Verdict = Failure.CHECK_INTERRUPTED
        self._observer = observer
        self._shown: tuple[object, ...] = ()

    def found(self, card: Card | None) -> None:
        if card:
            self.sightings += 1
            self._tell(self.presence.seen(card, self.heard_at()))
        else:
            self._tell(self.presence.missed(time.monotonic()))

    def confirm(self, card: Card) -> None:
        """A session has found the card. Jobs that wait for one do not try again for that."""
        self._tell(self.presence.seen(card, self.heard_at(), misses_others=False))

    def spend_tap(self) -> None:
        """The card that is on the reader has paid, or has been settled."""
        self._spent_at = time.monotonic()

    def has_spent_tap_since(self, moment: float) -> bool:
        return self._spent_at > moment

    @property
    def holds_tap(self) -> bool:
        """Whether a tap waits until its card has been read or checked."""
        return bool(self._held)

    def release_taps(self, examine: Examine = lambda card, release: None) -> None:
        """No tap is lost, and none passes a check, whatever `examine` raises."""
        while self._held:
            change = self._held[0]
            try:
                if self._is_to_be_examined(change):
                    examine(change.card, partial(self._release, change))
            finally:
                self._release(change, change.card)

    def may_have_tag_id(self, card: Card) -> bool:
        is_tag = card.type in (CardType.ULTRALIGHT, CardType.UNKNOWN) and len(card.uid.raw) == 7
        return self.settings.read_tag_id and is_tag

    def _release(self, change: Change, card: Card) -> None:
        if self._held and self._held[0] is change:
            del self._held[0]
            self._announce(replace(change, card=card))

    def _tell(self, changes: list[Change]) -> None:
        for change in (replace(c, was_there=True) if self.is_coming_up else c for c in changes):
            if change.movement is Movement.TAPPED:
                self._spent_at = float("-inf")
            if self._held or self._is_to_be_examined(change):
                self._held.append(change)
            else:
                self._announce(change)

    def _announce(self, change: Change) -> None:
        if self.settings.requires:
            if change.movement is Movement.TAPPED:
                self._verdict = change.card.verdict or Failure.CHECK_INTERRUPTED
            change = replace(change, card=replace(change.card, verdict=self._verdict))
        self._observer.card_moved(self.settings.id, change)

    def _is_to_be_examined(self, change: Change) -> bool:
        is_wanted = bool(self.settings.requires) or self.may_have_tag_id(change.card)
        return is_wanted and change.movement is Movement.TAPPED

    def show(self, *state: Any) -> None:
        """The fields of a `ReaderState`. Making one after every search would cost too much."""
        if state != self._shown:
            self._shown = state
            self._observer.state_changed(self.settings.id, ReaderState(*state))
