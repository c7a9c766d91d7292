"""Changes ids throughout the roster, for a bridge that joins a site with data of its own.

One id may take the place of another that changes too. So each new id is first written with a mark
in front, which no real id has, and the marks are removed afterwards. Foreign keys must be off, as
they are in `offline.edit_roster`.
"""

import json
from collections.abc import Mapping

from tapgate.store.roster.repository import Repository

_MARK = "char(1)"
_PERSON_COLUMNS = (
    ("people", "id"),
    ("cards", "person"),
    ("passages", "person"),
    ("marks", "person"),
    ("visits", "person"),
    ("member_passages", "person"),
    ("member_marks", "person"),
    ("member_visits", "person"),
)
_LESSON_COLUMNS = (
    ("lessons", "id"),
    ("sittings", "lesson"),
    ("marks", "lesson"),
    ("member_sittings", "lesson"),
    ("member_marks", "lesson"),
)


class RenameRepository(Repository):
    """Each method takes the new ids by the old ones."""

    def rename_people(self, new_ids: Mapping[str, str]) -> None:
        self._rename(new_ids, *_PERSON_COLUMNS)
        self._copy_ids_into_records("people")
        self._sql.execute(
            "UPDATE news SET fields = json_set(fields, '$.person', new) FROM temp.renames"
            " WHERE old = json_extract(fields, '$.person')"
        )

    def rename_lessons(self, new_ids: Mapping[str, str]) -> None:
        self._rename(new_ids, *_LESSON_COLUMNS)
        self._copy_ids_into_records("lessons")

    def rename_groups_of_sittings(self, new_ids: Mapping[str, str]) -> None:
        self._rename(new_ids, ("sittings", "grp"), ("member_sittings", "grp"))

    def _rename(self, new_ids: Mapping[str, str], *columns: tuple[str, str]) -> None:
        self._sql.execute("DROP TABLE IF EXISTS temp.renames")
        self._sql.execute("CREATE TEMP TABLE renames (old TEXT PRIMARY KEY COLLATE NOCASE, new)")
        insert = "INSERT INTO temp.renames SELECT key, value FROM json_each(?)"
        self._sql.execute(insert, json.dumps(new_ids))
        for table, column in columns:
            self._sql.execute(
                f"UPDATE {table} SET {column} = {_MARK} || new FROM temp.renames"
                f" WHERE old = {column}"
            )
            self._sql.execute(
                f"UPDATE {table} SET {column} = substr({column}, 2)"
                f" WHERE substr({column}, 1, 1) = {_MARK}"
            )

    def _copy_ids_into_records(self, table: str) -> None:
        self._sql.execute(
            f"UPDATE {table} SET record = json_set(record, '$.id', id)"
            " WHERE id IN (SELECT new FROM temp.renames)"
        )
