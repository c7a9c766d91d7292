"""Searching the journal, and erasing people from it.

Both go through it a stretch at a time, so that neither holds up an event. Any method may raise
`journal_unavailable`.
"""

import json
import threading
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from tapgate.common.errors import Code, RequestError
from tapgate.events.event import PendingEvent
from tapgate.store.erasure import ERASE_EVENT, NAMES_A_PERSON
from tapgate.store.journal.database import Statement
from tapgate.store.journal.journal import Journal

_STRETCH = 2000
_MOST_SEARCHED = 200_000
_ERASED_AT_ONCE = 25
_REST_SECONDS = 0.002


def _field(name: str) -> str:
    return f"CASE WHEN json_valid(record) THEN json_extract(record, '$.{name}') END"


class JournalSearch:
    def __init__(
        self,
        journal: Journal,
        commit: Callable[[Sequence[Statement], Sequence[PendingEvent]], None],
    ) -> None:
        self._journal = journal
        self._commit = commit
        self._interrupted = threading.Event()

    def interrupt(self) -> None:
        self._interrupted.set()

    def flush(self) -> None:
        """Wait until every event so far is on the disk."""
        self._commit([], [])
        self._journal.flush()

    def last_time(self) -> float:
        """Of the latest event, in seconds since 1970."""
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
        """Newest first. Also returns the `before` of the next page, if there may be one."""
        tests: dict[str, object] = {
            f"{_field(name)} = ? COLLATE NOCASE": value for name, value in fields.items()
        }
        if types:
            tests["type IN (SELECT value FROM json_each(?))"] = json.dumps(types)
        if times is not None:
            tests |= {"time >= ?": times.start, "time < ?": times.stop}
        conditions = " AND ".join(["seq >= ? AND seq < ?", *tests, "json_valid(record)"])
        query = f"SELECT seq, record FROM events WHERE {conditions} ORDER BY seq DESC LIMIT ?"
        numbers = self._numbers()
        top = min(before or numbers.stop, numbers.stop)
        bottom = max(top - _MOST_SEARCHED, numbers.start)
        rows: list[Any] = []
        for end in range(top, bottom, -_STRETCH):
            stretch = max(end - _STRETCH, bottom), end
            rows += self._journal.read(query, *stretch, *tests.values(), limit + 1 - len(rows))
            if len(rows) > limit:
                return [json.loads(record) for _, record in rows[:limit]], rows[limit - 1][0]
        return [json.loads(each) for _, each in rows], bottom if bottom > numbers.start else None

    def erase(self, people: Collection[str]) -> None:
        """Take their ids and names out of every event but the one that tells of their removal."""
        self.flush()
        query = (
            f"SELECT seq, {_field('person')} FROM events WHERE seq >= ? AND seq < ?"
            f" AND {NAMES_A_PERSON}"
        )
        for start in self._numbers()[::_STRETCH]:
            rows = self._journal.read(query, start, start + _STRETCH)
            updates = [(ERASE_EVENT, [seq]) for seq, person in rows if person in people]
            for first in range(0, len(updates), _ERASED_AT_ONCE):
                self._commit(updates[first : first + _ERASED_AT_ONCE], [])
                self._interrupted.wait(_REST_SECONDS)
            if self._interrupted.is_set():
                raise RequestError(Code.BUSY, "The bridge is stopping.")
        self._journal.empty_log()

    def _numbers(self) -> range:
        query = "SELECT (SELECT min(seq) FROM events), (SELECT max(seq) FROM events)"
        ((first, last),) = self._journal.read(query)
        return range(first, last + 1) if first else range(0)
