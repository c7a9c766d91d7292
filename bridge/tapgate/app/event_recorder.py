"""Takes what happens to the journal, and then to the broker."""

import contextlib
import threading
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from tapgate.access.door import DoorState
from tapgate.access.tap_handler import TapHandler
from tapgate.api import payloads
from tapgate.attendance.service import AttendanceService
from tapgate.cards.card import Card
from tapgate.common import json_codec
from tapgate.config.security_warnings import door_warnings
from tapgate.config.settings import Config
from tapgate.events.event import PendingEvent
from tapgate.mqtt.connection import MqttConnection
from tapgate.readers.presence import Change, Movement
from tapgate.readers.reader import ReaderState
from tapgate.store.journal.database import Statement
from tapgate.store.journal.journal import Journal, JournalState


class Recorder:
    gate: TapHandler
    """Cards pass it on their way here. It and `attendance` are set before any reader starts."""
    attendance: AttendanceService

    def __init__(self, config: Config, journal: Journal, uplink: MqttConnection) -> None:
        self.counts: Counter[tuple[str, str, str]] = Counter()
        """Of events since the start, by type, source and reason."""
        self._readers: dict[str, ReaderState] = {}
        self._doors: dict[str, DoorState] = {}
        self._config = config
        self._journal = journal
        self._uplink = uplink
        # Events must reach the broker in the order of their numbers, whichever port they are from.
        self._event_lock = threading.Lock()
        self._commit_lock = threading.Lock()
        self._state_lock = threading.Lock()
        self._shown: JournalState | None = None
        self._put_off: list[tuple[PendingEvent, float]] | None = None
        journal.without_appends = self._putting_off

    def configure(self, config: Config) -> None:
        """Publish what the bridge has now, and clear the states of what has gone."""
        topics = self._uplink.topics
        readers, doors = ({each.id for each in kind} for kind in (config.readers, config.doors))
        with self._state_lock:
            self._config, self._shown = config, None
        self._uplink.retain_only(
            {topics.info, topics.journal_state}
            | {*map(topics.reader_state, readers), *map(topics.door_state, doors)}
            | {topics.room_state(room.id) for room in config.rooms}
        )
        self.show_journal()

    @property
    def readers(self) -> dict[str, ReaderState]:
        return {r.id: state for r in self._config.readers if (state := self._readers.get(r.id))}

    @property
    def doors(self) -> dict[str, DoorState]:
        return {d.id: state for d in self._config.doors if (state := self._doors.get(d.id))}

    def resting_card(self, reader: str) -> Card | None:
        event = self._journal.last_card_event(reader)
        return payloads.card_in(event) if event and event.type == Movement.TAPPED else None

    def card_moved(self, reader: str, change: Change) -> None:
        card, is_tap = change.card, change.movement is Movement.TAPPED
        notice = PendingEvent(
            change.movement, reader, payloads.card_fields(reader, card, is_tap=is_tap)
        )
        if is_tap:
            self.gate.card_tapped(notice, card, change.at, was_there=change.was_there)
            self._uplink.give_way()
        else:
            self.gate.card_left(notice, card, change.at)

    def record(self, notices: Sequence[PendingEvent], at: float | None = None) -> None:
        """This never fails. `at` is when they happened, on the monotonic clock."""
        at = at or time.monotonic()
        with self._event_lock:
            for notice in notices:
                if self._put_off is None:
                    self._record(notice, at)
                else:
                    self._put_off.append((notice, at))
        self._journal.on_work()

    def commit(self, statements: Sequence[Statement], notices: Sequence[PendingEvent]) -> None:
        """Change the store and tell of it, or do neither."""
        with self._commit_lock, self._event_lock:
            events = self._journal.commit(statements, notices)
            self.show_journal()
            for event in events:
                self.counts[event.type, event.source, ""] += 1
                self._uplink.announce(event, time.monotonic())
        self._journal.on_work()

    def state_changed(self, reader: str, state: ReaderState) -> None:
        self._readers[reader] = state
        self.attendance.reader_changed(reader, state.available and state.antenna_on)
        self._uplink.retain(self._uplink.topics.reader_state(reader), payloads.state_of(state))

    def door_changed(self, door: str, state: DoorState) -> None:
        self._doors[door] = state
        self._uplink.retain(self._uplink.topics.door_state(door), payloads.state_of(state))

    def room_changed(self, room: str, state: Mapping[str, object]) -> None:
        self._uplink.retain(self._uplink.topics.room_state(room), json_codec.encode(state))

    def show_journal(self) -> None:
        with self._state_lock:
            if (state := self._journal.state) == self._shown:
                return
            self._shown = state
            config, topics = self._config, self._uplink.topics
            info = payloads.info(
                config.id,
                config.name,
                state,
                config.readers,
                config.doors,
                config.rooms,
                config.wallets,
                config.keys.values(),
                config.timezone,
                door_warnings(config),
            )
            self._uplink.retain(topics.info, info)
            self._uplink.retain(topics.journal_state, payloads.journal_state(state))

    def _record(self, notice: PendingEvent, at: float) -> None:
        age = time.monotonic() - at
        event = self._journal.append(notice.type, notice.source, notice.fields, age)
        # Consumers must learn of a new journal id before they meet its numbers.
        self.show_journal()
        self._uplink.announce(event, at)
        self.counts[notice.type, notice.source, str(notice.fields.get("reason") or "")] += 1
        if notice.type in ("card_tapped", "access_granted"):
            self.attendance.card_tapped(str(notice.fields["reader"]))

    @contextlib.contextmanager
    def _putting_off(self) -> Iterator[None]:
        """Events wait here, so that the ports go on searching."""
        put_off: list[tuple[PendingEvent, float]] = []
        with self._commit_lock:
            with self._event_lock:
                self._put_off = put_off
            try:
                yield
            finally:
                with self._event_lock:
                    self._put_off = None
                    for notice, at in put_off:
                        self._record(notice, at)
                self._journal.on_work()
