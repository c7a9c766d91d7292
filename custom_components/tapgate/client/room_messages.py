"""The bridge's payloads about rooms, as frozen values."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from .fields import Fields

COUNTS = ("present", "late", "absent", "excused", "visitor", "inside")
_TEXTS = ("date", "lesson", "lesson_name", "group", "person", "name", "status", "flag")


@dataclass(frozen=True, slots=True)
class RoomInfo:
    id: str
    name: str
    has_lessons: bool
    readers: tuple[str, ...]

    @classmethod
    def of(cls, fields: Fields, room_id: str) -> Self:
        has_lessons = fields.text("mode", "lessons") == "lessons"
        return cls(room_id, fields.text("name", room_id), has_lessons, fields.ids("readers"))


@dataclass(frozen=True, slots=True)
class Sitting:
    """A lesson on one date."""

    lesson: str
    name: str
    group: str
    starts: datetime
    ends: datetime
    cancelled: bool

    @classmethod
    def of(cls, fields: Fields) -> Self:
        lesson, name, group = (fields.text(key) for key in ("lesson", "name", "group"))
        times = fields.time("starts"), fields.time("ends")
        return cls(lesson, name, group, *times, fields.get("cancelled", bool, False))

    @classmethod
    def within(cls, fields: Fields, name: str) -> Self | None:
        return cls.of(fields.section(name)) if fields.raw.get(name) else None


@dataclass(frozen=True, slots=True)
class RoomState:
    available: bool
    lesson: Sitting | None
    next: Sitting | None
    counts: Mapping[str, int]

    @classmethod
    def of(cls, fields: Fields) -> Self:
        sittings = Sitting.within(fields, "lesson"), Sitting.within(fields, "next")
        counts = {name: fields.count(name) for name in COUNTS if name in fields.raw}
        return cls(fields.get("available", bool), *sittings, counts)


@dataclass(frozen=True, slots=True)
class RoomNews:
    room: str
    details: Mapping[str, Any]

    @classmethod
    def of(cls, fields: Fields) -> Self:
        details: dict[str, Any] = {name: fields.text(name, "") or None for name in _TEXTS}
        details["hours"] = fields.optional("hours", float)
        return cls(fields.text("room"), details)
