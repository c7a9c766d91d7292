"""A room's counts and its lesson. None of them names a person."""

from datetime import datetime
from typing import Any

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)

from .bridge import Bridge
from .entity import RoomEntity
from .room_messages import RoomInfo

LESSON = SensorEntityDescription(key="lesson", translation_key="lesson")
LESSON_START = SensorEntityDescription(
    key="lesson_start", translation_key="lesson_start", device_class=SensorDeviceClass.TIMESTAMP
)
INSIDE, *MARKS = (
    SensorEntityDescription(key=key, translation_key=key, state_class=SensorStateClass.MEASUREMENT)
    for key in ("inside", "present", "late", "absent")
)


def sensors_of(bridge: Bridge, room: RoomInfo) -> list[RoomEntity]:
    if not room.has_lessons:
        return [HeadCount(bridge, INSIDE, room.id)]
    counts = [HeadCount(bridge, each, room.id) for each in (INSIDE, *MARKS)]
    return [*counts, Lesson(bridge, LESSON, room.id), LessonStart(bridge, LESSON_START, room.id)]


class HeadCount(RoomEntity, SensorEntity):
    @property
    def native_value(self) -> int:
        return self._room.counts.get(self.entity_description.key, 0)


class Lesson(RoomEntity, SensorEntity):
    @property
    def native_value(self) -> str | None:
        return self._room.lesson.name if self._room.lesson else None

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        if not (lesson := self._room.lesson):
            return None
        return {"lesson": lesson.lesson, "group": lesson.group, "ends": lesson.ends}


class LessonStart(RoomEntity, SensorEntity):
    """Of the lesson under way, or else of the next."""

    @property
    def native_value(self) -> datetime | None:
        sitting = self._room.lesson or self._room.next
        return sitting.starts if sitting else None
