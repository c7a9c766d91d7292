"""The rules for changing people, groups and holidays, inside one transaction of the roster.

Each change adds its event to the roster's outbox in the same transaction, so there is never one
without the other. `RosterWriter` later copies the events to the journal.
"""

import json
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import tzinfo
from typing import Any, Literal, cast

from tapgate.access.people import MAX_CARDS, Group, Person
from tapgate.access.revisions import require_revision
from tapgate.access.schedule import Holiday
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.events import catalogue
from tapgate.events.event import EventType, PendingEvent
from tapgate.store.erasure import removal_key
from tapgate.store.roster.repository import Record
from tapgate.store.roster.tables import RosterTables

MAX_PERSON_EVENTS = 500
"""A change of more people than this has no event for each of them."""
SOURCE = "roster"
"""The source of the events that report a change of people, groups, holidays or lessons."""

RecordKind = Literal["group", "holiday", "lesson"]

_CHANGED_EVENTS: dict[RecordKind, EventType[Any]] = {
    "group": catalogue.GROUP_CHANGED,
    "holiday": catalogue.HOLIDAY_CHANGED,
    "lesson": catalogue.LESSON_CHANGED,
}
_REMOVED_EVENTS: dict[RecordKind, EventType[Any]] = {
    "group": catalogue.GROUP_REMOVED,
    "holiday": catalogue.HOLIDAY_REMOVED,
    "lesson": catalogue.LESSON_REMOVED,
}


def not_found(kind: str, record_id: str) -> RequestError:
    return RequestError(Code.NOT_FOUND, f"There is no {kind} with the id '{record_id}'.")


def nobody_holds(uid: str) -> RequestError:
    return RequestError(Code.NOT_FOUND, f"Nobody holds the card {uid}.")


