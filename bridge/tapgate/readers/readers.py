"""The interface through which the rest of the bridge uses its readers.

Each serial port has one `Line`, with a thread that polls the modules on that port. A module has one
reader for each of its antennas. The methods here find a reader's line by its id, and queue work for
that thread, so none of them talks to a reader itself.
"""

import contextlib
import threading
import time
from collections.abc import Callable, Mapping, Sequence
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
from tapgate.readers.jobs import CardWait
from tapgate.readers.line import Line
from tapgate.readers.models import led_names, require
from tapgate.readers.modem_lines import ModemLines
from tapgate.readers.module import ReaderModule
from tapgate.readers.reader import Reader, ReaderObserver
from tapgate.readers.settings import ReaderSettings, group_by
from tapgate.readers.trace import TraceWriter
from tapgate.runtime.heartbeat import ThreadHeartbeat

ResultT = TypeVar("ResultT")

_STOP_SECONDS = 1.5
_RECONFIGURE_SECONDS = 5.0


@dataclass(frozen=True, slots=True)
class Target:
    """The card that a request is for, and for how long to wait for it."""

    reader: str
    uid: Uid | None = None
    """None accepts any card."""
    wait: float = 0
    """In seconds."""
    label: str | None = None
    """The id by which the request can be cancelled."""
    families: tuple[Family, ...] = (Family.ISO14443A,)
    start_by: float = inf
    """When the request expires unless it has begun, on the monotonic clock."""
    spends_tap: bool = False
    """Whether the request is a payment. Each waiting payment needs a tap of its own."""


@dataclass(slots=True)
class _Relay:
    """A reader's pin that works a lock."""

    pin: tuple[str, str]
    """The reader's id, and the name of the pin."""
    locked_level: bool
    level: bool
    line: Line | None = None

    def drive(self, level: bool) -> None:
        if self.line:
            self.line.set_relay_level(*self.pin, level, self.locked_level)


