"""The SQLite file of people, groups, what doors remember, and attendance.

It is apart from the journal, which is written far more often: no damage there locks anyone out, and
no long change here holds up an event. Taps, lists, reports and changes each have a connection.
While the file cannot be opened for writing, as on a full disk, it is still read.

Any method but `close` may raise `roster_unavailable`, and `writing` also `busy`.
"""

import contextlib
import sqlite3
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from tapgate.common.errors import Code, RequestError
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.worker import yielding_gil
from tapgate.store.files import ROSTER
from tapgate.store.journal.database import is_damage
from tapgate.store.journal.faults import is_full
from tapgate.store.schema import ACCESS_MIGRATIONS, check_version
from tapgate.store.upgrade import upgrade

RowT = TypeVar("RowT")

_PATIENCE_SECONDS = 3


@dataclass(slots=True)
class _Slot:
    connection: sqlite3.Connection | None = None
    lock: threading.RLock = field(default_factory=threading.RLock)


class RosterDatabase:
    def __init__(self, folder: Path, patience: float = _PATIENCE_SECONDS) -> None:
        """Raises TapgateError if the file is from a newer version."""
        self._path = folder / ROSTER
        self._patience = patience
        self._slots = [_Slot() for _ in range(4)]
        self._writer, self._reporter, self._browser, self._tapper = self._slots
        self._log = FaultLog("roster")
        self._problem = "It is closed."
        self._is_failing = False
        self._inode = 0
        self.recover()

    def recover(self) -> bool:
        """Open the file for writing, unless it is. Returns whether it is now."""
        if self._writer.connection:
            return True
        with self._writer.lock, self._reporter.lock, self._browser.lock, self._tapper.lock:
            if not self._writer.connection:
                self._reopen()
            return self._writer.connection is not None

    def close(self) -> None:
        with self._writer.lock, self._reporter.lock, self._browser.lock, self._tapper.lock:
            for slot in reversed(self._slots):
                if slot.connection:
                    slot.connection.close()
                slot.connection = None

    def look_up(self, query: str, *values: object, parse: Callable[..., RowT]) -> list[RowT]:
        """For a tap, so only what takes no time. `parse` gets the columns of each row."""
        return self._read(self._tapper, query, values, parse)

    def browse(self, query: str, *values: object, parse: Callable[..., RowT]) -> list[RowT]:
        return self._read(self._browser, query, values, parse)

    def report(self, query: str, *values: object, parse: Callable[..., RowT]) -> list[RowT]:
        """For what may take seconds."""
        return self._read(self._reporter, query, values, parse)

    @contextlib.contextmanager
    def writing(self, patience: float | None = None) -> Iterator[sqlite3.Connection]:
        """A transaction. It is on the disk when the block ends, and no reader sees it before.

        With `patience`, it raises `busy` after waiting so many seconds for any other change.
        """
        self.recover()
        if not self._writer.lock.acquire(timeout=-1 if patience is None else patience):
            raise RequestError(Code.BUSY, "The roster is being changed.")
        try:
            with self._guarded(), self._of(self._writer) as connection:
                # SQLite would go on writing to a file that has been deleted or replaced.
                if self._path.stat().st_ino != self._inode:
                    raise OSError(0, "another file has taken its place; restart the bridge")
                self._begin(connection, self._patience if patience is None else patience)
                yield connection
        finally:
            self._writer.lock.release()
        if self._is_failing:
            self._is_failing = False
            self._log.working("it can be written again")

    def _begin(self, connection: sqlite3.Connection, patience: float) -> None:
        connection.execute(f"PRAGMA busy_timeout = {round(patience * 1000)}")
        try:
            connection.execute("BEGIN IMMEDIATE")
        finally:
            connection.execute(f"PRAGMA busy_timeout = {round(self._patience * 1000)}")

    def empty_log(self) -> None:
        """The log still holds pages as they were before a deletion."""
        with self._writer.lock, self._guarded():
            self._of(self._writer).execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchall()

    def _read(
        self, slot: _Slot, query: str, values: tuple[object, ...], parse: Callable[..., RowT]
    ) -> list[RowT]:
        with slot.lock, self._guarded():
            cursor = self._of(slot).execute(query, values)
            try:
                return [parse(*row) for row in yielding_gil(cursor)]
            except (ValueError, LookupError, TypeError) as error:
                raise sqlite3.DatabaseError("a record in it is garbled") from error
            finally:
                cursor.close()

    def _of(self, slot: _Slot) -> sqlite3.Connection:
        if not slot.connection:
            raise RequestError(Code.ROSTER_UNAVAILABLE, self._problem)
        return slot.connection

    def _reopen(self) -> None:
        # Closing a connection that takes no locks would drop those of the others, so it goes first.
        self.close()
        try:
            with self._guarded():
                self._open()
        except RequestError:
            self.close()
            try:
                self._open_to_read()
            except (sqlite3.Error, OSError):
                self.close()

    def _open(self) -> None:
        if not self._path.exists():
            self._path.touch(0o640)
        self._inode = self._path.stat().st_ino
        writer = self._connect(self._writer, "mode=rw")
        check_version(writer, self._path, ACCESS_MIGRATIONS)
        for setting in ("journal_mode = WAL", "synchronous = FULL", "secure_delete = ON"):
            writer.execute(f"PRAGMA {setting}")
        writer.execute("PRAGMA foreign_keys = ON")
        writer.execute("PRAGMA journal_size_limit = 1000000")
        upgrade(writer, self._path)
        for slot in self._slots[1:]:
            self._connect(slot, "mode=rw").execute("SELECT 1 FROM notes LIMIT 1").fetchall()

    def _open_to_read(self) -> None:
        """In a way that makes no file. Nobody can be writing, so it needs no locks."""
        log = self._path.with_name(f"{ROSTER}-wal")
        has_log = log.exists() and log.stat().st_size
        for slot in self._slots[1:]:
            reader = self._connect(slot, "mode=ro&vfs=unix-none" if has_log else "immutable=1")
            # This keeps the log's index in memory.
            reader.execute("PRAGMA locking_mode = EXCLUSIVE")
            check_version(reader, self._path, ACCESS_MIGRATIONS)
            reader.execute("SELECT 1 FROM notes LIMIT 1").fetchall()

    def _connect(self, slot: _Slot, options: str) -> sqlite3.Connection:
        slot.connection = sqlite3.connect(
            f"{self._path.absolute().as_uri()}?{options}",
            uri=True,
            timeout=self._patience,
            isolation_level=None,
            check_same_thread=False,
        )
        return slot.connection

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                message = "The roster is being changed by an import. Try again when that is done."
                raise RequestError(Code.BUSY, message) from error
            self._problem, self._is_failing = self._explain(error), True
            self._log.failed(self._problem)
            raise RequestError(Code.ROSTER_UNAVAILABLE, self._problem) from error

    def _explain(self, error: Any) -> str:
        if is_damage(error) or "malformed JSON" in str(error):
            return (
                f"{self._path} is damaged ({error}). Stop the bridge, and run `tapgate restore "
                f"--only roster`, or move {ROSTER}* away and import the people again."
            )
        if is_full(error):
            return f"The disk that holds {self._path} is full, so the roster cannot be changed."
        return f"Cannot use {self._path} ({getattr(error, 'strerror', None) or error})."
