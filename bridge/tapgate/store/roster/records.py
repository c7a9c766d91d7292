"""The roster's tables `groups`, `holidays` and `lessons`, which each map an id to a JSON record."""

import json
from collections.abc import Callable

from tapgate.store.roster.repository import Record, Repository, RowT, to_json_text

ALL_HOLIDAYS_AS_JSON = "SELECT '[' || coalesce(group_concat(record), '') || ']' FROM holidays"
"""A query whose only value is the JSON array of all holidays."""


class RecordRepository(Repository):
    """The methods that all three tables share."""

    _TABLE: str

    def find(self, record_id: str) -> Record | None:
        query = f"SELECT record FROM {self._TABLE} WHERE id = ?"
        return self._sql.first(query, record_id, parse=json.loads)

    def page(self, after: str, limit: int) -> list[Record]:
        """Return the records whose ids come after `after`, in order."""
        query = f"SELECT record FROM {self._TABLE} WHERE id > ? ORDER BY id LIMIT ?"
        return self._sql.query(query, after, limit, parse=json.loads)

    def by_id(self) -> dict[str, Record]:
        records: list[Record] = self._sql.query(
            f"SELECT record FROM {self._TABLE}", parse=json.loads
        )
        return {record["id"]: record for record in records}

    def clear(self) -> None:
        self._sql.execute(f"DELETE FROM {self._TABLE}")

    def put(self, record: Record) -> None:
        insert = f"INSERT OR REPLACE INTO {self._TABLE} VALUES (?, ?)"
        self._sql.execute(insert, record["id"], to_json_text(record))

    def delete(self, record_id: str) -> None:
        self._sql.execute(f"DELETE FROM {self._TABLE} WHERE id = ?", record_id)


class GroupRepository(RecordRepository):
    """Groups. Their members are not here: each person's record lists that person's groups."""

    _TABLE = "groups"


class HolidayRepository(RecordRepository):
    """Holidays."""

    _TABLE = "holidays"

    def all_as_json(self, decode: Callable[[str], RowT]) -> RowT:
        """Return what `decode` makes of the text of a JSON array of all holidays."""
        return self._sql.query(ALL_HOLIDAYS_AS_JSON, parse=decode)[0]


class LessonRepository(RecordRepository):
    """The timetable's weekly lessons. A lesson on one date is a sitting, and has its own table."""

    _TABLE = "lessons"

    def all(self, decode: Callable[[Record], RowT], *, room: str | None = None) -> list[RowT]:
        """Return every lesson, or with `room`, every lesson in that room."""
        query = "SELECT record FROM lessons WHERE ?1 IS NULL OR json_extract(record, '$.room') = ?1"
        return self._sql.query(query, room, parse=lambda record: decode(json.loads(record)))

    def any_id_for_group(self, group: str) -> str | None:
        """Return the id of one of the group's lessons, or None if it has none."""
        query = (
            "SELECT id FROM lessons WHERE json_extract(record, '$.group') = ? COLLATE NOCASE"
            " LIMIT 1"
        )
        return self._sql.first(query, group, parse=str)