class RosterTransaction:
    """Reads and changes the roster while a transaction is open. Make one for each transaction.

    Ids match whatever the case of their ASCII letters, and keep the spelling that they first had.
    """

    def __init__(self, tables: RosterTables, zone: tzinfo | None, wall_clock: WallClock) -> None:
        self.tables = tables
        self.zone = zone
        self.new_groups: list[str] = []
        """The groups that were created because a person or a lesson named them."""
        self._wall_clock = wall_clock
        self._emits_person_events = True
        self._group_ids: dict[str, str] = {}
        """A cache from a group's id as it was typed to its stored spelling."""

    def now(self) -> float:
        """Return the time in seconds since 1970."""
        return self._wall_clock.seconds()

    def emit(self, event: PendingEvent, at: float | None = None) -> None:
        """Add an event to the outbox. `at` is when it happened, if that is not now."""
        self.tables.pending_events.add(event, at or self.now())

    def omit_person_events(self) -> None:
        """Emit no event for each person from now on. A large import has one for all of them."""
        self._emits_person_events = False

    def require_revision(
        self, kind: RecordKind | Literal["person"], record_id: str, expected: str | None
    ) -> None:
        """Raise `conflict` if a revision is expected, and that record has another."""
        if kind == "person":
            person = self.find_person(record_id)
            current = person.to_json() if person else None
        else:
            current = self.tables.records_of(kind).find(record_id)
        require_revision(kind, record_id, current, expected)

    # People

    def all_people(self) -> Iterator[Person]:
        return (Person.from_json(record) for record in self.tables.people.all())

    def find_person(self, person_id: str) -> Person | None:
        record = self.tables.people.find(person_id)
        return Person.from_json(record) if record else None

    def get_person(self, person_id: str) -> Person:
        """Return a person, or raise `not_found`."""
        person = self.find_person(person_id)
        if not person:
            raise not_found("person", person_id)
        return person

    def card_holder(self, uid: str) -> Person | None:
        """Return the person who holds a card, whether or not they have lost it."""
        person_id = self.tables.cards.holder_id(uid)
        return self.find_person(person_id) if person_id else None

    def new_person_ids(self) -> Iterator[str]:
        """Yield ids such as `p7`. None is ever given out twice, and none reveals a name."""
        number = self.tables.notes.last_id_number()
        while True:
            number += 1
            if not self.find_person(f"p{number}"):
                self.tables.notes.set_last_id_number(number)
                yield f"p{number}"

    def set_person(self, fields: Mapping[str, Any], *, merge: bool = False) -> Person:
        """Check and store a person. With `merge`, fields that are not given stay as they are."""
        before = self.find_person(fields["id"])
        person_id = before.id if before else fields["id"]
        base = before if before and merge else Person(person_id, name=person_id)
        person = _with_fields(base, {**fields, "id": person_id})
        person = self.with_stored_groups(person)
        try:
            person.check(self.zone)
        except ValueError as error:
            raise RequestError(Code.INVALID_REQUEST, f"person: {error}") from error
        self._require_cards_free(person)
        self.write_person(person, before)
        if "enabled" in fields or not merge:
            # Whether they are enabled is now the administrator's word, which no import takes back.
            self.tables.missing_people.delete(person.id)
        return person

    def with_stored_groups(self, person: Person) -> Person:
        """Spell a person's groups as the roster does, each once. Missing groups are created."""
        groups = tuple(dict.fromkeys(self.ensure_group(typed) for typed in person.groups))
        return person if groups == person.groups else replace(person, groups=groups)

    def lose_card(self, uid: str) -> Person:
        """Move a card to its holder's lost cards, and return the holder. Raises `not_found`."""
        holder = self.keep_card_lost(uid, None)
        if not holder:
            raise nobody_holds(uid)
        return holder

    def keep_card_lost(self, uid: str, former_holder_id: str | None) -> Person | None:
        """Make a card a lost card of its holder, and return them, or None if there is nobody.

        If nobody holds the card now, it goes back to its former holder, because a card that nobody
        holds may pay from its wallet.
        """
        before = self.card_holder(uid)
        if not before and former_holder_id:
            before = self.find_person(former_holder_id)
            if before and len(before.all_cards) >= MAX_CARDS:
                return None
        if not before:
            return None
        after = before.with_lost_cards([uid])
        self.write_person(after, before)
        return after

    def release_cards(self, person: Person, before: Person) -> None:
        """Free a person's cards if they change, for others to take. `write_person` must follow."""
        if person.all_cards != before.all_cards:
            self.tables.cards.delete_of_person(person.id)

    def write_person(self, person: Person, before: Person | None) -> None:
        """Store a person whom the caller has checked. `before` is the stored one, if any."""
        if person == before:
            return
        self.tables.changes.track_lost_cards(before.lost_cards if before else (), person.lost_cards)
        self.tables.people.put(person.to_json(), person.search_text)
        if before:
            self.release_cards(person, before)
        if not before or person.all_cards != before.all_cards:
            self.tables.cards.add(person.id, person.all_cards)
        if self._emits_person_events:
            self.emit(person_event(person, before))

    def remove_people(self, *person_ids: str, may_return: bool = False) -> None:
        """Delete people with all their data, and queue their erasure from the journal.

        Unless they `may_return`, the rows from which they were imported will not add them again.
        """
        for typed_id in person_ids:
            person = self.get_person(typed_id)
            person_id = person.id
            if not may_return and (last_import := self.tables.imported_people.find(person_id)):
                for digest in last_import.digests:
                    self.tables.removals.put(digest, self.now())
            self.tables.people.delete(person_id)
            self.tables.marks.delete_of_person(person_id)
            self.tables.erasures.add(person_id)
            self.tables.changes.track_lost_cards(person.lost_cards, ())
            self.tables.changes.add_erasure(removal_key(person_id))
            self.tables.removals.put(removal_key(person_id), self.now())
            if self._emits_person_events:
                self.emit(catalogue.PERSON_REMOVED.new(SOURCE, {"person": person_id}))
        if person_ids:
            self.tables.activity_log.forget_erased_people()

    def forgive_passback(self, zone: str, person_id: str | None) -> None:
        """Forget whether a person, or with None anyone, is inside a zone."""
        if person_id:
            person_id = self.get_person(person_id).id
        self.tables.passages.delete(zone, person_id)
        self.emit(catalogue.PASSBACK_FORGIVEN.new(SOURCE, {"zone": zone, "person": person_id}))

    # Groups, holidays and lessons

    def find_group(self, group_id: str) -> Group | None:
        record = self.tables.groups.find(group_id)
        return Group.from_json(record) if record else None

    def ensure_group(self, typed_id: str) -> str:
        """Return a group's id as the roster spells it. A group that is missing is created."""
        if typed_id not in self._group_ids:
            group = self.find_group(typed_id) or self.add_group(Group(typed_id))
            self._group_ids[typed_id] = group.id
        return self._group_ids[typed_id]

    def add_group(self, group: Group) -> Group:
        """Store a group that nobody has asked for by itself, and list it in `new_groups`."""
        group = self.set_group(group)
        self.new_groups.append(group.id)
        return group

    def set_group(self, group: Group) -> Group:
        return Group.from_json(self.set_record("group", group.to_json()))

    def remove_group(self, group_id: str) -> None:
        """Remove a group, and take its members out of it. Raises `conflict` if it has a lesson."""
        if lesson_id := self.tables.lessons.any_id_for_group(group_id):
            message = f"The lesson '{lesson_id}' is for that group. Change or remove it first."
            raise RequestError(Code.CONFLICT, message)
        stored_id = self.remove_record("group", group_id)
        self.tables.people.remove_all_from_group(stored_id)

    def set_holiday(self, holiday: Holiday) -> Holiday:
        return Holiday.from_json(self.set_record("holiday", holiday.to_json()))

    def set_record(self, kind: RecordKind, record: Record) -> Record:
        """Add or replace a record, and return it. There is an event only if it has changed."""
        before = self.tables.records_of(kind).find(record["id"])
        if before:
            record = record | {"id": before["id"]}
        # A round trip through JSON turns tuples into lists, as they are in `before`.
        if json.loads(json_codec.encode(record)) != before:
            self.tables.records_of(kind).put(record)
            other_fields = {name: value for name, value in record.items() if name != "id"}
            self.emit(_CHANGED_EVENTS[kind].new(SOURCE, {kind: record["id"], **other_fields}))
        return record

    def remove_record(self, kind: RecordKind, record_id: str) -> str:
        """Remove a record, and return its id as it was stored. Raises `not_found`."""
        record = self.tables.records_of(kind).find(record_id)
        if not record:
            raise not_found(kind, record_id)
        self.tables.records_of(kind).delete(record_id)
        self.emit(_REMOVED_EVENTS[kind].new(SOURCE, {kind: record["id"]}))
        return str(record["id"])

    def _require_cards_free(self, person: Person) -> None:
        for uid in person.all_cards:
            holder = self.card_holder(uid)
            if holder and holder.id != person.id:
                message = f"The card {uid} is held by '{holder.id}'. Take it from them first."
                raise RequestError(Code.CARD_TAKEN, message)


def _with_fields(base: Person, fields: Mapping[str, Any]) -> Person:
    """Apply fields to a person. If one list of cards is given, its cards leave the other list."""
    person = replace(base, **fields)
    if "cards" in fields and "lost_cards" not in fields:
        still_lost = tuple(uid for uid in person.lost_cards if uid not in person.cards)
        return replace(person, lost_cards=still_lost)
    if "lost_cards" in fields and "cards" not in fields:
        still_working = tuple(uid for uid in person.cards if uid not in person.lost_cards)
        return replace(person, cards=still_working)
    return person


def person_event(person: Person, before: Person | None) -> PendingEvent:
    """Return the event for a person who has been added or changed."""
    # The name is kept out of `changes`, so that an erasure has only one place to blank.
    changed_fields = [name for name in person.differences(before) if name != "name"]
    changes = cast(
        catalogue.PersonChanges, {name: getattr(person, name) for name in changed_fields}
    )
    event_type = catalogue.PERSON_CHANGED if before else catalogue.PERSON_ADDED
    return event_type.new(SOURCE, {"person": person.id, "name": person.name, "changes": changes})
