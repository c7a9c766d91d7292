"""From what a file says to what must change: whose each row is, and whether all of it fits."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from tapgate.access.people import Group, Person, folded
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.importing.columns import LISTS
from tapgate.importing.findings import DOOR_GROUP, Entry, Findings


@dataclass(frozen=True, slots=True)
class Change:
    row: int
    person: Person
    before: Person | None


@dataclass(slots=True)
class Plan:
    changes: list[Change] = field(default_factory=list)
    removed: list[Person] = field(default_factory=list)
    unchanged: int = 0


def _key(person_id: str) -> bytes:
    """Like the roster, it ignores the case of ASCII letters alone."""
    return person_id.encode().lower()


class Planner:
    """It makes the groups that are missing, and changes nothing else."""

    def __init__(
        self, editor: RosterTransaction, findings: Findings, removes_missing: bool
    ) -> None:
        self._editor = editor
        self._findings = findings
        self._removes_missing = removes_missing
        self._people = {_key(person.id): person for person in editor.everyone()}
        self._holders = {
            uid: person
            for person in self._people.values()
            for uid in (*person.cards, *person.lost_cards)
        }

    def plan(self, counted: Callable[[Iterable[Any]], Iterable[Any]]) -> Plan:
        self._make_door_groups()
        self._identify()
        entries = self._merged()
        plan, rows_of_cards = Plan(), dict[str, int]()
        if self._removes_missing:
            plan.removed = [person for key, person in self._people.items() if key not in entries]
        for entry in counted(entries.values()):
            before = self._people.get(_key(entry.fields["id"]))
            try:
                person = self._person(entry, before, entries)
                for uid in (*person.cards, *person.lost_cards):
                    self._check_free(uid, entries)
                    if (row := rows_of_cards.setdefault(uid, entry.row)) != entry.row:
                        raise ValueError(f"The card {uid} is also held by the person in row {row}.")
            except ValueError as error:
                self._findings.problems.append((entry.row, str(error)))
                continue
            if person == before:
                plan.unchanged += 1
            else:
                plan.changes.append(Change(entry.row, person, before))
        for person in plan.removed:
            for uid in (each for each in person.lost_cards if each not in rows_of_cards):
                warning = f"Erasing '{person.id}' forgets that the card {uid} is lost."
                advice = "It will open no door, but could pay. To prevent that, disable them."
                self._findings.notes.append((None, f"{warning} {advice}"))
        return plan

    def _make_door_groups(self) -> None:
        for group, door in self._findings.door_groups.items():
            if not self._editor.has_group(group):
                self._editor.add_group(Group(group, (door,) if door else ()))

    def _identify(self) -> None:
        """Give an id to each row that has none: by its card, else by its name, else a new one."""
        entries = self._findings.entries
        for entry in (each for each in entries if "id" not in each.fields):
            name = folded(entry.fields.get("name", ""))
            holders = filter(None, map(self._holders.get, entry.fields.get("cards", ())))
            if holder := next((h for h in holders if name in ("", folded(h.name))), None):
                self._adopt(entry, holder)
        taken = {_key(entry.fields["id"]) for entry in entries if "id" in entry.fields}
        namesakes: dict[str, list[Person]] = defaultdict(list)
        for person in (each for key, each in self._people.items() if key not in taken):
            namesakes[folded(person.name)].append(person)
        rest: dict[str, list[Entry]] = defaultdict(list)
        for entry in (each for each in entries if "id" not in each.fields):
            rest[folded(entry.fields.get("name", ""))].append(entry)
        for name, same in rest.items():
            self._match_by_name(same, namesakes[name] if name else [])
        new_ids = (each for each in self._editor.new_ids() if _key(each) not in taken)
        for entry in (each for each in entries if "id" not in each.fields):
            entry.fields["id"] = next(new_ids)

    def _match_by_name(self, entries: list[Entry], people: list[Person]) -> None:
        first = entries[0]
        if len(entries) == len(people) == 1:
            has_cards = people[0].cards or people[0].lost_cards
            if not (first.fields.get("cards") and has_cards):
                self._adopt(first, people[0])
                return
        advice = "Give the row an id: theirs, or a new one."
        for entry in entries:
            if people:
                problem = f"It cannot be told whether this is '{people[0].id}', who has that name."
                self._findings.problems.append((entry.row, f"{problem} {advice}"))
            elif len(entries) > 1 and not entry.fields.get("cards"):
                other = entries[entry is first].row
                problem = f"It has the name of row {other}, and no card to tell them apart."
                self._findings.problems.append((entry.row, f"{problem} Give each an id."))

    def _adopt(self, entry: Entry, person: Person) -> None:
        """A row without an id takes no card away."""
        cards = dict.fromkeys((*person.cards, *entry.fields.get("cards", ())))
        lost = entry.fields.get("lost_cards", ())
        entry.fields |= {"id": person.id, "cards": tuple(uid for uid in cards if uid not in lost)}

    def _merged(self) -> dict[bytes, Entry]:
        """A person may have a row for each card or group."""
        merged: dict[bytes, Entry] = {}
        for entry in self._findings.entries:
            if (first := merged.setdefault(_key(entry.fields["id"]), entry)) is entry:
                continue
            for name, value in entry.fields.items():
                if name in LISTS:
                    first.fields[name] = tuple(dict.fromkeys((*first.fields.get(name, ()), *value)))
                elif first.fields.get(name) is None:
                    first.fields[name] = value
                elif name != "id" and value not in (None, first.fields[name]):
                    problem = f"It is the same person as row {first.row}, with another {name}."
                    self._findings.problems.append((entry.row, problem))
        return merged

    def _person(self, entry: Entry, before: Person | None, entries: dict[bytes, Entry]) -> Person:
        fields = dict(entry.fields)
        base = before or Person(fields["id"], fields["id"])
        fields["id"] = base.id
        if entry.row in self._findings.rows_with_bad_cards:
            for name in (each for each in ("cards", "lost_cards") if each in fields):
                fields[name] = tuple(dict.fromkeys((*getattr(base, name), *fields[name])))
        if entry.keeps_other_groups:
            others = (group for group in base.groups if not group.startswith(DOOR_GROUP))
            fields["groups"] = (*others, *fields["groups"])
        person = self._with_lost_cards(replace(base, **fields), base, entry.row, entries)
        person = self._editor.with_groups(person)
        person.check(self._editor.zone)
        # Another order is no change.
        same = [name for name in LISTS if set(getattr(person, name)) == set(getattr(base, name))]
        return replace(person, **{name: getattr(base, name) for name in same})

    def _with_lost_cards(
        self, person: Person, base: Person, row: int, entries: dict[bytes, Entry]
    ) -> Person:
        """The file may be older than a loss, so a lost card stays lost whatever the row says."""
        cards, lost_cards = dict.fromkeys(person.cards), dict.fromkeys(person.lost_cards)
        for uid in dict.fromkeys((*person.cards, *person.lost_cards, *base.lost_cards)):
            holder = self._holders.get(uid)
            if not holder or uid not in holder.lost_cards:
                continue
            stays_with_another = holder.id != person.id and _key(holder.id) in entries
            if stays_with_another:
                self._findings.notes.append(
                    (row, f"The card {uid} stays lost, with '{holder.id}'.")
                )
                lost_cards.pop(uid, None)
            elif uid in cards or uid not in lost_cards:
                self._findings.notes.append((row, f"The card {uid} stays lost."))
                lost_cards[uid] = None
            cards.pop(uid, None)
        return replace(person, cards=tuple(cards), lost_cards=tuple(lost_cards))

    def _check_free(self, uid: str, entries: dict[bytes, Entry]) -> None:
        """Of those who are not in the file. The others' cards are checked against each other."""
        holder = self._holders.get(uid)
        if holder and _key(holder.id) not in entries and not self._removes_missing:
            raise ValueError(
                f"The card {uid} is held by '{holder.id}'. If that is this person, give the row "
                "that id. If not, take the card from them first."
            )
