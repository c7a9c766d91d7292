"""The journal's SQLite file, `tapgate.db`: its connections, and the SQL of events.

A commit only reaches the operating system, which is enough to survive a crash of the bridge. `sync`
then flushes it to the disk, from another thread, so that a tap never waits for an fsync. For the
same reason SQLite's automatic checkpoints are off, and the owner calls `checkpoint`.
"""

import contextlib
import errno
import os
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.events.event import Event
from tapgate.store.schema import JOURNAL_MIGRATIONS, check_version, version_of
from tapgate.store.sqlite import (
    OpenMode,
    SqliteConnection,
    SqliteError,
    check_integrity,
    damage_error,
    has_wal_content,
    wal_path,
)
from tapgate.store.upgrade import upgrade

# Checking a larger file would delay the start. Damage in one is found when a query meets it.
_MAX_CHECKED_BYTES = 4_000_000
_BUSY_TIMEOUT_SECONDS = 0.1
_CACHE_KIBIBYTES = 200
_PRUNE_BATCH_EVENTS = 200

# The growth of the WAL is estimated in writes, where one write is the commit of one event.
_WRITES_PER_CHECKPOINT = 300
_STATEMENTS_PER_WRITE = 2
_DELETED_EVENTS_PER_WRITE = 20

_COLUMNS = "seq, time, type, source, record"
_INSERT_EVENT = f"INSERT INTO events ({_COLUMNS}) VALUES (?, ?, ?, ?, ?)"
# SQLite has no checksums, so damage inside a value shows only when the value is looked at.
_IS_INTACT = "json_valid(record) AND (type || source) NOT GLOB '*[^a-z0-9_-]*'"

Statement = tuple[str, Sequence[object]]
"""An SQL statement and the values of its parameters."""


