"""The journal: the numbered list of all events, which goes on working whatever the disk does.

There are two ways to write:

- `append` is for events, and never fails. While the database cannot be written, events are held in
  memory and marked as unrecorded. They are written once it can be.
- `commit` changes other tables, such as the wallets' ledger, together with the events that report
  the change. It does fail, because what cannot be recorded must not be done.

Neither waits for the disk. `JournalMaintenance` calls `maintain` on its own thread for that, and to
recover from a fault.
"""

import contextlib
import sqlite3
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError, TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK, WallClock
from tapgate.events.event import Event, PendingEvent
from tapgate.runtime.fault_log import FaultLog
from tapgate.store.backup.swap import clean_up_after_kill
from tapgate.store.data_folder import DataFolder
from tapgate.store.files import JOURNAL, SEQUENCE, refuse_newer_databases
from tapgate.store.journal.database import JournalDatabase, Statement
from tapgate.store.journal.faults import JournalFault, JournalFaultCause
from tapgate.store.journal.sequence import SequenceAllocator
from tapgate.store.sqlite import is_damage

MAX_HELD_EVENTS = 10_000

DeferAppends = Callable[[], AbstractContextManager[object]]
"""Makes a block during which nobody calls `append`, for a step that waits for the disk.

The bridge passes `EventRecorder.deferring_events`, which queues new events in memory meanwhile.
"""

Commit = Callable[[Sequence[Statement], Sequence[PendingEvent]], None]
"""Calls `Journal.commit`, and then publishes the events."""


@dataclass(frozen=True, slots=True)
class JournalState:
    """What consumers are told about the journal."""

    id: str
    """Changes whenever sequence numbers might otherwise be used twice."""
    start: int
    """Sequence numbers up to this one belong to an earlier id."""
    fault: JournalFault | None


