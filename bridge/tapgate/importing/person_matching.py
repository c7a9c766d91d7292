"""Decides which person each row of an imported file is about.

A row with an id is about the person of that id, who may be new. A row without one is about whoever
was imported earlier with that name and those cards. Failing that, it is matched by its card, or
else by its name, or else gets a new id. If a name leaves doubt, the row is a problem, because a
wrong match would give someone another person's access.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from tapgate.access.people import GENERATED_ID, Person, folded
from tapgate.importing.findings import Entry, Findings
from tapgate.importing.person_columns import LIST_FIELDS, TICK_PREFIX
from tapgate.importing.person_history import PersonHistory, digest_of


def id_key(person_id: str) -> bytes:
    """Return the form in which ids are compared. As in the roster, only ASCII case is ignored."""
    return person_id.encode().lower()


class KnownPeople:
    """The people in the roster before the import, by `id_key` and by card, lost ones included."""

    def __init__(self, people: Iterable[Person]) -> None:
        self.by_key = {id_key(person.id): person for person in people}
        self.by_card: dict[str, Person] = {}
        for person in self.by_key.values():
            for uid in person.all_cards:
                self.by_card[uid] = person


def assign_ids(
    findings: Findings, known: KnownPeople, history: PersonHistory, unused_ids: Iterator[str]
) -> None:
    """Set each entry's `person_id`. `unused_ids` yields ids that the roster lacks."""
    _drop_unfamiliar_ids(findings, known)
    entries = findings.entries
    for entry in entries:
        entry.person_id = entry.fields.get("id", "")
    without_id = _without_id(entries)
    digests = [digest_of(entry) for entry in without_id]
    digest_counts = Counter(digests)
    for entry, digest in zip(without_id, digests, strict=True):
        # Two rows that name someone in the same way may be about two people.
        if digest_counts[digest] == 1 and (person_id := history.person_of_same_row(digest)):
            _link_to_person(entry, person_id)
        elif holder := _find_card_holder(entry, known):
            _link_to_person(entry, holder.id)
    if _without_id(entries):
        _assign_by_name_or_anew(findings, known, unused_ids)


def merge_entries(findings: Findings) -> dict[bytes, Entry]:
    """Return one entry for each person, by `id_key`. A file may have a row for each card or group.

    The lists of a person's rows are joined. Rows that disagree on another field are a problem.
    """
    merged: dict[bytes, Entry] = {}
    for entry in findings.entries:
        entry.has_bad_card = entry.row in findings.rows_with_bad_cards
        key = id_key(entry.person_id)
        if key in merged:
            _merge_into(merged[key], entry, findings)
        else:
            merged[key] = entry
    return merged


def _assign_by_name_or_anew(
    findings: Findings, known: KnownPeople, unused_ids: Iterator[str]
) -> None:
    entries = findings.entries
    claimed_keys = {id_key(entry.person_id) for entry in entries}
    unclaimed_by_name: dict[str, list[Person]] = defaultdict(list)
    for key, person in known.by_key.items():
        if key not in claimed_keys:
            unclaimed_by_name[folded(person.name)].append(person)
    entries_by_name: dict[str, list[Entry]] = defaultdict(list)
    for entry in _without_id(entries):
        entries_by_name[_folded_name(entry)].append(entry)
    for name, same_name in entries_by_name.items():
        _match_by_name(same_name, unclaimed_by_name[name] if name else [], findings)

    new_ids = (each for each in unused_ids if id_key(each) not in claimed_keys)
    for entry in _without_id(entries):
        entry.person_id = next(new_ids)


def _drop_unfamiliar_ids(findings: Findings, known: KnownPeople) -> None:
    """Leave out a column that only may hold ids, if the roster has its people under generated ones.

    They were then imported without that column, and using it now would add them all again.
    """
    column = next((each for each in findings.columns if each.field == "id"), None)
    if not column or column.rank == 0:
        return
    entries = findings.entries
    if any(id_key(entry.fields.get("id", "")) in known.by_key for entry in entries):
        return
    people = known.by_key.values()
    names = {folded(person.name) for person in people if GENERATED_ID.fullmatch(person.id)}
    if sum(_folded_name(entry) in names for entry in entries) <= len(entries) / 2:
        return
    column.field = None
    column.source = "values"
    for entry in entries:
        entry.fields.pop("id", None)
    note = f"'{column.title}' is not used as the id, because these people have other ids already."
    findings.add_general_note(note)


def _without_id(entries: Iterable[Entry]) -> list[Entry]:
    return [entry for entry in entries if not entry.person_id]


def _folded_name(entry: Entry) -> str:
    return folded(entry.fields.get("name", ""))


def _find_card_holder(entry: Entry, known: KnownPeople) -> Person | None:
    """Return the person who holds one of the entry's cards, unless the entry has another name."""
    name = _folded_name(entry)
    for uid in entry.fields.get("cards", ()):
        holder = known.by_card.get(uid)
        if holder and name in ("", folded(holder.name)):
            return holder
    return None


def _match_by_name(entries: list[Entry], people: list[Person], findings: Findings) -> None:
    """Match the entries that have one name with the unclaimed people of that name."""
    if len(entries) == 1 and len(people) == 1:
        entry, person = entries[0], people[0]
        # If both have cards, they are different ones, and so these may be two people.
        both_have_cards = entry.fields.get("cards") and person.all_cards
        if not both_have_cards:
            _link_to_person(entry, person.id)
            return
    for entry in entries:
        if people:
            problem = f"It cannot be told whether this is '{people[0].id}', who has that name."
            findings.add_problem(entry.row, f"{problem} Give the row an id: theirs, or a new one.")
        elif len(entries) > 1 and not entry.fields.get("cards"):
            other = entries[1] if entry is entries[0] else entries[0]
            problem = f"It has the name of row {other.row}, and no card to tell them apart."
            findings.add_problem(entry.row, f"{problem} Give each an id.")


def _link_to_person(entry: Entry, person_id: str) -> None:
    """Match an entry that has no id. Such a match is less sure, so it takes no card away."""
    entry.person_id = person_id
    entry.keeps_other_cards = True


def _merge_into(first: Entry, later: Entry, findings: Findings) -> None:
    first.keeps_other_cards |= later.keeps_other_cards
    first.has_bad_card |= later.has_bad_card
    for name, value in later.fields.items():
        if name in LIST_FIELDS:
            first.fields[name] = tuple(dict.fromkeys((*first.fields.get(name, ()), *value)))
        elif name.startswith(TICK_PREFIX):
            first.fields[name] |= value
        elif first.fields.get(name) is None:
            first.fields[name] = value
        elif name != "id" and value not in (None, first.fields[name]):
            problem = f"It is the same person as row {first.row}, with another {name}."
            findings.add_problem(later.row, problem)
