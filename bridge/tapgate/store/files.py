"""The names of the files in a data folder, and helpers for handling those files.

The helpers serve backups, restores and `tapgate doctor`. They do not take the folder's lock, and a
bridge may be running on the databases that they read.
"""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from tapgate.store.schema import JOURNAL_MIGRATIONS, ROSTER_MIGRATIONS, check_version
from tapgate.store.sqlite import OpenMode, SqliteConnection, SqliteError, check_integrity, wal_path

JOURNAL = "tapgate.db"
ROSTER = "access.db"
SEQUENCE = "tapgate.seq"
LOCKDOWN = "lockdown.json"
BLOCKLIST = "blocklist.json"
PENDING_JOIN = "join.json"
BACKUPS = "backups"
UNFINISHED_PREFIX = ".unfinished-"
"""The start of the name of a temporary folder in which a backup is packed or unpacked."""
DATABASES = {ROSTER: ROSTER_MIGRATIONS, JOURNAL: JOURNAL_MIGRATIONS}
"""The file name of each database, with its migrations."""


def databases_in(folder: Path) -> list[Path]:
    """Return the paths of the databases that exist in the folder and are not empty."""
    paths = [folder / name for name in DATABASES]
    return [path for path in paths if path.exists() and path.stat().st_size > 0]


def size_of(database: Path) -> int:
    """Return the size in bytes of a database together with its WAL."""
    size = 0
    for path in (database, wal_path(database)):
        with contextlib.suppress(OSError):
            size += path.stat().st_size
    return size


@contextlib.contextmanager
def reading(database: Path) -> Iterator[SqliteConnection]:
    """Open a snapshot of a database, which later writes do not change.

    Raises TapgateError if the database is from a newer version of Tapgate.
    """
    with contextlib.closing(SqliteConnection(database, _mode_for_snapshot(database))) as connection:
        connection.execute("BEGIN")
        check_version(connection, database, DATABASES[database.name])
        yield connection


def _mode_for_snapshot(database: Path) -> OpenMode:
    """Choose the mode that leaves the files as they were found."""
    if wal_path(database).exists():
        # A connection that may write would merge the WAL when it closes.
        return OpenMode.READ_ONLY
    if os.access(database.parent, os.W_OK):
        # A read-only connection would create a WAL, and leave it behind.
        return OpenMode.READ_WRITE
    return OpenMode.IMMUTABLE


def check_database(database: Path) -> None:
    """Raise SqliteError if a database is damaged or unreadable, or TapgateError if too new."""
    with reading(database) as connection:
        check_integrity(connection)


def refuse_newer_databases(folder: Path) -> None:
    """Raise TapgateError if either database is from a newer version of Tapgate.

    Call this before anything in the folder is written. Other faults are ignored here, because they
    are reported when the database is opened.
    """
    for name in DATABASES:
        with contextlib.suppress(SqliteError, OSError):
            if (folder / name).stat().st_size > 0:
                with reading(folder / name):
                    pass


def copy_owner(path: Path, source: Path) -> None:
    """When running as root, give `path` the owner of `source`, so that the bridge can use it."""
    if os.geteuid() == 0:
        with contextlib.suppress(OSError):
            status = source.stat()
            os.chown(path, status.st_uid, status.st_gid)


def create_whole(path: Path, content: bytes) -> None:
    """Write a file in a data folder. It gets its name only once it is whole and on the disk."""
    draft = path.with_suffix(".new")
    draft.touch(0o640)
    draft.write_bytes(content)
    copy_owner(draft, path.parent)
    sync(draft)
    draft.rename(path)
    sync(path.parent)


def sync(path: Path) -> None:
    """Flush a file or a folder to the disk with fsync.

    Never use this on an open database: closing a descriptor drops this process's locks on the file.
    """
    fd = os.open(path, os.O_RDONLY)
    try:
        os.fsync(fd)
    finally:
        os.close(fd)
