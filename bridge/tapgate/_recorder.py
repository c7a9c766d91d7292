"""Takes what happens to the journal, and then to the broker."""

import contextlib
import threading
import time
from collections.abc import Iterator, Sequence

from tapgate._config.settings import Config
from tapgate.cards._card import Card
from tapgate.mqtt import _payloads
from tapgate.mqtt._uplink import Uplink
from tapgate.readers._presence import Change, Movement
from tapgate.readers._reader import ReaderState
from tapgate.store._database import Statement
from tapgate.store._event import Notice
from tapgate.store._journal import Journal, JournalState


class Recorder:
    def __init__(self, config: Config, journal: Journal, uplink: Uplink) -> None:
        self._config = config
        self._journal = journal
        self._uplink = uplink
        # Events must reach the broker in the order of their numbers, whichever port they are from.
        self._event_lock = threading.Lock()
        self._commit_lock = threading.Lock()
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

    def commit(self, statements: Sequence[Statement], notices: Sequence[Notice]) -> None:
        """Change the store and tell of it, or do neither."""
        with self._commit_lock, self._event_lock:
            events = self._journal.commit(statements, notices)
            self.show_journal()
            for event in events:
                self._uplink.announce(event, time.monotonic())
        self._journal.on_work()

    def state_changed(self, reader: str, state: ReaderState) -> None:
        self._uplink.retain(self._uplink.topics.reader_state(reader), _payloads.reader_state(state))

    def show_journal(self) -> None:
        with self._state_lock:
            if (state := self._journal.state) == self._shown:
                return
            self._shown = state
            config, topics = self._config, self._uplink.topics
            info = _payloads.info(config.id, config.name, state, config.readers, config.wallets)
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
        with self._commit_lock:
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