class Journal:
    """Numbers and stores events. It holds the data folder's lock. Any thread may call."""

    def __init__(self, folder: Path, bridge: str, wall_clock: WallClock = SYSTEM_CLOCK) -> None:
        """Raises TapgateError if the folder is not this bridge's to use, or its store too new."""
        refuse_newer_databases(folder)
        self.maintenance_needed = threading.Event()
        """Set when `maintain` has something to do."""
        self.times_opened = 0
        """Rises whenever the database is opened, after which it may be another file."""
        self._bridge = bridge
        self._wall_clock = wall_clock
        self._folder = DataFolder(folder)
        self._path = folder / JOURNAL
        self._fault_log = FaultLog("journal")
        self._lock = threading.RLock()
        self._database: JournalDatabase | None = None
        self._fault: JournalFault | None = None
        self._damaged_file: object = None
        """The `_file_identity` of a damaged file. That is not opened again until it changes."""
        self._held: deque[Event] = deque(maxlen=MAX_HELD_EVENTS)
        """The events that could not be written."""
        self._delivered = 0
        """The broker has acknowledged every event up to this sequence number."""
        self._saved_delivered = 0
        self._undelivered: range | None = None
        with contextlib.suppress(OSError):  # Opening the database meets it again, and reports it.
            self._folder.lock()
            clean_up_after_kill(folder)
        self._sequence = SequenceAllocator(folder / SEQUENCE)
        try:
            with self._catching_faults():
                self._open()
        except TapgateError:
            self.close()
            raise

    @property
    def state(self) -> JournalState:
        return JournalState(self._sequence.journal_id, self._sequence.start, self._fault)

    @property
    def last_seq(self) -> int:
        """The highest sequence number so far. Every later event gets a higher one."""
        return self._sequence.last

    @property
    def is_readable(self) -> bool:
        return self._database is not None

    def append(
        self, event_type: str, source: str, fields: Mapping[str, object], age: float = 0
    ) -> Event:
        """Number and store an event. `age` is how many seconds ago it happened."""
        with self._lock:
            event = self._number(PendingEvent(event_type, source, fields), age)
            if self._database and not self._fault:
                with self._catching_faults():
                    self._database.add([event])
            if self._fault:
                event = replace(event, is_recorded=False)
                if len(self._held) == MAX_HELD_EVENTS:
                    self._fault_log.failed(
                        "too many events to hold in memory; dropping the oldest."
                    )
                self._held.append(event)
        return event

    def commit(
        self, statements: Sequence[Statement], pending: Sequence[PendingEvent]
    ) -> list[Event]:
        """Run statements and store events in one transaction. Raises `journal_unavailable`."""
        with self._lock:
            if self._database and not self._fault:
                events = [self._number(each) for each in pending]
                with self._catching_faults():
                    self._database.add(events, statements)
                    return events
        raise self._unavailable()

    def flush(self) -> None:
        """Wait until all that has been committed is on the disk. Raises `journal_unavailable`."""
        if database := self._database:
            with self._catching_faults():
                database.sync()
                return
        raise self._unavailable()

    def truncate_wal(self, defer_appends: DeferAppends) -> None:
        """Empty the WAL, so that no old copy of an erased name is left in it."""
        if database := self._database:
            with self._catching_faults():
                database.checkpoint()
                with defer_appends(), self._lock:
                    if database.truncate_wal():
                        # The first write to an empty WAL waits for the disk, so it is made here.
                        self._write_pending()
                        return
        raise self._unavailable()

    def read(self, query: str, *values: object) -> list[Any]:
        """Return the rows of an SQL query. Raises `journal_unavailable`."""
        if database := self._database:
            with self._catching_faults():
                return database.read(query, *values)
        raise self._unavailable()

    def since(self, seq: int, limit: int) -> list[Event]:
        """Return the events after `seq`: first the stored ones, then those held in memory."""
        with self._lock:
            database = self._database
            held = list(self._held)
        events: list[Event] = []
        if database:
            with self._catching_faults():
                events = database.since(seq, limit)
        last_stored = events[-1].seq if events else seq
        events += [event for event in held if event.seq > last_stored]
        return events[:limit]

    def last_card_event(self, reader: str) -> Event | None:
        if database := self._database:
            with self._catching_faults():
                return database.last_card_event(reader)
        return None

    def take_undelivered(self) -> range | None:
        """Return the events that the broker had not acknowledged when the database was opened.

        They are returned only once, as a range of sequence numbers.
        """
        if not self._undelivered:  # The usual case takes no lock, which a tap may be holding.
            return None
        with self._lock:
            undelivered = self._undelivered
            self._undelivered = None
        return undelivered

    def note_delivered(self, seq: int) -> None:
        """Note that the broker has every event up to `seq`. If this is lost, some are resent."""
        if seq != self._delivered and not self._undelivered:
            self._delivered = seq
            self.maintenance_needed.set()

    def maintain(self, defer_appends: DeferAppends) -> None:
        """Try to end any fault, flush all writes to the disk, and checkpoint if that is due."""
        with self._catching_faults():
            if self._fault:
                self._recover()
            elif self._delivered != self._saved_delivered:
                self._write_pending()
            if database := self._database:
                database.sync()
                if database.needs_checkpoint:
                    self._checkpoint(database, defer_appends)
        self._sequence.reserve_ahead()

    def prune(self, before: int) -> bool:
        """Delete a batch of delivered events from before that time in milliseconds, if any.

        Return whether there were any.
        """
        with self._lock, self._catching_faults():
            return bool(self._database and self._database.prune(before, self._delivered))
        return False

    def close(self) -> None:
        with self._lock:
            with self._catching_faults():
                self._write_pending()
            if self._held:
                self._fault_log.failed(f"stopping with {len(self._held)} events never recorded.")
            self._close_database(keep_wal=False)
            self._sequence.close()
            self._folder.unlock()

    def _number(self, pending: PendingEvent, age: float = 0) -> Event:
        seq = self._sequence.take()
        time = int((self._wall_clock.seconds() - age) * 1000)
        record = {
            "type": pending.type,
            "bridge": self._bridge,
            "seq": seq,
            "time": json_codec.timestamp(time),
            **pending.fields,
        }
        return Event(seq, time, pending.type, pending.source, json_codec.encode(record).decode())

    def _unavailable(self) -> RequestError:
        fault = self._fault
        return RequestError(Code.JOURNAL_UNAVAILABLE, fault.message if fault else "It is closed.")

    def _checkpoint(self, database: JournalDatabase, defer_appends: DeferAppends) -> None:
        # The first pass does most of the work while events go on. If the second merges the rest,
        # the WAL starts over at the next write. That write waits for the disk, so it is made here.
        database.checkpoint()
        with defer_appends():
            database.checkpoint()
            self._write_pending()

    def _open(self) -> None:
        self._folder.lock()
        database = JournalDatabase(self._path)
        try:
            meta = database.meta()
            last_stored = database.last_seq()
            delivered = int(meta.get("delivered", 0))
            self._refuse_backlog_of_other_bridge(database, delivered)
            with self._lock:
                # A new or a restored file does not match the numbers that have been given out.
                if meta.get("journal") != self._sequence.journal_id or last_stored > self.last_seq:
                    self._sequence.change_id(above=last_stored)
                    database.add([], journal=self._sequence.journal_id)
                if self._held and self._held[0].seq <= last_stored:
                    for index, event in enumerate(list(self._held)):
                        self._held[index] = event.renumbered(self._sequence.take())
                self._undelivered = range(delivered + 1, last_stored + 1)
                self._delivered = delivered
                self._saved_delivered = delivered
                self._database = database
                self.times_opened += 1
        except BaseException:
            database.close(keep_wal=True)
            raise

    def _refuse_backlog_of_other_bridge(self, database: JournalDatabase, delivered: int) -> None:
        for first_undelivered in database.since(delivered, 1):
            owner = first_undelivered.fields.get("bridge")
            if owner != self._bridge:
                raise TapgateError(
                    f"{self._path} holds events that the bridge '{owner}' has yet to deliver. Give "
                    f"'{self._bridge}' its own `data_dir`. To rename a bridge, first run it under "
                    "its old id until it has reached the broker."
                )

    def _recover(self) -> None:
        if not self._database:
            if self._damaged_file and self._damaged_file == self._file_identity():
                return
            try:
                self._open()
            except TapgateError as error:
                self._set_fault(JournalFault(JournalFaultCause.UNWRITABLE, str(error)))
                return
        with self._lock:
            held_count = len(self._held)
            if self._write_pending():
                self._fault = None
                self._damaged_file = None
                self._fault_log.working(f"recording again, with {held_count} events from meanwhile")

    def _write_pending(self) -> bool:
        """Write the held events and the delivered number. Return False if nothing is open."""
        with self._lock:
            if not self._database:
                return False
            delivered = self._delivered
            self._database.add(self._held, delivered=delivered, journal=self._sequence.journal_id)
            self._held.clear()
            self._saved_delivered = delivered
            return True

    @contextlib.contextmanager
    def _catching_faults(self) -> Iterator[None]:
        """Turn an error of the disk or the database into the journal's fault, and swallow it."""
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            with self._lock:
                if self._damaged_file and isinstance(error, sqlite3.ProgrammingError):
                    return  # Another thread has just closed the damaged file.
                if is_damage(error) or isinstance(error, OSError):
                    self._close_database(keep_wal=True)
                self._damaged_file = self._file_identity() if is_damage(error) else None
                self._set_fault(JournalFault.from_error(error, self._path))

    def _set_fault(self, fault: JournalFault) -> None:
        if not self._fault or self._fault.cause is not fault.cause:
            self._fault = fault
            self._fault_log.failed(fault.message)
            self.maintenance_needed.set()

    def _close_database(self, *, keep_wal: bool) -> None:
        database = self._database
        self._database = None
        if database:
            database.close(keep_wal=keep_wal)

    def _file_identity(self) -> object:
        """Return a value that changes when the file is written or replaced."""
        with contextlib.suppress(OSError):
            status = self._path.stat()
            return status.st_ino, status.st_size, status.st_mtime_ns
        return None
