"""Access to a journal's file without a running `Journal`, for restores, joins and the doctor."""

import contextlib
import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tapgate.store import files
from tapgate.store.erasure import ERASE_EVENT, NAMES_A_PERSON
from tapgate.store.sqlite import OpenMode, SqliteConnection


@dataclass(frozen=True, slots=True)
class StoredEvent:
    """An event with its record parsed. `time` is in milliseconds since 1970."""

    type: str
    time: int
    fields: dict[str, Any]


@dataclass(frozen=True, slots=True)
class PersonMention:
    """An event that names a person. `time` is in milliseconds since 1970."""

    seq: int
    time: int
    person_id: str


class OfflineJournal:
    """The queries and changes for a restore, a join or a check. Any may raise SqliteError."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def bridge_id(self) -> str | None:
        """Return the id of the bridge that recorded the newest event, if there is an event."""
        query = "SELECT json_extract(record, '$.bridge') FROM events ORDER BY seq DESC LIMIT 1"
        row = self._connection.execute(query).fetchone()
        return row[0] if row else None

    def last_event_time(self) -> float:
        """Return the time of the newest event in seconds since 1970, or 0 if there is none."""
        query = "SELECT time FROM events ORDER BY seq DESC LIMIT 1"
        row = self._connection.execute(query).fetchone()
        return float(row[0]) / 1000 if row else 0

    def person_and_door_events(self) -> Iterator[StoredEvent]:
        """Yield the changes of people, and of doors' modes and locks, oldest first."""
        query = """
            SELECT type, time, record FROM events
            WHERE (
                type GLOB 'person_*'
                OR type IN ('door_mode_changed', 'door_locked', 'door_unlocked')
            )
            AND json_valid(record) ORDER BY seq
        """
        for event_type, time, record in self._connection.execute(query):
            yield StoredEvent(event_type, time, json.loads(record))

    def person_ids_starting_with(self, prefix: str) -> Iterator[str]:
        """Yield the id of each person in any event, if it starts with these plain letters."""
        query = """
            SELECT DISTINCT json_extract(record, '$.person') FROM events
            WHERE instr(record, ?) AND json_valid(record)
        """
        for (person_id,) in self._connection.execute(query, [f'"person":"{prefix}']):
            yield str(person_id)

    def person_mentions(self) -> Iterator[PersonMention]:
        """Yield the events from which a person could be erased."""
        query = (
            "SELECT seq, time, json_extract(record, '$.person') FROM events"
            f" WHERE {NAMES_A_PERSON} AND json_valid(record)"
        )
        for seq, time, person_id in self._connection.execute(query):
            yield PersonMention(seq, time, str(person_id))

    def erase_people_from(self, seqs: Iterable[int]) -> None:
        """Blank the person in each of these events, and overwrite the old text in the file."""
        self._connection.execute("PRAGMA secure_delete = ON")
        self._connection.executemany(ERASE_EVENT, [(seq,) for seq in seqs])

    def last_join(self) -> str | None:
        """Return the id of the last join that has changed people's ids in this journal."""
        join_id: str | None = self._meta("join")
        return join_id

    def rename_people(self, new_ids: Mapping[str, str], join_id: str) -> None:
        """Give people their new ids in all events, except those that this join has done before."""
        done_up_to = self._meta("join_seq") if self.last_join() == join_id else 0
        self._connection.execute("PRAGMA secure_delete = ON")
        self._connection.create_function("new_id", 1, new_ids.get, deterministic=True)
        new_id = "new_id(json_extract(record, '$.person'))"
        self._connection.execute(
            f"UPDATE events SET record = json_set(record, '$.person', {new_id})"
            f" WHERE seq > ? AND {NAMES_A_PERSON}"
            f" AND iif(json_valid(record), {new_id}, NULL) IS NOT NULL",
            [done_up_to],
        )
        self._connection.execute(
            "INSERT OR REPLACE INTO meta VALUES ('join', ?),"
            " ('join_seq', (SELECT coalesce(max(seq), 0) FROM events))",
            [join_id],
        )

    def mark_all_delivered(self) -> None:
        """Record that the broker has had every event, so that none is published again."""
        self._connection.execute(
            "INSERT OR REPLACE INTO meta SELECT 'delivered', max(seq) FROM events"
        )

    def _meta(self, name: str) -> Any:
        row = self._connection.execute("SELECT value FROM meta WHERE name = ?", [name]).fetchone()
        return row[0] if row else None


@contextlib.contextmanager
def read_journal(path: Path) -> Iterator[OfflineJournal]:
    """Open a snapshot of a journal, which may be in use. Raises TapgateError if it is too new."""
    with files.reading(path) as connection:
        yield OfflineJournal(connection)


@contextlib.contextmanager
def edit_journal(path: Path) -> Iterator[OfflineJournal]:
    """Change a journal that no bridge is using, in one transaction."""
    connection = SqliteConnection(path, OpenMode.READ_WRITE)
    with contextlib.closing(connection), connection.transaction():
        yield OfflineJournal(connection)
