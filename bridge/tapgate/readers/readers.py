"""All the readers of a bridge, as the rest of the bridge sees them."""

import contextlib
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import dataclass
from math import inf
from typing import Any, TypeVar

from tapgate.cards.card import Family
from tapgate.cards.uid import Uid
from tapgate.common.errors import Code, RequestError, configured, suggest
from tapgate.readers.card_hooks import CardHooks
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.module_abilities import HasRestart
from tapgate.readers.errors import NoCardError
from tapgate.readers.jobs import Wait
from tapgate.readers.line import Line
from tapgate.readers.models import led_names, require
from tapgate.readers.modem_lines import ModemLines
from tapgate.readers.module import Module
from tapgate.readers.reader import Observer, Reader
from tapgate.readers.settings import ReaderSettings, group_by
from tapgate.readers.trace import TraceWriter
from tapgate.runtime.heartbeat import ThreadHeartbeat

ResultT = TypeVar("ResultT")

_STOP_SECONDS = 1.5
_CHANGE_SECONDS = 5.0


@dataclass(frozen=True, slots=True)
class Target:
    """The card that a request is for."""

    reader: str
    uid: Uid | None = None
    wait: float = 0
    """For how many seconds to wait for it."""
    label: str | None = None
    """By which the request can be cancelled."""
    families: tuple[Family, ...] = (Family.ISO14443A,)
    start_by: float = inf
    """On the monotonic clock."""
    spends_tap: bool = False


@dataclass(slots=True)
class _Relay:
    """A reader's pin that works a lock."""

    pin: tuple[str, str]
    """The reader's id, and the name of the pin."""
    locked: bool
    level: bool
    line: Line | None = None

    def drive(self, level: bool) -> None:
        if self.line:
            self.line.hold(*self.pin, level, self.locked)


