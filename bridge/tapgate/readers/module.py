"""One physical reader module: polling it, working with its cards, and tracking its health.

The port's thread calls `take_turn` whenever the module is `due`. A turn sets the module up if it
needs that, drives its relays, polls for cards, runs the card hooks (see `card_hooks.py`), and
updates the LEDs and the buzzer. A tap is *held*, and not yet reported, while a hook still has to
examine its card: to read its tag id, or to check its proof that it is genuine.

A module's health has two levels. It stops being `is_answering` at the first timeout. It stops
being `available`, which is what users see, only when it has been silent or has refused commands
for several seconds, or when its port fails. Each later turn then tries to set it up again.
"""

import contextlib
import functools
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from tapgate.cards.card import Card, Family
from tapgate.cards.proof import Verdict
from tapgate.cards.uid import Uid
from tapgate.common.errors import RequestError
from tapgate.readers.card_hooks import CardHooks
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.base import HEARTBEAT_SECONDS, Driver
from tapgate.readers.drivers.card_abilities import HasClassic
from tapgate.readers.drivers.module_abilities import HasBuzzer, HasField, HasLeds
from tapgate.readers.errors import NoCardError, NoReplyError, PortError, RefusedError
from tapgate.readers.feedback import Buzzer, Leds
from tapgate.readers.feedback_patterns import REFUSAL_PATTERN, FeedbackPatterns
from tapgate.readers.link import Link
from tapgate.readers.models import MODELS, driver_class, led_names
from tapgate.readers.ports import can_set_baud_rate
from tapgate.readers.reader import ErrorCounts, Reader, ReaderObserver, ReleaseTap
from tapgate.readers.settings import ReaderSettings
from tapgate.runtime.fault_log import FaultLog

# A module that times out or refuses commands is unavailable after this long.
_FAILING_LIMIT_SECONDS = 3.0
# The limit for one that has had no turn to fail in, because its neighbours keep timing out.
_UNPOLLED_LIMIT_SECONDS = 4.0
_SET_UP_RETRY_SECONDS = 0.7
# A noisy line raises the error counts all the time, so they are reported at most this often.
_ERROR_REPORT_SECONDS = 5.0
_SETTLE_RETRY_SECONDS = 0.25


