"""Stages a hub's rows in a member's roster, and applies them there. Each call needs a transaction.

Rows are applied all at once, together with the position that they lead to. So a tap never meets
half of an import, and a member that is killed starts again from a state that the hub once had.
"""

import itertools
from collections.abc import Iterable, Iterator

from tapgate.access.people import Person
from tapgate.access.roster_transaction import (
    MAX_PERSON_EVENTS,
    SOURCE,
    RosterTransaction,
    person_event,
)
from tapgate.events.catalogue import ROSTER_COPIED
from tapgate.runtime.scheduling import yielding_gil
from tapgate.site.pages import RECORD_KINDS, Position, Row
from tapgate.site.places import members_part
from tapgate.store.erasure import removal_key
from tapgate.store.roster.changes import ERASURE
from tapgate.store.roster.repository import Record, to_json_text
from tapgate.store.roster.staged import StagedRow
from tapgate.store.roster.tables import RosterTables

RecordChange = tuple[str, Record | None, Record | None]
"""The kind of a group, holiday or lesson, and its record before and after a change."""


class RosterCopy:
    """The copy that one member keeps of one hub's roster."""

    def __init__(self, hub: str, member: str) -> None:
        self._hub = hub
        self._member = member

    def stage(self, tables: RosterTables, rows: Iterable[Row]) -> None:
        for row in rows:
            tables.staged.add(_staged_row(row))

    def apply(self, transaction: RosterTransaction, stored: Position | None) -> None:
        """Apply the staged rows, which continue the `stored` position or, with None, do not."""
        tables = transaction.tables
        tables.changes.stop_tracking()  # The bridge may once have been a hub.
        tables.staged.drop_superseded()
        is_whole = _is_whole_roster(stored)
        # Erasures come first, because a new person may have the id of one who has been erased.
        erased_ids = self.people_to_erase(tables, stored)
        if len(erased_ids) > MAX_PERSON_EVENTS:
            transaction.omit_person_events()
        transaction.remove_people(*erased_ids, may_return=True)
        for key in tables.staged.erasure_keys():
            tables.removals.add_unless_known(key)
        _report_lost_cards(transaction)
        changed = tables.staged.apply_people()
        removed = len(erased_ids)

        for kind, before, after in list(self.record_changes(tables, is_whole=is_whole)):
            if after:
                tables.records_of(kind).put(after)
                changed += 1
            elif before:
                tables.records_of(kind).delete(before["id"])
                removed += 1
        _follow_cancellations(tables)
        _store_hub_records(tables, is_whole=is_whole)
        tables.staged.clear()
        if changed or removed:
            transaction.emit(
                ROSTER_COPIED.new(
                    SOURCE, {"hub": self._hub, "changed": changed, "removed": removed}
                )
            )

    def people_to_erase(self, tables: RosterTables, stored: Position | None) -> list[str]:
        """Return the ids of those who are gone at the hub, although another may have their id."""
        staged = tables.staged
        person_ids = set(staged.unstaged_people() if _is_whole_roster(stored) else ())
        if stored:
            # An earlier erasure was about someone who had that id at the hub before this one.
            keys = staged.erasure_keys(after_revision=stored.head)
        else:
            keys = {key for key in staged.erasure_keys() if not tables.removals.has(key)}
            for before, after in staged.changed_people():
                if _are_strangers(Person.from_json(before), Person.from_json(after)):
                    person_ids.add(before["id"])
        if keys:
            person_ids.update(id_ for id_ in tables.people.ids() if removal_key(id_) in keys)
        return sorted(person_ids)

    def record_changes(self, tables: RosterTables, *, is_whole: bool) -> Iterator[RecordChange]:
        """Yield what the staged rows would change in the groups, holidays and lessons here."""
        for kind in RECORD_KINDS:
            stored = tables.records_of(kind)
            unseen = stored.by_id() if is_whole else {}
            for record_id, record in yielding_gil(tables.staged.records(kind)):
                before = stored.find(record_id)
                after = members_part(kind, record, self._hub, self._member) if record else None
                if before:
                    unseen.pop(before["id"], None)
                if after != before:
                    yield kind, before, after
            for before in unseen.values():
                yield kind, before, None


def _is_whole_roster(stored: Position | None) -> bool:
    """Return whether the rows that follow a stored position, or None, are all of the roster."""
    return not stored or stored.cursor == 0


def _staged_row(row: Row) -> StagedRow:
    if row.kind == ERASURE:
        return StagedRow(row.revision, row.kind, bytes.fromhex(row.id), "", None)
    key = removal_key(row.id)
    if row.kind != "person" or row.record is None:
        text = to_json_text(row.record) if row.record else None
        return StagedRow(row.revision, row.kind, key, row.id, text)
    # The record keeps the fields that this version does not know, for when it has been upgraded.
    person = Person.from_json(row.record)
    record = dict(row.record)
    del record["uses"]
    allotment = int(record.pop("allotment", 0))
    text = to_json_text(record)
    return StagedRow(
        row.revision, row.kind, key, person.id, text, person.search_text, person.uses, allotment
    )


def _are_strangers(one: Person, other: Person) -> bool:
    """Two rosters may have given one id to different people, who must not share a history."""
    shares_card = not set(one.all_cards).isdisjoint(other.all_cards)
    return not shares_card and set(one.name_words).isdisjoint(other.name_words)


def _report_lost_cards(transaction: RosterTransaction) -> None:
    """Put losses into the journal, from which a restore learns of them if the roster is damaged."""
    changes = transaction.tables.staged.people_with_other_lost_cards()
    for before, after in list(itertools.islice(changes, MAX_PERSON_EVENTS)):
        old = Person.from_json(before) if before else None
        transaction.emit(person_event(Person.from_json(after), old))


def _follow_cancellations(tables: RosterTables) -> None:
    """Do to the registers that were held here what `lesson/cancel` does to the hub's own.

    The lesson may be in another bridge's room by now. If it has changed in other ways too, it may
    have been replaced by one that lacks the old cancellations, so none is then taken back.
    """
    for lesson_id, after in list(tables.staged.records("lesson")):
        before = tables.hub_records.find("lesson", lesson_id)
        if not (before and after):
            continue
        for day in set(after["cancelled"]) - set(before["cancelled"]):
            tables.sittings.set_cancelled(day, lesson_id, cancelled=True)
        if before | {"cancelled": after["cancelled"]} == after:
            for day in set(before["cancelled"]) - set(after["cancelled"]):
                tables.sittings.set_cancelled(day, lesson_id, cancelled=False)


def _store_hub_records(tables: RosterTables, *, is_whole: bool) -> None:
    if is_whole:
        tables.hub_records.clear()
    for kind in RECORD_KINDS:
        for record_id, record in tables.staged.records(kind):
            if record:
                tables.hub_records.put(kind, record)
            else:
                tables.hub_records.delete(kind, record_id)
