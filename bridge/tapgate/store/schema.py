"""The schemas of the journal and the roster, written as the migrations that build them.

A released migration never changes: add another. A database's format, which is stored as its
`user_version`, is the number of migrations that it has had. The modules in `roster/` explain the
roster's columns.
"""

import sqlite3
from collections.abc import Sequence
from pathlib import Path

from tapgate.common.errors import TapgateError
from tapgate.store.sqlite import damage_error

APPLICATION_ID = int.from_bytes(b"TapG")
"""Marks a database as Tapgate's, in SQLite's file header."""

JOURNAL_MIGRATIONS: tuple[str, ...] = (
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

ROSTER_MIGRATIONS: tuple[str, ...] = (
    """
    CREATE TABLE people (
        id TEXT PRIMARY KEY COLLATE NOCASE,
        record TEXT NOT NULL,
        sought TEXT NOT NULL,
        uses INTEGER,
        allotment INTEGER NOT NULL
    ) WITHOUT ROWID;
    CREATE TABLE cards (
        uid TEXT PRIMARY KEY,
        person TEXT NOT NULL COLLATE NOCASE REFERENCES people ON DELETE CASCADE
    ) WITHOUT ROWID;
    CREATE INDEX cards_by_person ON cards (person);
    CREATE TABLE groups (id TEXT PRIMARY KEY COLLATE NOCASE, record TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE holidays (id TEXT PRIMARY KEY COLLATE NOCASE, record TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE passages (
        person TEXT COLLATE NOCASE REFERENCES people ON DELETE CASCADE,
        zone TEXT,
        direction TEXT NOT NULL,
        time REAL NOT NULL,
        PRIMARY KEY (person, zone)
    ) WITHOUT ROWID;
    CREATE TABLE notes (name TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE news (
        number INTEGER PRIMARY KEY AUTOINCREMENT,
        time REAL NOT NULL,
        type TEXT NOT NULL,
        source TEXT NOT NULL,
        fields TEXT NOT NULL
    );
    CREATE TABLE erasures (person TEXT PRIMARY KEY) WITHOUT ROWID;
    CREATE TABLE lessons (id TEXT PRIMARY KEY COLLATE NOCASE, record TEXT NOT NULL) WITHOUT ROWID;
    CREATE TABLE sittings (
        date TEXT,
        lesson TEXT COLLATE NOCASE,
        name TEXT NOT NULL,
        room TEXT NOT NULL,
        grp TEXT NOT NULL,
        opens REAL NOT NULL,
        starts REAL NOT NULL,
        late_at REAL NOT NULL,
        ends REAL NOT NULL,
        cancelled INTEGER NOT NULL,
        unavailable INTEGER NOT NULL,
        phase INTEGER NOT NULL DEFAULT 0,
        PRIMARY KEY (date, lesson)
    ) WITHOUT ROWID;
    CREATE INDEX sittings_by_room ON sittings (room, ends);
    CREATE INDEX unended ON sittings (phase) WHERE phase < 2;
    CREATE TABLE marks (
        date TEXT,
        lesson TEXT COLLATE NOCASE,
        person TEXT COLLATE NOCASE,
        status TEXT NOT NULL,
        tapped TEXT,
        tapped_at REAL,
        corrected TEXT,
        note TEXT,
        corrected_by TEXT,
        PRIMARY KEY (date, lesson, person)
    ) WITHOUT ROWID;
    CREATE TABLE outages (
        room TEXT,
        reader TEXT,
        since REAL,
        until REAL NOT NULL,
        PRIMARY KEY (room, reader, since)
    ) WITHOUT ROWID;
    CREATE INDEX outages_by_end ON outages (room, until);
    CREATE TABLE visits (
        visit INTEGER PRIMARY KEY AUTOINCREMENT,
        room TEXT NOT NULL,
        person TEXT NOT NULL COLLATE NOCASE REFERENCES people ON DELETE CASCADE,
        date TEXT NOT NULL,
        tapped_in REAL,
        tapped_out REAL,
        came REAL,
        went REAL,
        is_open INTEGER NOT NULL,
        flag TEXT,
        note TEXT,
        corrected_by TEXT
    );
    CREATE INDEX visits_by_person ON visits (person, room);
    CREATE INDEX visits_by_date ON visits (date);
    CREATE INDEX open_visits ON visits (room) WHERE is_open;
    """,
    """
    CREATE INDEX marks_by_person ON marks (person);
    CREATE TABLE removals (key BLOB PRIMARY KEY, time REAL NOT NULL) WITHOUT ROWID;
    """,
    """
    CREATE TABLE imported_people (
        person TEXT PRIMARY KEY COLLATE NOCASE REFERENCES people ON DELETE CASCADE,
        record TEXT NOT NULL,
        digests BLOB NOT NULL
    ) WITHOUT ROWID;
    CREATE TABLE missing_people (
        person TEXT PRIMARY KEY COLLATE NOCASE REFERENCES people ON DELETE CASCADE,
        scope TEXT
    ) WITHOUT ROWID;
    CREATE TABLE imported_lessons (
        id TEXT PRIMARY KEY COLLATE NOCASE,
        record TEXT NOT NULL
    ) WITHOUT ROWID;
    """,
    """
    CREATE TABLE changes (
        revision INTEGER PRIMARY KEY AUTOINCREMENT,
        kind TEXT NOT NULL,
        id TEXT NOT NULL COLLATE NOCASE,
        UNIQUE (kind, id)
    );
    CREATE TABLE epochs (
        number INTEGER PRIMARY KEY,
        id TEXT NOT NULL UNIQUE,
        revision INTEGER NOT NULL
    );
    CREATE TABLE staged (
        revision INTEGER PRIMARY KEY,
        kind TEXT NOT NULL,
        key BLOB NOT NULL,
        id TEXT NOT NULL COLLATE NOCASE,
        record TEXT,
        sought TEXT,
        uses INTEGER,
        allotment INTEGER
    );
    CREATE TABLE hub_records (
        kind TEXT,
        id TEXT COLLATE NOCASE,
        record TEXT NOT NULL,
        PRIMARY KEY (kind, id)
    ) WITHOUT ROWID;
    """,
    """
    ALTER TABLE marks ADD COLUMN corrected_at REAL;
    ALTER TABLE visits ADD COLUMN corrected_at REAL;
    CREATE TABLE activity_log (
        revision INTEGER PRIMARY KEY,
        token INTEGER NOT NULL DEFAULT (random() & 0xFFFFFFFFFFFF),
        kind TEXT,
        is_removal INTEGER NOT NULL DEFAULT 0,
        key1,
        key2,
        key3
    );
    CREATE TABLE member_positions (
        bridge TEXT PRIMARY KEY,
        position TEXT NOT NULL,
        person TEXT COLLATE NOCASE REFERENCES people ON DELETE CASCADE,
        complete_at REAL
    ) WITHOUT ROWID;
    CREATE TABLE member_sittings (
        date TEXT,
        lesson TEXT COLLATE NOCASE,
        bridge TEXT,
        name TEXT NOT NULL,
        room TEXT NOT NULL,
        grp TEXT NOT NULL,
        opens REAL NOT NULL,
        starts REAL NOT NULL,
        late_at REAL NOT NULL,
        ends REAL NOT NULL,
        cancelled INTEGER NOT NULL,
        unavailable INTEGER NOT NULL,
        phase INTEGER NOT NULL,
        PRIMARY KEY (date, lesson, bridge)
    ) WITHOUT ROWID;
    CREATE INDEX member_unended ON member_sittings (phase) WHERE phase < 2;
    CREATE TABLE member_marks (
        date TEXT,
        lesson TEXT COLLATE NOCASE,
        bridge TEXT,
        person TEXT COLLATE NOCASE REFERENCES people ON DELETE CASCADE,
        status TEXT NOT NULL,
        tapped TEXT,
        tapped_at REAL,
        corrected TEXT,
        note TEXT,
        corrected_by TEXT,
        corrected_at REAL,
        PRIMARY KEY (date, lesson, bridge, person)
    ) WITHOUT ROWID;
    CREATE INDEX member_marks_by_person ON member_marks (person);
    CREATE TABLE member_outages (
        room TEXT,
        reader TEXT,
        since REAL,
        until REAL NOT NULL,
        PRIMARY KEY (room, reader, since)
    ) WITHOUT ROWID;
    CREATE TABLE member_visits (
        person TEXT COLLATE NOCASE REFERENCES people ON DELETE CASCADE,
        room TEXT,
        first_tap INTEGER,
        bridge TEXT NOT NULL,
        visit INTEGER NOT NULL,
        is_replaced INTEGER NOT NULL DEFAULT 0,
        date TEXT NOT NULL,
        tapped_in REAL,
        tapped_out REAL,
        came REAL,
        went REAL,
        is_open INTEGER NOT NULL,
        flag TEXT,
        note TEXT,
        corrected_by TEXT,
        corrected_at REAL,
        PRIMARY KEY (person, room, first_tap)
    ) WITHOUT ROWID;
    CREATE INDEX member_visits_by_number ON member_visits (bridge, visit);
    CREATE INDEX member_visits_by_date ON member_visits (date);
    CREATE INDEX member_open_visits ON member_visits (bridge) WHERE is_open;
    CREATE TABLE member_passages (
        person TEXT COLLATE NOCASE REFERENCES people ON DELETE CASCADE,
        zone TEXT,
        bridge TEXT NOT NULL,
        direction TEXT NOT NULL,
        time REAL NOT NULL,
        PRIMARY KEY (person, zone)
    ) WITHOUT ROWID;
    """,
)


def check_version(connection: sqlite3.Connection, path: Path, migrations: Sequence[str]) -> None:
    """Raise TapgateError if the database is too new, or a `damage_error` if it is not Tapgate's."""
    (application_id,) = connection.execute("PRAGMA application_id").fetchone()
    (table_count,) = connection.execute("SELECT count(*) FROM sqlite_master").fetchone()
    if application_id != APPLICATION_ID and table_count > 0:
        raise damage_error("it belongs to another program")
    version = version_of(connection)
    if version > len(migrations):
        raise TapgateError(
            f"{path} has format {version}, and this Tapgate knows up to {len(migrations)}. "
            "Upgrade Tapgate. The file has not been changed."
        )


def version_of(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def migrate(connection: sqlite3.Connection, migrations: Sequence[str]) -> None:
    """Apply the migrations that the database has not had, each in a transaction of its own."""
    for version in range(version_of(connection), len(migrations)):
        # BEGIN is part of the script, because `executescript` commits any open transaction first.
        with connection:
            connection.executescript(
                f"BEGIN IMMEDIATE; {migrations[version]};"
                f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {version + 1};"
            )
