"""Compares the people in an imported file with the roster, and works out what must change.

A card may have only one holder. A lost card stays lost whatever the file says, because the file may
be older than the loss. An entry that cannot go in becomes a problem in the job's findings.
"""

from dataclasses import dataclass, field, replace

from tapgate.access.people import Group, Person
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.importing.findings import DOOR_GROUP_PREFIX, Entry
from tapgate.importing.job import Job
from tapgate.importing.person_columns import LIST_FIELDS
from tapgate.importing.person_matching import KnownPeople, assign_ids, id_key, merge_entries


@dataclass(frozen=True, slots=True)
class PersonChange:
    """A person as the file's `row` would leave them. `before` is None for someone new."""

    row: int
    person: Person
    before: Person | None


@dataclass(slots=True)
class PeoplePlan:
    """What an import of people would do to the roster."""

    changes: list[PersonChange] = field(default_factory=list)
    removed: list[Person] = field(default_factory=list)
    unchanged: int = 0


def plan_people_import(job: Job, transaction: RosterTransaction) -> PeoplePlan:
    """Work out the changes. This creates missing groups and takes new ids, but writes nobody."""
    known = KnownPeople(transaction.all_people())
    for group, door in job.findings.door_groups.items():
        if not transaction.find_group(group):
            transaction.add_group(Group(group, (door,) if door else ()))
    assign_ids(job.findings, known, transaction.new_person_ids())
    entries = merge_entries(job.findings)
    return _Planner(job, transaction, known, entries).plan()


class _Planner:
    """Makes the plan from one entry for each person, by `id_key`."""

    def __init__(
        self,
        job: Job,
        transaction: RosterTransaction,
        known: KnownPeople,
        entries: dict[bytes, Entry],
    ) -> None:
        self._job = job
        self._findings = job.findings
        self._transaction = transaction
        self._known = known
        self._entries = entries
        self._row_by_card: dict[str, int] = {}
        """The row that has claimed each card so far."""

    def plan(self) -> PeoplePlan:
        plan = PeoplePlan()
        for key, entry in self._job.track_progress("comparing", self._entries.items()):
            before = self._known.by_key.get(key)
            try:
                person = self._updated_person(entry, before)
                self._claim_cards(person, entry.row)
            except ValueError as error:
                self._findings.add_problem(entry.row, str(error))
                continue
            if person == before:
                plan.unchanged += 1
            else:
                plan.changes.append(PersonChange(entry.row, person, before))

        if self._job.options.remove_missing:
            everyone = self._known.by_key.values()
            plan.removed = [person for person in everyone if not self._is_in_file(person)]
        for person in plan.removed:
            self._note_forgotten_lost_cards(person)
        return plan

    def _is_in_file(self, person: Person) -> bool:
        return id_key(person.id) in self._entries

    def _updated_person(self, entry: Entry, before: Person | None) -> Person:
        """Return the person with the entry's fields applied. Raises ValueError."""
        fields = dict(entry.fields)
        base = before or Person(fields["id"], fields["id"])
        fields["id"] = base.id  # An id keeps its first spelling.
        if entry.row in self._findings.rows_with_bad_cards:
            # The skipped number may have been one of their cards, so none is taken away.
            for name in ("cards", "lost_cards"):
                if name in fields:
                    fields[name] = tuple(dict.fromkeys((*getattr(base, name), *fields[name])))
        if entry.keeps_other_groups:
            others = [group for group in base.groups if not group.startswith(DOOR_GROUP_PREFIX)]
            fields["groups"] = (*others, *fields["groups"])

        person = self._keep_lost_cards_lost(replace(base, **fields), base, entry.row)
        person = self._transaction.with_stored_groups(person)
        person.check(self._transaction.zone)
        return _keep_order_of_equal_lists(person, base)

    def _keep_lost_cards_lost(self, person: Person, base: Person, row: int) -> Person:
        """Undo whatever the row would do to a card that the roster has as lost, with a note."""
        # These dicts are ordered sets.
        cards = dict.fromkeys(person.cards)
        lost_cards = dict.fromkeys(person.lost_cards)
        for uid in dict.fromkeys((*person.cards, *person.lost_cards, *base.lost_cards)):
            holder = self._known.by_card.get(uid)
            if not holder or uid not in holder.lost_cards:
                continue
            if holder.id != person.id and self._is_in_file(holder):
                self._findings.add_note(row, f"The card {uid} stays lost, with '{holder.id}'.")
                lost_cards.pop(uid, None)
            elif uid in cards or uid not in lost_cards:
                self._findings.add_note(row, f"The card {uid} stays lost.")
                lost_cards[uid] = None
            cards.pop(uid, None)
        return replace(person, cards=tuple(cards), lost_cards=tuple(lost_cards))

    def _claim_cards(self, person: Person, row: int) -> None:
        """Raise ValueError if someone else would hold one of these cards after the import."""
        for uid in (*person.cards, *person.lost_cards):
            # A holder who is in the file claims their cards here too, if they still have them.
            holder = self._known.by_card.get(uid)
            if holder and not self._is_in_file(holder) and not self._job.options.remove_missing:
                raise ValueError(
                    f"The card {uid} is held by '{holder.id}'. If that is this person, give the "
                    "row that id. If not, take the card from them first."
                )
            first_row = self._row_by_card.setdefault(uid, row)
            if first_row != row:
                raise ValueError(f"The card {uid} is also held by the person in row {first_row}.")

    def _note_forgotten_lost_cards(self, removed: Person) -> None:
        for uid in removed.lost_cards:
            if uid not in self._row_by_card:
                warning = f"Erasing '{removed.id}' forgets that the card {uid} is lost."
                advice = "It will open no door, but could pay. To prevent that, disable them."
                self._findings.add_note(None, f"{warning} {advice}")


def _keep_order_of_equal_lists(person: Person, base: Person) -> Person:
    """Keep each old list that has the same items, so that another order is not a change."""
    old_lists = {
        name: getattr(base, name)
        for name in LIST_FIELDS
        if set(getattr(person, name)) == set(getattr(base, name))
    }
    return replace(person, **old_lists)
