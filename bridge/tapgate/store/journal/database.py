"""The SQLite file. Any method may raise sqlite3.Error or OSError.

A commit only reaches the operating system, which is enough to survive a crash of the bridge.
`sync` takes it to the disk, from another thread. Writing, reading and checkpoints each have a
connection, so that none waits for another. The caller lets one thread write at a time.
"""

import contextlib
import errno
import os
import sqlite3
import threading
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.events.event import Event
from tapgate.store.files import check_whole
from tapgate.store.schema import MIGRATIONS, check_version, version_of
from tapgate.store.upgrade import upgrade

# Reading a large store through would hold up the start. Damage in one is found when it is met.
_CHECKED_WHOLE_BYTES = 4_000_000
_WRITES_PER_CHECKPOINT = 300
_PRUNED_AT_ONCE = 200
_COLUMNS = "seq, time, type, source, record"

Statement = tuple[str, Sequence[object]]


def is_damage(error: Exception) -> bool:
    # Errors that are not about the contents all have a more specific class.
    return type(error) is sqlite3.DatabaseError


class JournalDatabase:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._wal = path.with_name(path.name + "-wal")
        self._read_lock = threading.Lock()
        self._checkpoint_lock = threading.Lock()
        self._writes = 0
        self._connections: list[sqlite3.Connection] = []
        try:
            self._inspect()
            self._file = path.stat()
            self._writer = self._connect()
            self._writer.execute("PRAGMA journal_mode = WAL")
            upgrade(self._writer, path)
            self._writer.execute("PRAGMA synchronous = NORMAL")
            self._writer.execute("PRAGMA secure_delete = ON")
            self._reader = self._connect()
            self._checkpointer = self._connect()
        except BaseException:
            self.close(untouched=True)
            raise

    def _connect(self, mode: str = "rwc") -> sqlite3.Connection:
        connection = sqlite3.connect(
            f"{self._path.absolute().as_uri()}?mode={mode}",
            uri=True,
            timeout=0.1,
            isolation_level=None,
            check_same_thread=False,
        )
        self._connections.append(connection)
        connection.text_factory = lambda raw: raw.decode(errors="replace")
        connection.execute("PRAGMA wal_autocheckpoint = 0")
        connection.execute("PRAGMA cache_size = -200")
        return connection

    def _inspect(self) -> None:
        """Make sure, without writing to it, that the file is a store that this version can use."""
        if not self._path.exists():
            self._path.touch(0o640)
        size = self._path.stat().st_size
        if not size:
            # SQLite would delete a log whose database has gone, and it may hold events.
            if self._wal.exists() and self._wal.stat().st_size:
                self._wal.rename(f"{self._wal}.{SYSTEM_CLOCK.seconds() * 1e9:.0f}.kept")
            return
        connection = self._connect("ro")
        check_version(connection, self._path, MIGRATIONS)
        if size <= _CHECKED_WHOLE_BYTES:
            check_whole(connection)
        self._connections.pop().close()

    def close(self, *, untouched: bool = False) -> None:
        """With `untouched`, the log is not merged into the file."""
        with self._read_lock:
            if untouched:
                # The last connection to close does the merging, and a read-only one cannot.
                with contextlib.suppress(sqlite3.Error):
                    version_of(self._connect("ro"))
            while self._connections:
                self._connections.pop(0).close()

    def add(
        self, events: Iterable[Event], statements: Sequence[Statement] = (), **meta: int | str
    ) -> None:
        """Write events, other changes and named values in one transaction."""
        rows = [(each.seq, each.time, each.type, each.source, each.record) for each in events]
        insert = f"INSERT INTO events ({_COLUMNS}) VALUES (?, ?, ?, ?, ?)"
        self._writes += 1 + len(statements) // 2
        if len(rows) == 1 and not (meta or statements):
            self._writer.execute(insert, rows[0])
            return
        with self._writer:
            self._writer.execute("BEGIN IMMEDIATE")
            self._writer.executemany(insert, rows)
            for statement in statements:
                self._writer.execute(*statement)
            self._writer.executemany("INSERT OR REPLACE INTO meta VALUES (?, ?)", meta.items())

    def prune(self, before: int, up_to_seq: int) -> bool:
        """Delete a few of the oldest events, if they are that old. Returns whether any were."""
        deleted = self._writer.execute(
            "DELETE FROM events WHERE time < ? AND seq <= ?"
            " AND seq IN (SELECT seq FROM events ORDER BY seq LIMIT ?)",
            (before, up_to_seq, _PRUNED_AT_ONCE),
        ).rowcount
        self._writes += deleted // 20
        return deleted > 0

    def sync(self) -> None:
        # SQLite would go on writing to a file that has been deleted or replaced.
        if not os.path.samestat(self._file, self._path.stat()):
            raise FileNotFoundError(errno.ENOENT, "another file has taken its place")
        fd = os.open(self._wal, os.O_RDONLY)
        try:
            os.fdatasync(fd)
        finally:
            os.close(fd)

    @property
    def needs_checkpoint(self) -> bool:
        return self._writes >= _WRITES_PER_CHECKPOINT

    def checkpoint(self) -> None:
        """Merge the log into the file. If no write comes meanwhile, the log then starts over."""
        self._writes = 0
        with self._checkpoint_lock:
            self._checkpointer.execute("PRAGMA wal_checkpoint(PASSIVE)").fetchall()

    def empty_log(self) -> bool:
        """Returns False if another program is reading it."""
        with self._checkpoint_lock, self._read_lock:
            return not self._checkpointer.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]

    def meta(self) -> dict[str, Any]:
        return dict(self.read("SELECT name, value FROM meta"))

    def last_seq(self) -> int:
        return int(self.read("SELECT coalesce(max(seq), 0) FROM events")[0][0])

    def since(self, seq: int, limit: int) -> list[Event]:
        return self._events("WHERE seq > ? ORDER BY seq LIMIT ?", seq, limit)

    def last_card_event(self, reader: str) -> Event | None:
        condition = "WHERE source = ? AND type IN ('card_tapped', 'card_removed')"
        return next(iter(self._events(f"{condition} ORDER BY seq DESC LIMIT 1", reader)), None)

    def _events(self, clauses: str, *values: object) -> list[Event]:
        # SQLite has no checksums, so damage inside a value shows only when it is looked at.
        is_whole = "json_valid(record) AND (type || source) NOT GLOB '*[^a-z0-9_-]*'"
        rows = self.read(f"SELECT {is_whole}, {_COLUMNS} FROM events {clauses}", *values)
        if not all(row[0] for row in rows):
            raise sqlite3.DatabaseError("an event in it is garbled")
        return [Event(*row[1:]) for row in rows]

    def read(self, query: str, *values: object) -> list[Any]:
        with self._read_lock:
            return self._reader.execute(query, values).fetchall()
