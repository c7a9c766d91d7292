"""What the actions share: finding a bridge, reader, door or room, and asking about a card."""

import asyncio
from collections.abc import Awaitable, Iterable, Mapping
from typing import Any

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_get_device_and_config_entry

from ..client.bridge import Bridge
from ..client.fields import Fields
from ..client.messages import BridgeInfo, ReaderInfo, normal_uid
from ..client.room_messages import RoomInfo
from ..const import DOMAIN
from ..devices import door_part


def valid_uid(value: object) -> str:
    if not (uid := normal_uid(cv.string(value))):
        raise probatio.Invalid("A UID is 8, 14, 16 or 20 hex digits. In YAML, put it in quotes")
    return uid


READER_FIELD: dict[Any, Any] = {probatio.Required(ATTR_DEVICE_ID): cv.string}
CARD_FIELDS: dict[Any, Any] = {
    **READER_FIELD,
    probatio.Optional("uid"): valid_uid,
    probatio.Optional("wait"): probatio.All(probatio.Coerce(float), probatio.Range(0, 600)),
}


def bridges_of(hass: HomeAssistant) -> list[Bridge]:
    return [entry.runtime_data for entry in hass.config_entries.async_loaded_entries(DOMAIN)]


def bridge_of(call: ServiceCall) -> Bridge:
    """That of any of its devices. The only one need not be named."""
    if ATTR_DEVICE_ID in call.data:
        return _look_up(call.hass, call.data[ATTR_DEVICE_ID])[0]
    if len(bridges := bridges_of(call.hass)) != 1:
        raise invalid("choose_bridge")
    return bridges[0]


def reader_of(hass: HomeAssistant, device_id: str) -> tuple[Bridge, ReaderInfo]:
    bridge, info, name = _look_up(hass, device_id)
    if (reader := bridge.devices.part_of(device_id) or "") not in info.readers:
        raise invalid("not_a_reader", device=name)
    return bridge, info.readers[reader]


def doors_of(hass: HomeAssistant, device_ids: Iterable[str]) -> list[tuple[Bridge, str]]:
    """A bridge's device stands for all its doors."""
    doors = []
    for device_id in device_ids:
        bridge, info, name = _look_up(hass, device_id)
        part = bridge.devices.part_of(device_id)
        found = [(bridge, door) for door in info.doors if part in (None, door_part(door))]
        if part and not found:
            raise invalid("not_a_door", device=name)
        doors += found
    return doors


def room_of(hass: HomeAssistant, device_id: str) -> tuple[Bridge, RoomInfo]:
    bridge, info, name = _look_up(hass, device_id)
    if (room := bridge.devices.room_of(device_id) or "") not in info.rooms:
        raise invalid("not_a_room", device=name)
    return bridge, info.rooms[room]


def _look_up(hass: HomeAssistant, device_id: str) -> tuple[Bridge, BridgeInfo, str]:
    """Also gives the device's name."""
    device, entry = async_get_device_and_config_entry(hass, DOMAIN, device_id)
    bridge: Bridge = entry.runtime_data
    if bridge.info is None:
        raise HomeAssistantError(translation_domain=DOMAIN, translation_key="bridge_offline")
    return bridge, bridge.info, device.name_by_user or device.name or device.id


async def async_all(requests: Iterable[Awaitable[object]]) -> None:
    """One that fails does not keep the others from acting."""
    for outcome in await asyncio.gather(*requests, return_exceptions=True):
        if isinstance(outcome, BaseException):
            raise outcome


async def async_ask_card(
    call: ServiceCall, verb: str, arguments: Mapping[str, object], request_id: str | None = None
) -> Fields:
    bridge, reader = reader_of(call.hass, call.data[ATTR_DEVICE_ID])
    card = {"reader": reader.id, **picked(call, "uid", "wait")}
    return await bridge.async_ask_promptly(verb, {**card, **arguments}, request_id)


def picked(call: ServiceCall, *names: str) -> dict[str, Any]:
    return {name: call.data[name] for name in names if name in call.data}


def invalid(key: str, **placeholders: str) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders
    )
