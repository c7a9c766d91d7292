"""What an event at a door does in Home Assistant."""

from typing import Any

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import Context, HomeAssistant, callback

from .bridge import Bridge, Signal
from .const import EVENT_DOOR, EVENT_DOOR_MISSED
from .devices import door_part
from .door_messages import DoorNews
from .messages import BridgeEvent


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
