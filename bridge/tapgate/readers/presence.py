"""From sightings of cards to taps and removals. No I/O and no clock.

Every tap is followed by exactly one removal, before the next tap. A card has left once it has been
away for long enough *and* several searches have missed it, so neither a flickering card nor a line
that stalls ends its stay.
"""

from dataclasses import dataclass, replace
from enum import StrEnum

from tapgate.cards.card import Card
from tapgate.cards.uid import Uid

_MISSES_TO_LEAVE = 3


class Movement(StrEnum):
    TAPPED = "card_tapped"
    REMOVED = "card_removed"


@dataclass(frozen=True, slots=True)
class Change:
    movement: Movement
    card: Card
    at: float
    was_there: bool = False
    """The reader's first search has found it, so nobody knows when it came."""


@dataclass(slots=True)
class _Stay:
    seen_at: float
    misses: int = 0
    may_change_uid: bool = False
    later_uid: Uid | None = None


class Presence:
    def __init__(self, away_seconds: float, resting: Card | None = None) -> None:
        """`resting` was on the reader when the bridge last ran: if it still is, that is no tap."""
        self._away_seconds = away_seconds
        self.card = resting
        # Also cards that another has displaced: two in one purse answer in turn, and tap once each.
        self._stays: dict[Uid, _Stay] = {resting.uid: _Stay(float("-inf"))} if resting else {}

    @property
    def is_occupied(self) -> bool:
        """Whether some card has yet to be seen leaving."""
        return bool(self._stays)

    def knows(self, uid: Uid) -> bool:
        return uid in self._stays

    def expect_new_uid(self, uid: Uid) -> None:
        """If that card's UID is random, the next random one is the same card's."""
        for first_uid, stay in self._stays.items():
            stay.may_change_uid = uid.is_random and uid in (first_uid, stay.later_uid)

    def seen(self, card: Card, now: float, *, misses_others: bool = True) -> list[Change]:
        """Without `misses_others`, the search was for this card alone."""
        later_uid = None
        for first_uid, stay in self._stays.items() if card.uid.is_random else ():
            if stay.may_change_uid or stay.later_uid == card.uid:
                card, later_uid = replace(card, uid=first_uid), card.uid
                break
        is_new = self._stays.pop(card.uid, None) is None
        changes = self.missed(now) if misses_others else []
        self._stays[card.uid] = _Stay(now, later_uid=later_uid)
        # A displaced card that outstays the other takes the reader back.
        if is_new or not self.card:
            changes += self._remove(now)
            self.card = card
            changes.append(Change(Movement.TAPPED, card, now))
        return changes

    def missed(self, now: float) -> list[Change]:
        changes = []
        for uid, stay in list(self._stays.items()):
            stay.misses += 1
            if stay.misses >= _MISSES_TO_LEAVE and now - stay.seen_at >= self._away_seconds:
                del self._stays[uid]
                if self.card and self.card.uid == uid:
                    changes += self._remove(now)
        return changes

    def _remove(self, now: float) -> list[Change]:
        card, self.card = self.card, None
        return [Change(Movement.REMOVED, card, now)] if card else []
