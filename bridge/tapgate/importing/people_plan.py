"""Compares the people in an imported file with the roster, and works out what must change.

A card may have only one holder. A lost card stays lost whatever the file says, because the file may
be older than the loss. A cell that is as it was in the last import is not applied, as
`person_history` explains. An entry that cannot go in becomes a problem in the job's findings.
"""

from dataclasses import dataclass, field, replace
from typing import Any

from tapgate.access.people import Group, Person
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.importing.findings import Entry
from tapgate.importing.job import Job
from tapgate.importing.missing_people import find_missing_people
from tapgate.importing.person_history import PersonHistory
from tapgate.importing.person_matching import KnownPeople, assign_ids, id_key, merge_entries
from tapgate.importing.person_updates import (
    apply_fields,
    differing_fields,
    keep_order_of_equal_lists,
)


@dataclass(frozen=True, slots=True)
class PersonChange:
    """A person as the import would leave them. `before` is None for someone new."""

    row: int | None
    """None for someone who is not in the file."""
    person: Person
    before: Person | None


@dataclass(slots=True)
class PeoplePlan:
    """What an import of people would do to the roster."""

    changes: list[PersonChange] = field(default_factory=list)
    removed: list[Person] = field(default_factory=list)
    unchanged: int = 0
    disabled: list[str] = field(default_factory=list)
    """The ids of those among the changes who are disabled for not being in the file."""
    returned: list[str] = field(default_factory=list)
    """The ids of those who were once disabled for that, and are in the file again."""
    entries: list[Entry] = field(default_factory=list)
    """The entry of each person who is imported, for the history."""
    warning: str | None = None
    """Why the user must confirm this plan, if they must."""


def plan_people_import(
    job: Job, transaction: RosterTransaction, history: PersonHistory
) -> PeoplePlan:
    """Work out the changes. This creates missing groups and takes new ids, but writes nobody.

    Raises FileError.
    """
    known = KnownPeople(transaction.all_people())
    for group, door in job.findings.door_groups.items():
        if not transaction.find_group(group):
            transaction.add_group(Group(group, (door,) if door else ()))
    assign_ids(job.findings, known, history, transaction.new_person_ids())
    entries = merge_entries(job.findings)
    return _Planner(job, transaction, history, known, entries).plan()


