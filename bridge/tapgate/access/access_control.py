"""Builds the components of access control, and starts and stops them together."""

import contextlib
import logging
from collections.abc import Callable, Mapping, Sequence
from datetime import tzinfo
from pathlib import Path

from tapgate.access.blocklist import Blocklist
from tapgate.access.clock_guard import ClockGuard
from tapgate.access.door import DoorState, Output
from tapgate.access.door_event_queue import DoorEventQueue, RecordEvents
from tapgate.access.door_responses import DoorResponses
from tapgate.access.doors import Doors
from tapgate.access.enrolment import Enrolments
from tapgate.access.lost_cards import LostCards
from tapgate.access.payer_check import PayerCheck
from tapgate.access.roster import Roster
from tapgate.access.roster_writer import RosterWriter
from tapgate.access.settings import DoorSettings
from tapgate.access.tap_handler import DoorReader, ReaderFeedback, TapHandler
from tapgate.access.write_behind import WriteBehindState
from tapgate.common.errors import RequestError
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import WallClock
from tapgate.runtime.heartbeat import ThreadHeartbeat
from tapgate.store.blocklist_file import BlocklistStore
from tapgate.store.journal.search import JournalSearch
from tapgate.store.lockdown_file import LockdownStore
from tapgate.store.roster.database import RosterDatabase

_LOGGER = logging.getLogger(__name__)


class AccessControl:
    """Holds the roster of people, the doors, and the components that decide taps at those doors.

    Verbs and attendance reach each component through its attribute. The methods here are for the
    main thread, except `lockdown_status`.
    """

    def __init__(
        self,
        folder: Path,
        journal_search: JournalSearch,
        record: RecordEvents,
        publish_door_state: Callable[[str, DoorState], None],
        feedback: ReaderFeedback,
        wall_clock: WallClock,
        freshness: FreshnessLimits,
    ) -> None:
        self.lockdown = LockdownStore(folder)
        """For reading. Only `doors` changes the lockdown."""
        self._blocklist_store = BlocklistStore(folder)
        self.blocklist = Blocklist(self._blocklist_store)
        self.database = RosterDatabase(folder)
        self.event_queue = DoorEventQueue(record, publish_door_state)
        self.write_behind = WriteBehindState(self.database)
        self.roster = Roster(self.database, self.write_behind, self.blocklist)
        last_event_at = 0.0
        with contextlib.suppress(RequestError):  # Doors must work without the journal.
            last_event_at = journal_search.last_time()
        self.clock = ClockGuard(
            wall_clock, None, self.write_behind, self.event_queue.emit, last_event_at
        )
        self.doors = Doors(
            self.roster, self.write_behind, self.clock, self.event_queue, self.lockdown
        )
        self.door_responses = DoorResponses(self.write_behind, self.lockdown, self.event_queue)
        self.payer_check = PayerCheck(self.roster, self.blocklist, self.clock)
        self.roster_writer = RosterWriter(
            self.database,
            self.write_behind,
            self.blocklist,
            journal_search,
            record,
            self.clock,
            wall_clock,
        )
        self.lost_cards = LostCards(
            self.blocklist, self.roster, self.roster_writer, self.event_queue
        )
        self.enrolments = Enrolments(feedback)
        self.tap_handler = TapHandler(
            self.roster, self.doors, self.clock, self.enrolments, record, feedback, freshness
        )

    @property
    def heartbeats(self) -> list[ThreadHeartbeat]:
        return [
            *self.doors.heartbeats,
            self.write_behind.heartbeat,
            self.lockdown.heartbeat,
            self._blocklist_store.heartbeat,
            self.lost_cards.heartbeat,
        ]

    def configure(
        self,
        zone: tzinfo | None,
        doors: Sequence[DoorSettings],
        door_readers: Mapping[str, DoorReader],
        outputs: Mapping[str, Output],
    ) -> None:
        """Apply new settings. Call this inside `TapHandler.pause_decisions`.

        `door_readers` is keyed by reader id, and `outputs` by door id.
        """
        self.clock.configure(zone)
        self.doors.configure(doors, outputs)
        self.tap_handler.configure(door_readers)

    def start(self) -> None:
        if self.lockdown.current.is_on:
            _LOGGER.warning("The bridge is in lockdown. `tapgate door lockdown --end` ends it.")
        self.lockdown.start()
        self._blocklist_store.start()
        self.write_behind.start()
        self.doors.start()
        self.roster_writer.retry_if_due()
        self.lost_cards.start()

    def lockdown_status(self) -> dict[str, bool]:
        """Whether the bridge is in lockdown, and whether a restart would find that state."""
        return {"on": self.lockdown.current.is_on, "saved": self.lockdown.wait_until_saved(0)}

    def lock_all_doors(self) -> None:
        """Begin to stop: lock every door, and take no more changes to the roster.

        Call this before the readers and MQTT stop, because relays are switched through them.
        """
        self.doors.stop()
        self.enrolments.cancel()
        self.roster_writer.stop()

    def stop(self) -> None:
        """Finish stopping: record the last events, save all state, and close the roster."""
        self.door_responses.stop()
        self.lost_cards.stop()
        self._blocklist_store.stop()
        self.lockdown.stop()
        self.clock.stop()
        self.event_queue.stop()
        self.write_behind.stop()
        self.database.close()
