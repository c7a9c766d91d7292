"""A room's timetable."""

from datetime import datetime, timedelta

from homeassistant.components.calendar import (
    CalendarEntity,
    CalendarEntityDescription,
    CalendarEvent,
)
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import Bridge, TapgateConfigEntry
from .client.fields import Fields
from .client.room_messages import RoomInfo, Sitting
from .entity import RoomEntity, async_follow_info

PARALLEL_UPDATES = 0

TIMETABLE = CalendarEntityDescription(key="timetable", name=None)
_DAY = timedelta(days=1)
_LONGEST = timedelta(days=399)


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_info(hass, entry, Platform.CALENDAR, add_entities, for_room=_for_room)


def _for_room(bridge: Bridge, room: RoomInfo) -> list[RoomEntity]:
    return [Timetable(bridge, TIMETABLE, room.id)] * room.has_lessons


class Timetable(RoomEntity, CalendarEntity):
    @property
    def event(self) -> CalendarEvent | None:
        state = self._bridge.rooms.get(self._room_id)
        sitting = state and (state.lesson or state.next)
        return _event(sitting) if sitting else None

    async def async_get_events(
        self, hass: HomeAssistant, start_date: datetime, end_date: datetime
    ) -> list[CalendarEvent]:
        # The bridge's dates may be in another zone.
        first = start_date.date() - _DAY
        days = {"from": str(first), "to": str(min(end_date.date() + _DAY, first + _LONGEST))}
        data = await self._bridge.async_ask("lesson/calendar", {"room": self._room_id, **days})
        sittings = (Sitting.of(Fields(each)) for each in data.get("sittings", list))
        held = (each for each in sittings if not each.cancelled)
        return [_event(each) for each in held if each.starts < end_date and each.ends > start_date]


def _event(sitting: Sitting) -> CalendarEvent:
    return CalendarEvent(sitting.starts, sitting.ends, sitting.name, description=sitting.group)
