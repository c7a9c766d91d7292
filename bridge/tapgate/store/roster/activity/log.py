"""The roster's table `activity_log`, in which a member notes each change of its activity.

Triggers append an entry for each row that is inserted, changed or deleted. An entry has only the
row's key, and the row itself is read when it is sent.

Each entry has a random `token`. A revision together with its token therefore names one state of
the file. A file that has been put back to an older state, in whatever way, gives its next entries
other tokens, and so does not know the states that it has lost.

The table is empty, and the triggers do not exist, unless the bridge is a member of a site.
"""

from typing import Any, NamedTuple

from tapgate.store.roster.activity.kinds import (
    ACTIVITY_KINDS,
    ActivityKind,
    ActivityRow,
    Key,
    ScanStage,
)
from tapgate.store.roster.repository import Repository, as_tuple

_KEY_COLUMNS = ("key1", "key2", "key3")
_OPERATIONS = ("insert", "update", "delete")


class LogEntry(NamedTuple):
    """One change. The first entry has no `kind`, and neither has one about an erased person."""

    revision: int
    token: int
    kind: str | None
    is_removal: bool
    key: Key


class ActivityLogRepository(Repository):
    """The changes of this bridge's activity, and its rows as they are now."""

    def start_tracking(self) -> None:
        """Create the triggers, and a first entry for a position to refer to."""
        self.stop_tracking()
        self._sql.execute("INSERT INTO activity_log DEFAULT VALUES")
        for kind in ACTIVITY_KINDS.values():
            for operation in _OPERATIONS:
                if operation != "delete" or kind.has_removals:
                    self._sql.execute(_trigger(kind, operation))

    def stop_tracking(self) -> None:
        for kind in ACTIVITY_KINDS.values():
            for operation in _OPERATIONS:
                self._sql.execute(f"DROP TRIGGER IF EXISTS log_{kind.table}_{operation}")
        self._sql.execute("DELETE FROM activity_log")

    def latest(self) -> LogEntry | None:
        """Return the latest entry, or None if changes are not tracked."""
        entries = self._select("1 ORDER BY revision DESC LIMIT 1")
        return entries[0] if entries else None

    def has_entry(self, revision: int, token: int) -> bool:
        return bool(self._select("revision = ? AND token = ?", revision, token))

    def entries_after(self, revision: int, limit: int) -> list[LogEntry]:
        return self._select("revision > ? ORDER BY revision LIMIT ?", revision, limit)

    def starts_before(self, revision: int) -> bool:
        return bool(self._select("revision < ? LIMIT 1", revision))

    def delete_before(self, revision: int) -> None:
        self._sql.execute("DELETE FROM activity_log WHERE revision < ?", revision)

    def forget_erased_people(self) -> None:
        """Take the ids of people who are no longer in the roster out of the entries."""
        for kind in ACTIVITY_KINDS.values():
            if "person" in kind.key:
                person = _KEY_COLUMNS[kind.key.index("person")]
                self._sql.execute(
                    "UPDATE activity_log SET kind = NULL, key1 = NULL, key2 = NULL, key3 = NULL"
                    f" WHERE kind = ? AND NOT EXISTS (SELECT 1 FROM people WHERE id = {person})",
                    kind.name,
                )

    def row_of(self, entry: LogEntry) -> ActivityRow | None:
        """Return what to send for an entry, or None if its row has been deleted since."""
        if not entry.kind:
            return None
        kind = ACTIVITY_KINDS[entry.kind]
        if entry.is_removal:
            fields = dict(zip(kind.key, entry.key, strict=True))
            return ActivityRow(kind.name, fields, is_removal=True)
        rows = self._read_rows(kind, _compare_key(kind, "="), *entry.key)
        return rows[0] if rows else None

    def rows_before(self, stage: ScanStage, key: Key | None, limit: int) -> list[ActivityRow]:
        """Return the rows whose keys come before `key`, or with None any, last key first."""
        kind = stage.kind
        condition = f"{stage.condition} AND {_compare_key(kind, '<')}" if key else stage.condition
        order = ", ".join(f"{column} DESC" for column in kind.key)
        return self._read_rows(kind, f"{condition} ORDER BY {order} LIMIT ?", *(key or ()), limit)

    def _read_rows(self, kind: ActivityKind, condition: str, *values: object) -> list[ActivityRow]:
        query = f"SELECT {', '.join(kind.columns)} FROM {kind.table} WHERE {condition}"
        rows = self._sql.query(query, *values, parse=as_tuple)
        return [ActivityRow(kind.name, dict(zip(kind.columns, row, strict=True))) for row in rows]

    def _select(self, condition: str, *values: object) -> list[LogEntry]:
        query = (
            f"SELECT revision, token, kind, is_removal, {', '.join(_KEY_COLUMNS)}"
            f" FROM activity_log WHERE {condition}"
        )
        return self._sql.query(query, *values, parse=_parse_entry)


def _parse_entry(
    revision: int, token: int, kind: str | None, is_removal: int, *key: Any
) -> LogEntry:
    key_length = len(ACTIVITY_KINDS[kind].key) if kind else 0
    return LogEntry(revision, token, kind, bool(is_removal), key[:key_length])


def _compare_key(kind: ActivityKind, operator: str) -> str:
    return f"({', '.join(kind.key)}) {operator} ({', '.join('?' * len(kind.key))})"


def _trigger(kind: ActivityKind, operation: str) -> str:
    def of_row(row: str, columns: tuple[str, ...]) -> str:
        return ", ".join(f"{row}.{column}" for column in columns)

    is_removal = operation == "delete"
    # Attendance often writes values that a row has already.
    has_changed = f"WHEN ({of_row('old', kind.values)}) IS NOT ({of_row('new', kind.values)})"
    key_columns = ", ".join(_KEY_COLUMNS[: len(kind.key)])
    key = of_row("old" if is_removal else "new", kind.key)
    return (
        f"CREATE TRIGGER log_{kind.table}_{operation} AFTER {operation} ON {kind.table}"
        f" {has_changed if operation == 'update' else ''} BEGIN"
        f" INSERT INTO activity_log (kind, is_removal, {key_columns})"
        f" VALUES ('{kind.name}', {int(is_removal)}, {key}); END"
    )
