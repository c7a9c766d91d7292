"""The running bridge: readers on one side, the journal and the broker on the other."""

import contextlib
import logging
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from tapgate import __version__
from tapgate._config.settings import Config
from tapgate.cards._card import Card
from tapgate.mqtt import _payloads
from tapgate.mqtt._requests import Requests
from tapgate.mqtt._uplink import Uplink
from tapgate.mqtt._verbs import Services
from tapgate.mqtt._worker import Worker
from tapgate.readers._presence import Change, Movement
from tapgate.readers._reader import ReaderState
from tapgate.readers._readers import Readers
from tapgate.readers._trace import TraceWriter
from tapgate.store._journal import Journal, JournalState
from tapgate.store._upkeep import Upkeep

_log = logging.getLogger("tapgate")


@contextlib.contextmanager
def running_bridge(config: Config, trace: Path | None = None) -> Iterator[None]:
    """Run a bridge, on threads of its own, for as long as the block lasts."""
    with contextlib.closing(Journal(config.data_dir, config.id)) as journal:
        uplink = Uplink(config.mqtt, config.id, journal)
        recorder = _Recorder(config, journal, uplink)
        upkeep = Upkeep(journal, config.retention_days, after=recorder.show_journal)
        readers = Readers(config.readers, recorder, TraceWriter(trace) if trace else None)
        worker = Worker()
        services = Services(journal, readers, worker)
        uplink.on_request = Requests(uplink.topics, services, uplink.publish).handle
        _log.info("Tapgate %s, bridge '%s', journal in %s", __version__, config.id, config.data_dir)
        _log.info("Messages are not signed: the broker alone decides who may send requests")
        # They stop in the opposite order, so that each can still use the ones before it.
        with contextlib.ExitStack() as stack:
            for part in (upkeep, uplink, readers):
                part.start()
                stack.callback(part.stop)
            stack.callback(worker.stop)
            yield
    _log.info("Stopped")


class _Recorder:
    """Takes what the readers see to the journal, and then to the broker."""

    def __init__(self, config: Config, journal: Journal, uplink: Uplink) -> None:
        self._config = config
        self._journal = journal
        self._uplink = uplink
        # Events must reach the broker in the order of their numbers, whichever port they are from.
        self._event_lock = threading.Lock()
        self._state_lock = threading.Lock()
        self._shown: JournalState | None = None
        self._put_off: list[tuple[str, Change]] | None = None
        journal.without_appends = self._putting_off
        self.show_journal()

    def resting_card(self, reader: str) -> Card | None:
        event = self._journal.last_card_event(reader)
        return _payloads.card_in(event) if event and event.type == Movement.TAPPED else None

    def card_moved(self, reader: str, change: Change) -> None:
        with self._event_lock:
            if self._put_off is None:
                self._record(reader, change)
            else:
                self._put_off.append((reader, change))
        if change.movement is Movement.TAPPED:
            self._uplink.give_way()
        self._journal.on_work()

    def state_changed(self, reader: str, state: ReaderState) -> None:
        self._uplink.retain(self._uplink.topics.reader_state(reader), _payloads.reader_state(state))

    def show_journal(self) -> None:
        with self._state_lock:
            if (state := self._journal.state) == self._shown:
                return
            self._shown = state
            config, topics = self._config, self._uplink.topics
            info = _payloads.info(config.id, config.name, state, config.readers)
            self._uplink.retain(topics.info, info)
            self._uplink.retain(topics.journal_state, _payloads.journal_state(state))

    def _record(self, reader: str, change: Change) -> None:
        fields, age = _payloads.card_fields(reader, change.card), time.monotonic() - change.at
        event = self._journal.append(change.movement, reader, fields, age)
        # Consumers must learn of a new journal id before they meet its numbers.
        self.show_journal()
        self._uplink.announce(event, change.at)

    @contextlib.contextmanager
    def _putting_off(self) -> Iterator[None]:
        """Events wait here, so that the ports go on searching."""
        put_off: list[tuple[str, Change]] = []
        with self._event_lock:
            self._put_off = put_off
        try:
            yield
        finally:
            with self._event_lock:
                self._put_off = None
                for reader, change in put_off:
                    self._record(reader, change)
            self._journal.on_work()
