"""Bringing a database up to this version's format."""

import logging
import sqlite3
from pathlib import Path

from tapgate.store.files import DATABASES
from tapgate.store.schema import migrate, version_of


def upgrade(connection: sqlite3.Connection, path: Path) -> None:
    """A file that holds anything is backed up first. If that fails, it stays as it is."""
    steps = DATABASES[path.name]
    if 0 < (version := version_of(connection)) < len(steps):
        from tapgate.store.backup.archive import back_up_before_upgrade

        backup = back_up_before_upgrade(path, version)
        logging.getLogger("tapgate").info("Upgrading %s, after a backup to %s", path, backup)
    migrate(connection, steps)