class JournalDatabase:
    """Stores and reads events. Any method may raise sqlite3.Error or OSError.

    Writing, reading and checkpoints each have a connection, so that none waits for another. The
    caller must let only one thread write at a time.
    """

    def __init__(self, path: Path) -> None:
        """Open the file, creating or upgrading it if need be. Raises TapgateError if too new."""
        self._path = path
        self._wal = wal_path(path)
        self._read_lock = threading.Lock()
        self._checkpoint_lock = threading.Lock()
        self._writes_since_checkpoint = 0
        self._connections: list[SqliteConnection] = []
        try:
            self._check_file()
            self._status_when_opened = path.stat()
            self._writer = self._connect()
            self._writer.set_pragmas(journal_mode="WAL")
            upgrade(self._writer, path)
            # With secure_delete, an erased name is overwritten, and not just unlinked.
            self._writer.set_pragmas(synchronous="NORMAL", secure_delete="ON")
            self._reader = self._connect()
            self._checkpointer = self._connect()
        except BaseException:
            self.close(keep_wal=True)
            raise

    def close(self, *, keep_wal: bool = False) -> None:
        """With `keep_wal`, the WAL is not merged, so a damaged file stays exactly as it is."""
        with self._read_lock:
            if keep_wal:
                # The last connection to close merges the WAL, and a read-only one cannot. It must
                # read something to count as open.
                with contextlib.suppress(SqliteError):
                    version_of(self._connect(OpenMode.READ_ONLY))
            while self._connections:
                self._connections.pop(0).close()

    def add(
        self, events: Iterable[Event], statements: Sequence[Statement] = (), **meta: int | str
    ) -> None:
        """Write events, other statements and values of the table `meta` in one transaction."""
        rows = [(event.seq, event.time, event.type, event.source, event.record) for event in events]
        self._writes_since_checkpoint += 1 + len(statements) // _STATEMENTS_PER_WRITE
        if len(rows) == 1 and not (meta or statements):
            # This is the path of a tap. A single statement is a transaction by itself.
            self._writer.execute(_INSERT_EVENT, rows[0])
            return
        with self._writer.transaction():
            self._writer.executemany(_INSERT_EVENT, rows)
            for sql, values in statements:
                self._writer.execute(sql, values)
            self._writer.executemany("INSERT OR REPLACE INTO meta VALUES (?, ?)", meta.items())

    def prune(self, before: int, up_to_seq: int) -> bool:
        """Delete a batch of the oldest events, and return whether there were any to delete.

        Only events up to `up_to_seq` go, and only if their time in milliseconds is below `before`.
        """
        deleted = self._writer.execute(
            "DELETE FROM events WHERE time < ? AND seq <= ?"
            " AND seq IN (SELECT seq FROM events ORDER BY seq LIMIT ?)",
            (before, up_to_seq, _PRUNE_BATCH_EVENTS),
        ).rowcount
        self._writes_since_checkpoint += deleted // _DELETED_EVENTS_PER_WRITE
        return deleted > 0

    def sync(self) -> None:
        """Flush all commits to the disk."""
        # SQLite would go on writing to a file that has been deleted or replaced.
        if not os.path.samestat(self._status_when_opened, self._path.stat()):
            raise FileNotFoundError(errno.ENOENT, "another file has taken its place")
        fd = os.open(self._wal, os.O_RDONLY)
        try:
            os.fdatasync(fd)
        finally:
            os.close(fd)

    @property
    def needs_checkpoint(self) -> bool:
        return self._writes_since_checkpoint >= _WRITES_PER_CHECKPOINT

    def checkpoint(self) -> None:
        """Merge the WAL into the file. If no write comes meanwhile, the WAL then starts over."""
        self._writes_since_checkpoint = 0
        with self._checkpoint_lock:
            self._checkpointer.checkpoint("PASSIVE")

    def truncate_wal(self) -> bool:
        """Merge the WAL and empty it. Return False if another program is reading it."""
        with self._checkpoint_lock, self._read_lock:
            return self._checkpointer.checkpoint("TRUNCATE")

    def meta(self) -> dict[str, Any]:
        return dict(self.read("SELECT name, value FROM meta"))

    def last_seq(self) -> int:
        """Return the number of the newest event, or 0 if there is none."""
        return int(self.read("SELECT coalesce(max(seq), 0) FROM events")[0][0])

    def since(self, seq: int, limit: int) -> list[Event]:
        return self._read_events("WHERE seq > ? ORDER BY seq LIMIT ?", seq, limit)

    def last_card_event(self, reader: str) -> Event | None:
        condition = "source = ? AND type IN ('card_tapped', 'card_removed')"
        events = self._read_events(f"WHERE {condition} ORDER BY seq DESC LIMIT 1", reader)
        return events[0] if events else None

    def read(self, query: str, *values: object) -> list[Any]:
        with self._read_lock:
            return self._reader.execute(query, values).fetchall()

    def _read_events(self, clauses: str, *values: object) -> list[Event]:
        rows = self.read(f"SELECT {_IS_INTACT}, {_COLUMNS} FROM events {clauses}", *values)
        events = []
        for is_intact, *columns in rows:
            if not is_intact:
                raise damage_error("an event in it is garbled")
            events.append(Event(*columns))
        return events

    def _connect(self, mode: OpenMode = OpenMode.CREATE) -> SqliteConnection:
        connection = SqliteConnection(self._path, mode, _BUSY_TIMEOUT_SECONDS)
        self._connections.append(connection)
        # Damaged text must still be readable, so that `_IS_INTACT` can report it as damage.
        connection.text_factory = lambda raw: raw.decode(errors="replace")
        # A negative cache size is in kibibytes, and a positive one in pages.
        connection.set_pragmas(wal_autocheckpoint=0, cache_size=-_CACHE_KIBIBYTES)
        return connection

    def _check_file(self) -> None:
        """Check, without writing to it, that the file is a journal that this version can use."""
        if not self._path.exists():
            self._path.touch(0o640)
        size = self._path.stat().st_size
        if size == 0:
            # SQLite would delete a WAL whose database has gone, and it may hold events.
            if has_wal_content(self._path):
                nanoseconds = SYSTEM_CLOCK.seconds() * 1e9
                self._wal.rename(f"{self._wal}.{nanoseconds:.0f}.kept")
            return
        connection = self._connect(OpenMode.READ_ONLY)
        check_version(connection, self._path, JOURNAL_MIGRATIONS)
        if size <= _MAX_CHECKED_BYTES:
            check_integrity(connection)
        self._connections.pop().close()
