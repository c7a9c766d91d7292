"""A write-behind cache for what a tap or a door changes, so that neither waits for the disk.

It holds doors' modes, people's remaining uses, and who is inside. A new value counts at once. A
background thread writes it to the roster's database, and tries again for as long as that fails.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from tapgate.common.errors import RequestError
from tapgate.runtime.background_loop import DISK_GRACE_SECONDS, BackgroundLoop
from tapgate.store.roster.database import RosterDatabase
from tapgate.store.roster.tables import RosterTables

Key = tuple[str, ...]
"""Names a value. The key of a note is a tuple of the note's name alone."""

_RETRY_SECONDS = 2.0


@dataclass(frozen=True, slots=True)
class _PendingWrite:
    value: Any
    write: Callable[[RosterTables], None]


class WriteBehindState:
    """Holds the latest unsaved value of each key. Any thread may call.

    `queue` and `unsaved` serve any kind of value. `set`, `get` and `note_names` are for notes,
    which are the named JSON values of `store.roster.notes`.
    """

    def __init__(self, database: RosterDatabase) -> None:
        self._database = database
        self._pending: dict[Key, _PendingWrite] = {}
        self._lock = threading.Lock()
        self._loop = BackgroundLoop("write-behind", self._step, grace_seconds=DISK_GRACE_SECONDS)
        self.heartbeat = self._loop.heartbeat

    def start(self) -> None:
        self._loop.start()

    def stop(self) -> None:
        self._loop.stop()
        self.save()

    def queue(self, key: Key, value: object, write: Callable[[RosterTables], None]) -> None:
        """Make `value` the key's value now. `write` is called later, inside a transaction."""
        with self._lock:
            self._pending[key] = _PendingWrite(value, write)
        self._loop.wake()

    def unsaved(self, key: Key) -> Any:
        """Return the key's value if it has yet to be saved, or else None.

        Ask this before the database. A value is dropped here only after it has been committed.
        """
        pending = self._pending.get(key)
        return pending.value if pending else None

    def set(self, name: str, value: object) -> None:
        """Set a note. The caller must not change `value` afterwards."""
        self.queue((name,), value, lambda tables: tables.notes.set(name, value))

    def get(self, name: str) -> Any:
        """Return a note's value, or None if it has never been set. Raises `roster_unavailable`."""
        value = self.unsaved((name,))
        if value is None:
            return self._database.read_for_taps.notes.get(name)
        return value

    def note_names(self, prefix: str) -> frozenset[str]:
        """Return the names of the notes that start with `prefix`. Raises `roster_unavailable`."""
        with self._lock:
            unsaved = frozenset(key[0] for key in self._pending if key[0].startswith(prefix))
        return unsaved.union(self._database.read_for_taps.notes.names_with_prefix(prefix))

    def save(self, timeout: float | None = None) -> bool:
        """Write all unsaved values, and return whether that has worked.

        `timeout` limits the wait for another change of the roster.
        """
        if not self._pending:
            return True
        try:
            with self._database.writing(timeout) as tables:
                # The batch is taken inside the transaction, so that no other caller can write an
                # older value after a newer one.
                with self._lock:
                    batch = dict(self._pending)
                for pending in batch.values():
                    pending.write(tables)
        except RequestError:
            return False
        with self._lock:
            for key, written in batch.items():
                if self._pending.get(key) is written:
                    del self._pending[key]
        return True

    def _step(self) -> float | None:
        is_saved = self._database.recover() and self.save()
        return None if is_saved else _RETRY_SECONDS
