"""The settings of a room in which attendance is taken, and of its readers."""

from dataclasses import dataclass
from enum import StrEnum

from tapgate.cards.proof import Requirement


class RoomMode(StrEnum):
    """What a tap in a room does."""

    LESSONS = "lessons"
    """A tap marks the person on the register of the lesson that the timetable has there."""
    VISITS = "visits"
    """A tap checks the person in or out, and the hours between are counted."""


@dataclass(frozen=True, slots=True)
class RoomSettings:
    """One entry of the config's `rooms`."""

    id: str
    name: str | None = None
    mode: RoomMode = RoomMode.LESSONS
    early_minutes: int = 15
    """How long before its start a lesson opens for taps."""
    double_tap_seconds: float = 60
    """A person's second tap within this time is taken as a repeat of the first."""
    longest_visit_hours: float = 14
    """After this long, a visit is closed and flagged as having no check-out."""
    require: Requirement | None = None
    """What a card must prove before its tap counts."""


@dataclass(frozen=True, slots=True)
class RoomReader:
    """A reader that takes attendance."""

    room: RoomSettings
    direction: str | None = None
    """`in` or `out`, if the reader is only for one of them."""
    has_door: bool = False
    """Whether the reader also opens a door. If so, its light and beep show the door's decision."""
