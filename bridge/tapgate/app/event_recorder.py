"""Writes each event to the journal, and then hands it to the MQTT connection."""

import contextlib
import logging
import threading
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from tapgate.app.state_publisher import StatePublisher
from tapgate.events.event import PendingEvent
from tapgate.mqtt.connection import MqttConnection
from tapgate.store.journal.database import Statement
from tapgate.store.journal.journal import Journal

_LOGGER = logging.getLogger(__name__)


class EventRecorder:
    """The one path that every event of the bridge takes. Any thread may call.

    Events reach the broker in the order of their sequence numbers, whichever thread they come
    from, because numbering and publishing happen under one lock.
    """

    def __init__(
        self, journal: Journal, connection: MqttConnection, state_publisher: StatePublisher
    ) -> None:
        self.counts: Counter[tuple[str, str, str]] = Counter()
        """How many events there have been since the start, by type, source and reason."""
        self._journal = journal
        self._connection = connection
        self._state_publisher = state_publisher
        self._listeners: list[Callable[[PendingEvent], None]] = []
        self._deferred: list[tuple[PendingEvent, float]] | None = None
        """While `deferring_events` is active, the events that wait, with their times."""
        self._commit_lock = threading.Lock()
        """Makes `commit` wait until `deferring_events` has ended. Taken before `_event_lock`."""
        self._event_lock = threading.Lock()

    def add_listener(self, listener: Callable[[PendingEvent], None]) -> None:
        """Call `listener` with each event that `record` has written. It must not block."""
        self._listeners.append(listener)

    def record(self, events: Sequence[PendingEvent], at: float | None = None) -> None:
        """Record and publish events. This never fails, even if the disk does.

        `at` is when they happened, on the monotonic clock. The default is now.
        """
        happened_at = at or time.monotonic()
        with self._event_lock:
            for event in events:
                if self._deferred is None:
                    self._record(event, happened_at)
                else:
                    self._deferred.append((event, happened_at))
        self._journal.maintenance_needed.set()

    def commit(self, statements: Sequence[Statement], events: Sequence[PendingEvent]) -> None:
        """Run SQL statements and record events in one transaction, then publish the events.

        Raises `journal_unavailable`, and then nothing has been changed or published.
        """
        with self._commit_lock, self._event_lock:
            recorded = self._journal.commit(statements, events)
            self._state_publisher.publish_journal_state()
            for event in recorded:
                _LOGGER.debug("event %d: %s from %s", event.seq, event.type, event.source)
                self.counts[event.type, event.source, ""] += 1
                self._connection.publish_event(event, time.monotonic())
        self._journal.maintenance_needed.set()

    @contextlib.contextmanager
    def deferring_events(self) -> Iterator[None]:
        """Queue new events in memory during this block, and record them when it ends.

        The journal uses this while it checkpoints. An append would have to wait for the disk then,
        and the port's thread that makes it would stop polling its readers.
        """
        deferred: list[tuple[PendingEvent, float]] = []
        with self._commit_lock:
            with self._event_lock:
                self._deferred = deferred
            try:
                yield
            finally:
                with self._event_lock:
                    self._deferred = None
                    for event, happened_at in deferred:
                        self._record(event, happened_at)
                self._journal.maintenance_needed.set()

    def _record(self, pending: PendingEvent, happened_at: float) -> None:
        age = time.monotonic() - happened_at
        event = self._journal.append(pending.type, pending.source, pending.fields, age)
        # Consumers must learn of a new journal id before they get its sequence numbers.
        self._state_publisher.publish_journal_state()
        self._connection.publish_event(event, happened_at)
        _LOGGER.debug("event %d: %s from %s", event.seq, event.type, event.source)
        reason = str(pending.fields.get("reason") or "")
        self.counts[pending.type, pending.source, reason] += 1
        for listener in self._listeners:
            listener(pending)
