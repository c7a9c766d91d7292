"""What the actions share: finding a reader, and asking it about a card."""

from collections.abc import Mapping
from typing import Any

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_get_device_and_config_entry

from .bridge import Bridge
from .const import DOMAIN
from .fields import Fields
from .messages import ReaderInfo, normal_uid


def _uid(value: object) -> str:
    if not (uid := normal_uid(cv.string(value))):
        raise probatio.Invalid("A UID is 8, 14, 16 or 20 hex digits. In YAML, put it in quotes")
    return uid


READER_FIELD: dict[Any, Any] = {probatio.Required(ATTR_DEVICE_ID): cv.string}
CARD_FIELDS: dict[Any, Any] = {
    **READER_FIELD,
    probatio.Optional("uid"): _uid,
    probatio.Optional("wait"): probatio.All(probatio.Coerce(float), probatio.Range(0, 600)),
}


def reader_of(hass: HomeAssistant, device_id: str) -> tuple[Bridge, ReaderInfo]:
    device, entry = async_get_device_and_config_entry(hass, DOMAIN, device_id)
    bridge: Bridge = entry.runtime_data
    if bridge.info is None:
        raise HomeAssistantError(translation_domain=DOMAIN, translation_key="bridge_offline")
    if not (reader := bridge.devices.reader_of(device.id)):
        raise invalid("not_a_reader", device=device.name_by_user or device.name or device.id)
    return bridge, bridge.info.readers[reader]


async def async_ask_card(
    call: ServiceCall, verb: str, arguments: Mapping[str, object], request_id: str | None = None
) -> Fields:
    bridge, reader = reader_of(call.hass, call.data[ATTR_DEVICE_ID])
    card = {"reader": reader.id, **picked(call, "uid", "wait")}
    return await bridge.async_ask_card(verb, {**card, **arguments}, request_id)


def picked(call: ServiceCall, *names: str) -> dict[str, Any]:
    return {name: call.data[name] for name in names if name in call.data}


def invalid(key: str, **placeholders: str) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN, translation_key=key, translation_placeholders=placeholders
    )
