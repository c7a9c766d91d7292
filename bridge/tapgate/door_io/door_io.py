"""Opens and closes the relays, contacts and buttons that the doors' settings name.

Each of these is called a wire here, whether it is on a GPIO pin, a serial port or an MQTT topic. A
reload leaves every unchanged wire alone, so that it does not pulse a relay.
"""

import contextlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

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
from tapgate.runtime.heartbeat import ThreadHeartbeat

Sense = Callable[[str, str, bool | None], None]
"""Gets a door's id, the name of one of its inputs, and whether that is active (None if unknown)."""


class _Wire(NamedTuple):
    door: str
    name: str
    """The name of an input, or "output" for the relay."""
    settings: InputSettings | OutputSettings


class _PinOutput:
    """A door's output on a pin that the thread of a serial port drives."""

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
        self._hold(not unlocked if self._invert else unlocked)


class DoorIo:
    """Gives each door its `Output`, and reports its inputs to `sense`. For the main thread."""

    def __init__(self, readers: Readers, devices: Devices, sense: Sense) -> None:
        self.outputs: dict[str, Output] = {}
        """By door id. Each starts locked."""
        self._readers = readers
        self._devices = devices
        self._sense = sense
        self._relay_ports: dict[str, RelayPort] = {}
        self._open_wires: dict[_Wire, contextlib.ExitStack] = {}
        """Each wire that is in use, with the stack that closes it."""
        self._first_reports: dict[_Wire, Callable[[], None]] = {}
        """For each new switch on a GPIO pin, a function that reports its present state."""
        self._is_running = False

    @property
    def heartbeats(self) -> list[ThreadHeartbeat]:
        return [port.heartbeat for port in self._relay_ports.values()]

    def check_new_pins(self, doors: Sequence[DoorSettings]) -> None:
        """Open and close each GPIO pin that is new, so that a reload fails before any change.

        Raises TapgateError for a pin that cannot be used.
        """
        open_settings = [wire.settings for wire in self._open_wires]
        pins_in_use = {each.gpio for each in open_settings if isinstance(each, GpioPin)}
        for _, name, settings in _wires_of(doors):
            if not isinstance(settings, GpioPin) or settings.gpio in pins_in_use:
                continue
            if name == "output":
                GpioOutput(settings).close()
            else:
                GpioInput(settings, lambda is_closed: None).close()

    def configure(self, doors: Sequence[DoorSettings]) -> None:
        """Close the wires that have gone, and open the new ones. Raises TapgateError."""
        for wire in self._open_wires.keys() - set(_wires_of(doors)):
            self._open_wires.pop(wire).close()
        self._devices.keep_heartbeat(bool(doors))
        for door in doors:
            if door.output:
                self._open_output(door.id, door.output)
            for name, settings in door.inputs.items():
                self._open_input(door.id, name, settings)
        ports_in_use = {door.output.port for door in doors if isinstance(door.output, PortPin)}
        for name in self._relay_ports.keys() - ports_in_use:
            self._relay_ports.pop(name).stop()
        if self._is_running:
            self.start()

    def report_new_inputs(self) -> None:
        """Report the state of each new switch. Call this once the doors have been configured."""
        while self._first_reports:
            _, report = self._first_reports.popitem()
            report()

    def start(self) -> None:
        self._is_running = True
        for port in self._relay_ports.values():
            port.start()

    def stop(self) -> None:
        while self._relay_ports:
            _, port = self._relay_ports.popitem()
            port.stop()
        while self._open_wires:
            _, cleanup = self._open_wires.popitem()
            cleanup.close()

    def _open_output(self, door: str, settings: OutputSettings) -> None:
        wire = _Wire(door, "output", settings)
        if wire in self._open_wires:
            return
        cleanup = contextlib.ExitStack()
        self.outputs[door] = self._new_output(settings, cleanup)
        cleanup.callback(self.outputs.pop, door)
        self._open_wires[wire] = cleanup

    def _new_output(self, settings: OutputSettings, cleanup: contextlib.ExitStack) -> Output:
        if isinstance(settings, GpioPin):
            return cleanup.enter_context(contextlib.closing(GpioOutput(settings)))
        if isinstance(settings, ReaderPin):
            return self._reader_pin_output(settings, cleanup)
        if isinstance(settings, PortPin):
            return self._port_pin_output(settings)
        on = settings.unlock.encode()
        off = settings.lock.encode()
        return cleanup.enter_context(self._devices.switch(settings.topic, on, off))

    def _reader_pin_output(self, settings: ReaderPin, cleanup: contextlib.ExitStack) -> Output:
        readers = self._readers
        readers.claim_pin(settings.reader, settings.pin, locked_level=settings.invert)
        cleanup.callback(readers.release_pin, settings.reader, settings.pin)
        hold = partial(readers.hold_pin, settings.reader, settings.pin)
        problem = partial(readers.pin_problem, settings.reader, settings.pin)
        return _PinOutput(hold, problem, settings.invert)

    def _port_pin_output(self, settings: PortPin) -> Output:
        if settings.port not in self._relay_ports:
            locked_levels = self._readers.locked_levels(settings.port)
            self._relay_ports[settings.port] = RelayPort(settings.port, locked_levels)
        port = self._relay_ports[settings.port]
        hold = partial(port.hold, settings.pin, locked_level=settings.invert)
        return _PinOutput(hold, lambda: port.levels.problem, settings.invert)

    def _open_input(self, door: str, name: str, settings: InputSettings) -> None:
        wire = _Wire(door, name, settings)
        if wire in self._open_wires:
            return
        is_button = name not in SWITCHES
        sense = partial(self._sense, door, name)
        cleanup = contextlib.ExitStack()
        cleanup.callback(sense, None)
        if isinstance(settings, GpioPin):
            # Pressing a button closes its circuit, and opening a door breaks its contact's.
            active_when_closed = not is_button if settings.invert else is_button
            pin = GpioInput(settings, lambda is_closed: sense(is_closed == active_when_closed))
            cleanup.callback(pin.close)
            if not is_button:
                self._first_reports[wire] = lambda: sense(pin.is_closed == active_when_closed)
                cleanup.callback(self._first_reports.pop, wire, None)
        else:
            listener = TopicListener(settings, is_button, sense)
            cleanup.enter_context(self._devices.listening(settings.topic, listener))
        self._open_wires[wire] = cleanup


def _wires_of(doors: Sequence[DoorSettings]) -> list[_Wire]:
    return [_Wire(door.id, name, each) for door in doors for name, each in door.wires.items()]
