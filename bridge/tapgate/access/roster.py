"""Reads people, groups and holidays from the roster's database, for taps and for lists.

Nothing is cached but parsed JSON, so a change counts from the next tap, whichever process has made
it. The two things that a tap changes, a person's uses and their last passage, are written in the
background by `WriteBehindState`. Reads here lay those unsaved values over the stored ones, and the
`Blocklist` over people's cards.
"""

import functools
import json
from dataclasses import replace
from typing import Any, NamedTuple

from tapgate.access.blocklist import Blocklist
from tapgate.access.decision import Cardholder
from tapgate.access.people import Group, Person, folded, has_unknown_restriction
from tapgate.access.revisions import with_revision
from tapgate.access.schedule import Holiday
from tapgate.access.write_behind import WriteBehindState
from tapgate.events.enums import Direction
from tapgate.store.roster.database import RosterDatabase
from tapgate.store.roster.passages import Passage
from tapgate.store.roster.people import CardholderRow, PeopleFilter


class _UnsavedUses(NamedTuple):
    allotment: int
    """Which setting of the person's `uses` this counts down. See `store.roster.people`."""
    left: int


@functools.lru_cache(256)
def _parse_groups(json_array: str) -> tuple[tuple[Group, ...], bool]:
    """Return the groups, and whether any of them has an unknown restriction."""
    records = json.loads(json_array)
    is_restricted = any(has_unknown_restriction(record, Group.__slots__) for record in records)
    return tuple(map(Group.from_json, records)), is_restricted


@functools.lru_cache(1)
def _parse_holidays(json_array: str) -> tuple[Holiday, ...]:
    return tuple(Holiday.from_json(record) for record in json.loads(json_array))


class Roster:
    """The roster as taps and lists see it. Any method that reads may raise `roster_unavailable`."""

    def __init__(
        self, database: RosterDatabase, write_behind: WriteBehindState, blocklist: Blocklist
    ) -> None:
        self._for_taps = database.read_for_taps
        self._for_lists = database.read_for_lists
        self._write_behind = write_behind
        self._blocklist = blocklist

    def holder(self, uid: str) -> Cardholder | None:
        """Return the holder of a card, with all that a decision needs, or None if it has none."""

        with_blocked_cards = self._blocklist.snapshot()

        def decode(row: CardholderRow) -> Cardholder:
            person = with_blocked_cards(Person.from_json(row.person))
            is_lost = uid in person.lost_cards
            groups, is_group_restricted = _parse_groups(row.groups_json)
            is_restricted = is_group_restricted or has_unknown_restriction(
                row.person, Person.__slots__
            )
            holidays = _parse_holidays(row.holidays_json)
            return Cardholder(person, is_lost, groups, holidays, row.allotment, is_restricted)

        holder = self._for_taps.people.cardholder(uid, decode)
        if holder and holder.person.uses is not None:
            return replace(holder, person=self._with_current_uses(holder.person, holder.allotment))
        return holder

    def holidays(self) -> tuple[Holiday, ...]:
        return self._for_taps.holidays.all_as_json(_parse_holidays)

    def spend_use(self, holder: Cardholder) -> int | None:
        """Spend one of a person's uses. Return how many are left, or None if there is no limit."""
        if holder.person.uses is None:
            return None
        person_id = holder.person.id
        uses = _UnsavedUses(holder.allotment, left=holder.person.uses - 1)
        self._write_behind.queue(
            ("uses", person_id),
            uses,
            lambda tables: tables.people.set_uses_left(person_id, uses.allotment, uses.left),
        )
        return uses.left

    def last_passage(self, zone: str, person_id: str) -> Passage | None:
        """Return which way a person last went through a door of the zone, and when."""
        unsaved: Passage | None = self._write_behind.unsaved(("passage", zone, person_id))
        return unsaved or self._for_taps.passages.last(person_id, zone)

    def note_passage(self, zone: str, person_id: str, direction: Direction, at: float) -> None:
        self._write_behind.queue(
            ("passage", zone, person_id),
            (direction, at),
            lambda tables: tables.passages.put(person_id, zone, direction, at),
        )

    def people(
        self,
        after: str = "",
        limit: int = 1,
        person: str | None = None,
        search: str | None = None,
        group: str | None = None,
        uid: str | None = None,
    ) -> list[Person]:
        """Return the matching people whose ids come after `after`, in that order."""
        where = PeopleFilter(person, folded(search) if search else None, group, uid)
        with_blocked_cards = self._blocklist.snapshot()
        rows = self._for_lists.people.page(after, limit, where, Person.from_json)
        return [
            self._with_current_uses(with_blocked_cards(found), allotment)
            for found, allotment in rows
        ]

    def groups(self, after: str, limit: int) -> list[dict[str, Any]]:
        """Return a page of groups, each with its `revision` and the number of its `members`."""
        members = self._for_lists.people.count_by_group()
        groups = self.records("groups", after, limit)
        return [group | {"members": members.get(group["id"], 0)} for group in groups]

    def records(self, table: str, after: str, limit: int) -> list[dict[str, Any]]:
        """Return a page of `groups`, `holidays` or `lessons`, each with its `revision`."""
        records = self._for_lists.records(table).page(after, limit)
        return [with_revision(record) for record in records]

    def _with_current_uses(self, person: Person, allotment: int) -> Person:
        if person.uses is None:
            return person
        unsaved: _UnsavedUses | None = self._write_behind.unsaved(("uses", person.id))
        if unsaved and unsaved.allotment == allotment:
            return replace(person, uses=unsaved.left)
        # Read the number again, because it may have been saved since the person was read.
        left = self._for_taps.people.uses_left(person.id, allotment)
        return person if left is None else replace(person, uses=left)
