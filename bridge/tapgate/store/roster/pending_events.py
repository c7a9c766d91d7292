"""The roster's table `news`: an outbox of events on their way to the journal.

The roster and the journal are two files, so no transaction covers both. A change of the roster
therefore adds its events here, in its own transaction. `RosterWriter` then copies them to the
journal and deletes them, after a crash too.
"""

import json
from dataclasses import dataclass

from tapgate.events.event import PendingEvent
from tapgate.store.roster.repository import Repository, to_json_text


@dataclass(frozen=True, slots=True)
class QueuedEvent:
    """An event in the outbox."""

    number: int
    """Its place in the outbox. Numbers rise, and are never used again."""
    time: float
    """When it happened."""
    event: PendingEvent


class PendingEventRepository(Repository):
    """The events that have yet to reach the journal."""

    def add(self, event: PendingEvent, at: float) -> None:
        insert = "INSERT INTO news (source, type, fields, time) VALUES (?, ?, ?, ?)"
        self._sql.execute(insert, event.source, event.type, to_json_text(event.fields), at)

    def is_empty(self) -> bool:
        return self._sql.first("SELECT 1 FROM news LIMIT 1", parse=int) is None

    def all(self) -> list[QueuedEvent]:
        """Return the events, oldest first."""
        query = "SELECT number, time, type, source, fields FROM news ORDER BY number"
        return self._sql.query(query, parse=_parse_event)

    def delete_up_to(self, number: int) -> None:
        self._sql.execute("DELETE FROM news WHERE number <= ?", number)


def _parse_event(number: int, at: float, event_type: str, source: str, fields: str) -> QueuedEvent:
    return QueuedEvent(number, at, PendingEvent(event_type, source, json.loads(fields)))
