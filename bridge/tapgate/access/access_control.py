"""The parts of access control, put together."""

import contextlib
import logging
from collections.abc import Mapping, Sequence
from datetime import tzinfo
from pathlib import Path

from tapgate.access.clock_guard import Clock
from tapgate.access.door import Output
from tapgate.access.door_event_queue import Audience, Herald
from tapgate.access.door_responses import DoorAnswers
from tapgate.access.doors import Doors
from tapgate.access.enrolment import Enrolments
from tapgate.access.payer_check import Payers
from tapgate.access.roster import Roster
from tapgate.access.roster_writer import Office
from tapgate.access.settings import DoorSettings
from tapgate.access.tap_handler import Gate, Post, Signal
from tapgate.access.write_behind import Memory
from tapgate.common.errors import RequestError
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import WallClock
from tapgate.store.journal.search import History
from tapgate.store.lockdown_file import LockdownStore
from tapgate.store.roster.database import AccessFile

_log = logging.getLogger("tapgate")


class Access:
    def __init__(
        self,
        folder: Path,
        history: History,
        audience: Audience,
        signal: Signal,
        wall_clock: WallClock,
        freshness: FreshnessLimits,
    ) -> None:
        self._lockdown = LockdownStore(folder)
        self.file = AccessFile(folder)
        self.herald = Herald(audience)
        self.memory = Memory(self.file)
        self.roster = Roster(self.file, self.memory)
        last_event_at = 0.0
        with contextlib.suppress(RequestError):
            last_event_at = history.last_time()
        self.clock = Clock(wall_clock, None, self.memory, self.herald.tell, last_event_at)
        self.doors = Doors(self.roster, self.memory, self.clock, self.herald, self._lockdown)
        self.answers = DoorAnswers(self.memory, self._lockdown, self.herald)
        self.payers = Payers(self.roster, self.clock)
        self.office = Office(self.file, self.memory, history, audience.record, wall_clock)
        self.enrolments = Enrolments(self.office, signal)
        self.gate = Gate(
            self.roster, self.doors, self.clock, self.enrolments, audience, signal, freshness
        )

    def configure(
        self,
        zone: tzinfo | None,
        doors: Sequence[DoorSettings],
        posts: Mapping[str, Post],
        outputs: Mapping[str, Output],
    ) -> None:
        """While the gate is held. `posts` is by reader, and `outputs` by door."""
        self.clock.zone = self.office.zone = zone
        self.doors.configure(doors, outputs)
        self.gate.configure(posts)

    def start(self) -> None:
        if self._lockdown.current.is_on:
            _log.warning("The bridge is in lockdown. `tapgate door lockdown --end` ends it.")
        self._lockdown.start()
        self.memory.start()
        self.doors.start()
        self.office.retry()

    def lockdown_status(self) -> dict[str, bool]:
        return {"on": self._lockdown.current.is_on, "saved": self._lockdown.wait_until_saved(0)}

    def lock_up(self) -> None:
        """While the readers and the broker can still pass it on."""
        self.doors.stop()
        self.enrolments.cancel()
        self.office.stop()

    def stop(self) -> None:
        self.answers.stop()
        self._lockdown.stop()
        self.clock.stop()
        self.herald.stop()
        self.memory.stop()
        self.file.close()
