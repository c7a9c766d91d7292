"""One configured reader, which is one antenna of a module, and what it reports to the bridge.

A driver calls `Reader.found` after every search. The reader has `Presence` turn those results into
taps and removals, and passes these on to the bridge's observer.

Some taps need more than a UID: the card must pass a proof, or its tag id must be read. That takes
further commands, which cannot be sent while the driver is in the middle of a search. So the reader
*holds* such a tap, and every change after it to keep their order, until the module has examined
the card (see `release_taps`).
"""

import logging
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from math import inf
from typing import Protocol

from tapgate.cards.card import Card, CardType
from tapgate.cards.proof import Failure, Passed, Verdict
from tapgate.readers.presence import Movement, Presence, PresenceChange
from tapgate.readers.settings import ReaderSettings

_LOGGER = logging.getLogger(__name__)

ReleaseTap = Callable[[Card], None]
"""Reports a held tap, with the card's tag id and verdict filled in. Only the first call counts."""

ExamineCard = Callable[[Card, ReleaseTap], None]
"""Examines the card of a held tap, and releases the tap as soon as enough is known."""

# Of an Ultralight or an NTAG.
_TAG_UID_BYTES = 7


@dataclass(frozen=True, slots=True)
class ErrorCounts:
    """How often communication with a module has failed. The field names are published."""

    timeouts: int = 0
    damaged_frames: int = 0
    disconnects: int = 0


@dataclass(frozen=True, slots=True)
class ReaderState:
    """A reader's current state. The field names are published on its `state` topic."""

    available: bool = False
    card_present: bool = False
    leds: Mapping[str, bool] = field(default_factory=dict)
    problem: str | None = None
    """Why the reader is unavailable, in words for the user."""
    errors: ErrorCounts = field(default_factory=ErrorCounts)
    antenna_on: bool = True


class ReaderObserver(Protocol):
    """Receives the readers' taps, removals and states, each with the id of its reader.

    The methods run on the port's thread, which does not poll meanwhile. They must be quick.
    """

    def resting_card(self, reader: str) -> Card | None:
        """Return the card that was last known to lie on the reader, if any."""

    def card_moved(self, reader: str, change: PresenceChange) -> None: ...
    def state_changed(self, reader: str, state: ReaderState) -> None: ...


class Reader:
    """Takes the result of each search from a driver, and reports taps and removals."""

    def __init__(
        self,
        settings: ReaderSettings,
        observer: ReaderObserver,
        received_at: Callable[[], float] = time.monotonic,
    ) -> None:
        """`received_at` gives the time of a sighting: when the module's latest bytes arrived."""
        self.settings = settings
        self.presence = Presence(settings.away_seconds, observer.resting_card(settings.id))
        self.sighting_count = 0
        """How many polls have found a card. A waiting job runs again only once this has risen."""
        self.is_starting = False
        """True from the module's set-up until its first search has ended."""
        self._observer = observer
        self._received_at = received_at
        self._tap_spent_at = -inf
        self._held_changes: list[PresenceChange] = []
        self._latest_verdict: Verdict = Failure.CHECK_INTERRUPTED
        self._reported_state: tuple[object, ...] = ()

    def found(self, card: Card | None) -> None:
        """Record the result of one search. None means that no card answered."""
        if card:
            self.sighting_count += 1
            self._handle_changes(self.presence.record_sighting(card, self._received_at()))
        else:
            self._handle_changes(self.presence.record_miss(time.monotonic()))

    def found_by_session(self, card: Card) -> None:
        """Record that a `CardSession` has selected a card. This wakes no job that waits for one."""
        changes = self.presence.record_sighting(card, self._received_at(), misses_others=False)
        self._handle_changes(changes)

    def spend_tap(self) -> None:
        """Mark the current tap as used up: its card has paid, or has had a payment settled."""
        self._tap_spent_at = time.monotonic()

    def has_spent_tap_since(self, moment: float) -> bool:
        return self._tap_spent_at > moment

    @property
    def holds_tap(self) -> bool:
        """Whether a tap is being held until its card has been examined."""
        return bool(self._held_changes)

    def release_taps(self, examine: ExamineCard | None = None) -> None:
        """Report the held changes in order, each tap after `examine` has seen its card.

        A tap is reported even if `examine` is None or raises. Unless it has been given a verdict
        by then, it fails any required proof with `check_interrupted`.
        """
        while self._held_changes:
            change = self._held_changes[0]
            try:
                if examine and self._needs_examining(change):
                    examine(change.card, partial(self._release, change))
            finally:
                self._release(change, change.card)

    def should_read_tag_id(self, card: Card) -> bool:
        """Return whether the reader is set to read tag ids, and the card may have one."""
        return (
            self.settings.read_tag_id
            and card.type in (CardType.ULTRALIGHT, CardType.UNKNOWN)
            and len(card.uid.raw) == _TAG_UID_BYTES
        )

    def report_state(
        self,
        available: bool,
        card_present: bool,
        leds: Mapping[str, bool],
        problem: str | None,
        errors: ErrorCounts,
        antenna_on: bool,
    ) -> None:
        """Pass the state to the observer, if it has changed."""
        # This runs after every search, when building a `ReaderState` would cost too much.
        state = (available, card_present, leds, problem, errors, antenna_on)
        if state != self._reported_state:
            self._reported_state = state
            self._observer.state_changed(self.settings.id, ReaderState(*state))

    def _handle_changes(self, changes: list[PresenceChange]) -> None:
        for change in changes:
            if self.is_starting:
                change = replace(change, was_there=True)
            if change.movement is Movement.TAPPED:
                _LOGGER.debug("%s: card %s arrived", self.settings.id, change.card.uid)
                self._tap_spent_at = -inf
            if self._held_changes or self._needs_examining(change):
                self._held_changes.append(change)
            else:
                self._report(change)

    def _needs_examining(self, change: PresenceChange) -> bool:
        if change.movement is not Movement.TAPPED:
            return False
        return bool(self.settings.requires) or self.should_read_tag_id(change.card)

    def _release(self, change: PresenceChange, card: Card) -> None:
        """Report the oldest held change, with `card`. Do nothing if it has been reported."""
        if self._held_changes and self._held_changes[0] is change:
            del self._held_changes[0]
            self._report(replace(change, card=card))

    def _report(self, change: PresenceChange) -> None:
        if self.settings.requires:
            # A removal carries the same verdict as its tap.
            if change.movement is Movement.TAPPED:
                self._latest_verdict = change.card.verdict or Failure.CHECK_INTERRUPTED
            change = replace(change, card=replace(change.card, verdict=self._latest_verdict))
        if _LOGGER.isEnabledFor(logging.DEBUG):
            _LOGGER.debug("%s: card %s %s", self.settings.id, change.card.uid, _describe(change))
        self._observer.card_moved(self.settings.id, change)


def _describe(change: PresenceChange) -> str:
    """Describe a change for the log. The tag id is left out, because it is the card's content."""
    if change.movement is Movement.REMOVED:
        return "left"
    card = change.card
    if card.verdict is None:
        return f"identified as {card.type}"
    if isinstance(card.verdict, Passed):
        return f"identified as {card.type}, passed the {card.verdict.proof} proof"
    return f"identified as {card.type}, failed its proof: {card.verdict}"
