"""Remembers what imported files said about each person, so that an old cell undoes no later work.

A field that says what it said in the last import is not news, and keeps the value that it has in
the roster. So a card that was enrolled since stays, and so does a group that was added by hand.

A value is remembered under its field and the title of each of its columns. Two files with different
titles, such as a nightly list and an edited export, are therefore each compared with themselves.
"""

import functools
import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from tapgate.access.people import Person, folded
from tapgate.common import json_codec
from tapgate.importing.findings import Column, Entry
from tapgate.importing.names import normalize_name
from tapgate.importing.person_columns import TICK_PREFIX, field_of_entry
from tapgate.store.roster.imported import DIGEST_BYTES, ImportedPerson
from tapgate.store.roster.tables import RosterTables

_MAX_DIGESTS = 8
_NOT_REMEMBERED = object()


def digest_of(entry: Entry) -> bytes:
    """Return a digest of how a row says who it is about: by a name, and an id or else cards."""
    fields = entry.fields
    id_or_cards = [fields["id"].lower()] if "id" in fields else sorted(fields.get("cards", ()))
    text = "\n".join([folded(fields.get("name", "")), *id_or_cards])
    return hashlib.sha256(text.encode()).digest()[:DIGEST_BYTES]


class PersonHistory:
    """Compares one file's entries with earlier imports, inside the import's transaction."""

    def __init__(self, columns: Iterable[Column], tables: RosterTables) -> None:
        self._tables = tables
        self._keys_by_field: dict[str, list[str]] = defaultdict(list)
        for column in columns:
            if field := field_of_entry(column):
                self._keys_by_field[field].append(f"{field}/{normalize_name(column.title)}")

    def with_later_work(self, entry: Entry, person: Person) -> dict[str, Any]:
        """Return the entry's fields, with the roster's value wherever the file has no news."""
        fields = entry.fields
        differing = [name for name in fields if fields[name] != _current_value(person, name)]
        last_import = self._tables.imported_people.find(person.id) if differing else None
        if not last_import:
            return fields
        record = json.loads(last_import.record)
        merged = dict(fields)
        for name in differing:
            earlier = self._remembered(name, record)
            if _is_same(_to_remember(entry, name), earlier):
                merged[name] = _current_value(person, name)
            elif name in ("cards", "groups") and isinstance(earlier, list):
                merged[name] = _merge_lists(fields[name], earlier, getattr(person, name))
        return merged

    def person_of_same_row(self, digest: bytes) -> str | None:
        """Return the id of the person who has been imported from a row with that digest."""
        return self._person_by_digest.get(digest)

    def is_about_erased_person(self, entry: Entry) -> bool:
        return bool(self._removals) and digest_of(entry) in self._removals

    def remember(self, entry: Entry) -> None:
        """Store what an entry says. What other files have said under other titles is kept."""
        record = {}
        for name in entry.fields:
            for key in self._keys_of(name):
                record[key] = _to_remember(entry, name)
        latest = ImportedPerson(json_codec.encode(record).decode(), (digest_of(entry),))
        earlier = self._tables.imported_people.find(entry.person_id)
        if earlier == latest:
            return
        if earlier:
            digests = tuple(dict.fromkeys(latest.digests + earlier.digests))[:_MAX_DIGESTS]
            merged = json_codec.encode(json.loads(earlier.record) | record).decode()
            latest = ImportedPerson(merged, digests)
        self._tables.imported_people.put(entry.person_id, latest)

    def forget_cards(self, person_id: str) -> None:
        """Let the next file's cards count as news, because an import has taken one away."""
        if earlier := self._tables.imported_people.find(person_id):
            record = json.loads(earlier.record)
            rest = {key: value for key, value in record.items() if not key.startswith("cards")}
            latest = ImportedPerson(json_codec.encode(rest).decode(), earlier.digests)
            self._tables.imported_people.put(person_id, latest)

    @functools.cached_property
    def _person_by_digest(self) -> dict[bytes, str]:
        return dict(self._tables.imported_people.digests())

    @functools.cached_property
    def _removals(self) -> set[bytes]:
        return {key for key, _ in self._tables.removals.all()}

    def _keys_of(self, name: str) -> Sequence[str]:
        """A file that is no table has no titles."""
        return self._keys_by_field.get(name) or (name,)

    def _remembered(self, name: str, record: Mapping[str, Any]) -> object:
        """Return what a field's columns last said, if some are known and those agree."""
        values = [record[key] for key in self._keys_of(name) if key in record]
        return values[0] if values and values.count(values[0]) == len(values) else _NOT_REMEMBERED


def _current_value(person: Person, name: str) -> object:
    if name.startswith(TICK_PREFIX):
        return folded(name.removeprefix(TICK_PREFIX)) in map(folded, person.groups)
    return getattr(person, name)


def _to_remember(entry: Entry, name: str) -> object:
    """Return a field's value, with what else in its cells would make another such value news."""
    value = entry.fields[name]
    if name == "enabled" and value is False:
        return entry.status_text or False
    if name == "cards" and entry.has_bad_card:
        return (*value, "?")
    return value


def _is_same(value: object, earlier: object) -> bool:
    if isinstance(value, tuple) and isinstance(earlier, list):
        return set(value) == set(earlier)
    return value == earlier


def _merge_lists(
    in_file: Sequence[str], earlier: Sequence[str], current: Sequence[str]
) -> tuple[str, ...]:
    """Apply a list that has changed in the file. Nothing that was removed by hand comes back.

    What was added by hand stays if the file's list has only grown. If that has lost an item, the
    person may have lost their right to the others too.
    """
    earlier_items = set(map(folded, earlier))
    removed_by_hand = earlier_items - set(map(folded, current))
    items = [item for item in in_file if folded(item) not in removed_by_hand]
    has_only_grown = earlier_items <= set(map(folded, in_file))
    return tuple(dict.fromkeys([*current, *items] if has_only_grown else items))
