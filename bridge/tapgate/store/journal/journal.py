"""The journal: every event, in order, whatever the disk does.

`append` never fails. While the database cannot be written, events are held in memory and marked
as unrecorded; they are written once it can be. All that may wait for the disk happens in
`keep_up`, on another thread.

Other tables are changed by `commit`, together with the events that tell of it. That does fail:
what cannot be recorded must not be done.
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
from tapgate.store.files import JOURNAL, NUMBERING, refuse_newer
from tapgate.store.journal.database import JournalDatabase, Statement, is_damage
from tapgate.store.journal.faults import JournalFault, JournalFaultCause
from tapgate.store.journal.sequence import SequenceAllocator

MOST_HELD_EVENTS = 10_000


@dataclass(frozen=True, slots=True)
class JournalState:
    id: str
    start: int
    fault: JournalFault | None


class Journal:
    def __init__(self, folder: Path, bridge: str, wall_clock: WallClock = SYSTEM_CLOCK) -> None:
        """Raises TapgateError if the folder is not this bridge's to use, or its store too new."""
        refuse_newer(folder)
        self.on_work: Callable[[], None] = lambda: None
        """Called when `keep_up` has something to do."""
        self.without_appends: Callable[[], AbstractContextManager[object]] = lambda: self._lock
        """Keeps `append` from running, for a step that waits for the disk."""
        self.openings = 0
        """Rises whenever the database is opened, and so may be another one."""
        self._bridge = bridge
        self._wall_clock = wall_clock
        self._folder = DataFolder(folder)
        self._path = folder / JOURNAL
        self._log = FaultLog("journal")
        self._lock = threading.RLock()
        self._database: JournalDatabase | None = None
        self._fault: JournalFault | None = None
        self._damaged_file: object = None
        self._held: deque[Event] = deque(maxlen=MOST_HELD_EVENTS)
        self._delivered = self._saved_delivered = 0
        self._undelivered: range | None = None
        with contextlib.suppress(OSError):  # Opening the database meets it again, and reports it.
            self._folder.claim()
            clean_up_after_kill(folder)
        self._numbering = SequenceAllocator(folder / NUMBERING)
        try:
            with self._guarded():
                self._open()
        except TapgateError:
            self.close()
            raise

    @property
    def state(self) -> JournalState:
        return JournalState(self._numbering.journal, self._numbering.start, self._fault)

    @property
    def last_seq(self) -> int:
        """No event has a higher number, and every later one will."""
        return self._numbering.last

    @property
    def is_readable(self) -> bool:
        return self._database is not None

    def append(self, kind: str, source: str, fields: Mapping[str, object], age: float = 0) -> Event:
        """`age` is how many seconds ago it happened."""
        with self._lock:
            event = self._numbered(PendingEvent(kind, source, fields), age)
            if self._database and not self._fault:
                with self._guarded():
                    self._database.add([event])
            if self._fault:
                event = replace(event, is_recorded=False)
                if len(self._held) == MOST_HELD_EVENTS:
                    self._log.failed("too many events to hold in memory; dropping the oldest.")
                self._held.append(event)
        return event

    def commit(
        self, statements: Sequence[Statement], notices: Sequence[PendingEvent]
    ) -> list[Event]:
        """All or nothing. This, `flush` and `read` raise `journal_unavailable`."""
        with self._lock:
            if self._database and not self._fault:
                events = [self._numbered(notice) for notice in notices]
                with self._guarded():
                    self._database.add(events, statements)
                    return events
        raise self._unavailable()

    def flush(self) -> None:
        """Wait until all that has been committed is on the disk."""
        if database := self._database:
            with self._guarded():
                database.sync()
                return
        raise self._unavailable()

    def empty_log(self) -> None:
        """Leave no page of the database anywhere as it was before a change."""
        if database := self._database:
            with self._guarded():
                database.checkpoint()
                with self.without_appends(), self._lock:
                    if database.empty_log():
                        # The log's first write waits for the disk, so it is made here.
                        self._write_pending()
                        return
        raise self._unavailable()

    def read(self, query: str, *values: object) -> list[Any]:
        if database := self._database:
            with self._guarded():
                return database.read(query, *values)
        raise self._unavailable()

    def since(self, seq: int, limit: int) -> list[Event]:
        """The events after `seq` that can be had: those recorded, then those held in memory."""
        with self._lock:
            database, held = self._database, list(self._held)
        events: list[Event] = []
        if database:
            with self._guarded():
                events = database.since(seq, limit)
        after = events[-1].seq if events else seq
        return (events + [event for event in held if event.seq > after])[:limit]

    def last_card_event(self, reader: str) -> Event | None:
        if database := self._database:
            with self._guarded():
                return database.last_card_event(reader)
        return None

    def take_undelivered(self) -> range | None:
        """The numbers that the broker had not acknowledged when the database was opened, once."""
        if not self._undelivered:  # The usual case takes no lock: a tap may be holding it.
            return None
        with self._lock:
            undelivered, self._undelivered = self._undelivered, None
        return undelivered

    def note_delivered(self, seq: int) -> None:
        """The broker has every event up to `seq`. If this is lost, some are sent again."""
        if seq != self._delivered and not self._undelivered:
            self._delivered = seq
            self.on_work()

    def keep_up(self) -> None:
        """Take what was written to the disk, and try to end any fault."""
        with self._guarded():
            if self._fault:
                self._recover()
            elif self._delivered != self._saved_delivered:
                self._write_pending()
            if database := self._database:
                database.sync()
                if database.needs_checkpoint:
                    database.checkpoint()
                    # The log starts over at the next write if all of it has been merged. That
                    # write waits for the disk, so it is made here.
                    with self.without_appends():
                        database.checkpoint()
                        self._write_pending()
        self._numbering.reserve_ahead()

    def prune(self, before: int) -> bool:
        """Delete a few delivered events from before that time. Returns whether any were."""
        with self._lock, self._guarded():
            return bool(self._database and self._database.prune(before, self._delivered))
        return False

    def close(self) -> None:
        with self._lock:
            with self._guarded():
                self._write_pending()
            if self._held:
                self._log.failed(f"stopping with {len(self._held)} events never recorded.")
            self._close_database(untouched=False)
            self._numbering.close()
            self._folder.release()

    def _numbered(self, notice: PendingEvent, age: float = 0) -> Event:
        seq = self._numbering.take()
        now = int((self._wall_clock.seconds() - age) * 1000)
        head = {"type": notice.type, "bridge": self._bridge, "seq": seq}
        record = json_codec.encode({**head, "time": json_codec.timestamp(now), **notice.fields})
        return Event(seq, now, notice.type, notice.source, record.decode())

    def _unavailable(self) -> RequestError:
        fault = self._fault
        return RequestError(Code.JOURNAL_UNAVAILABLE, fault.message if fault else "It is closed.")

    def _open(self) -> None:
        self._folder.claim()
        database = JournalDatabase(self._path)
        try:
            meta, last_seq = database.meta(), database.last_seq()
            delivered = int(meta.get("delivered", 0))
            self._refuse_other_backlog(database, delivered)
            with self._lock:
                if meta.get("journal") != self._numbering.journal or last_seq > self.last_seq:
                    self._numbering.start_afresh(above=last_seq)
                    database.add([], journal=self._numbering.journal)
                if self._held and self._held[0].seq <= last_seq:
                    for index, event in enumerate(list(self._held)):
                        self._held[index] = event.renumbered(self._numbering.take())
                self._undelivered = range(delivered + 1, last_seq + 1)
                self._delivered = self._saved_delivered = delivered
                self._database = database
                self.openings += 1
        except BaseException:
            database.close(untouched=True)
            raise

    def _refuse_other_backlog(self, database: JournalDatabase, delivered: int) -> None:
        for event in database.since(delivered, 1):
            if (owner := event.fields.get("bridge")) != self._bridge:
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
                self._fail(JournalFault(JournalFaultCause.UNWRITABLE, str(error)))
                return
        with self._lock:
            caught_up = len(self._held)
            if self._write_pending():
                self._fault = self._damaged_file = None
                self._log.working(f"recording again, with {caught_up} events from meanwhile")

    def _write_pending(self) -> bool:
        with self._lock:
            if not self._database:
                return False
            delivered = self._delivered
            self._database.add(self._held, delivered=delivered, journal=self._numbering.journal)
            self._held.clear()
            self._saved_delivered = delivered
            return True

    @contextlib.contextmanager
    def _guarded(self) -> Iterator[None]:
        """Turn an error of the disk or the database into the journal's fault."""
        try:
            yield
        except (sqlite3.Error, OSError) as error:
            with self._lock:
                if self._damaged_file and isinstance(error, sqlite3.ProgrammingError):
                    return  # Another thread has just closed the damaged file.
                if is_damage(error) or isinstance(error, OSError):
                    self._close_database(untouched=True)
                self._damaged_file = self._file_identity() if is_damage(error) else None
                self._fail(JournalFault.of(error, self._path))

    def _fail(self, fault: JournalFault) -> None:
        if not self._fault or self._fault.cause is not fault.cause:
            self._fault = fault
            self._log.failed(fault.message)
            self.on_work()

    def _close_database(self, *, untouched: bool) -> None:
        database, self._database = self._database, None
        if database:
            database.close(untouched=untouched)

    def _file_identity(self) -> object:
        with contextlib.suppress(OSError):
            status = self._path.stat()
            return status.st_ino, status.st_size, status.st_mtime_ns
        return None
