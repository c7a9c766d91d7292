"""Works out which of a joining bridge's people the hub has already, and merges their records.

People are matched by a card, or by an id that somebody has chosen. An id that a bridge has made up,
such as `p1`, says nothing, because every bridge makes up the same ones.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from tapgate.access.people import GENERATED_ID, Person
from tapgate.site.joining.contents import RosterContents, key_of


class ConflictError(Exception):
    """The two rosters contradict each other. The text says how to settle that."""


class PersonMatcher:
    """Gives each person of the joining bridge the id that they have, or will have, at the hub."""

    def __init__(
        self,
        own: RosterContents,
        hub: RosterContents,
        chosen_ids: Mapping[str, str],
        *,
        shares_ids: bool,
    ) -> None:
        """`chosen_ids` has the administrator's word for some people, by their present ids.

        With `shares_ids`, the bridge's roster began as a copy of the hub's, so made-up ids count.
        """
        self._hub = hub
        self._chosen_ids = {key_of(old): new for old, new in chosen_ids.items()}
        self._shares_ids = shares_ids
        self._holders = {uid: each for each in hub.people.values() for uid in each.all_cards}
        self._cardless: dict[tuple[object, ...], list[Person]] = defaultdict(list)
        for person in hub.people.values():
            if not person.all_cards:
                self._cardless[_name_and_groups(person)].append(person)
        self._taken: dict[bytes, Person] = {}
        """The people who have been given an id, by the key of that id."""
        self._new_ids = _unused_ids(own, hub)

    def match(self, person: Person) -> str:
        """Return the person's id at the hub. Raises ConflictError."""
        hub_id = self._find_id(person)
        if other := self._taken.get(key_of(hub_id)):
            raise ConflictError(
                f"{_label(other)} and {_label(person)} would both be '{hub_id}' at the hub. Make "
                "one person of them here, or take the other's card away at the hub."
            )
        self._taken[key_of(hub_id)] = person
        return hub_id

    def _find_id(self, person: Person) -> str:
        chosen_id = self._chosen_ids.get(key_of(person.id))
        if holder := self._holder_of_cards(person, chosen_id):
            return holder.id
        if chosen_id:
            at_hub = self._hub.people.get(key_of(chosen_id))
            return at_hub.id if at_hub else chosen_id
        generated = GENERATED_ID.fullmatch(person.id)
        at_hub = self._hub.people.get(key_of(person.id))
        if not generated or self._shares_ids:
            if at_hub and person.name_words == at_hub.name_words:
                return at_hub.id
            if not at_hub and key_of(person.id) in self._hub.erased:
                raise ConflictError(
                    f"{_label(person)} has been erased at the hub. Erase them here too, or bring "
                    f"them back with --person {person.id}={person.id}."
                )
        if not generated:
            if at_hub:
                raise ConflictError(
                    f"The id '{person.id}' is {person.name} here, and {at_hub.name} at the hub. "
                    f"Give another id with --person {person.id}=NEW, or if they are one person, "
                    f"say so with --person {person.id}={at_hub.id}."
                )
            return person.id
        if namesake := self._cardless_namesake(person):
            return namesake.id
        # Other members may have a former member's person too, so that id changes only if it must.
        is_free = not at_hub and (self._shares_ids or int(generated[1]) > self._hub.last_id)
        return person.id if is_free else next(self._new_ids)

    def _holder_of_cards(self, person: Person, chosen_id: str | None) -> Person | None:
        """Return whoever holds any of the person's cards at the hub, if that is the same person."""
        found = None
        for uid in person.all_cards:
            holder = self._holders.get(uid)
            if not holder:
                continue
            if chosen_id:
                is_same = key_of(chosen_id) == key_of(holder.id)
            else:
                is_same = found in (None, holder) and _may_have_same_name(person, holder)
            if not is_same:
                raise ConflictError(
                    f"The card {uid} is held by {_label(person)} here, and by {_label(holder)} at "
                    "the hub. Take it from one of them, or if they are one person, say so with "
                    f"--person {person.id}={holder.id}."
                )
            found = holder
        return found

    def _cardless_namesake(self, person: Person) -> Person | None:
        """Two people without cards are the same if their names and their groups are."""
        if person.all_cards:
            return None
        namesakes = self._cardless[_name_and_groups(person)]
        return next((each for each in namesakes if key_of(each.id) not in self._taken), None)


def merge_person(own: Person, at_hub: Person) -> Person:
    """Give a person the cards and groups of both records, and the stricter of each limit."""
    lost_cards = tuple(dict.fromkeys((*at_hub.lost_cards, *own.lost_cards)))
    cards = dict.fromkeys((*at_hub.cards, *own.cards))
    both = (at_hub, own)
    return replace(
        at_hub,
        name=own.name if _is_nameless(at_hub) and not _is_nameless(own) else at_hub.name,
        cards=tuple(uid for uid in cards if uid not in lost_cards),
        lost_cards=lost_cards,
        groups=tuple(dict.fromkeys((*at_hub.groups, *own.groups))),
        valid_from=max(both, key=lambda each: each.validity(None)[0]).valid_from,
        valid_until=min(both, key=lambda each: each.validity(None)[1]).valid_until,
        enabled=at_hub.enabled and own.enabled,
        uses=min((each.uses for each in both if each.uses is not None), default=None),
    )


def _unused_ids(own: RosterContents, hub: RosterContents) -> Iterator[str]:
    for number in itertools.count(max(own.last_id, hub.last_id) + 1):
        key = key_of(f"p{number}")
        if key not in own.people and key not in hub.people and key not in hub.erased:
            yield f"p{number}"


def _label(person: Person) -> str:
    return f"{person.name} ({person.id})"


def _is_nameless(person: Person) -> bool:
    return person.name == person.id


def _may_have_same_name(one: Person, other: Person) -> bool:
    return _is_nameless(one) or _is_nameless(other) or one.name_words == other.name_words


def _name_and_groups(person: Person) -> tuple[object, ...]:
    return person.name_words, frozenset(map(key_of, person.groups))
