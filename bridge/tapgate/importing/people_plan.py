"""Compares the people in an imported file with the roster, and works out what must change.

A card may have only one holder. A lost card stays lost whatever the file says, because the file may
be older than the loss. A cell that is as it was in the last import is not applied, as
`person_history` explains. An entry that cannot go in becomes a problem in the job's findings.
"""

from dataclasses import dataclass, field, replace
from typing import Any

from tapgate.access.people import Group, Person, folded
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
    scope: str | None = None
    """The group to which the disabling or erasing is limited."""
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
        self._disabled_as_missing = transaction.tables.missing_people.scopes()
        self._plan = PeoplePlan(scope=self._missing.scope, warning=self._missing.warning)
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
        if (
            not before
            and not self._options.overwrite
            and self._history.is_about_erased_person(entry)
        ):
            note = "Left out, because this person has been erased since an earlier import."
            self._findings.add_note(entry.row, note, "overwrite")
            return
        person = self._updated_person(entry, before)
        self._claim_cards(person, entry)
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
        fields = entry.fields
        if before and not self._options.overwrite:
            fields = self._history.with_later_work(entry, before)
        if before and before.id in self._disabled_as_missing:
            fields = self._plan_return(entry, before, fields)
        if fields != entry.fields:
            self._note_later_work(entry, base, fields)
        person = self._keep_lost_cards_lost(apply_fields(base, fields, entry), base, entry)
        person = self._transaction.with_stored_groups(person)
        person.check(self._transaction.zone)
        return keep_order_of_equal_lists(person, base)

    def _may_lack_cards(self, entry: Entry, base: Person) -> bool:
        """Return whether the row cannot be trusted to list all of the person's cards."""
        # A number that was skipped may have been one of their cards.
        if entry.has_bad_card:
            return True
        # A row that has a lost card as working is older than the loss, and than any replacement.
        is_older_than_loss = any(uid in base.lost_cards for uid in entry.fields.get("cards", ()))
        return is_older_than_loss and not self._options.overwrite

    def _plan_return(self, entry: Entry, before: Person, fields: dict[str, Any]) -> dict[str, Any]:
        """Return the fields to apply to someone who was disabled for being missing.

        Only the list that has missed them, or a whole list, enables them just by having their row.
        Any other file may be an old one, or be about another of their groups.
        """
        scopes = (None, self._disabled_as_missing[before.id])
        if self._options.disable_missing and self._missing.scope in scopes:
            fields = fields | {"enabled": entry.fields.get("enabled") is not False}
        elif not fields.get("enabled"):
            return fields
        self._plan.returned.append(before.id)
        return fields

    def _note_later_work(self, entry: Entry, before: Person, fields: dict[str, Any]) -> None:
        as_in_file = apply_fields(before, entry.fields, entry)
        names = differing_fields(as_in_file, apply_fields(before, fields, entry))
        # Neither a visit that counts down the uses nor an import is anybody's later work.
        automatic = ["uses", "enabled"] if before.id in self._disabled_as_missing else ["uses"]
        kept = ["status" if name == "enabled" else name for name in names if name not in automatic]
        if kept:
            self._later_changes.append(f"{before.name} ({', '.join(kept)})")

    def _keep_lost_cards_lost(self, person: Person, base: Person, entry: Entry) -> Person:
        """Undo whatever the row would do to a card that the roster has as lost, with a note."""
        listed = (*entry.fields.get("cards", ()), *person.cards)
        for uid in dict.fromkeys((*listed, *person.lost_cards, *base.lost_cards)):
            holder = self._known.by_card.get(uid)
            if not holder or uid not in holder.lost_cards:
                continue
            cards = tuple(card for card in person.cards if card != uid)
            other_lost_cards = tuple(card for card in person.lost_cards if card != uid)
            if holder.id != person.id and self._is_updated_or_disabled(holder):
                note = f"The card {uid} stays lost, with '{holder.id}'."
                person = replace(person, cards=cards, lost_cards=other_lost_cards)
            elif uid in listed or uid not in person.lost_cards:
                note = f"The card {uid} stays lost."
                person = replace(person, cards=cards, lost_cards=(*other_lost_cards, uid))
            else:
                continue
            self._findings.add_note(entry.row, note)
        return person

    def _is_updated_or_disabled(self, holder: Person) -> bool:
        key = id_key(holder.id)
        is_to_be_disabled = key in self._missing.by_key and self._options.disable_missing
        return key in self._entries or is_to_be_disabled

    def _may_take_card(self, entry: Entry, holder: Person) -> bool:
        key = id_key(holder.id)
        # A holder who is in the file claims their cards too, if they still have them.
        if key in self._entries:
            return True
        if key not in self._missing.by_key:
            return False
        # A row that may be the holder under a new id must not get round their being disabled.
        has_same_name = folded(entry.fields.get("name", "")) == folded(holder.name)
        is_barred = not holder.enabled and holder.id not in self._disabled_as_missing
        may_be_holder = has_same_name or (is_barred and "id" not in entry.fields)
        return self._options.remove_missing or not may_be_holder

    def _claim_cards(self, person: Person, entry: Entry) -> None:
        """Raise ValueError if someone else would hold one of these cards after the import."""
        row = entry.row
        for uid in person.all_cards:
            holder = self._known.by_card.get(uid)
            if holder and not self._may_take_card(entry, holder):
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
