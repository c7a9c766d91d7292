"""One physical module: its driver, its readers, and whether it is there."""

import contextlib
import time
from collections.abc import Sequence
from dataclasses import replace

from tapgate._fault_log import FaultLog
from tapgate.readers._drivers.base import Driver, HasBuzzer, HasLeds
from tapgate.readers._errors import NoReplyError, PortError, RefusedError
from tapgate.readers._feedback import Buzzer, Leds
from tapgate.readers._link import Link
from tapgate.readers._models import MODELS, driver_class, led_names
from tapgate.readers._port import has_baud_rate
from tapgate.readers._reader import ErrorCounts, Reader, ReaderState

_SILENT_SECONDS = 3.0
_UNASKED_SECONDS = 4.0
_RETRY_SECONDS = 0.7
# A noisy line moves the counters all the time; they are shown no more often than this.
_COUNTER_SECONDS = 5.0


class Module:
    _link: Link
    driver: Driver

    def __init__(self, readers: Sequence[Reader]) -> None:
        self.readers = readers
        self.available = False
        self.is_answering = False
        self.problem: str | None = None
        self._settings = readers[0].settings
        self.leds = Leds(led_names(self._settings))
        self.buzzer = Buzzer()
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
        return min(self.driver.due, self.leds.due, self.buzzer.due)

    @property
    def show_due(self) -> float:
        """When counters that have moved may be shown."""
        if self._errors == self._shown_errors:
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
            if self.driver.due <= time.monotonic():
                self.driver.take_turn()
            if isinstance(self.driver, HasLeds) and self.leds.due <= time.monotonic():
                self.leds.catch_up(self.driver)
            if isinstance(self.driver, HasBuzzer) and self.buzzer.due <= time.monotonic():
                self.buzzer.catch_up(self.driver)
            self.is_answering, self._refused_since = True, None
        except NoReplyError:
            self.timed_out()
        except RefusedError as error:
            self._refused(error)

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
        self.show()

    def stop(self) -> None:
        """Leave nothing lit that nobody would put out."""
        self.leds.put_out()
        if self.is_answering and isinstance(self.driver, HasLeds):
            with contextlib.suppress(NoReplyError, PortError):
                self.leds.catch_up(self.driver)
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
            card_present = self.available and reader.presence.card is not None
            leds, errors = self.leds.state, self._shown_errors
            reader.show(ReaderState(self.available, card_present, leds, self.problem, errors))

    def _refused(self, error: RefusedError) -> None:
        now = time.monotonic()
        self._retry_at = now + _RETRY_SECONDS
        self._refused_since = self._refused_since or now
        if self.available:
            self._errors = replace(self._errors, damaged_frames=self._errors.damaged_frames + 1)
        if now - self._refused_since >= _SILENT_SECONDS:
            self.lose(f"{error} Check `model`, and that TX is not joined to RX.")

    def _set_up(self) -> None:
        self.driver.set_up()
        self.leds.forget()
        self.buzzer.forget()
        self._damage_counted = self._link.damaged_frames
        self.available = True
        self.problem = None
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
