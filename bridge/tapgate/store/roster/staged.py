"""The roster's tables `staged` and `hub_records`, which only a member of a site uses.

`staged` collects the hub's changes, page by page, until they can all be applied at once. It has no
index, so that a page is only appended to the file. Its `key` is the `removal_key` of the id. People
are applied by SQL alone, which keeps a large copy out of memory and leaves the GIL to the taps.

`hub_records` has the groups, holidays and lessons as the hub has them, with the doors and rooms of
all bridges. The member needs those if it is made the hub, and to cancel a sitting of a lesson that
has since moved to another bridge.
"""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from tapgate.store.roster.changes import ERASURE
from tapgate.store.roster.repository import Record, Repository, to_json_text

_STAGED_IDS = "SELECT id FROM staged WHERE kind = 'person'"
_PEOPLE_AND_STAGED = """
    SELECT json_set(people.record, '$.uses', people.uses),
        json_set(staged.record, '$.uses', staged.uses)
    FROM staged LEFT JOIN people USING (id) WHERE kind = 'person'
"""
_HAS_CHANGED = """(
    people.record != staged.record
    OR (people.allotment != staged.allotment AND people.uses IS NOT staged.uses)
)"""
_HAS_OTHER_LOST_CARDS = (
    "json_extract(staged.record, '$.lost_cards')"
    " != coalesce(json_extract(people.record, '$.lost_cards'), '[]')"
)


class StagedRow(NamedTuple):
    """One change from the hub. Only a person has the last three fields."""

    revision: int
    kind: str
    key: bytes
    id: str
    record: str | None
    sought: str | None = None
    uses: int | None = None
    allotment: int | None = None


class StagedRepository(Repository):
    """The hub's changes that have arrived, and have not been applied."""

    def add(self, row: StagedRow) -> None:
        self._sql.execute("INSERT INTO staged VALUES (?, ?, ?, ?, ?, ?, ?, ?)", *row)

    def clear(self) -> None:
        self._sql.execute("DELETE FROM staged")

    def drop_superseded(self) -> None:
        """Keep the latest row of each record, and every erasure. Call this before reading any."""
        self._sql.execute(
            "DELETE FROM staged WHERE kind != ?1 AND revision NOT IN"
            " (SELECT max(revision) FROM staged GROUP BY key, iif(kind = ?1, 'person', kind))",
            ERASURE,
        )

    def erasure_keys(self, after_revision: int = 0) -> set[bytes]:
        query = "SELECT key FROM staged WHERE kind = ? AND revision > ?"
        return set(self._sql.query(query, ERASURE, after_revision, parse=bytes))

    def records(self, kind: str) -> Iterator[tuple[str, Record | None]]:
        """Yield the id and the record of each staged group, holiday or lesson. None is removed."""
        query = "SELECT id, record FROM staged WHERE kind = ? ORDER BY revision"
        for record_id, record in self._sql.execute(query, kind):
            yield record_id, _parse_optional(record)

    def unstaged_people(self) -> list[str]:
        """Return the ids of the roster's people who are not among the staged ones."""
        return self._sql.query(f"SELECT id FROM people WHERE id NOT IN ({_STAGED_IDS})", parse=str)

    def new_people(self) -> Iterator[Record]:
        """Yield each staged person whose id the roster does not have."""
        return (staged for _, staged in self._people_where("people.id IS NULL"))

    def changed_people(self) -> Iterator[tuple[Record, Record]]:
        """Yield the stored and the staged record of each person for whom the two differ."""
        return self._people_where(_HAS_CHANGED)

    def people_with_other_lost_cards(self) -> Iterator[tuple[Record | None, Record]]:
        """Yield the stored record, if any, and the staged one."""
        return self._people_where(_HAS_OTHER_LOST_CARDS)

    def apply_people(self) -> int:
        """Store the staged people with their cards, and return how many they are.

        A person's uses stay as they have been counted here, unless the hub has given a new number.
        """
        count = self._sql.execute(
            "INSERT INTO people SELECT id, record, sought, uses, allotment FROM staged"
            " WHERE kind = 'person' ON CONFLICT (id) DO UPDATE"
            " SET record = excluded.record, sought = excluded.sought, uses = iif("
            "  allotment = excluded.allotment, uses, excluded.uses"
            " ), allotment = excluded.allotment"
        ).rowcount
        self._sql.execute(f"DELETE FROM cards WHERE person IN ({_STAGED_IDS})")
        for field in ("cards", "lost_cards"):
            self._sql.execute(
                "INSERT OR REPLACE INTO cards SELECT value, staged.id"
                f" FROM staged, json_each(record, '$.{field}') WHERE kind = 'person'"
            )
        return count

    def _people_where(self, condition: str) -> Iterator[tuple[Any, Record]]:
        query = f"{_PEOPLE_AND_STAGED} AND {condition} ORDER BY revision"
        for stored, staged in self._sql.execute(query):
            yield _parse_optional(stored), json.loads(staged)


class HubRecordRepository(Repository):
    """The groups, holidays and lessons of the whole site, as the hub has them."""

    def put(self, kind: str, record: Record) -> None:
        insert = "INSERT OR REPLACE INTO hub_records VALUES (?, ?, ?)"
        self._sql.execute(insert, kind, record["id"], to_json_text(record))

    def delete(self, kind: str, record_id: str) -> None:
        self._sql.execute("DELETE FROM hub_records WHERE kind = ? AND id = ?", kind, record_id)

    def find(self, kind: str, record_id: str) -> Record | None:
        query = "SELECT record FROM hub_records WHERE kind = ? AND id = ?"
        return self._sql.first(query, kind, record_id, parse=json.loads)

    def all(self, kind: str) -> list[Record]:
        query = "SELECT record FROM hub_records WHERE kind = ?"
        return self._sql.query(query, kind, parse=json.loads)

    def clear(self) -> None:
        self._sql.execute("DELETE FROM hub_records")


def _parse_optional(record: str | None) -> Record | None:
    return None if record is None else dict(json.loads(record))
