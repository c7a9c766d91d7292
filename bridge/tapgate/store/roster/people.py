"""The roster's tables `people` and `cards`.

A person's `record` is a JSON object with all of their fields but `uses`. That has a column of its
own, because a tap changes it. The other columns are:

- `sought`: the id and the name, in the form in which a search compares them.
- `allotment`: a random number that changes whenever the person is given a new number of uses. A use
  is counted down in the background, and only if the allotment is still the one that the tap saw. So
  a late write cannot undo a new number.

`cards` maps each UID, lost or not, to its holder. It is an index of the records, for taps.
"""

import json
import os
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass

from tapgate.store.roster.records import ALL_HOLIDAYS_AS_JSON
from tapgate.store.roster.repository import Record, Repository, RowT, as_tuple, to_json_text

PERSON_NAME = "json_extract(people.record, '$.name')"
"""The SQL expression for a person's name."""

_ALLOTMENT_BYTES = 7  # Any number of this size fits SQLite's signed 64-bit integer.
_IS_MEMBER = "EXISTS (SELECT 1 FROM json_each(record, '$.groups') WHERE value = ? COLLATE NOCASE)"
# This is one statement, so that a decision is based on the roster as it was at one moment.
_CARDHOLDER = f"""
    SELECT people.record, uses, allotment, ({ALL_HOLIDAYS_AS_JSON}), (
        SELECT '[' || coalesce(group_concat(groups.record), '') || ']'
        FROM json_each(people.record, '$.groups') CROSS JOIN groups ON groups.id = value
    )
    FROM cards JOIN people ON people.id = cards.person WHERE uid = ?
"""


@dataclass(frozen=True, slots=True)
class CardholderRow:
    """All that is needed to decide a tap.

    The holidays and the person's groups are JSON arrays of records. They are left as text, so that
    the caller can use that as the key of a cache.
    """

    person: Record
    allotment: int
    holidays_json: str
    groups_json: str


@dataclass(frozen=True, slots=True)
class PeopleFilter:
    """The conditions of a list of people. One that is None is not applied."""

    person_id: str | None = None
    search_text: str | None = None
    """Part of an id or a name, in the form that was given to `PeopleRepository.put`."""
    group: str | None = None
    uid: str | None = None


class PeopleRepository(Repository):
    """People. The records that these methods take and return include `uses`."""

    def cardholder(self, uid: str, decode: Callable[[CardholderRow], RowT]) -> RowT | None:
        """Look up the holder of a card, with their groups and the holidays, in one query."""

        def parse(
            record: str, uses: int | None, allotment: int, holidays: str, groups: str
        ) -> RowT:
            return decode(CardholderRow(_parse_person(record, uses), allotment, holidays, groups))

        return self._sql.first(_CARDHOLDER, uid, parse=parse)

    def find(self, person_id: str) -> Record | None:
        query = "SELECT record, uses FROM people WHERE id = ?"
        return self._sql.first(query, person_id, parse=_parse_person)

    def all(self) -> Iterator[Record]:
        for record, uses in self._sql.execute("SELECT record, uses FROM people"):
            yield _parse_person(record, uses)

    def ids(self) -> Iterator[str]:
        return (person_id for (person_id,) in self._sql.execute("SELECT id FROM people"))

    def is_empty(self) -> bool:
        return self._sql.first("SELECT 1 FROM people LIMIT 1", parse=int) is None

    def page(
        self, after: str, limit: int, where: PeopleFilter, decode: Callable[[Record], RowT]
    ) -> list[tuple[RowT, int]]:
        """Return the people whose ids come after `after`, in order, each with their allotment."""

        def parse(record: str, uses: int | None, allotment: int) -> tuple[RowT, int]:
            return decode(_parse_person(record, uses)), allotment

        conditions = {
            "id > ?": after,
            "id = ?": where.person_id,
            "instr(sought, ?)": where.search_text,
            _IS_MEMBER: where.group,
            "id = (SELECT person FROM cards WHERE uid = ?)": where.uid,
        }
        applied = {sql: value for sql, value in conditions.items() if value is not None}
        query = (
            f"SELECT record, uses, allotment FROM people WHERE {' AND '.join(applied)}"
            " ORDER BY id LIMIT ?"
        )
        return self._sql.query(query, *applied.values(), limit, parse=parse)

    def members_of(self, groups: Collection[str]) -> Iterator[tuple[str, Record]]:
        """Yield each of these groups with each of its members. Their `uses` are left as None."""
        placeholders = ", ".join("?" * len(groups))
        query = (
            "SELECT value, record FROM people, json_each(record, '$.groups')"
            f" WHERE value IN ({placeholders})"
        )
        for group, record in self._sql.execute(query, *groups):
            yield group, _parse_person(record, None)

    def count_by_group(self) -> dict[str, int]:
        query = "SELECT value, count(*) FROM people, json_each(record, '$.groups') GROUP BY value"
        return dict(self._sql.query(query, parse=as_tuple))

    def put(self, person: Record, search_text: str) -> None:
        """Add or replace a person. Their rows in `cards` are left to `CardRepository`."""
        record = {name: value for name, value in person.items() if name != "uses"}
        new_allotment = int.from_bytes(os.urandom(_ALLOTMENT_BYTES))
        self._sql.execute(
            "INSERT INTO people VALUES (?, ?, ?, ?, ?) ON CONFLICT (id) DO UPDATE"
            " SET record = excluded.record, sought = excluded.sought, uses = excluded.uses,"
            " allotment = iif(uses IS excluded.uses, allotment, excluded.allotment)",
            person["id"],
            to_json_text(record),
            search_text,
            person["uses"],
            new_allotment,
        )

    def delete(self, person_id: str) -> None:
        """Delete a person. Foreign keys delete their rows in all other tables but `marks`."""
        self._sql.execute("DELETE FROM people WHERE id = ?", person_id)

    def remove_all_from_group(self, group: str) -> None:
        """Take every member out of a group. `group` must be spelled as it is stored."""
        self._sql.execute(
            "UPDATE people SET record = json_set(record, '$.groups', json(("
            " SELECT json_group_array(value) FROM json_each(record, '$.groups') WHERE value != ?"
            f"))) WHERE {_IS_MEMBER}",
            group,
            group,
        )

    def uses_left(self, person_id: str, allotment: int) -> int | None:
        """Return the uses that are left of that allotment, or None if the person has another."""
        query = "SELECT uses FROM people WHERE id = ? AND allotment = ?"
        return self._sql.first(query, person_id, allotment, parse=int)

    def set_uses_left(self, person_id: str, allotment: int, uses: int) -> None:
        """Store the uses that are left, unless the person has another allotment by now."""
        update = "UPDATE people SET uses = ? WHERE id = ? AND allotment = ?"
        self._sql.execute(update, uses, person_id, allotment)


class CardRepository(Repository):
    """Which person holds each card."""

    def holder_id(self, uid: str) -> str | None:
        return self._sql.first("SELECT person FROM cards WHERE uid = ?", uid, parse=str)

    def add(self, person_id: str, uids: Iterable[str]) -> None:
        for uid in uids:
            self._sql.execute("INSERT INTO cards VALUES (?, ?)", uid, person_id)

    def delete_of_person(self, person_id: str) -> None:
        self._sql.execute("DELETE FROM cards WHERE person = ?", person_id)


def _parse_person(record: str, uses: int | None) -> Record:
    person: Record = json.loads(record) | {"uses": uses}
    return person
