"""The databases in a data folder, looked at from outside: a bridge may be running on them."""

import contextlib
import os
import sqlite3
from collections.abc import Iterator
from pathlib import Path

from tapgate.store.schema import ACCESS_MIGRATIONS, MIGRATIONS, check_version

JOURNAL, ROSTER, NUMBERING = "tapgate.db", "access.db", "tapgate.seq"
LOCKDOWN = "lockdown.json"
BACKUPS = "backups"
UNFINISHED = ".unfinished-"
"""The start of the name of a folder in which a backup is packed or unpacked."""
DATABASES = {ROSTER: ACCESS_MIGRATIONS, JOURNAL: MIGRATIONS}
"""With the steps that make each."""


def databases_in(folder: Path) -> list[Path]:
    return [path for name in DATABASES if (path := folder / name).exists() and path.stat().st_size]


def size_of(database: Path) -> int:
    """With its log."""
    size = 0
    for path in (database, _log_of(database)):
        with contextlib.suppress(OSError):
            size += path.stat().st_size
    return size


@contextlib.contextmanager
def reading(database: Path) -> Iterator[sqlite3.Connection]:
    """One unchanging view of it. Raises TapgateError if it is from a newer version."""
    # A read-only connection would leave behind a log that it has made; any other would merge one.
    mode = "ro" if _log_of(database).exists() else "rw"
    if not os.access(database.parent, os.W_OK) and mode == "rw":
        mode = "ro&immutable=1"
    uri = f"{database.absolute().as_uri()}?mode={mode}"
    with contextlib.closing(sqlite3.connect(uri, uri=True, isolation_level=None)) as connection:
        connection.execute("BEGIN")
        check_version(connection, database, DATABASES[database.name])
        yield connection


def check_whole(connection: sqlite3.Connection) -> None:
    if connection.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
        raise sqlite3.DatabaseError("it fails SQLite's check")


def refuse_newer(folder: Path) -> None:
    """Before anything in the folder is written. Other faults are reported where they are met."""
    for name in DATABASES:
        with contextlib.suppress(sqlite3.Error, OSError):
            if (folder / name).stat().st_size:
                with reading(folder / name):
                    pass


def hand_over(path: Path, to_owner_of: Path) -> None:
    """What root makes in a data folder must be the bridge's user's."""
    if os.geteuid() == 0:
        with contextlib.suppress(OSError):
            status = to_owner_of.stat()
            os.chown(path, status.st_uid, status.st_gid)


def sync(path: Path) -> None:
    """Not for a database that is open: closing a descriptor drops this process's locks on it."""
    fd = os.open(path, os.O_RDONLY)
    try:
        os.fsync(fd)
    finally:
        os.close(fd)


def _log_of(database: Path) -> Path:
    return database.with_name(f"{database.name}-wal")