class ReaderModule:
    """One device on a line, with its driver, readers, LEDs and buzzer.

    Its methods are for the port's thread. Other threads may read `available` and `problem`.
    """

    # `attach` sets these two each time that the port is opened.
    _link: Link
    driver: Driver

    def __init__(
        self,
        reader_settings: Sequence[ReaderSettings],
        observer: ReaderObserver,
        card_hooks: CardHooks,
        share_line: Callable[["ReaderModule"], bool],
    ) -> None:
        """`share_line` lets readers poll during a long request. It says if this module polled."""
        self.readers = [Reader(each, observer, self._received_at) for each in reader_settings]
        self._settings = reader_settings[0]
        self._card_hooks = card_hooks
        self._share_line = share_line

        self.leds = Leds(led_names(self._settings))
        self.buzzer = Buzzer()
        self._patterns = FeedbackPatterns(self.leds, self.buzzer)
        self._antenna_on = True
        self._is_in_session = False
        self._next_settle_at = dict.fromkeys(self.readers, 0.0)

        self.available = False
        self.is_answering = False
        self.problem: str | None = None
        """Why the module is unavailable, in words for the user."""
        self._fault_log = FaultLog(", ".join(each.id for each in reader_settings))
        self._needs_set_up = False
        self._retry_at = 0.0
        self._refusing_since: float | None = None

        self._errors = ErrorCounts()
        self._reported_errors = self._errors
        self._errors_reported_at = -inf
        # How many of the link's damaged frames are accounted for.
        self._damaged_frames_seen = 0
        self.report_state()

    def attach(self, link: Link) -> None:
        """Start to use a port that has been opened, with a new driver."""
        self._link = link
        self._damaged_frames_seen = 0
        self._retry_at = 0
        self.driver = driver_class(self._settings)(link, self.readers)

    def stop(self) -> None:
        """Leave the module with its LEDs off and its antenna on, as far as it still answers."""
        self._release_taps_unexamined()
        self.leds.turn_all_off()
        # A relay may have to lock its door, which is worth a try even after a timeout.
        is_worth_a_try = self.is_answering or (self.available and self.leds.relay_levels)
        if is_worth_a_try and isinstance(self.driver, HasLeds):
            with contextlib.suppress(NoReplyError, PortError, RefusedError):
                self.leds.update(self.driver)
        if self.is_answering and not self._antenna_on and isinstance(self.driver, HasField):
            with contextlib.suppress(NoReplyError, PortError, RefusedError):
                self.driver.switch_field(True)
        self.available = False
        self.report_state()

    # Turns

    @property
    def due(self) -> float:
        """When the module next needs a turn, on the monotonic clock."""
        if not self.available:
            return self._retry_at
        if any(reader.holds_tap for reader in self.readers) and not self._is_in_session:
            return 0
        return min(self.driver.due, self.leds.due, self.buzzer.due, self._patterns.due)

    def take_turn(self) -> None:
        """Do everything that is due. Raises PortError, but handles timeouts and refusals."""
        try:
            if not self.available:
                self._set_up()
            elif self._needs_set_up:
                self.driver.set_up()
            self._needs_set_up = False
            self.drive_relays()
            if self.driver.due <= time.monotonic():
                self._poll()
            if self.readers[0].is_starting:
                self._finish_starting()
            # During a long job a turn only polls, and must not open a second session.
            if not self._is_in_session:
                self._run_card_hooks()
            self._update_feedback()
        except NoReplyError:
            self._handle_timeout()
        except RefusedError as error:
            self._handle_refusal(error)
        else:
            self.is_answering = True
            self._refusing_since = None
            # A tap that came during the last commands stays held, and is examined in the next turn.
            return
        if not self._is_in_session:
            self._release_taps_unexamined()

    def poll_every_reader(self) -> None:
        """Take one turn for each reader at once, because an RFID2 polls one antenna in a turn."""
        for _ in self.readers:
            self.driver.due = 0
            self.take_turn()

    def _set_up(self) -> None:
        for reader in self.readers:
            reader.is_starting = True
        self.driver.set_up()
        self.leds.invalidate()
        self.buzzer.cancel()
        self._damaged_frames_seen = self._link.damaged_frames
        self.available = True
        self.problem = None

    def _finish_starting(self) -> None:
        """Log that the module is ready. This comes once, after the first search."""
        for reader in self.readers:
            reader.is_starting = False
        port = self._link.port
        rate = f" at {port.baud} baud" if can_set_baud_rate(port.name) else ""
        self._fault_log.working(f"{self._settings.model} ready on {port.name}{rate}")

    def _poll(self) -> None:
        if self._antenna_on or not isinstance(self.driver, HasField):
            self.driver.take_turn()
            return
        # A request has switched the antenna off. Repeat that, in case the module has been without
        # power. The card is not reported as gone, or it would tap again when the antenna is on.
        self.driver.due = time.monotonic() + HEARTBEAT_SECONDS
        self.driver.switch_field(False)

    def _received_at(self) -> float:
        return self._link.heard_at

    # Relays, LEDs, the buzzer and the antenna

    def drive_relays(self) -> None:
        if isinstance(self.driver, HasLeds):
            self.leds.drive_relays(self.driver)

    def show_decision(self, is_yes: bool, beeps: bool, times: int) -> None:
        """Show a decision to the person at the reader. A yes has `times` beeps, from 1 to 3."""
        self.drive_relays()  # The door opens first.
        self._patterns.play(self.driver, times if is_yes else REFUSAL_PATTERN, beeps)

    def switch_antenna(self, driver: HasField, on: bool) -> None:
        driver.switch_field(on)
        self._antenna_on = on
        self.driver.due = 0
        self._fault_log.working(f"a request has switched its antenna {'on' if on else 'off'}")

    def _update_feedback(self) -> None:
        if isinstance(self.driver, HasLeds) and self.leds.due <= time.monotonic():
            self.leds.update(self.driver)
        if isinstance(self.driver, HasBuzzer) and self.buzzer.due <= time.monotonic():
            self.buzzer.update(self.driver)
        self._patterns.update(self.driver)

    # Cards

    def run_card_session(
        self,
        reader: Reader,
        families: Sequence[Family],
        uid: Uid | None,
        action: Callable[[CardSession[Any]], object],
    ) -> object:
        """Open a session with a card, settle any unfinished payment on it, and run `action`."""
        if not self._antenna_on:
            raise NoCardError(f"The antenna of {reader.settings.id} has been switched off.")
        self._is_in_session = True
        try:
            session = CardSession(
                reader, self.driver, families, uid, lambda: self._share_line(self)
            )
            if self._card_hooks.is_unsettled(session.card.uid):
                self._card_hooks.settle(session)
                # This tap has settled an earlier payment, so it must not also pay a waiting one.
                if not self._card_hooks.is_unsettled(session.card.uid):
                    reader.spend_tap()
            return action(session)
        finally:
            self._is_in_session = False
            # Poll at once, because a poll undoes the modes that the session has set.
            self.driver.due = 0

    def _run_card_hooks(self) -> None:
        """Examine the cards of held taps, and settle any card that has an unfinished payment."""
        for reader in self.readers:
            if reader.holds_tap:
                reader.release_taps(functools.partial(self._examine_card, reader))
            card = reader.presence.card
            may_settle = time.monotonic() >= self._next_settle_at[reader]
            if card and may_settle and self._card_hooks.is_unsettled(card.uid):
                self._next_settle_at[reader] = time.monotonic() + _SETTLE_RETRY_SECONDS
                # Every session starts by settling its card, so there is nothing more to do.
                self._try_session(reader, card, lambda session: None)

    def _examine_card(self, reader: Reader, card: Card, release: ReleaseTap) -> None:
        """Read the card's tag id and check its proof, as far as the reader is set to."""
        if reader.should_read_tag_id(card):
            tag_id = self._try_session(reader, card, self._card_hooks.read_tag_id)
            card = replace(card, tag_id=tag_id if isinstance(tag_id, str) else None)

        def on_verdict(verdict: Verdict) -> None:
            release(replace(card, verdict=verdict))

        def check_proof(session: CardSession[Any]) -> None:
            self._card_hooks.check(session, on_verdict)

        if reader.settings.requires:
            self._try_session(reader, card, check_proof)
        release(card)

    def _try_session(
        self, reader: Reader, card: Card, action: Callable[[CardSession[Any]], object]
    ) -> object:
        """Run `action` in a session that no request waits for, and so nobody wants an error from.

        Returns None if the card refuses or has gone, or if the driver cannot send it commands.
        """
        if isinstance(self.driver, HasClassic):
            with contextlib.suppress(RequestError, RefusedError):
                return self.run_card_session(reader, [card.type.family], card.uid, action)
        return None

    def _release_taps_unexamined(self) -> None:
        for reader in self.readers:
            reader.release_taps()

    # Health

    def handle_job_timeout(self) -> None:
        """Count a job's timeout. The job may have left the field off, so a set-up must follow."""
        self._needs_set_up = True
        self._handle_timeout()

    def check_silence(self) -> None:
        """Mark the module unavailable if its last reply was too long ago."""
        conversation = self.driver.conversation
        limit = _UNPOLLED_LIMIT_SECONDS if self.is_answering else _FAILING_LIMIT_SECONDS
        if conversation and time.monotonic() - conversation.last_reply_at >= limit:
            self.mark_unavailable(self._explain_silence())

    def mark_unavailable(self, problem: str, bug: Exception | None = None) -> None:
        """Report an outage. The log gets its first problem, and the state gets the latest."""
        if self.available:
            self._errors = replace(self._errors, disconnects=self._errors.disconnects + 1)
            self._errors_reported_at = -inf  # A disconnect is reported without delay.
        if self.problem is None or bug:
            self._fault_log.failed(problem, bug=bug)
        self.available = False
        self.is_answering = False
        self.problem = problem
        self._release_taps_unexamined()
        self.report_state()

    @property
    def error_report_due(self) -> float:
        """When `report_state` will pass on the error counts, if they have risen."""
        if self._errors is self._reported_errors:
            return inf
        return self._errors_reported_at + _ERROR_REPORT_SECONDS

    def report_state(self) -> None:
        """Pass each reader's state to the observer, if it has changed."""
        if self.available and self._link.damaged_frames != self._damaged_frames_seen:
            self._count_damaged_frames(self._link.damaged_frames - self._damaged_frames_seen)
            self._damaged_frames_seen = self._link.damaged_frames
        if self.error_report_due <= time.monotonic():
            self._reported_errors = self._errors
            self._errors_reported_at = time.monotonic()
        for reader in self.readers:
            card_present = self.available and self._antenna_on and reader.presence.card is not None
            reader.report_state(
                self.available,
                card_present,
                self.leds.state,
                self.problem,
                self._reported_errors,
                self._antenna_on,
            )

    def _handle_timeout(self) -> None:
        self.is_answering = False
        self._retry_at = time.monotonic() + _SET_UP_RETRY_SECONDS
        if self.available:
            self._errors = replace(self._errors, timeouts=self._errors.timeouts + 1)
        self.check_silence()

    def _handle_refusal(self, error: RefusedError) -> None:
        now = time.monotonic()
        self._retry_at = now + _SET_UP_RETRY_SECONDS
        if self._refusing_since is None:
            self._refusing_since = now
        if self.available:  # It has taken this command before, so the line has probably garbled it.
            self._count_damaged_frames(1)
        if now - self._refusing_since >= _FAILING_LIMIT_SECONDS:
            self.mark_unavailable(f"{error} {error.advice}")

    def _count_damaged_frames(self, count: int) -> None:
        self._errors = replace(self._errors, damaged_frames=self._errors.damaged_frames + count)

    def _explain_silence(self) -> str:
        settings = self._settings
        address = f" from address {settings.address}" if settings.address else ""
        advice = "Check its power and that TX and RX are crossed, or run `tapgate probe`."
        if "listen_only" in MODELS[settings.model].options:
            advice += " If its RX pin is unwired, set `listen_only: true`."
        return f"no reply{address} on {settings.port}. {advice}"
