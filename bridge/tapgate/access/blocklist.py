"""The cards that have been reported lost, and that the roster does not show as lost yet.

A blocked card counts as lost at once, so a loss waits neither for an import, nor for a full disk,
nor for a site's hub. `Roster` lays the list over the people that it reads.

A card leaves the list once the roster has its loss. On a bridge with its own roster, `RosterWriter`
writes it there. A member of a site reports it to the hub, and gets it back with the hub's changes.
"""

import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from tapgate.access.people import Person
from tapgate.store.blocklist_file import BlockedCard, BlocklistStore


class Blocklist:
    """Holds the blocked cards. Any thread may call, and nothing waits for the disk.

    Each change of a card's entry makes a new `BlockedCard`. The methods that take entries leave
    alone a card whose entry has been replaced, because it may have been found and lost again.
    """

    def __init__(self, store: BlocklistStore) -> None:
        self._store = store
        self._cards: Mapping[str, BlockedCard] = {card.uid: card for card in store.current}
        """By UID, oldest first. Replaced and never changed, so it can be read without the lock."""
        self._lock = threading.Lock()
        self._is_roster_a_copy = False

    def __contains__(self, uid: str) -> bool:
        return uid in self._cards

    def cards(self) -> list[BlockedCard]:
        return list(self._cards.values())

    @property
    def is_roster_a_copy(self) -> bool:
        """Whether the bridge follows a hub, which alone may write a loss to the roster."""
        return self._is_roster_a_copy

    def set_roster_is_copy(self, is_copy: bool) -> None:
        self._is_roster_a_copy = is_copy

    def cards_to_write(self) -> list[BlockedCard]:
        """Return the cards that this bridge has to write to its roster."""
        return [] if self._is_roster_a_copy else self.cards()

    def add_listener(self, listener: Callable[[], None]) -> None:
        """Call `listener` when the list has changed, and when it is saved. It must not block."""
        self._store.add_listener(listener)

    def wait_until_saved(self, seconds: float) -> bool:
        return self._store.wait_until_saved(seconds)

    def snapshot(self) -> Callable[[Person], Person]:
        """Return a function that moves a person's blocked cards to their lost ones.

        Call this before reading the roster. A card leaves the list only once the roster has it.
        """
        blocked = self._cards

        def with_blocked_cards(person: Person) -> Person:
            if blocked and any(uid in blocked for uid in person.cards):
                return person.with_lost_cards(uid for uid in blocked if uid in person.cards)
            return person

        return with_blocked_cards

    def add_reported(self, uid: str, holder_id: str | None) -> None:
        """Block a card that has been reported to this bridge. It becomes the newest."""
        with self._lock:
            others = {other: card for other, card in self._cards.items() if other != uid}
            self._set(others | {uid: BlockedCard(uid, holder_id)})

    def add_from_hub(self, uids: Iterable[str], hub_run: str) -> None:
        """Block the cards that a hub lists. One that has yet to be reported to it stays so."""
        with self._lock:
            cards = dict(self._cards)
            for uid in uids:
                card = cards.get(uid, BlockedCard(uid, hub_run=hub_run))
                # This is a new entry even if it is equal, so that an earlier `remove` spares it.
                cards[uid] = replace(card, hub_run=hub_run if card.hub_run else None)
            self._set(cards)

    def mark_reported(self, reported: Iterable[BlockedCard], hub_run: str) -> None:
        with self._lock:
            cards = dict(self._cards)
            for card in self._still_current(reported):
                cards[card.uid] = replace(card, hub_run=hub_run)
            self._set(cards)

    def remove(self, cards: Iterable[BlockedCard]) -> None:
        with self._lock:
            if uids := {card.uid for card in self._still_current(cards)}:
                self._set({uid: card for uid, card in self._cards.items() if uid not in uids})

    def _still_current(self, cards: Iterable[BlockedCard]) -> list[BlockedCard]:
        return [card for card in cards if self._cards.get(card.uid) is card]

    def _set(self, cards: Mapping[str, BlockedCard]) -> None:
        self._cards = cards
        self._store.set(tuple(cards.values()))
