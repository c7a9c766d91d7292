"""The parts of access control, put together."""

import contextlib
import logging
from collections.abc import Mapping, Sequence
from datetime import tzinfo
from pathlib import Path

from tapgate.access.clock_guard import ClockGuard
from tapgate.access.door import Output
from tapgate.access.door_event_queue import DoorEventQueue, DoorListener
from tapgate.access.door_responses import DoorResponses
from tapgate.access.doors import Doors
from tapgate.access.enrolment import Enrolments
from tapgate.access.payer_check import PayerCheck
from tapgate.access.roster import Roster
from tapgate.access.roster_writer import RosterWriter
from tapgate.access.settings import DoorSettings
from tapgate.access.tap_handler import DoorReader, ReaderFeedback, TapHandler
from tapgate.access.write_behind import WriteBehindState
from tapgate.common.errors import RequestError
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import WallClock
from tapgate.store.journal.search import JournalSearch
from tapgate.store.lockdown_file import LockdownStore
from tapgate.store.roster.database import RosterDatabase

_LOGGER = logging.getLogger(__name__)


class AccessControl:
    def __init__(
        self,
        folder: Path,
        history: JournalSearch,
        audience: DoorListener,
        signal: ReaderFeedback,
        wall_clock: WallClock,
        freshness: FreshnessLimits,
    ) -> None:
        self._lockdown = LockdownStore(folder)
        self.file = RosterDatabase(folder)
        self.event_queue = DoorEventQueue(audience)
        self.memory = WriteBehindState(self.file)
        self.roster = Roster(self.file, self.memory)
        last_event_at = 0.0
        with contextlib.suppress(RequestError):
            last_event_at = history.last_time()
        self.clock = ClockGuard(wall_clock, None, self.memory, self.event_queue.emit, last_event_at)
        self.doors = Doors(self.roster, self.memory, self.clock, self.event_queue, self._lockdown)
        self.answers = DoorResponses(self.memory, self._lockdown, self.event_queue)
        self.payers = PayerCheck(self.roster, self.clock)
        self.roster_writer = RosterWriter(
            self.file, self.memory, history, audience.record, wall_clock
        )
        self.enrolments = Enrolments(self.roster_writer, signal)
        self.tap_handler = TapHandler(
            self.roster, self.doors, self.clock, self.enrolments, audience, signal, freshness
        )

    def configure(
        self,
        zone: tzinfo | None,
        doors: Sequence[DoorSettings],
        posts: Mapping[str, DoorReader],
        outputs: Mapping[str, Output],
    ) -> None:
        """While the gate is held. `posts` is by reader, and `outputs` by door."""
        self.clock.zone = self.roster_writer.zone = zone
        self.doors.configure(doors, outputs)
        self.tap_handler.configure(posts)

    def start(self) -> None:
        if self._lockdown.current.is_on:
            _LOGGER.warning("The bridge is in lockdown. `tapgate door lockdown --end` ends it.")
        self._lockdown.start()
        self.memory.start()
        self.doors.start()
        self.roster_writer.retry()

    def lockdown_status(self) -> dict[str, bool]:
        return {"on": self._lockdown.current.is_on, "saved": self._lockdown.wait_until_saved(0)}

    def lock_all_doors(self) -> None:
        """While the readers and the broker can still pass it on."""
        self.doors.stop()
        self.enrolments.cancel()
        self.roster_writer.stop()

    def stop(self) -> None:
        self.answers.stop()
        self._lockdown.stop()
        self.clock.stop()
        self.event_queue.stop()
        self.memory.stop()
        self.file.close()
