"""Takes the report of a lost card: blocks the card at once, and then has the roster changed."""

import contextlib
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from tapgate.access.blocklist import Blocklist
from tapgate.access.door_event_queue import DoorEventQueue
from tapgate.access.people import Person
from tapgate.access.roster import Roster
from tapgate.access.roster_transaction import person_event
from tapgate.access.roster_writer import RosterWriter
from tapgate.common.durations import countdown
from tapgate.common.errors import RequestError
from tapgate.runtime.background_loop import BackgroundLoop
from tapgate.runtime.worker import Worker

ResultT = TypeVar("ResultT")

_ROSTER_WAIT_SECONDS = 0.25
"""How long a response waits for the loss to reach the roster, and its event the journal."""
_DISK_WAIT_SECONDS = 3.0
_RETRY_SECONDS = 1.0


class LostCards:
    """Takes reports from any thread, and keeps trying to write blocked cards to the roster."""

    def __init__(
        self, blocklist: Blocklist, roster: Roster, writer: RosterWriter, events: DoorEventQueue
    ) -> None:
        self._blocklist = blocklist
        self._roster = roster
        self._writer = writer
        self._events = events
        self._answers = Worker("lost card answers")
        self._loop = BackgroundLoop("lost cards", self._write_blocked_cards)
        self.heartbeat = self._loop.heartbeat
        self._attempt: Future[None] | None = None
        """The loop's latest attempt to write the cards. The roster logs any fault."""
        blocklist.add_listener(self._loop.wake)

    def start(self) -> None:
        self._loop.start()

    def stop(self) -> None:
        self._loop.stop()
        self._answers.stop()

    def report(
        self, uid: str, holder: Person, make_result: Callable[[Person, bool], ResultT]
    ) -> Future[ResultT]:
        """Block a card of `holder` now. The future follows in a moment, and never has an error.

        `make_result` gets the changed holder, and whether a restart would keep the loss.
        """
        after = holder.with_lost_cards([uid])
        self._blocklist.add_reported(uid, holder.id)
        if self._blocklist.is_roster_a_copy and after != holder:
            # The hub's change has an event too, but that may not come for days.
            self._events.emit(person_event(after, holder))
        roster_time_left = countdown(_ROSTER_WAIT_SECONDS)
        disk_time_left = countdown(_DISK_WAIT_SECONDS)

        written = []
        with contextlib.suppress(RequestError):  # The loop tries again.
            written.append(self._writer.write_blocked_cards())

        def answer() -> ResultT:
            wait(written, roster_time_left())
            is_in_file = uid in self._blocklist and self._blocklist.wait_until_saved(
                disk_time_left()
            )
            is_saved = is_in_file or uid not in self._blocklist
            return make_result(self._current_holder(uid) or after, is_saved)

        return self._answers.submit_or(answer, if_busy=make_result(after, False))

    def _current_holder(self, uid: str) -> Person | None:
        with contextlib.suppress(RequestError):
            if holder := self._roster.holder(uid):
                return holder.person
        return None

    def _write_blocked_cards(self) -> float | None:
        if self._blocklist.cards_to_write() and (not self._attempt or self._attempt.done()):
            with contextlib.suppress(RequestError):  # The writer is busy or has stopped.
                self._attempt = self._writer.write_blocked_cards()
        return _RETRY_SECONDS if self._blocklist.cards() else None
