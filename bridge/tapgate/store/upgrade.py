"""Upgrades a database to this version's format, after making a backup of it."""

import logging
import sqlite3
from pathlib import Path

from tapgate.store.files import DATABASES
from tapgate.store.schema import migrate, version_of

_LOGGER = logging.getLogger(__name__)


def upgrade(connection: sqlite3.Connection, path: Path) -> None:
    """Apply the migrations that the database lacks. A new, empty file gets all of them.

    A file of an older format is backed up first. If that fails, this raises OSError or
    sqlite3.Error, and the file stays as it is.
    """
    migrations = DATABASES[path.name]
    version = version_of(connection)
    if 0 < version < len(migrations):
        # Imported here, so that a bridge with nothing to upgrade does not load `zipfile`.
        from tapgate.store.backup.archive import back_up_before_upgrade

        backup = back_up_before_upgrade(path, version)
        _LOGGER.info("Upgrading %s, after a backup to %s", path, backup)
    migrate(connection, migrations)