class Readers:
    """All readers of a bridge. Only the main thread may configure, start or stop them.

    A method raises `not_found` for an unknown reader, and `unsupported` for what its model lacks.
    """

    def __init__(
        self, observer: ReaderObserver, trace: TraceWriter | None, hooks: CardHooks
    ) -> None:
        self._hooks = hooks
        self._observer = observer
        self._trace = trace
        self._lines: list[Line] = []
        self._by_id: dict[str, tuple[ReaderSettings, Line]] = {}
        self._relays: dict[tuple[str, str], _Relay] = {}
        """By reader and pin. A relay keeps its level when its reader is set up anew."""
        self._relays_lock = threading.Lock()
        self._locked_levels: dict[str, dict[str, bool]] = {}
        self._is_running = False

    @property
    def heartbeats(self) -> list[ThreadHeartbeat]:
        return [line.heartbeat for line in self._lines]

    @property
    def port_count(self) -> int:
        return len(self._lines)

    def configure(self, readers: Sequence[ReaderSettings]) -> None:
        """Apply new settings. Only the ports and modules whose settings changed are restarted."""
        self._lock_relays_left_behind(readers)
        groups = group_by(readers, "port")
        matches = [self._line_that_suits(group) for group in groups]
        _stop_lines([line for line in self._lines if line not in matches], _RECONFIGURE_SECONDS)
        plan = {}
        for match, group in zip(matches, groups, strict=True):
            plan[match or self._new_line(group)] = group
        self._replace_lines(plan)
        # The lines that are kept go first. A reader that moves must have left its old line before
        # it appears on a new one.
        applied = [line.configure(group) for line, group in plan.items() if line in matches]
        deadline = time.monotonic() + _RECONFIGURE_SECONDS
        for is_applied in applied:
            is_applied.wait(max(0, deadline - time.monotonic()))
        for line, group in plan.items():
            if line not in matches:
                line.configure(group)
        if self._is_running:
            self.start()

    def start(self) -> None:
        self._is_running = True
        for line in self._lines:
            line.start()

    def stop(self) -> None:
        _stop_lines(self._lines, _STOP_SECONDS)

    def set_led(self, reader: str, led: str, on: bool, seconds: float | None) -> Future[Any]:
        if led not in (names := led_names(self.require_capability(reader, "led"))):
            message = f"{reader} has no LED called '{led}'. {suggest(led, names)}"
            raise RequestError(Code.NOT_FOUND, message)
        return self._submit(
            reader, lambda module, driver: module.leds.switch(driver, led, on, seconds)
        )

    def beep(self, reader: str, milliseconds: int) -> Future[Any]:
        self.require_capability(reader, "beep")
        return self._submit(reader, lambda module, driver: module.buzzer.beep(driver, milliseconds))

    def signal(self, reader: str, is_yes: bool, *, beeps: bool = True, times: int = 1) -> None:
        """Signal success or failure with whatever LEDs and buzzer the model has. Never raises."""
        with contextlib.suppress(RequestError):
            self._submit(reader, lambda module, driver: module.show_decision(is_yes, beeps, times))

    def claim_pin(self, reader: str, pin: str, locked_level: bool) -> None:
        """Use a reader's pin as a door's output, with the level at which the door is locked.

        The pin is driven from the next `configure` on, which tells what port the reader is on.
        """
        with self._relays_lock:
            self._relays[reader, pin] = _Relay((reader, pin), locked_level, level=locked_level)

    def hold_pin(self, reader: str, pin: str, level: bool) -> None:
        """Keep a claimed pin at this level, also through a restart of its reader."""
        with self._relays_lock:
            relay = self._relays[reader, pin]
            relay.level = level
            relay.drive(level)

    def release_pin(self, reader: str, pin: str) -> None:
        """Drive the pin to its locked level, and stop using it as a door's output.

        An LED's pin keeps that level until a reload replaces its module. RTS and DTR keep it until
        the bridge stops.
        """
        with self._relays_lock:
            relay = self._relays.pop((reader, pin))
            relay.drive(relay.locked_level)

    def locked_levels(self, port: str) -> dict[str, bool]:
        """The levels at which RTS and DTR lock a port's doors. Its `ModemLines` share this."""
        return self._locked_levels.setdefault(port, {})

    def pin_problem(self, reader: str, pin: str) -> str | None:
        """Why the pin cannot be driven now, or None if it can."""
        found = self._by_id.get(reader)
        if not found:
            return f"the reader {reader} is not set up."
        _, line = found
        return line.pin_problem(reader, pin)

    def switch_antenna(self, reader: str, on: bool) -> Future[Any]:
        return self._submit(reader, lambda module, driver: module.switch_antenna(driver, on))

    def restart(self, reader: str) -> Future[Any]:
        def restart(module: ReaderModule, driver: HasRestart) -> None:
            driver.restart()
            module.leds.invalidate()
            module.driver.due = 0

        return self._submit(reader, restart)

    def with_driver(self, reader: str, action: Callable[[Any], ResultT]) -> Future[ResultT]:
        """Call `action` with the reader's driver, on the port's thread. It needs no card."""
        return self._submit(reader, lambda module, driver: action(driver))

    def with_card(
        self, target: Target, action: Callable[[CardSession[Any]], ResultT]
    ) -> Future[ResultT]:
        """Call `action` on the port's thread, with a session, once the target's card is there."""
        settings = self.settings(target.reader)
        families = [each for each in settings.cards if each in target.families]
        if not families:
            advice = f"Add {target.families[0]} to its `cards`."
            raise RequestError(Code.UNSUPPORTED, f"{settings.id} ignores such cards. {advice}")
        wait = CardWait(
            time.monotonic() + target.wait, target.start_by, families, target.spends_tap
        )

        def work(module: ReaderModule, reader: Reader) -> object:
            def act_unless_tap_is_spent(session: CardSession[Any]) -> ResultT:
                if wait.needs_later_tap(reader):
                    raise NoCardError(f"The card on {settings.id} has not been tapped for this.")
                return action(session)

            return module.run_card_session(reader, families, target.uid, act_unless_tap_is_spent)

        return self._line_of(settings.id).submit(settings.id, work, wait, target.label)

    def cancel(self, label: str | None) -> list[Future[Any]]:
        """Cancel the requests with this label, or with None all, that still wait for a card.

        Returns their futures. One that is being worked on may still find its card and finish.
        """
        return [outcome for line in self._lines for outcome in line.cancel(label)]

    def settings(self, reader: str) -> ReaderSettings:
        return configured("reader", reader, self._by_id)[0]

    def require_available(self, reader: str) -> None:
        self._line_of(reader).require_available(reader)

    def require_capability(self, reader: str, capability: str) -> ReaderSettings:
        """Return the reader's settings, or raise `unsupported` if it lacks the capability."""
        return require(self.settings(reader), capability)

    def _submit(self, reader: str, action: Callable[[ReaderModule, Any], object]) -> Future[Any]:
        return self._line_of(reader).submit(reader, lambda module, _: action(module, module.driver))

    def _line_of(self, reader: str) -> Line:
        return configured("reader", reader, self._by_id)[1]

    def _line_that_suits(self, readers: Sequence[ReaderSettings]) -> Line | None:
        """The present line that can serve these readers without reopening its port, if any."""
        return next((line for line in self._lines if line.can_serve(readers)), None)

    def _replace_lines(self, plan: Mapping[Line, Sequence[ReaderSettings]]) -> None:
        """Route each reader's work to its line from now on, and have it drive the relays."""
        with self._relays_lock:
            self._lines = list(plan)
            self._by_id = {each.id: (each, line) for line, group in plan.items() for each in group}
            for (reader, _), relay in self._relays.items():
                relay.line = self._line_of(reader)
                relay.drive(relay.level)

    def _new_line(self, readers: Sequence[ReaderSettings]) -> Line:
        tracer = self._trace.add_line(readers) if self._trace else None
        modem_lines = ModemLines(readers[0].port, self.locked_levels(readers[0].port))
        return Line(readers, self._observer, self._hooks, tracer, modem_lines)

    def _lock_relays_left_behind(self, readers: Sequence[ReaderSettings]) -> None:
        """Lock the pins on the old port of each reader that moves to another."""
        ports = {reader.id: reader.port for reader in readers}
        with self._relays_lock:
            for (reader, _), relay in self._relays.items():
                if relay.line and self.settings(reader).port != ports.get(reader):
                    relay.drive(relay.locked_level)
                    relay.line = None


def _stop_lines(lines: Sequence[Line], seconds: float) -> None:
    """Stop the lines side by side, and wait for them for so many seconds in all."""
    for line in lines:
        line.request_stop()
    deadline = time.monotonic() + seconds
    for line in lines:
        line.join(max(0, deadline - time.monotonic()))
