"""The tables, and the steps that bring an older store up to them.

A released step never changes: add another. A store's version is the number of steps it has had.
"""

import sqlite3
from collections.abc import Sequence

APPLICATION_ID = int.from_bytes(b"TapG")

MIGRATIONS: tuple[str, ...] = (
    """
    CREATE TABLE meta (name TEXT PRIMARY KEY, value NOT NULL) WITHOUT ROWID;
    CREATE TABLE events (
        seq INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        type TEXT NOT NULL,
        source TEXT NOT NULL,
        record TEXT NOT NULL
    );
    CREATE INDEX card_events ON events (source) WHERE type IN ('card_tapped', 'card_removed');
    """,
    """
    CREATE TABLE wallet_requests (
        id TEXT PRIMARY KEY,
        request TEXT NOT NULL,
        code TEXT,
        message TEXT
    ) WITHOUT ROWID;
    CREATE TABLE ledger (
        entry INTEGER PRIMARY KEY,
        time INTEGER NOT NULL,
        wallet TEXT NOT NULL,
        uid TEXT NOT NULL,
        reader TEXT NOT NULL,
        block INTEGER NOT NULL,
        operation TEXT NOT NULL,
        amount INTEGER NOT NULL,
        before INTEGER,
        after INTEGER NOT NULL,
        state TEXT NOT NULL,
        request TEXT UNIQUE
    );
    CREATE INDEX ledger_by_card ON ledger (uid, entry);
    CREATE INDEX ledger_by_time ON ledger (time);
    CREATE INDEX unsettled ON ledger (uid) WHERE state = 'unknown';
    """,
)


def version_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def migrate(connection: sqlite3.Connection, steps: Sequence[str] = MIGRATIONS) -> None:
    """Apply the steps that are missing. Each happens whole or not at all."""
    for version in range(version_of(connection), len(steps)):
        with connection:
            connection.executescript(
                f"BEGIN IMMEDIATE; {steps[version]};"
                f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {version + 1};"
            )
