"""What an event at a door, at all doors or in a room does in Home Assistant."""

from typing import Any

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send

from .client.bridge import Bridge, Signal
from .client.door_messages import DoorNews
from .client.messages import BridgeEvent
from .client.room_messages import RoomNews
from .const import (
    EVENT_DOOR,
    EVENT_DOOR_MISSED,
    EVENT_LOCKDOWN,
    EVENT_LOCKDOWN_MISSED,
    SIGNAL_ROOM,
)
from .devices import door_part, room_part


@callback
def async_tell_of_door(
    hass: HomeAssistant, bridge: Bridge, event: BridgeEvent, news: DoorNews, *, may_act: bool
) -> None:
    part, devices = door_part(news.door), bridge.devices
    data: dict[str, Any] = {ATTR_DEVICE_ID: devices.id_of.get(part), "bridge": bridge.id}
    data |= {**event.head, "door": news.door, **news.details}
    if not may_act:
        hass.bus.async_fire(EVENT_DOOR_MISSED, data, time_fired=event.past_timestamp)
        return
    # A reader that is out of service must not work a lock that Home Assistant owns.
    if devices.is_in_service(part) and devices.is_in_service(news.details["reader"] or part):
        hass.bus.async_fire(EVENT_DOOR, data, context=(context := Context()))
        bridge.async_send(Signal.DOOR, event.type, news, context, part=part)


@callback
def async_tell_of_lockdown(
    hass: HomeAssistant, bridge: Bridge, event: BridgeEvent, *, may_act: bool
) -> None:
    data: dict[str, Any] = {ATTR_DEVICE_ID: bridge.devices.bridge_device_id, "bridge": bridge.id}
    data |= event.head | {"on": event.lockdown}
    if may_act:
        hass.bus.async_fire(EVENT_LOCKDOWN, data)
    else:
        hass.bus.async_fire(EVENT_LOCKDOWN_MISSED, data, time_fired=event.past_timestamp)


@callback
def async_tell_of_room(
    hass: HomeAssistant, bridge: Bridge, event: BridgeEvent, news: RoomNews
) -> None:
    part, devices = room_part(news.room), bridge.devices
    if devices.is_in_service(part):
        data = {ATTR_DEVICE_ID: devices.id_of[part], "bridge": bridge.id, "room": news.room}
        async_dispatcher_send(hass, SIGNAL_ROOM, {**data, **event.head, **news.details})
        bridge.async_send(Signal.ROOM, event.type, news, part=part)
