"""From the doors' settings to their outputs and inputs."""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial

from tapgate.access._door import Output
from tapgate.access._settings import (
    SWITCHES,
    DoorSettings,
    GpioPin,
    InputSettings,
    OutputSettings,
    PortPin,
    ReaderPin,
)
from tapgate.mqtt._devices import Devices
from tapgate.readers._levels import RelayPort
from tapgate.readers._readers import Readers
from tapgate.wiring._gpio import GpioInput, GpioOutput
from tapgate.wiring._topics import TopicListener

Sense = Callable[[bool | None], None]


class _PinOutput:
    """A pin that a port's thread drives."""

    def __init__(
        self, hold: Callable[[bool], None], problem: Callable[[], str | None], invert: bool
    ) -> None:
        self._hold = hold
        self._problem = problem
        self._invert = invert
        self.set(False)

    @property
    def problem(self) -> str | None:
        return self._problem()

    def set(self, unlocked: bool) -> None:
        self._hold(unlocked != self._invert)


class Wiring:
    def __init__(self, doors: Sequence[DoorSettings], readers: Readers, devices: Devices) -> None:
        """Before the readers and the broker's connection start, so that each starts locked."""
        self._doors = doors
        self._readers = readers
        self._devices = devices
        self._ports: dict[str, RelayPort] = {}
        self._opened = contextlib.ExitStack()
        devices.has_heartbeat = bool(doors)
        self.outputs = {door.id: self._output(door.output) for door in doors if door.output}

    def connect_inputs(self, sense: Callable[[str, str, bool | None], None]) -> None:
        """`sense` gets the door, the name of its input, and whether that is active."""
        for door in self._doors:
            for name, settings in door.inputs.items():
                self._input(settings, name in SWITCHES, partial(sense, door.id, name))

    def start(self) -> None:
        for port in self._ports.values():
            port.start()
            self._opened.callback(port.stop)

    def stop(self) -> None:
        self._opened.close()

    def _output(self, settings: OutputSettings) -> Output:
        if isinstance(settings, GpioPin):
            return self._opened.enter_context(contextlib.closing(GpioOutput(settings)))
        if isinstance(settings, ReaderPin):
            hold = partial(self._readers.hold, settings.reader, settings.pin)
            problem = partial(self._readers.pin_problem, settings.reader, settings.pin)
            return _PinOutput(hold, problem, settings.invert)
        if isinstance(settings, PortPin):
            port = self._ports.setdefault(settings.port, RelayPort(settings.port))
            hold = partial(port.hold, settings.pin)
            return _PinOutput(hold, lambda: port.levels.problem, settings.invert)
        return self._devices.switch(
            settings.topic, settings.unlock.encode(), settings.lock.encode()
        )

    def _input(self, settings: InputSettings, has_state: bool, sense: Sense) -> None:
        if not isinstance(settings, GpioPin):
            self._devices.listen(settings.topic, TopicListener(settings, not has_state, sense))
            return
        # A button closes its circuit, and an opened door breaks its contact's.
        active_when_closed = has_state == settings.invert
        pin = GpioInput(settings, lambda is_closed: sense(is_closed == active_when_closed))
        self._opened.callback(pin.close)
        if has_state:
            sense(pin.is_closed == active_when_closed)
