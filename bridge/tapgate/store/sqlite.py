"""The SQLite wrapper that the journal, the roster and backups share.

It opens connections, sets pragmas, runs transactions and checkpoints, and classifies errors. Which
pragmas and timeouts a database needs, and which thread may use which connection, is up to that
database's own class.
"""

import contextlib
import errno
import sqlite3
from collections.abc import Iterator
from enum import StrEnum
from pathlib import Path
from typing import Literal

SqliteError = sqlite3.Error
"""The base of SQLite's errors, for code outside the store, which does not import `sqlite3`."""

_DEFAULT_TIMEOUT_SECONDS = 5.0


class OpenMode(StrEnum):
    """How a database file is opened. The values are the parameters of an SQLite URI."""

    CREATE = "mode=rwc"
    READ_WRITE = "mode=rw"
    READ_ONLY = "mode=ro"
    READ_WITHOUT_LOCKS = "mode=ro&vfs=unix-none"
    """Reads the WAL too. This is safe only while nobody can write."""
    IMMUTABLE = "mode=ro&immutable=1"
    """Ignores the WAL, takes no locks and creates no file. Safe only while nobody can write."""


class SqliteConnection(sqlite3.Connection):
    """A connection on which each statement commits by itself, unless it is inside `transaction`.

    Any thread may use the connection, but its owner must let only one do so at a time. `timeout`
    is how many seconds a statement waits for another connection's lock.
    """

    def __init__(
        self, path: Path, mode: OpenMode, timeout: float = _DEFAULT_TIMEOUT_SECONDS
    ) -> None:
        super().__init__(
            f"{path.absolute().as_uri()}?{mode}",
            uri=True,
            timeout=timeout,
            isolation_level=None,
            check_same_thread=False,
        )
        self._timeout = timeout

    def set_pragmas(self, **pragmas: str | int) -> None:
        """Set the pragmas, in the order in which they are given."""
        for name, value in pragmas.items():
            self.execute(f"PRAGMA {name} = {value}")

    @contextlib.contextmanager
    def transaction(self, timeout: float | None = None) -> Iterator[None]:
        """Take the write lock, and commit at the end of the block, or roll back if that raises.

        `timeout` replaces the connection's own for the wait for the lock.
        """
        with self:
            self._begin(timeout)
            yield

    def checkpoint(self, mode: Literal["PASSIVE", "TRUNCATE"]) -> bool:
        """Merge the WAL into the database. Return False if another connection blocked that.

        PASSIVE merges what it can without waiting. TRUNCATE merges all, and empties the WAL.
        """
        rows = self.execute(f"PRAGMA wal_checkpoint({mode})").fetchall()
        was_blocked = rows[0][0]
        return not was_blocked

    def _begin(self, timeout: float | None) -> None:
        if timeout is None:
            self.execute("BEGIN IMMEDIATE")
            return
        self.set_pragmas(busy_timeout=round(timeout * 1000))
        try:
            self.execute("BEGIN IMMEDIATE")
        finally:
            self.set_pragmas(busy_timeout=round(self._timeout * 1000))


def wal_path(database: Path) -> Path:
    """Return the path of the database's write-ahead log."""
    return database.with_name(f"{database.name}-wal")


def has_wal_content(database: Path) -> bool:
    wal = wal_path(database)
    return wal.exists() and wal.stat().st_size > 0


def check_integrity(connection: sqlite3.Connection) -> None:
    """Read the whole database, and raise a `damage_error` if its structure is broken."""
    if connection.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
        raise damage_error("it fails SQLite's check")


def damage_error(reason: str) -> sqlite3.DatabaseError:
    """Return an error that `is_damage` recognises, for damage that SQLite itself does not raise."""
    return sqlite3.DatabaseError(reason)


def is_damage(error: Exception) -> bool:
    """Return whether the error means that the file's contents are unusable."""
    # Errors that are not about the contents all have a subclass of DatabaseError.
    return type(error) is sqlite3.DatabaseError


def is_busy(error: Exception) -> bool:
    """Return whether the error means that another connection has held its lock for too long."""
    return getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY


def is_disk_full(error: Exception) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    codes = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_SHMSIZE)
    return getattr(error, "sqlite_errorcode", None) in codes


def reason_of(error: Exception) -> str:
    """Return the text of an error from SQLite or the operating system, without its number."""
    return getattr(error, "strerror", None) or str(error)
