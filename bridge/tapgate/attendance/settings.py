"""What the config says about one room."""

from dataclasses import dataclass
from enum import StrEnum

from tapgate.cards.proof import Requirement


class RoomMode(StrEnum):
    LESSONS = "lessons"
    VISITS = "visits"


@dataclass(frozen=True, slots=True)
class RoomSettings:
    id: str
    name: str | None = None
    mode: RoomMode = RoomMode.LESSONS
    early_minutes: int = 15
    double_tap_seconds: float = 60
    longest_visit_hours: float = 14
    require: Requirement | None = None


@dataclass(frozen=True, slots=True)
class RoomReader:
    """A reader that takes attendance."""

    room: RoomSettings
    direction: str | None = None
    has_door: bool = False
