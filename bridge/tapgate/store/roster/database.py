"""The connections to the roster's file, `access.db`, and its transactions.

The roster is apart from the journal, which is written far more often. So no damage there locks
anyone out, and no long change here holds up an event.

Taps, lists, reports and changes each have a connection with a lock of its own, so that a tap never
waits for any of the others. While the file cannot be opened for writing, as on a full disk, it is
still read, and doors go on working.
"""

import contextlib
import sqlite3
import threading
from collections.abc import Callable, Iterator
from pathlib import Path

from tapgate.common.errors import Code, RequestError
from tapgate.runtime.scheduling import yielding_gil
from tapgate.store.files import ROSTER
from tapgate.store.roster.faults import RosterFaults
from tapgate.store.roster.repository import Executor, RowT, parameters_of
from tapgate.store.roster.tables import RosterTables
from tapgate.store.schema import ROSTER_MIGRATIONS, check_version
from tapgate.store.sqlite import OpenMode, SqliteConnection, damage_error, has_wal_content
from tapgate.store.upgrade import upgrade

_BUSY_TIMEOUT_SECONDS = 3
_MAX_IDLE_WAL_BYTES = 1_000_000
_WAIT_FOREVER = -1


class _ConnectionSlot:
    """Holds one connection, or None while that is closed, and the lock for using it."""

    def __init__(self, faults: RosterFaults) -> None:
        self.connection: SqliteConnection | None = None
        self.lock = threading.RLock()
        self._faults = faults

    def require_connection(self) -> SqliteConnection:
        if not self.connection:
            raise self._faults.unavailable()
        return self.connection

    def open(self, path: Path, mode: OpenMode, timeout: float) -> SqliteConnection:
        self.connection = SqliteConnection(path, mode, timeout)
        return self.connection

    def close(self) -> None:
        if self.connection:
            self.connection.close()
        self.connection = None


class _ReadExecutor(Executor):
    """Runs each query by itself, outside any transaction, on one of the connections for reading."""

    def __init__(self, slot: _ConnectionSlot, faults: RosterFaults) -> None:
        self._slot = slot
        self._faults = faults

    def query(self, sql: str, *values: object, parse: Callable[..., RowT]) -> list[RowT]:
        with self._slot.lock:
            try:
                cursor = self._slot.require_connection().execute(sql, parameters_of(values))
                return _parse_rows(cursor, parse)
            except (sqlite3.Error, OSError) as error:
                raise self._faults.translate(error) from error

    def execute(self, sql: str, *values: object) -> sqlite3.Cursor:
        raise RuntimeError("This method needs a transaction. Use `RosterDatabase.writing`.")


def _parse_rows(cursor: sqlite3.Cursor, parse: Callable[..., RowT]) -> list[RowT]:
    try:
        return [parse(*row) for row in yielding_gil(cursor)]
    except (ValueError, LookupError, TypeError) as error:
        raise damage_error("a record in it is garbled") from error
    finally:
        cursor.close()


