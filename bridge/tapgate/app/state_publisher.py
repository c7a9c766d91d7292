"""Publishes the retained MQTT topics: the bridge's info, and the state of each of its parts."""

import threading
from collections.abc import Mapping

from tapgate.access.door import DoorState
from tapgate.api import payloads
from tapgate.common import json_codec
from tapgate.config.security_warnings import door_warnings
from tapgate.config.settings import Config
from tapgate.mqtt.connection import MqttConnection
from tapgate.readers.reader import ReaderState
from tapgate.site.status import SiteInfo, SiteStatus
from tapgate.store.journal.journal import Journal, JournalState


class StatePublisher:
    """Turns the states of readers, doors, rooms, the site and the journal into retained messages.

    It also keeps the latest state of each reader and door, for the metrics. Any thread may call.
    """

    def __init__(self, config: Config, journal: Journal, connection: MqttConnection) -> None:
        self._config = config
        self._journal = journal
        self._connection = connection
        self._topics = connection.topics
        self._reader_states: dict[str, ReaderState] = {}
        self._door_states: dict[str, DoorState] = {}
        self._published_journal_state: JournalState | None = None
        self._site_info: SiteInfo | None = None
        self._lock = threading.Lock()

    def configure(self, config: Config) -> None:
        """Publish the new info, and clear the retained states of what has left the config."""
        with self._lock:
            self._config = config
            self._published_journal_state = None
        topics = {self._topics.info, self._topics.journal_state}
        topics.update(self._topics.reader_state(reader.id) for reader in config.readers)
        topics.update(self._topics.door_state(door.id) for door in config.doors)
        topics.update(self._topics.room_state(room.id) for room in config.rooms)
        if config.site:
            topics.add(self._topics.site_state)
        self._connection.retain_only(topics)
        self.publish_journal_state()

    @property
    def reader_states(self) -> dict[str, ReaderState]:
        """The latest state of each configured reader that has reported one, by id."""
        ids = [reader.id for reader in self._config.readers]
        return {id_: self._reader_states[id_] for id_ in ids if id_ in self._reader_states}

    @property
    def door_states(self) -> dict[str, DoorState]:
        """The latest state of each configured door that has reported one, by id."""
        ids = [door.id for door in self._config.doors]
        return {id_: self._door_states[id_] for id_ in ids if id_ in self._door_states}

    def publish_reader_state(self, reader: str, state: ReaderState) -> None:
        self._reader_states[reader] = state
        self._connection.retain(self._topics.reader_state(reader), payloads.state_of(state))

    def publish_door_state(self, door: str, state: DoorState) -> None:
        self._door_states[door] = state
        self._connection.retain(self._topics.door_state(door), payloads.state_of(state))

    def publish_room_state(self, room: str, state: Mapping[str, object]) -> None:
        self._connection.retain(self._topics.room_state(room), json_codec.encode(state))

    def publish_site(self, info: SiteInfo | None, status: SiteStatus | None) -> None:
        """Publish the state of the site, and the info if its `site` has changed."""
        with self._lock:
            if info != self._site_info:
                self._site_info = info
                self._connection.retain(self._topics.info, self._info(self._journal.state))
        if status:
            self._connection.retain(self._topics.site_state, json_codec.encode(status))

    def publish_journal_state(self) -> None:
        """Publish the journal's state if it has changed, and the info, which holds its id."""
        with self._lock:
            state = self._journal.state
            if state == self._published_journal_state:
                return
            self._published_journal_state = state
            self._connection.retain(self._topics.info, self._info(state))
            self._connection.retain(self._topics.journal_state, payloads.journal_state(state))

    def _info(self, journal_state: JournalState) -> bytes:
        config = self._config
        return payloads.info(
            config.id,
            config.name,
            journal_state,
            config.readers,
            config.doors,
            config.rooms,
            config.wallets,
            config.keys.values(),
            config.timezone,
            door_warnings(config),
            self._site_info,
        )
