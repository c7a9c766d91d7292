"""Keeps a bridge from writing to its roster, as a long import does."""

import contextlib
import sqlite3


@contextlib.contextmanager
def roster_write_lock(data_dir):
    path = data_dir / "access.db"
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as roster:
        roster.execute("BEGIN IMMEDIATE")
        yield