class Readers:
    def __init__(self, observer: Observer, trace: TraceWriter | None) -> None:
        self.attendant = CardHooks()
        self._observer = observer
        self._trace = trace
        self._lines: list[Line] = []
        self._places: dict[str, tuple[ReaderSettings, Line]] = {}
        self._relays: dict[tuple[str, str], _Relay] = {}
        """By reader and pin. They outlast a change of that reader."""
        self._relays_lock = threading.Lock()
        self._locked_levels: dict[str, dict[str, bool]] = {}
        self._is_running = False

    @property
    def pulses(self) -> list[ThreadHeartbeat]:
        return [line.pulse for line in self._lines]

    def configure(self, readers: Sequence[ReaderSettings]) -> None:
        """A port stays open, and a module goes on working, unless its own settings have changed."""
        self._lock_relays_left_behind(readers)
        groups = group_by(readers, "port")
        kept = [next((line for line in self._lines if line.suits(each)), None) for each in groups]
        _stop([line for line in self._lines if line not in kept], _CHANGE_SECONDS)
        lines = {line or self._new_line(g): g for line, g in zip(kept, groups, strict=True)}
        with self._relays_lock:
            self._lines = list(lines)
            self._places = {each.id: (each, line) for line in lines for each in lines[line]}
            for (reader, _), relay in self._relays.items():
                relay.line = self._line_of(reader)
                relay.drive(relay.level)
        deadline = time.monotonic() + _CHANGE_SECONDS
        # A reader that moves to another line must have left the old one first.
        for is_taken in [line.configure(group) for line, group in lines.items() if line in kept]:
            is_taken.wait(max(0, deadline - time.monotonic()))
        for line in (each for each in lines if each not in kept):
            line.configure(lines[line])
        if self._is_running:
            self.start()

    def start(self) -> None:
        self._is_running = True
        for line in self._lines:
            line.start()

    def stop(self) -> None:
        _stop(self._lines, _STOP_SECONDS)

    def set_led(self, reader: str, led: str, on: bool, seconds: float | None) -> Future[Any]:
        if led not in (names := led_names(self.capable(reader, "led"))):
            message = f"{reader} has no LED called '{led}'. {suggest(led, names)}"
            raise RequestError(Code.NOT_FOUND, message)
        return self._submit(
            reader, lambda module, driver: module.leds.switch(driver, led, on, seconds)
        )

    def beep(self, reader: str, milliseconds: int) -> Future[Any]:
        self.capable(reader, "beep")
        return self._submit(reader, lambda module, driver: module.buzzer.beep(driver, milliseconds))

    def signal(self, reader: str, is_yes: bool, *, beeps: bool = True, times: int = 1) -> None:
        """Show a decision, as well as the model can."""
        with contextlib.suppress(RequestError):
            self._submit(reader, lambda module, driver: module.signal(is_yes, beeps, times))

    def claim(self, reader: str, pin: str, locked: bool) -> None:
        """Make the pin a relay's, with `locked` as the level that locks.

        The pin is driven from the next `configure` on, which tells what port the reader is on.
        """
        with self._relays_lock:
            self._relays[reader, pin] = _Relay((reader, pin), locked, level=locked)

    def hold(self, reader: str, pin: str, level: bool) -> None:
        with self._relays_lock:
            relay = self._relays[reader, pin]
            relay.level = level
            relay.drive(level)

    def release_pin(self, reader: str, pin: str) -> None:
        """Drive the pin to its locked level, and stop using it as a door's output.

        An LED's pin keeps that level while its module lasts, and RTS or DTR until the bridge stops.
        """
        with self._relays_lock:
            relay = self._relays.pop((reader, pin))
            relay.drive(relay.locked)

    def locked_levels(self, port: str) -> dict[str, bool]:
        """The dict that all `ModemLines` of that port share, with or without a reader on it."""
        return self._locked_levels.setdefault(port, {})

    def pin_problem(self, reader: str, pin: str) -> str | None:
        place = self._places.get(reader)
        return place[1].pin_problem(reader, pin) if place else f"the reader {reader} is not set up."

    def switch_antenna(self, reader: str, on: bool) -> Future[Any]:
        return self._submit(reader, lambda module, driver: module.switch_antenna(driver, on))

    def restart(self, reader: str) -> Future[Any]:
        def restart(module: Module, driver: HasRestart) -> None:
            driver.restart()
            module.leds.forget()
            module.driver.due = 0

        return self._submit(reader, restart)

    def with_driver(self, reader: str, action: Callable[[Any], ResultT]) -> Future[ResultT]:
        """For work that needs no card in the field."""
        return self._submit(reader, lambda module, driver: action(driver))

    def with_card(
        self, target: Target, action: Callable[[CardSession[Any]], ResultT]
    ) -> Future[ResultT]:
        settings = self.settings(target.reader)
        families = [each for each in settings.cards if each in target.families]
        if not families:
            advice = f"Add {target.families[0]} to its `cards`."
            raise RequestError(Code.UNSUPPORTED, f"{settings.id} ignores such cards. {advice}")
        wait = Wait(time.monotonic() + target.wait, target.start_by, families, target.spends_tap)

        def work(module: Module, reader: Reader) -> object:
            def if_it_is_its_turn(session: CardSession[Any]) -> ResultT:
                if wait.is_for_later_tap(reader):
                    raise NoCardError(f"The card on {settings.id} has not been tapped for this.")
                return action(session)

            return module.work(reader, families, target.uid, if_it_is_its_turn)

        return self._line_of(settings.id).submit(settings.id, work, wait, target.label)

    def cancel(self, label: str | None) -> list[Future[Any]]:
        """End the requests with that label, or any, that have yet to meet a card. Returns all."""
        return [outcome for line in self._lines for outcome in line.cancel(label)]

    def settings(self, reader: str) -> ReaderSettings:
        return configured("reader", reader, self._places)[0]

    def require_available(self, reader: str) -> None:
        self._line_of(reader).require_available(reader)

    def capable(self, reader: str, capability: str) -> ReaderSettings:
        return require(self.settings(reader), capability)

    def _submit(self, reader: str, action: Callable[[Module, Any], object]) -> Future[Any]:
        return self._line_of(reader).submit(reader, lambda module, _: action(module, module.driver))

    def _line_of(self, reader: str) -> Line:
        return configured("reader", reader, self._places)[1]

    def _new_line(self, readers: Sequence[ReaderSettings]) -> Line:
        tracer = self._trace.line(readers) if self._trace else None
        levels = ModemLines(readers[0].port, self.locked_levels(readers[0].port))
        return Line(readers, self._observer, self.attendant, tracer, levels)

    def _lock_relays_left_behind(self, readers: Sequence[ReaderSettings]) -> None:
        """Lock the pins on the old port of each reader that moves to another."""
        ports = {reader.id: reader.port for reader in readers}
        with self._relays_lock:
            for (reader, _), relay in self._relays.items():
                if relay.line and self.settings(reader).port != ports.get(reader):
                    relay.drive(relay.locked)
                    relay.line = None


def _stop(lines: Sequence[Line], seconds: float) -> None:
    for line in lines:
        line.ask_to_stop()
    deadline = time.monotonic() + seconds
    for line in lines:
        line.join(max(0, deadline - time.monotonic()))
