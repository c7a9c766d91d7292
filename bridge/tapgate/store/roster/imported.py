"""The roster's tables that let an import tell what has changed in a file since the last one.

- `imported_people` has what files last said about a person, as a JSON `record`, and a `digest` of
  the latest such row.
- `missing_people` has those whom an import has disabled because they were not in its file.
- `imported_lessons` has each lesson as a file last gave it. The row outlasts the lesson's removal.

The first two lose their rows when the person is erased.
"""

from collections.abc import Iterator
from typing import NamedTuple

from tapgate.store.roster.records import RecordRepository
from tapgate.store.roster.repository import Repository


class ImportedPerson(NamedTuple):
    record: str
    """A JSON object. It is left as text, so that an unchanged one need not be parsed."""
    digest: bytes


class ImportedPeopleRepository(Repository):
    """What files last said about each person."""

    def find(self, person_id: str) -> ImportedPerson | None:
        query = "SELECT record, digest FROM imported_people WHERE person = ?"
        return self._sql.first(query, person_id, parse=ImportedPerson)

    def put(self, person_id: str, imported: ImportedPerson) -> None:
        insert = "INSERT OR REPLACE INTO imported_people VALUES (?, ?, ?)"
        self._sql.execute(insert, person_id, *imported)

    def digests(self) -> Iterator[tuple[bytes, str]]:
        """Yield each digest with its person's id."""
        return self._sql.execute("SELECT digest, person FROM imported_people")


class MissingPeopleRepository(Repository):
    """The ids of the people who are disabled only because a file did not have them."""

    def add(self, person_id: str) -> None:
        self._sql.execute("INSERT OR IGNORE INTO missing_people VALUES (?)", person_id)

    def delete(self, person_id: str) -> None:
        self._sql.execute("DELETE FROM missing_people WHERE person = ?", person_id)

    def all(self) -> list[str]:
        return self._sql.query("SELECT person FROM missing_people", parse=str)


class ImportedLessonRepository(RecordRepository):
    """Each lesson as a file last gave it, in the same form as in `lessons`."""

    _TABLE = "imported_lessons"
