"""The roster's table `notes`: small JSON values that must survive a restart, by name.

| Name | Value |
|---|---|
| `door/<id>` | A door's mode and open hours. See `door_notes`. |
| `clock` | What `ClockGuard` knows of the time. |
| `attendance` | How far `AttendanceProcessor` has got. |
| `columns/<kind>/<digest>` | The fields that were chosen for an imported header. |
| `last_id` | The highest number that a generated id, such as `p7`, has had. |
| `membership` | At a member of a site, its hub and how far it has copied the hub's roster. |
| `member/<id>` | At a hub, what that member has said of itself. |
| `join` | The id of the last join that has changed ids in the roster and the journal. |
"""

import json
from collections.abc import Iterator
from typing import Any

from tapgate.store.roster.repository import Repository

MEMBERSHIP_NOTE = "membership"
MEMBER_NOTE_PREFIX = "member/"
JOIN_NOTE = "join"
_LAST_ID = "last_id"


class NoteRepository(Repository):
    """Named JSON values. A `prefix` must hold none of GLOB's wildcards."""

    def get(self, name: str) -> Any:
        """Return a note's value, or None if there is no such note."""
        return self._sql.first("SELECT value FROM notes WHERE name = ?", name, parse=json.loads)

    def set(self, name: str, value: object) -> None:
        self._sql.execute("INSERT OR REPLACE INTO notes VALUES (?, ?)", name, json.dumps(value))

    def delete(self, name: str) -> None:
        self._sql.execute("DELETE FROM notes WHERE name = ?", name)

    def names_with_prefix(self, prefix: str) -> list[str]:
        return self._sql.query("SELECT name FROM notes WHERE name GLOB ?", f"{prefix}*", parse=str)

    def items_with_prefix(self, prefix: str) -> Iterator[tuple[str, Any]]:
        """Yield the name and the value of each note whose name starts with `prefix`."""
        query = "SELECT name, value FROM notes WHERE name GLOB ?"
        for name, value in self._sql.execute(query, f"{prefix}*"):
            yield name, json.loads(value)

    def last_id_number(self) -> int:
        """Return the highest number that a generated id has had, or 0 if none has been made."""
        return int(self.get(_LAST_ID) or 0)

    def set_last_id_number(self, number: int) -> None:
        self.set(_LAST_ID, number)

    def raise_last_id_number(self, number: int) -> None:
        """Set the number, unless the stored one is higher."""
        self._sql.execute(
            "INSERT INTO notes VALUES (?1, ?2) ON CONFLICT (name)"
            " DO UPDATE SET value = max(CAST(value AS INTEGER), ?2)",
            _LAST_ID,
            number,
        )
