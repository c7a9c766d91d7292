"""A whole roster in memory, as a join compares it."""

import hashlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Self

from tapgate.access.people import Person
from tapgate.common import json_codec
from tapgate.common.errors import TapgateError
from tapgate.site.membership import Membership
from tapgate.site.pages import RECORD_KINDS, Row
from tapgate.store import files
from tapgate.store.erasure import removal_key
from tapgate.store.roster.changes import ERASURE
from tapgate.store.roster.imported import ImportedPerson
from tapgate.store.roster.offline import read_roster
from tapgate.store.roster.repository import Record
from tapgate.store.roster.tables import RosterTables
from tapgate.store.sqlite import SqliteError, reason_of

key_of = removal_key
"""Returns the same key for all spellings of an id that the roster takes to be the same."""


@dataclass(slots=True)
class RosterContents:
    """People and other records, each by the `key_of` its id."""

    people: dict[bytes, Person] = field(default_factory=dict)
    records: dict[str, dict[bytes, Record]] = field(
        default_factory=lambda: {kind: {} for kind in RECORD_KINDS}
    )
    """The groups, holidays and lessons, by their kind."""
    erased: set[bytes] = field(default_factory=set)
    """The keys of the people who have been erased. An id may have been given out again since."""
    held_lessons: set[bytes] = field(default_factory=set)
    """The keys of the lessons that have a register here."""
    imported: dict[str, ImportedPerson] = field(default_factory=dict)
    """What files last said about each person, by their id."""
    last_id: int = 0

    @classmethod
    def read(cls, tables: RosterTables) -> Self:
        """Read a roster of any format, inside a transaction."""
        contents = cls(last_id=tables.notes.last_id_number())
        for record in tables.people.all():
            contents.people[key_of(record["id"])] = Person.from_json(record)
        for kind in RECORD_KINDS:
            by_id = tables.records_of(kind).by_id()
            contents.records[kind] = {key_of(id_): record for id_, record in by_id.items()}
        contents.held_lessons = set(map(key_of, tables.sittings.lesson_ids()))
        if tables.has_table("imported_people"):
            contents.imported = tables.imported_people.all()
        if tables.has_table("removals"):
            contents.erased = {key for key, _ in tables.removals.all()}
        return contents

    @property
    def is_empty(self) -> bool:
        return not self.people and not any(self.records.values())

    def apply(self, row: Row) -> None:
        """Take a row of a hub's page. Rows must come in order."""
        if row.kind == ERASURE:
            self.erased.add(bytes.fromhex(row.id))
            self.people.pop(bytes.fromhex(row.id), None)
        elif row.record is None:
            self.records[row.kind].pop(key_of(row.id), None)
        elif row.kind == "person":
            self.people[key_of(row.id)] = Person.from_json(row.record)
        else:
            self.records[row.kind][key_of(row.id)] = row.record

    def digest(self) -> str:
        """Return a text that changes with anything but the number of uses that taps have left."""
        digest = hashlib.sha256()
        for _, person in sorted(self.people.items()):
            digest.update(json_codec.encode(person.to_json() | {"uses": person.uses is None}))
        for records in self.records.values():
            digest.update(json_codec.encode([records[key] for key in sorted(records)]))
        return digest.hexdigest()


def read_own_roster(folder: Path, hub: str) -> tuple[RosterContents, Membership | None]:
    """Read the roster in a data folder, while its bridge may be running. Raises TapgateError."""
    path = folder / files.ROSTER
    try:
        if path not in files.databases_in(folder):
            return RosterContents(), None
        with read_roster(path) as tables:
            return RosterContents.read(tables), Membership.read_for(tables, hub)
    except (OSError, SqliteError, ValueError, LookupError) as error:
        raise TapgateError(f"Cannot read {path} ({reason_of(error)}).") from error
