"""Access to a roster's file without a `RosterDatabase`, for restores and for joining a site.

Errors are not translated here: a repository may raise SqliteError, or ValueError for a garbled
record.
"""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from tapgate.store import files
from tapgate.store.roster.tables import RosterTables
from tapgate.store.schema import ROSTER_MIGRATIONS, migrate
from tapgate.store.sqlite import OpenMode, SqliteConnection


@contextlib.contextmanager
def read_roster(path: Path) -> Iterator[RosterTables]:
    """Open a snapshot of a roster. One of an older format is not upgraded, and may lack tables."""
    with files.reading(path) as connection:
        yield RosterTables.in_transaction(connection)


@contextlib.contextmanager
def edit_roster(path: Path) -> Iterator[RosterTables]:
    """Change a roster that no bridge is using, in one transaction, with foreign keys off.

    The file is first migrated to the current format, so it must be a copy, or have been backed up.
    """
    with contextlib.closing(SqliteConnection(path, OpenMode.READ_WRITE)) as connection:
        migrate(connection, ROSTER_MIGRATIONS)
        connection.set_pragmas(secure_delete="ON")
        with connection.transaction():
            yield RosterTables.in_transaction(connection)
