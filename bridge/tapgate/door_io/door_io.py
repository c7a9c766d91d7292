"""From the doors' settings to their outputs and inputs."""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial

from tapgate.access.door import Output
from tapgate.access.settings import (
    SWITCHES,
    DoorSettings,
    GpioPin,
    InputSettings,
    OutputSettings,
    PortPin,
    ReaderPin,
)
from tapgate.door_io.gpio import GpioInput, GpioOutput
from tapgate.door_io.topics import TopicListener
from tapgate.mqtt.devices import Devices
from tapgate.readers.modem_lines import RelayPort
from tapgate.readers.readers import Readers

Sense = Callable[[str, str, bool | None], None]
"""Gets a door, the name of its input, and whether that is active."""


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


class DoorIo:
    def __init__(self, readers: Readers, devices: Devices, sense: Sense) -> None:
        self.outputs: dict[str, Output] = {}
        """By door. Each starts locked."""
        self._readers = readers
        self._devices = devices
        self._sense = sense
        self._ports: dict[str, RelayPort] = {}
        self._wires: dict[tuple[str, str, object], contextlib.ExitStack] = {}
        """By door, name and settings, what undoes each."""
        self._unread: dict[tuple[str, str], Callable[[], None]] = {}
        self._is_running = False

    def try_out(self, doors: Sequence[DoorSettings]) -> None:
        """Raises TapgateError for a new pin that fails, before any wire has been let go."""
        held = {wire.gpio for _, _, wire in self._wires if isinstance(wire, GpioPin)}
        for name, wire in (each for door in doors for each in door.wires.items()):
            if isinstance(wire, GpioPin) and wire.gpio not in held:
                (GpioOutput(wire) if name == "output" else GpioInput(wire, lambda _: None)).close()

    def configure(self, doors: Sequence[DoorSettings]) -> None:
        """A wire that is as it was is left alone. Raises TapgateError for a pin that fails."""
        wanted = [(door.id, name, wire) for door in doors for name, wire in door.wires.items()]
        for key in self._wires.keys() - set(wanted):
            self._wires.pop(key).close()
        self._devices.has_heartbeat = bool(doors)
        for door in doors:
            if door.output and (key := (door.id, "output", door.output)) not in self._wires:
                undo = contextlib.ExitStack()
                self.outputs[door.id] = self._output(door.output, undo)
                undo.callback(self.outputs.pop, door.id)
                self._wires[key] = undo
            for name, settings in door.inputs.items():
                if (key := (door.id, name, settings)) not in self._wires:
                    self._wires[key] = self._input(door.id, name, settings)
        used = {door.output.port for door in doors if isinstance(door.output, PortPin)}
        for name in self._ports.keys() - used:
            self._ports.pop(name).stop()
        if self._is_running:
            self.start()

    def read_inputs(self) -> None:
        """Tell the state of new contacts, once their doors are there."""
        while self._unread:
            self._unread.popitem()[1]()

    def start(self) -> None:
        self._is_running = True
        for port in self._ports.values():
            port.start()

    def stop(self) -> None:
        while self._ports:
            self._ports.popitem()[1].stop()
        while self._wires:
            self._wires.popitem()[1].close()

    def _output(self, settings: OutputSettings, undo: contextlib.ExitStack) -> Output:
        if isinstance(settings, GpioPin):
            return undo.enter_context(contextlib.closing(GpioOutput(settings)))
        if isinstance(settings, ReaderPin):
            pin = settings.reader, settings.pin
            self._readers.claim(*pin, locked=settings.invert)
            undo.callback(self._readers.release_pin, *pin)
            hold, problem = partial(self._readers.hold, *pin), self._readers.pin_problem
            return _PinOutput(hold, partial(problem, *pin), settings.invert)
        if isinstance(settings, PortPin):
            if settings.port not in self._ports:
                locked_levels = self._readers.locked_levels(settings.port)
                self._ports[settings.port] = RelayPort(settings.port, locked_levels)
            port = self._ports[settings.port]
            hold = partial(port.hold, settings.pin, locked=settings.invert)
            return _PinOutput(hold, lambda: port.levels.problem, settings.invert)
        payloads = settings.unlock.encode(), settings.lock.encode()
        return undo.enter_context(self._devices.switch(settings.topic, *payloads))

    def _input(self, door: str, name: str, settings: InputSettings) -> contextlib.ExitStack:
        undo, has_state = contextlib.ExitStack(), name in SWITCHES
        sense = partial(self._sense, door, name)
        undo.callback(sense, None)
        if not isinstance(settings, GpioPin):
            listener = TopicListener(settings, not has_state, sense)
            undo.enter_context(self._devices.listening(settings.topic, listener))
            return undo
        # A button closes its circuit, and an opened door breaks its contact's.
        active_when_closed = has_state == settings.invert
        pin = GpioInput(settings, lambda is_closed: sense(is_closed == active_when_closed))
        undo.callback(pin.close)
        if has_state:
            self._unread[door, name] = lambda: sense(pin.is_closed == active_when_closed)
            undo.callback(self._unread.pop, (door, name), None)
        return undo
