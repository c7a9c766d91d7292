"""Searches the journal's events, and erases people from them.

Both scan the events in short ranges of sequence numbers, so that neither holds a lock for long
enough to delay a new event.
"""

import json
import threading
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from tapgate.common.errors import Code, RequestError
from tapgate.runtime.scheduling import BULK_WRITE_PAUSE_SECONDS
from tapgate.store.erasure import ERASE_EVENT, NAMES_A_PERSON
from tapgate.store.journal.journal import Commit, DeferAppends, Journal

_EVENTS_PER_QUERY = 2000
_MAX_EVENTS_PER_SEARCH = 200_000
_ERASURES_PER_COMMIT = 25


def _field(name: str) -> str:
    """Return the SQL expression for a field of an event. It is null for a garbled event."""
    return f"CASE WHEN json_valid(record) THEN json_extract(record, '$.{name}') END"


class JournalSearch:
    """The journal's slow operations, for a worker thread. Any may raise `journal_unavailable`."""

    def __init__(self, journal: Journal, commit: Commit, defer_appends: DeferAppends) -> None:
        self._journal = journal
        self._commit = commit
        self._defer_appends = defer_appends
        self._interrupted = threading.Event()

    def interrupt(self) -> None:
        """Make an erasure give up, because the bridge is stopping. It is repeated at the start."""
        self._interrupted.set()

    def flush(self) -> None:
        """Wait until every event so far is on the disk."""
        # An empty commit waits for any deferred events, and raises if events are held in memory.
        self._commit([], [])
        self._journal.flush()

    def last_time(self) -> float:
        """Return the time of the newest event in seconds since 1970, or 0 if there is none."""
        rows = self._journal.read("SELECT time FROM events ORDER BY seq DESC LIMIT 1")
        return float(rows[0][0]) / 1000 if rows else 0

    def search(
        self,
        before: int | None,
        limit: int,
        fields: Mapping[str, str],
        types: Sequence[str] = (),
        times: range | None = None,
    ) -> tuple[list[dict[str, Any]], int | None]:
        """Return matching events with a `seq` below `before`, newest first, and the next `before`.

        One call looks at a limited number of events, so a page may be short or empty although
        another follows. The next `before` is None once the oldest event has been looked at.
        `times` is in milliseconds since 1970.
        """
        conditions = _conditions(fields, types, times)
        where = " AND ".join(["seq >= ? AND seq < ?", *conditions, "json_valid(record)"])
        query = f"SELECT seq, record FROM events WHERE {where} ORDER BY seq DESC LIMIT ?"
        stored = self._stored_seqs()
        top = min(before or stored.stop, stored.stop)
        bottom = max(top - _MAX_EVENTS_PER_SEARCH, stored.start)
        next_before = bottom if bottom > stored.start else None

        rows: list[tuple[int, str]] = []
        for end in range(top, bottom, -_EVENTS_PER_QUERY):
            start = max(end - _EVENTS_PER_QUERY, bottom)
            # One row more than the limit shows whether another page follows.
            wanted = limit + 1 - len(rows)
            rows += self._journal.read(query, start, end, *conditions.values(), wanted)
            if len(rows) > limit:
                del rows[limit:]
                next_before, _ = rows[-1]
                break
        return [json.loads(record) for _, record in rows], next_before

    def erase(self, person_ids: Collection[str]) -> None:
        """Take these people's ids and names out of every event but that of their removal."""
        self.flush()
        query = (
            f"SELECT seq, {_field('person')} FROM events WHERE seq >= ? AND seq < ?"
            f" AND {NAMES_A_PERSON}"
        )
        for start in self._stored_seqs()[::_EVENTS_PER_QUERY]:
            rows = self._journal.read(query, start, start + _EVENTS_PER_QUERY)
            updates = [(ERASE_EVENT, [seq]) for seq, person_id in rows if person_id in person_ids]
            for first in range(0, len(updates), _ERASURES_PER_COMMIT):
                self._commit(updates[first : first + _ERASURES_PER_COMMIT], [])
                self._interrupted.wait(BULK_WRITE_PAUSE_SECONDS)
            if self._interrupted.is_set():
                raise RequestError(Code.BUSY, "The bridge is stopping.")
        self._journal.truncate_wal(self._defer_appends)

    def _stored_seqs(self) -> range:
        query = "SELECT (SELECT min(seq) FROM events), (SELECT max(seq) FROM events)"
        first, last = self._journal.read(query)[0]
        return range(first, last + 1) if first else range(0)


def _conditions(
    fields: Mapping[str, str], types: Sequence[str], times: range | None
) -> dict[str, object]:
    """Return the SQL conditions of a search, each with the value of its one parameter."""
    conditions: dict[str, object] = {}
    for name, value in fields.items():
        conditions[f"{_field(name)} = ? COLLATE NOCASE"] = value
    if types:
        conditions["type IN (SELECT value FROM json_each(?))"] = json.dumps(types)
    if times is not None:
        conditions["time >= ?"] = times.start
        conditions["time < ?"] = times.stop
    return conditions
