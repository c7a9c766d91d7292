"""Parses the bridge's payloads about rooms and attendance into frozen dataclasses.

Do not rename the fields of `RoomInfo` and `Sitting`: the panel and the class board receive them
through `asdict`. A sitting is a lesson on one date.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from .fields import Fields

_COUNT_FIELDS = ("present", "late", "absent", "excused", "visitor", "inside")
# A visit's `flag` says which of its two taps is missing.
_EVENT_TEXT_FIELDS = ("date", "lesson", "lesson_name", "group", "person", "name", "status", "flag")


@dataclass(frozen=True, slots=True)
class RoomInfo:
    """A room as the bridge's `info` describes it."""

    id: str
    name: str
    has_lessons: bool
    """False for a room that has no timetable, and only records visits."""
    readers: tuple[str, ...]

    @classmethod
    def from_fields(cls, fields: Fields, room_id: str) -> Self:
        return cls(
            id=room_id,
            name=fields.text("name", room_id),
            has_lessons=fields.text("mode", "lessons") == "lessons",
            readers=fields.ids("readers"),
        )


@dataclass(frozen=True, slots=True)
class Sitting:
    """One occurrence of a lesson, on one date."""

    lesson: str
    name: str
    group: str
    starts: datetime
    ends: datetime
    cancelled: bool

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        return cls(
            lesson=fields.text("lesson"),
            name=fields.text("name"),
            group=fields.text("group"),
            starts=fields.time("starts"),
            ends=fields.time("ends"),
            cancelled=fields.get("cancelled", bool, False),
        )

    @classmethod
    def from_section(cls, fields: Fields, name: str) -> Self | None:
        """Parse the nested object `name`, or return None if it is missing or empty."""
        return cls.from_fields(fields.section(name)) if fields.raw.get(name) else None


@dataclass(frozen=True, slots=True)
class RoomState:
    """The payload of `room/<id>/state`."""

    available: bool
    current_sitting: Sitting | None
    next_sitting: Sitting | None
    counts: Mapping[str, int]
    """How many people have each attendance status, and how many are `inside`."""

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        return cls(
            available=fields.get("available", bool),
            current_sitting=Sitting.from_section(fields, "lesson"),
            next_sitting=Sitting.from_section(fields, "next"),
            counts={name: fields.count(name) for name in _COUNT_FIELDS if name in fields.raw},
        )

    @property
    def current_or_next_sitting(self) -> Sitting | None:
        return self.current_sitting or self.next_sitting


@dataclass(frozen=True, slots=True)
class RoomEventData:
    """The room's part of an event, such as who has been marked late for which lesson."""

    room: str
    details: Mapping[str, Any]
    """Every key is always present, so that a template need not know the type of the event."""

    @classmethod
    def from_fields(cls, fields: Fields) -> Self:
        details: dict[str, Any] = {name: fields.optional_text(name) for name in _EVENT_TEXT_FIELDS}
        details["hours"] = fields.optional("hours", float)  # How long a visit has lasted.
        return cls(fields.text("room"), details)
