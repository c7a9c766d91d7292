"""The roster's tables that let an import tell what has changed in a file since the last one.

- `imported_people` has what files last said about a person, as a JSON `record`. Its `digests`, one
  after another, are those of the ways in which their rows have named them.
- `missing_people` has those whom an import has disabled because they were not in its file, with the
  group to which that import was limited.
- `imported_lessons` has each lesson as a file last gave it. The row outlasts the lesson's removal.

The first two lose their rows when the person is erased.
"""

import json
from collections.abc import Callable, Iterator
from typing import NamedTuple

from tapgate.store.roster.records import RecordRepository
from tapgate.store.roster.repository import Record, Repository, RowT, as_tuple

DIGEST_BYTES = 16


class ImportedPerson(NamedTuple):
    record: str
    """A JSON object. It is left as text, so that an unchanged one need not be parsed."""
    digests: tuple[bytes, ...]


class ImportedPeopleRepository(Repository):
    """What files last said about each person."""

    def find(self, person_id: str) -> ImportedPerson | None:
        def parse(record: str, digests: bytes) -> ImportedPerson:
            return ImportedPerson(record, _split_digests(digests))

        query = "SELECT record, digests FROM imported_people WHERE person = ?"
        return self._sql.first(query, person_id, parse=parse)

    def put(self, person_id: str, imported: ImportedPerson) -> None:
        insert = "INSERT OR REPLACE INTO imported_people VALUES (?, ?, ?)"
        self._sql.execute(insert, person_id, imported.record, b"".join(imported.digests))

    def all(self) -> dict[str, ImportedPerson]:
        rows = self._sql.execute("SELECT person, record, digests FROM imported_people")
        return {
            id_: ImportedPerson(record, _split_digests(digests)) for id_, record, digests in rows
        }

    def clear(self) -> None:
        self._sql.execute("DELETE FROM imported_people")

    def digests(self) -> Iterator[tuple[bytes, str]]:
        """Yield each digest with its person's id."""
        for digests, person_id in self._sql.execute("SELECT digests, person FROM imported_people"):
            for digest in _split_digests(digests):
                yield digest, person_id


class MissingPeopleRepository(Repository):
    """The people who are disabled only because a file did not have them."""

    def add(self, person_id: str, scope: str | None) -> None:
        self._sql.execute("INSERT OR REPLACE INTO missing_people VALUES (?, ?)", person_id, scope)

    def delete(self, person_id: str) -> None:
        self._sql.execute("DELETE FROM missing_people WHERE person = ?", person_id)

    def clear(self) -> None:
        self._sql.execute("DELETE FROM missing_people")

    def scopes(self) -> dict[str, str | None]:
        """Return, by each person's id, the group to which their import was limited, if any."""
        return dict(self._sql.query("SELECT person, scope FROM missing_people", parse=as_tuple))


class ImportedLessonRepository(RecordRepository):
    """Each lesson as a file last gave it, in the same form as in `lessons`."""

    _TABLE = "imported_lessons"

    def all(self, decode: Callable[[Record], RowT]) -> list[RowT]:
        query = "SELECT record FROM imported_lessons"
        return self._sql.query(query, parse=lambda record: decode(json.loads(record)))


def _split_digests(joined: bytes) -> tuple[bytes, ...]:
    starts = range(0, len(joined), DIGEST_BYTES)
    return tuple(joined[start : start + DIGEST_BYTES] for start in starts)
