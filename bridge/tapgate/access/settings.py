"""What the config says about one door."""

from dataclasses import dataclass
from enum import StrEnum

from tapgate.access.schedule import Window
from tapgate.cards.proof import Requirement


class Passback(StrEnum):
    OFF = "off"
    REPORT = "report"
    ENFORCE = "enforce"


@dataclass(frozen=True, slots=True)
class GpioPin:
    gpio: int
    invert: bool = False


@dataclass(frozen=True, slots=True)
class ReaderPin:
    reader: str
    pin: str
    """The name of an LED, `rts` or `dtr`."""
    invert: bool = False


@dataclass(frozen=True, slots=True)
class PortPin:
    port: str
    pin: str
    invert: bool = False


@dataclass(frozen=True, slots=True)
class TopicOutput:
    topic: str
    unlock: str
    lock: str


@dataclass(frozen=True, slots=True)
class TopicInput:
    topic: str
    field: str | None
    active: tuple[str, ...]
    """The payloads that mean open, pressed or tampered with."""
    idle: tuple[str, ...]


OutputSettings = GpioPin | ReaderPin | PortPin | TopicOutput
InputSettings = GpioPin | TopicInput


@dataclass(frozen=True, slots=True)
class DoorSettings:
    id: str
    zone: str
    """What is behind it. Anti-passback counts all of a zone's doors as one."""
    name: str | None = None
    unlock_seconds: float = 5
    held_open_seconds: float = 30
    report_forced: bool = True
    toggle: bool = False
    open_hours: tuple[Window, ...] = ()
    first_card: bool = False
    interlock: tuple[str, ...] = ()
    anti_passback: Passback = Passback.OFF
    passback_hours: float = 12
    pause_after: int = 5
    pause_seconds: float = 60
    beep: bool = True
    require: Requirement | None = None
    output: OutputSettings | None = None
    contact: InputSettings | None = None
    exit_button: InputSettings | None = None
    bell: InputSettings | None = None
    tamper: InputSettings | None = None

    @property
    def inputs(self) -> dict[str, InputSettings]:
        return {name: given for name in INPUTS if (given := getattr(self, name))}

    @property
    def wires(self) -> dict[str, InputSettings | OutputSettings]:
        return {**self.inputs, **({"output": self.output} if self.output else {})}


SWITCHES = ("contact", "tamper")
"""The inputs that have a state. The others are buttons."""
INPUTS = (*SWITCHES, "exit_button", "bell")
