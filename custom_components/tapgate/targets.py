"""Finds the bridge, reader, door or room that an action or a websocket command is aimed at.

A target is given as a Home Assistant device id. A device of the wrong kind raises a translated
`ServiceValidationError`. A bridge whose `info` is not known is reported as offline.
"""

from collections.abc import Iterable

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.service import async_get_device_and_config_entry

from .client.bridge import BridgeClient, bridge_offline_error
from .client.messages import BridgeInfo, ReaderInfo
from .client.room_messages import RoomInfo
from .const import DOMAIN
from .devices import door_part


def validation_error(translation_key: str, **placeholders: str) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=translation_key,
        translation_placeholders=placeholders,
    )


def loaded_bridges(hass: HomeAssistant) -> list[BridgeClient]:
    return [entry.runtime_data for entry in hass.config_entries.async_loaded_entries(DOMAIN)]


def find_bridge(call: ServiceCall) -> BridgeClient:
    """Return the bridge that owns the call's device. With only one bridge, no device is needed."""
    if ATTR_DEVICE_ID in call.data:
        bridge, _, _ = _look_up_device(call.hass, call.data[ATTR_DEVICE_ID])
        return bridge
    bridges = loaded_bridges(call.hass)
    if len(bridges) != 1:
        raise validation_error("choose_bridge")
    return bridges[0]


def find_reader(hass: HomeAssistant, device_id: str) -> tuple[BridgeClient, ReaderInfo]:
    bridge, info, device_name = _look_up_device(hass, device_id)
    part = bridge.devices.part_of(device_id)
    if part is None or part not in info.readers:
        raise validation_error("not_a_reader", device=device_name)
    return bridge, info.readers[part]


def find_doors(hass: HomeAssistant, device_ids: Iterable[str]) -> list[tuple[BridgeClient, str]]:
    """Return each door's bridge and id. A bridge's own device stands for all its doors."""
    doors = []
    for device_id in device_ids:
        bridge, info, device_name = _look_up_device(hass, device_id)
        part = bridge.devices.part_of(device_id)
        if part is None:
            door_ids = list(info.doors)
        else:
            door_ids = [door for door in info.doors if door_part(door) == part]
            if not door_ids:
                raise validation_error("not_a_door", device=device_name)
        doors += [(bridge, door) for door in door_ids]
    return doors


def find_room(hass: HomeAssistant, device_id: str) -> tuple[BridgeClient, RoomInfo]:
    bridge, info, device_name = _look_up_device(hass, device_id)
    room = bridge.devices.room_of(device_id)
    if room is None or room not in info.rooms:
        raise validation_error("not_a_room", device=device_name)
    return bridge, info.rooms[room]


def _look_up_device(hass: HomeAssistant, device_id: str) -> tuple[BridgeClient, BridgeInfo, str]:
    """Return a device's bridge, that bridge's `info`, and the device's name for error messages."""
    device, entry = async_get_device_and_config_entry(hass, DOMAIN, device_id)
    bridge: BridgeClient = entry.runtime_data
    if bridge.info is None:
        raise bridge_offline_error()
    return bridge, bridge.info, device.name_by_user or device.name or device.id
