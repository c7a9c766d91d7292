"""What doors must remember without waiting for the disk: modes, uses, and who is inside.

A value counts at once. A thread of its own writes it, and tries again for as long as that fails.
"""

import contextlib
import json
import threading
from typing import Any

from tapgate.common.errors import RequestError
from tapgate.store.journal.database import Statement
from tapgate.store.roster.database import RosterDatabase

Key = tuple[str, ...]

_RETRY_SECONDS = 2.0


class WriteBehindState:
    def __init__(self, file: RosterDatabase) -> None:
        self._file = file
        self._unsaved: dict[Key, tuple[Any, Statement]] = {}
        self._lock = threading.Lock()
        self._has_work = threading.Event()
        self._is_stopping = False
        self._thread = threading.Thread(target=self._run, name="memory", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def stop(self) -> None:
        self._is_stopping = True
        self._has_work.set()
        self._thread.join()
        self.save()

    def queue(self, key: Key, value: object, statement: Statement) -> None:
        with self._lock:
            self._unsaved[key] = (value, statement)
        self._has_work.set()

    def unsaved(self, key: Key) -> Any:
        """Ask this before the file: a value leaves here only once it is there."""
        return self._unsaved.get(key, (None,))[0]

    def set(self, name: str, value: object) -> None:
        insert = "INSERT OR REPLACE INTO notes VALUES (?, ?)"
        self.queue((name,), value, (insert, (name, json.dumps(value))))

    def get(self, name: str) -> Any:
        """None if it has never been noted. Raises `roster_unavailable`."""
        if (value := self.unsaved((name,))) is not None:
            return value
        query = "SELECT value FROM notes WHERE name = ?"
        return next(iter(self._file.look_up(query, name, parse=json.loads)), None)

    def note_names(self, prefix: str) -> frozenset[str]:
        """The names of all notes that start so. Raises `roster_unavailable`."""
        with self._lock:
            unsaved = {key[0] for key in self._unsaved if key[0].startswith(prefix)}
        query = "SELECT name FROM notes WHERE name GLOB ?"
        return frozenset(unsaved).union(self._file.look_up(query, f"{prefix}*", parse=str))

    def save(self, patience: float | None = None) -> bool:
        """Returns whether all is now on the disk. `patience` is as for `RosterDatabase.writing`."""
        if not self._unsaved:
            return True
        with contextlib.suppress(RequestError):
            # Taken inside the transaction, so that no older value can be written after a newer.
            with self._file.writing(patience) as connection:
                with self._lock:
                    batch = dict(self._unsaved)
                for _, statement in batch.values():
                    connection.execute(*statement)
            with self._lock:
                self._unsaved = {k: v for k, v in self._unsaved.items() if batch.get(k) is not v}
            return True
        return False

    def _run(self) -> None:
        while not self._is_stopping:
            self._has_work.clear()
            is_well = self._file.recover() and self.save()
            if not self._is_stopping:
                self._has_work.wait(None if is_well else _RETRY_SECONDS)