class _Planner:
    """Makes the plan from one entry for each person, by `id_key`."""

    def __init__(
        self,
        job: Job,
        transaction: RosterTransaction,
        history: PersonHistory,
        known: KnownPeople,
        entries: dict[bytes, Entry],
    ) -> None:
        self._job = job
        self._options = job.options
        self._findings = job.findings
        self._transaction = transaction
        self._history = history
        self._known = known
        self._entries = entries
        self._missing = find_missing_people(job, transaction, known, entries)
        self._disabled_as_missing = set(transaction.tables.missing_people.all())
        self._plan = PeoplePlan(warning=self._missing.warning)
        self._row_by_card: dict[str, int] = {}
        """The row that has claimed each card so far."""
        self._later_changes: list[str] = []
        """A description of each person whose changes since the last import are kept."""

    def plan(self) -> PeoplePlan:
        for key, entry in self._job.track_progress("comparing", self._entries.items()):
            try:
                self._plan_entry(entry, self._known.by_key.get(key))
            except ValueError as error:
                self._findings.add_problem(entry.row, str(error))
        for person in self._missing.by_key.values():
            if self._options.remove_missing:
                self._plan_removal(person)
            else:
                self._plan_disabling(person)
        self._findings.note_kept_changes(self._later_changes)
        return self._plan

    def _plan_entry(self, entry: Entry, before: Person | None) -> None:
        """Raises ValueError."""
        may_add = before or self._options.overwrite
        if not may_add and self._history.is_row_of_erased_person(entry):
            note = "Left out, because this person has been erased since the row was imported."
            self._findings.add_note(entry.row, note, "overwrite")
            return
        person = self._updated_person(entry, before)
        self._claim_cards(person, entry.row)
        self._plan.entries.append(entry)
        if person == before:
            self._plan.unchanged += 1
        else:
            self._plan.changes.append(PersonChange(entry.row, person, before))

    def _updated_person(self, entry: Entry, before: Person | None) -> Person:
        """Return the person with the entry's fields applied. Raises ValueError."""
        base = before or Person(entry.person_id, entry.person_id)
        if self._may_lack_cards(entry, base):
            entry.keeps_other_cards = True
        fields = self._fields_to_apply(entry, before) if before else entry.fields
        person = self._keep_lost_cards_lost(apply_fields(base, fields, entry), base, entry)
        person = self._transaction.with_stored_groups(person)
        person.check(self._transaction.zone)
        return keep_order_of_equal_lists(person, base)

    def _may_lack_cards(self, entry: Entry, base: Person) -> bool:
        """Return whether the row cannot be trusted to list all of the person's cards."""
        # A number that was skipped may have been one of their cards.
        if entry.row in self._findings.rows_with_bad_cards:
            return True
        # A row that has a lost card as working is older than the loss, and than any replacement.
        is_older_than_loss = any(uid in base.lost_cards for uid in entry.fields.get("cards", ()))
        return is_older_than_loss and not self._options.overwrite

    def _fields_to_apply(self, entry: Entry, before: Person) -> dict[str, Any]:
        """Return those of the entry's fields that are news about someone in the roster."""
        fields = dict(entry.fields)
        repeated = {} if self._options.overwrite else self._history.outdated_fields(entry, before)
        for name in repeated:
            del fields[name]
        if before.id in self._disabled_as_missing:
            self._handle_return(entry, fields)
        # Uses are counted down by every visit, which is no change worth a note.
        kept = {name: repeated[name] for name in repeated if name not in ("uses", *fields)}
        if kept and (names := differing_fields(apply_fields(before, kept, entry), before)):
            self._later_changes.append(f"{before.name} ({', '.join(names)})")
        return fields

    def _handle_return(self, entry: Entry, fields: dict[str, Any]) -> None:
        """Set `enabled` in the fields to apply to someone who was disabled for being missing.

        Only a file that is imported as the whole list enables them just by having their row. Any
        other file may be an old one.
        """
        if self._options.disable_missing:
            fields["enabled"] = entry.fields.get("enabled") is not False
        if fields.get("enabled") is not None:
            self._plan.returned.append(entry.person_id)

    def _keep_lost_cards_lost(self, person: Person, base: Person, entry: Entry) -> Person:
        """Undo whatever the row would do to a card that the roster has as lost, with a note."""
        listed = (*entry.fields.get("cards", ()), *person.cards)
        for uid in dict.fromkeys((*listed, *person.lost_cards, *base.lost_cards)):
            holder = self._known.by_card.get(uid)
            if not holder or uid not in holder.lost_cards:
                continue
            cards = tuple(card for card in person.cards if card != uid)
            other_lost_cards = tuple(card for card in person.lost_cards if card != uid)
            if holder.id != person.id and self._stays_after_import(holder):
                note = f"The card {uid} stays lost, with '{holder.id}'."
                person = replace(person, cards=cards, lost_cards=other_lost_cards)
            elif uid in listed or uid not in person.lost_cards:
                note = f"The card {uid} stays lost."
                person = replace(person, cards=cards, lost_cards=(*other_lost_cards, uid))
            else:
                continue
            self._findings.add_note(entry.row, note)
        return person

    def _stays_after_import(self, holder: Person) -> bool:
        """Return whether the import deals with this person, and does not erase them."""
        key = id_key(holder.id)
        is_to_be_disabled = key in self._missing.by_key and self._options.disable_missing
        return key in self._entries or is_to_be_disabled

    def _claim_cards(self, person: Person, row: int) -> None:
        """Raise ValueError if someone else would hold one of these cards after the import."""
        for uid in person.all_cards:
            # A holder who is in the file claims their cards here too, if they still have them. One
            # who is to be disabled or erased gives them up.
            holder = self._known.by_card.get(uid)
            key = id_key(holder.id) if holder else None
            if holder and key not in self._entries and key not in self._missing.by_key:
                raise ValueError(
                    f"The card {uid} is held by '{holder.id}'. If that is this person, give the "
                    "row that id. If not, take the card from them first."
                )
            first_row = self._row_by_card.setdefault(uid, row)
            if first_row != row:
                raise ValueError(f"The card {uid} is also held by the person in row {first_row}.")

    def _plan_disabling(self, before: Person) -> None:
        """Disable a leaver. They keep their cards, except one that the file gives to another."""
        cards = tuple(uid for uid in before.cards if uid not in self._row_by_card)
        person = replace(before, enabled=False, cards=cards)
        if before.enabled:
            self._plan.disabled.append(before.id)
        if person != before:
            self._plan.changes.append(PersonChange(None, person, before))

    def _plan_removal(self, person: Person) -> None:
        self._plan.removed.append(person)
        for uid in person.lost_cards:
            if uid not in self._row_by_card:
                warning = f"Erasing '{person.id}' forgets that the card {uid} is lost."
                advice = "It will open no door, but could pay. To prevent that, disable them."
                self._findings.add_note(None, f"{warning} {advice}")
