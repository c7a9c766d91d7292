"""One physical module: its driver, its readers, and whether it is there."""

import contextlib
import functools
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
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
from tapgate.readers.feedback_patterns import FeedbackPatterns
from tapgate.readers.link import Link
from tapgate.readers.models import MODELS, driver_class, led_names
from tapgate.readers.ports import has_baud_rate
from tapgate.readers.reader import ErrorCounts, Reader
from tapgate.runtime.fault_log import FaultLog

_SILENT_SECONDS = 3.0
_UNASKED_SECONDS = 4.0
_RETRY_SECONDS = 0.7
# A noisy line moves the counters all the time; they are shown no more often than this.
_COUNTER_SECONDS = 5.0
_SETTLE_SECONDS = 0.25


class Module:
    _link: Link
    driver: Driver

    def __init__(
        self,
        readers: Sequence[Reader],
        attendant: CardHooks,
        share_line: Callable[["Module"], bool],
    ) -> None:
        """`share_line` gives other readers their turns, and tells whether this module had one."""
        self.readers = readers
        self.antenna_on = True
        self.may_be_unset = False
        """After a job that broke off, perhaps with the field switched off."""
        self._attendant = attendant
        self._share_line = share_line
        self._is_at_work = False
        self._settle_at = dict.fromkeys(readers, 0.0)
        self.available = False
        self.is_answering = False
        self.problem: str | None = None
        self._settings = readers[0].settings
        self.leds = Leds(led_names(self._settings))
        self.buzzer = Buzzer()
        self._signs = FeedbackPatterns(self.leds, self.buzzer)
        self._log = FaultLog(", ".join(reader.settings.id for reader in readers))
        self._retry_at = 0.0
        self._refused_since: float | None = None
        self._errors = self._shown_errors = ErrorCounts()
        self._errors_shown_at = float("-inf")
        self._damage_counted = 0
        self.show()

    @property
    def due(self) -> float:
        if not self.available:
            return self._retry_at
        if any(reader.holds_tap for reader in self.readers) and not self._is_at_work:
            return 0
        return min(self.driver.due, self.leds.due, self.buzzer.due, self._signs.due)

    @property
    def show_due(self) -> float:
        """When counters that have moved may be shown."""
        if self._errors is self._shown_errors:
            return float("inf")
        return self._errors_shown_at + _COUNTER_SECONDS

    def attach(self, link: Link) -> None:
        self._link = link
        self._damage_counted = 0
        self._retry_at = 0
        for reader in self.readers:
            reader.heard_at = lambda: link.heard_at
        self.driver = driver_class(self._settings)(link, self.readers)

    def step(self) -> None:
        """Do what is due."""
        try:
            if not self.available:
                self._set_up()
            elif self.may_be_unset:
                self.driver.set_up()
            self.may_be_unset = False
            self.drive_relays()
            if self.driver.due <= time.monotonic():
                self._take_turn()
            self._come_up()
            if not self._is_at_work:
                self._attend()
            if isinstance(self.driver, HasLeds) and self.leds.due <= time.monotonic():
                self.leds.catch_up(self.driver)
            if isinstance(self.driver, HasBuzzer) and self.buzzer.due <= time.monotonic():
                self.buzzer.catch_up(self.driver)
            self._signs.catch_up(self.driver)
            self.is_answering, self._refused_since = True, None
            # A card that was reported during the last commands is checked in the next step.
            return
        except NoReplyError:
            self.timed_out()
        except RefusedError as error:
            self._refused(error)
        if not self._is_at_work:
            self._release_taps()

    def work(
        self,
        reader: Reader,
        families: Sequence[Family],
        uid: Uid | None,
        action: Callable[[CardSession[Any]], object],
    ) -> object:
        """Find a card, settle what is open on it, and run `action`."""
        if not self.antenna_on:
            raise NoCardError(f"The antenna of {reader.settings.id} has been switched off.")
        self._is_at_work = True
        try:
            session = CardSession(
                reader, self.driver, families, uid, lambda: self._share_line(self)
            )
            if self._attendant.is_unsettled(session.card.uid):
                self._attendant.settle(session)
                # Whoever was asked to come back for this has not come to pay the next bill.
                if not self._attendant.is_unsettled(session.card.uid):
                    reader.spend_tap()
            return action(session)
        finally:
            # The next turn undoes what the session has set.
            self._is_at_work, self.driver.due = False, 0

    def drive_relays(self) -> None:
        if isinstance(self.driver, HasLeds):
            self.leds.drive_relays(self.driver)

    def signal(self, is_yes: bool, beeps: bool, times: int) -> None:
        self.drive_relays()
        self._signs.show(self.driver, times * is_yes, beeps)

    def switch_antenna(self, driver: HasField, on: bool) -> None:
        driver.switch_field(on)
        self.antenna_on, self.driver.due = on, 0
        self._log.working(f"a request has switched its antenna {'on' if on else 'off'}")

    def timed_out(self) -> None:
        self.is_answering = False
        self._retry_at = time.monotonic() + _RETRY_SECONDS
        if self.available:
            self._errors = replace(self._errors, timeouts=self._errors.timeouts + 1)
        self.judge_silence()

    def judge_silence(self) -> None:
        """On a long line of dead modules, the last cannot wait for its own time-out."""
        conversation = self.driver.conversation
        limit = _UNASKED_SECONDS if self.is_answering else _SILENT_SECONDS
        if conversation and time.monotonic() - conversation.last_reply_at >= limit:
            self.lose(self._explain_silence())

    def lose(self, problem: str, bug: Exception | None = None) -> None:
        """The module is unavailable. The log gets the first reason; the state, the latest."""
        if self.available:
            self._errors = replace(self._errors, disconnects=self._errors.disconnects + 1)
            self._errors_shown_at = float("-inf")
        if self.problem is None or bug:
            self._log.failed(problem, bug=bug)
        self.available = self.is_answering = False
        self.problem = problem
        self._release_taps()
        self.show()

    def stop(self) -> None:
        """Leave nothing lit that nobody would put out."""
        self._release_taps()
        self.leds.put_out()
        is_worth_a_try = self.is_answering or (self.available and self.leds.relays)
        if is_worth_a_try and isinstance(self.driver, HasLeds):
            with contextlib.suppress(NoReplyError, PortError, RefusedError):
                self.leds.catch_up(self.driver)
        if self.is_answering and not self.antenna_on and isinstance(self.driver, HasField):
            with contextlib.suppress(NoReplyError, PortError, RefusedError):
                self.driver.switch_field(True)
        self.available = False
        self.show()

    def show(self) -> None:
        """Tell the observer of any change of state."""
        if self.available and (damage := self._link.damaged_frames - self._damage_counted):
            self._damage_counted += damage
            total = self._errors.damaged_frames + damage
            self._errors = replace(self._errors, damaged_frames=total)
        if self.show_due <= time.monotonic():
            self._shown_errors, self._errors_shown_at = self._errors, time.monotonic()
        for reader in self.readers:
            card_present = self.available and self.antenna_on and reader.presence.card is not None
            rest = self.leds.state, self.problem, self._shown_errors, self.antenna_on
            reader.show(self.available, card_present, *rest)

    def _take_turn(self) -> None:
        if self.antenna_on or not isinstance(self.driver, HasField):
            self.driver.take_turn()
            return
        # Said again, in case the module has been without power. No card is taken to have left,
        # or switching off and on would make a resting one tap.
        self.driver.due = time.monotonic() + HEARTBEAT_SECONDS
        self.driver.switch_field(False)

    def _attend(self) -> None:
        for reader in self.readers:
            if reader.holds_tap:
                reader.release_taps(functools.partial(self._examine, reader))
            card = reader.presence.card
            is_due = time.monotonic() >= self._settle_at[reader]
            if card and is_due and self._attendant.is_unsettled(card.uid):
                self._settle_at[reader] = time.monotonic() + _SETTLE_SECONDS
                self._unasked(reader, card, lambda session: None)

    def _examine(self, reader: Reader, card: Card, release: Callable[[Card], None]) -> None:
        def tell(verdict: Verdict) -> None:
            release(replace(card, verdict=verdict))

        if reader.may_have_tag_id(card):
            tag_id = self._unasked(reader, card, self._attendant.read_tag_id)
            card = replace(card, tag_id=tag_id if isinstance(tag_id, str) else None)
        if reader.settings.requires:
            self._unasked(reader, card, lambda session: self._attendant.check(session, tell))
        release(card)

    def _unasked(
        self, reader: Reader, card: Card, action: Callable[[CardSession[Any]], object]
    ) -> object:
        if isinstance(self.driver, HasClassic):
            with contextlib.suppress(RequestError, RefusedError):
                return self.work(reader, [card.type.family], card.uid, action)
        return None

    def _release_taps(self) -> None:
        for reader in self.readers:
            reader.release_taps()

    def _refused(self, error: RefusedError) -> None:
        now = time.monotonic()
        self._retry_at = now + _RETRY_SECONDS
        self._refused_since = self._refused_since or now
        if self.available:
            self._errors = replace(self._errors, damaged_frames=self._errors.damaged_frames + 1)
        if now - self._refused_since >= _SILENT_SECONDS:
            self.lose(f"{error} {error.advice}")

    def _set_up(self) -> None:
        for reader in self.readers:
            reader.is_coming_up = True
        self.driver.set_up()
        self.leds.forget()
        self.buzzer.forget()
        self._damage_counted = self._link.damaged_frames
        self.available = True
        self.problem = None

    def _come_up(self) -> None:
        """Once, after the first search."""
        if not self.readers[0].is_coming_up:
            return
        for reader in self.readers:
            reader.is_coming_up = False
        port = self._link.port
        rate = f" at {port.baud} baud" if has_baud_rate(port.name) else ""
        self._log.working(f"{self._settings.model} ready on {port.name}{rate}")

    def _explain_silence(self) -> str:
        settings = self._settings
        address = f" from address {settings.address}" if settings.address else ""
        advice = "Check its power and that TX and RX are crossed, or run `tapgate probe`."
        if "listen_only" in MODELS[settings.model].options:
            advice += " If its RX pin is unwired, set `listen_only: true`."
        return f"no reply{address} on {settings.port}. {advice}"
