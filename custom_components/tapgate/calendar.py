"""A read-only calendar with the timetable of each room that has lessons."""

from datetime import datetime, timedelta

from homeassistant.components.calendar import (
    CalendarEntity,
    CalendarEntityDescription,
    CalendarEvent,
)
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import BridgeClient, TapgateConfigEntry
from .client.fields import Fields
from .client.room_messages import RoomInfo, Sitting
from .entity import RoomEntity, async_setup_entities

PARALLEL_UPDATES = 0

TIMETABLE = CalendarEntityDescription(key="timetable", name=None)
_ONE_DAY = timedelta(days=1)
# The bridge gives at most 400 days for one request, counting both the first and the last.
_MAX_SPAN = timedelta(days=399)


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_setup_entities(hass, entry, Platform.CALENDAR, add_entities, for_room=_room_entities)


def _room_entities(bridge: BridgeClient, room: RoomInfo) -> list[RoomEntity]:
    return [Timetable(bridge, TIMETABLE, room.id)] if room.has_lessons else []


class Timetable(RoomEntity, CalendarEntity):
    """Shows each sitting of a lesson in the room as a calendar event, unless it is cancelled."""

    @property
    def event(self) -> CalendarEvent | None:
        state = self._bridge.room_states.get(self._room_id)
        sitting = state.current_or_next_sitting if state else None
        return _calendar_event(sitting) if sitting else None

    async def async_get_events(
        self, hass: HomeAssistant, start_date: datetime, end_date: datetime
    ) -> list[CalendarEvent]:
        # The bridge's dates may be in another time zone, so ask for a day more at each end.
        first_day = start_date.date() - _ONE_DAY
        last_day = min(end_date.date() + _ONE_DAY, first_day + _MAX_SPAN)
        request = {"room": self._room_id, "from": str(first_day), "to": str(last_day)}
        response = await self._bridge.async_request("lesson/calendar", request)
        events = []
        for item in response.get("sittings", list):
            sitting = Sitting.from_fields(Fields(item))
            is_in_range = sitting.starts < end_date and sitting.ends > start_date
            if is_in_range and not sitting.cancelled:
                events.append(_calendar_event(sitting))
        return events


def _calendar_event(sitting: Sitting) -> CalendarEvent:
    return CalendarEvent(sitting.starts, sitting.ends, sitting.name, description=sitting.group)
