"""Passes what the readers report to the components that act on it."""

from tapgate.access.tap_handler import TapHandler
from tapgate.api import payloads
from tapgate.app.state_publisher import StatePublisher
from tapgate.attendance.service import AttendanceService
from tapgate.cards.card import Card
from tapgate.events.catalogue import CARD_REMOVED, CARD_TAPPED
from tapgate.mqtt.connection import MqttConnection
from tapgate.readers.presence import Movement, PresenceChange
from tapgate.readers.reader import ReaderState
from tapgate.store.journal.journal import Journal


class TapRouter:
    """The observer of every reader. Its methods run on the thread of that reader's port.

    Each card that arrives or leaves goes to the `TapHandler`, which looks up its holder and
    records the events. At a door, it also grants or denies access.
    """

    def __init__(
        self,
        journal: Journal,
        connection: MqttConnection,
        state_publisher: StatePublisher,
        tap_handler: TapHandler,
        attendance: AttendanceService,
    ) -> None:
        self._journal = journal
        self._connection = connection
        self._state_publisher = state_publisher
        self._tap_handler = tap_handler
        self._attendance = attendance

    def resting_card(self, reader: str) -> Card | None:
        """The card that the journal last saw arrive on this reader, unless it also saw it leave.

        A reader asks this when it is set up, so that a card that lies there through a restart is
        not reported as a second tap.
        """
        event = self._journal.last_card_event(reader)
        if event and event.type == CARD_TAPPED.name:
            return payloads.card_in(event)
        return None

    def card_moved(self, reader: str, change: PresenceChange) -> None:
        """Handle a card that has arrived on a reader or left it."""
        if change.movement is Movement.TAPPED:
            event = CARD_TAPPED.new(reader, payloads.tap_fields(reader, change.card))
            self._tap_handler.card_tapped(event, change.card, change.at, was_there=change.was_there)
            # Polling pauses for a moment, so that the broker gets the processor for the tap.
            self._connection.pause_for_live_event()
        else:
            event = CARD_REMOVED.new(reader, payloads.card_fields(reader, change.card))
            self._tap_handler.card_left(event, change.card, change.at)

    def state_changed(self, reader: str, state: ReaderState) -> None:
        """Publish a reader's state. Attendance counts a reader that cannot read as an outage."""
        self._attendance.reader_changed(reader, state.available and state.antenna_on)
        self._state_publisher.publish_reader_state(reader, state)
