"""Fires the events of doors, lockdowns and rooms in Home Assistant.

`EventRouter` has decided whether an event `may_act`. If so, it reaches triggers and entities. If
not, it goes on the bus as a missed event, at its own time, for the logbook.
"""

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send

from .client.bridge import BridgeClient, Signal
from .client.door_messages import DoorEventData
from .client.messages import BridgeEvent
from .client.room_messages import RoomEventData
from .const import (
    EVENT_DOOR,
    EVENT_DOOR_MISSED,
    EVENT_LOCKDOWN,
    EVENT_LOCKDOWN_MISSED,
    SIGNAL_ROOM_EVENT,
)
from .devices import door_part, room_part


@callback
def async_fire_door_event(
    hass: HomeAssistant,
    bridge: BridgeClient,
    event: BridgeEvent,
    door_data: DoorEventData,
    *,
    may_act: bool,
) -> None:
    part = door_part(door_data.door)
    data = {
        ATTR_DEVICE_ID: bridge.devices.id_by_part.get(part),
        "bridge": bridge.id,
        **event.common_data,
        "door": door_data.door,
        **door_data.details,
    }
    if not may_act:
        hass.bus.async_fire(EVENT_DOOR_MISSED, data, time_fired=event.logbook_timestamp)
        return
    if not bridge.devices.is_in_service(part):
        return
    # A reader that is out of service must not work a lock that Home Assistant owns.
    reader = door_data.details["reader"]
    if reader and not bridge.devices.is_in_service(reader):
        return
    context = Context()
    hass.bus.async_fire(EVENT_DOOR, data, context=context)
    bridge.async_notify(Signal.DOOR, event.type, door_data, context, part=part)


@callback
def async_fire_lockdown_event(
    hass: HomeAssistant, bridge: BridgeClient, event: BridgeEvent, *, may_act: bool
) -> None:
    """Fire the beginning or the end of the lockdown of all of a bridge's doors."""
    data = {
        ATTR_DEVICE_ID: bridge.devices.bridge_device_id,
        "bridge": bridge.id,
        **event.common_data,
        "on": event.lockdown,
    }
    if may_act:
        hass.bus.async_fire(EVENT_LOCKDOWN, data)
    else:
        hass.bus.async_fire(EVENT_LOCKDOWN_MISSED, data, time_fired=event.logbook_timestamp)


@callback
def async_fire_room_event(
    hass: HomeAssistant, bridge: BridgeClient, event: BridgeEvent, room_data: RoomEventData
) -> None:
    """Send a live room event to triggers and class boards.

    It is kept off the bus, where the recorder would store every pupil's name.
    """
    part = room_part(room_data.room)
    if not bridge.devices.is_in_service(part):
        return
    data = {
        ATTR_DEVICE_ID: bridge.devices.id_by_part[part],
        "bridge": bridge.id,
        "room": room_data.room,
        **event.common_data,
        **room_data.details,
    }
    async_dispatcher_send(hass, SIGNAL_ROOM_EVENT, data)
    bridge.async_notify(Signal.ROOM, event.type, room_data, part=part)
