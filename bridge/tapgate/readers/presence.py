"""Turns the results of a reader's searches into taps and removals. It has no I/O and no clock.

A reader searches for cards many times a second, and a card that lies on it does not answer every
search. These rules make one tap and one removal out of that:

- Every tap is followed by exactly one removal, before the next tap.
- A card has left once it has been away for long enough *and* several searches have missed it. So
  neither a flickering card nor a stalled line causes a removal.
- A new card displaces the current one at once. The displaced card is remembered until it has left,
  so two cards that are held together, and answer in turn, tap only once each.
"""

from dataclasses import dataclass, replace
from enum import StrEnum
from math import inf

from tapgate.cards.card import Card
from tapgate.cards.uid import Uid

_MISSES_TO_LEAVE = 3


class Movement(StrEnum):
    """A tap or a removal. The values are the types of the events that are published for them."""

    TAPPED = "card_tapped"
    REMOVED = "card_removed"


@dataclass(frozen=True, slots=True)
class PresenceChange:
    """A card's arrival at a reader, or its removal."""

    movement: Movement
    card: Card
    at: float
    """When it happened, on the monotonic clock."""
    was_there: bool = False
    """Whether it comes from the first search after a start or an outage. If so, the card may
    have been lying on the reader for any length of time."""


@dataclass(slots=True)
class _TrackedCard:
    """What is known of a card that has been seen, and has not left yet."""

    seen_at: float
    misses: int = 0
    """How many searches have missed the card since `seen_at`."""
    may_change_uid: bool = False
    """Whether the next random UID that is seen belongs to this card."""
    latest_uid: Uid | None = None
    """The random UID that the card has now, if it has changed since the tap."""


class Presence:
    """Tracks which card is on one reader."""

    def __init__(self, away_seconds: float, resting: Card | None = None) -> None:
        """`resting` was on the reader when the bridge last ran. Finding it again is not a tap."""
        self._away_seconds = away_seconds
        self.card = resting
        """The card that has tapped and has not been removed."""
        # That card and any that it has displaced, by the UID with which each one tapped.
        self._tracked: dict[Uid, _TrackedCard] = {}
        if resting:
            self._tracked[resting.uid] = _TrackedCard(seen_at=-inf)

    @property
    def is_occupied(self) -> bool:
        """Whether any card, displaced or not, has yet to leave."""
        return bool(self._tracked)

    def is_tracking(self, uid: Uid) -> bool:
        """Return whether this card has been seen and has yet to leave."""
        return uid in self._tracked

    def expect_new_uid(self, uid: Uid) -> None:
        """If `uid` is random, take the next random UID that is seen for the same card."""
        for first_uid, tracked in self._tracked.items():
            tracked.may_change_uid = uid.is_random and uid in (first_uid, tracked.latest_uid)

    def record_sighting(
        self, card: Card, now: float, *, misses_others: bool = True
    ) -> list[PresenceChange]:
        """Record a search that found `card`, and return what has changed.

        Pass `misses_others=False` if the search was for this card alone, and so says nothing of
        other cards.
        """
        latest_uid = None
        if card.uid.is_random:
            first_uid = self._first_uid_of(card.uid)
            if first_uid:
                latest_uid = card.uid
                card = replace(card, uid=first_uid)
        # The card is taken out while the miss is recorded, so that only the others get it.
        is_new = self._tracked.pop(card.uid, None) is None
        changes = self.record_miss(now) if misses_others else []
        self._tracked[card.uid] = _TrackedCard(seen_at=now, latest_uid=latest_uid)
        # A displaced card taps again if it is still there when the other card has left.
        if is_new or not self.card:
            changes += self._remove_current_card(now)
            self.card = card
            changes.append(PresenceChange(Movement.TAPPED, card, now))
        return changes

    def record_miss(self, now: float) -> list[PresenceChange]:
        """Record a search that found none of the tracked cards, and return what has changed."""
        changes = []
        for uid, tracked in list(self._tracked.items()):
            tracked.misses += 1
            if tracked.misses >= _MISSES_TO_LEAVE and now - tracked.seen_at >= self._away_seconds:
                del self._tracked[uid]
                if self.card and self.card.uid == uid:
                    changes += self._remove_current_card(now)
        return changes

    def _first_uid_of(self, random_uid: Uid) -> Uid | None:
        """Return the UID with which a card tapped, if it has since changed to `random_uid`."""
        for first_uid, tracked in self._tracked.items():
            if tracked.may_change_uid or tracked.latest_uid == random_uid:
                return first_uid
        return None

    def _remove_current_card(self, now: float) -> list[PresenceChange]:
        if self.card is None:
            return []
        removal = PresenceChange(Movement.REMOVED, self.card, now)
        self.card = None
        return [removal]
