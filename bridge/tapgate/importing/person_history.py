"""Remembers what imported files said about each person, so that an old cell undoes no later work.

A cell that says what it said in the last import is not news, and is not applied. So a card that was
enrolled since stays, and so does a group that was added by hand.

A value is remembered under its field and the titles of its columns. Two files with different
titles, such as a nightly list and an edited export, therefore do not disturb each other.
"""

import functools
import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from tapgate.access.people import Person
from tapgate.common import json_codec
from tapgate.importing.column_choices import normalize_name
from tapgate.importing.findings import Column, Entry
from tapgate.importing.person_rows import field_of_entry
from tapgate.store.roster.imported import ImportedPerson
from tapgate.store.roster.tables import RosterTables

_DIGEST_BYTES = 16


class PersonHistory:
    """Compares one file's entries with earlier imports, inside the import's transaction."""

    def __init__(self, columns: Iterable[Column], tables: RosterTables) -> None:
        self._tables = tables
        titles_by_field = defaultdict(list)
        for column in columns:
            if field := field_of_entry(column):
                titles_by_field[field].append(normalize_name(column.title))
        self._key_by_field = {
            field: "/".join([field, *sorted(titles)]) for field, titles in titles_by_field.items()
        }

    def outdated_fields(self, entry: Entry, person: Person) -> dict[str, Any]:
        """Return the entry's fields that differ from the roster, but not from the last import."""
        fields = entry.fields
        differing = [name for name in fields if fields[name] != getattr(person, name, None)]
        last_import = self._tables.imported_people.find(person.id) if differing else None
        if not last_import:
            return {}
        earlier = json.loads(last_import.record)
        outdated = {}
        for name in differing:
            key = self._key_by_field.get(name, name)
            if key in earlier and _is_same(fields[name], earlier[key]):
                outdated[name] = fields[name]
        return outdated

    def person_of_same_row(self, entry: Entry) -> str | None:
        """Return the id of the person who was last imported from just such a row."""
        return self._person_by_digest.get(self._encode(entry).digest)

    def is_row_of_erased_person(self, entry: Entry) -> bool:
        """Return whether just such a row was the last one of somebody who has since been erased."""
        return bool(self._removals) and self._encode(entry).digest in self._removals

    def remember(self, entry: Entry) -> None:
        """Store what an entry says. What other files have said under other titles is kept."""
        latest = self._encode(entry)
        earlier = self._tables.imported_people.find(entry.person_id)
        if earlier and earlier.digest == latest.digest:
            return
        if earlier:
            merged = json.loads(earlier.record) | self._by_key(entry)
            latest = ImportedPerson(json_codec.encode(merged).decode(), latest.digest)
        self._tables.imported_people.put(entry.person_id, latest)

    @functools.cached_property
    def _person_by_digest(self) -> dict[bytes, str]:
        return dict(self._tables.imported_people.digests())

    @functools.cached_property
    def _removals(self) -> set[bytes]:
        return {key for key, _ in self._tables.removals.all()}

    def _by_key(self, entry: Entry) -> dict[str, Any]:
        """The fields are sorted, so that the order of a file's columns does not change a digest."""
        fields = entry.fields
        return {self._key_by_field.get(field, field): fields[field] for field in sorted(fields)}

    def _encode(self, entry: Entry) -> ImportedPerson:
        record = json_codec.encode(self._by_key(entry))
        return ImportedPerson(record.decode(), hashlib.sha256(record).digest()[:_DIGEST_BYTES])


def _is_same(value: object, stored: Any) -> bool:
    return set(value) == set(stored) if isinstance(value, tuple) else bool(value == stored)
