"""The settings of one door and of its wiring. docs/doors.md explains each to administrators."""

from dataclasses import dataclass
from enum import StrEnum

from tapgate.access.schedule import Window
from tapgate.cards.proof import Requirement


class Passback(StrEnum):
    """What to do when someone goes in twice without going out, as with a card handed back."""

    OFF = "off"
    REPORT = "report"
    ENFORCE = "enforce"


@dataclass(frozen=True, slots=True)
class GpioPin:
    """A relay or a switch on a GPIO pin, by its Broadcom number."""

    gpio: int
    invert: bool = False


@dataclass(frozen=True, slots=True)
class ReaderPin:
    """A relay on a reader's LED pin, or on a modem line of its serial port."""

    reader: str
    pin: str
    """The name of an LED, `rts` or `dtr`."""
    invert: bool = False


@dataclass(frozen=True, slots=True)
class PortPin:
    """A relay on the `rts` or `dtr` line of a serial port that has no reader."""

    port: str
    pin: str
    invert: bool = False


@dataclass(frozen=True, slots=True)
class TopicOutput:
    """A relay on MQTT, with the payloads that unlock and lock."""

    topic: str
    unlock: str
    lock: str


@dataclass(frozen=True, slots=True)
class TopicInput:
    """A contact or a button on MQTT."""

    topic: str
    field: str | None
    """The dotted path of the value in a JSON payload, or None if the payload is the value."""
    active: tuple[str, ...]
    """The payloads that mean open, pressed or tampered with."""
    idle: tuple[str, ...]


OutputSettings = GpioPin | ReaderPin | PortPin | TopicOutput
InputSettings = GpioPin | TopicInput


@dataclass(frozen=True, slots=True)
class DoorSettings:
    """One entry of the config's `doors`."""

    id: str
    zone: str
    """The area behind the door. Anti-passback counts all of a zone's doors as one."""
    name: str | None = None
    unlock_seconds: float = 5
    held_open_seconds: float = 30
    report_forced: bool = True
    toggle: bool = False
    """Whether one card unlocks the door until the next card locks it."""
    open_hours: tuple[Window, ...] = ()
    first_card: bool = False
    """Whether the open hours begin only once a card has been granted."""
    interlock: tuple[str, ...] = ()
    """The doors that must be shut and locked for this one to open."""
    anti_passback: Passback = Passback.OFF
    passback_hours: float = 12
    pause_after: int = 5
    """After this many unknown cards in a minute, a reader stops signalling for unknown cards."""
    pause_seconds: float = 60
    beep: bool = True
    require: Requirement | None = None
    """How a card must prove to be genuine, if its UID is not enough."""
    output: OutputSettings | None = None
    contact: InputSettings | None = None
    exit_button: InputSettings | None = None
    bell: InputSettings | None = None
    tamper: InputSettings | None = None

    @property
    def inputs(self) -> dict[str, InputSettings]:
        """The inputs that the door has, by name."""
        return {name: given for name in INPUTS if (given := getattr(self, name))}

    @property
    def wires(self) -> dict[str, InputSettings | OutputSettings]:
        """The inputs and the output that the door has, by name."""
        wires: dict[str, InputSettings | OutputSettings] = dict(self.inputs)
        if self.output:
            wires["output"] = self.output
        return wires


SWITCHES = ("contact", "tamper")
"""The inputs that have a state. The others are buttons."""
INPUTS = (*SWITCHES, "exit_button", "bell")