class RosterDatabase:
    """Opens the roster, and hands out its repositories for reading and for writing.

    Any thread may use it. Its methods and its repositories' may raise `roster_unavailable`, and
    `busy` if another process, such as an import, holds the file's lock for longer than `timeout`.
    """

    def __init__(self, folder: Path, timeout: float = _BUSY_TIMEOUT_SECONDS) -> None:
        """Raises TapgateError if the file is from a newer version. Other faults are only logged."""
        self._path = folder / ROSTER
        self._timeout = timeout
        self._faults = RosterFaults(self._path)
        self._inode = 0
        self._commit_listeners: list[Callable[[], None]] = []
        self._writer = _ConnectionSlot(self._faults)
        self._readers: list[_ConnectionSlot] = []
        # Locks are taken in this order, after the writer's. The taps' comes last, so that no tap
        # waits for a report that `_all_locks` is waiting for.
        self.read_for_reports = self._add_reader()
        """For queries that may take seconds."""
        self.read_for_lists = self._add_reader()
        """For ordinary queries, such as a page of a list."""
        self.read_for_taps = self._add_reader()
        """For the path of a tap, and so only for lookups that take no time."""
        self.recover()

    def add_commit_listener(self, listener: Callable[[], None]) -> None:
        """Call `listener` after each transaction, on the thread that made it. It must not block."""
        self._commit_listeners.append(listener)

    def recover(self) -> bool:
        """Try to open the file for writing, unless it is open. Return whether it is now."""
        if self._writer.connection:
            return True
        with self._all_locks():
            if not self._writer.connection:
                self._reopen()
            return self._writer.connection is not None

    def close(self) -> None:
        with self._all_locks():
            for slot in reversed(self._readers):
                slot.close()
            self._writer.close()

    @contextlib.contextmanager
    def writing(self, timeout: float | None = None) -> Iterator[RosterTables]:
        """Run a transaction. It is on the disk when the block ends, and no reader sees it before.

        With `timeout`, this raises `busy` after waiting that many seconds for another change.
        Without it, there is no limit on the wait for a change in this process.
        """
        self.recover()
        if not self._writer.lock.acquire(timeout=_WAIT_FOREVER if timeout is None else timeout):
            raise RequestError(Code.BUSY, "The roster is being changed.")
        try:
            connection = self._writer.require_connection()
            # SQLite would go on writing to a file that has been deleted or replaced.
            if self._path.stat().st_ino != self._inode:
                raise OSError(0, "another file has taken its place; restart the bridge")
            with connection.transaction(timeout):
                yield RosterTables.in_transaction(connection)
        except (sqlite3.Error, OSError) as error:
            raise self._faults.translate(error) from error
        finally:
            self._writer.lock.release()
        self._faults.write_succeeded()
        for listener in self._commit_listeners:
            listener()

    def truncate_wal(self) -> None:
        """Empty the WAL, which after an erasure still holds pages as they were before."""
        with self._writer.lock:
            try:
                self._writer.require_connection().checkpoint("TRUNCATE")
            except (sqlite3.Error, OSError) as error:
                raise self._faults.translate(error) from error

    def _add_reader(self) -> RosterTables:
        slot = _ConnectionSlot(self._faults)
        self._readers.append(slot)
        return RosterTables(_ReadExecutor(slot, self._faults))

    @contextlib.contextmanager
    def _all_locks(self) -> Iterator[None]:
        with contextlib.ExitStack() as stack:
            for slot in (self._writer, *self._readers):
                stack.enter_context(slot.lock)
            yield

    def _reopen(self) -> None:
        """Open the file for writing, or failing that for reading, or failing that not at all."""
        # Closing a connection that takes no locks would drop the file locks of all the others in
        # this process. So any such connections are closed before new ones are opened.
        self.close()
        try:
            self._open_for_writing()
        except (sqlite3.Error, OSError) as error:
            self._faults.translate(error)  # This logs the fault, and keeps it for later requests.
            self.close()
            try:
                self._open_for_reading()
            except (sqlite3.Error, OSError):
                self.close()

    def _open_for_writing(self) -> None:
        if not self._path.exists():
            self._path.touch(0o640)
        self._inode = self._path.stat().st_ino
        writer = self._writer.open(self._path, OpenMode.READ_WRITE, self._timeout)
        check_version(writer, self._path, ROSTER_MIGRATIONS)
        writer.set_pragmas(
            journal_mode="WAL",
            synchronous="FULL",
            secure_delete="ON",
            foreign_keys="ON",
            journal_size_limit=_MAX_IDLE_WAL_BYTES,
        )
        upgrade(writer, self._path)
        for slot in self._readers:
            _read_once(slot.open(self._path, OpenMode.READ_WRITE, self._timeout))

    def _open_for_reading(self) -> None:
        """Open the readers without creating any file. Nobody can write, so no lock is needed."""
        mode = OpenMode.READ_WITHOUT_LOCKS if has_wal_content(self._path) else OpenMode.IMMUTABLE
        for slot in self._readers:
            reader = slot.open(self._path, mode, self._timeout)
            # This keeps the WAL's index in memory, in place of a `-shm` file.
            reader.set_pragmas(locking_mode="EXCLUSIVE")
            check_version(reader, self._path, ROSTER_MIGRATIONS)
            _read_once(reader)


def _read_once(connection: SqliteConnection) -> None:
    """Make SQLite open its files now. It would otherwise wait for the first query."""
    connection.execute("SELECT 1 FROM notes LIMIT 1").fetchall()
