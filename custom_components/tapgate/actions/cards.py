"""The actions that read and write cards."""

from typing import Any

import probatio
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service

from ..const import DOMAIN
from .targets import CARD_FIELDS, async_ask_card, picked

_BLOCK = {probatio.Required("block"): probatio.All(probatio.Coerce(int), probatio.Range(0, 255))}
_COUNT = {probatio.Optional("count"): probatio.All(probatio.Coerce(int), probatio.Range(1, 64))}
_FORCE = {probatio.Optional("force"): cv.boolean}
_MESSAGE = {probatio.Optional(name): cv.string for name in ("uri", "text", "language")}
# Each has the verb that it sends, and the fields that it passes on beside `key`.
_READS: dict[str, tuple[str, dict[Any, Any]]] = {
    "read_block": ("card/read", {**_BLOCK, **_COUNT}),
    "read_ndef": ("card/read_ndef", {}),
}
_WRITES: dict[str, tuple[str, dict[Any, Any]]] = {
    "write_block": ("card/write", {**_BLOCK, probatio.Required("data"): cv.string, **_FORCE}),
    "write_ndef": ("card/write_ndef", {**_MESSAGE, **_FORCE}),
}


@callback
def async_setup_card_actions(hass: HomeAssistant) -> None:
    for name, (_, fields) in (_READS | _WRITES).items():
        schema = probatio.Schema({**CARD_FIELDS, probatio.Optional("key"): cv.string, **fields})
        if name in _READS:
            hass.services.async_register(DOMAIN, name, _pass_on, schema, SupportsResponse.ONLY)
        else:
            async_register_admin_service(
                hass, DOMAIN, name, _pass_on, schema, SupportsResponse.OPTIONAL
            )


async def _pass_on(call: ServiceCall) -> ServiceResponse:
    verb, fields = (_READS | _WRITES)[call.service]
    data = await async_ask_card(call, verb, picked(call, "key", *map(str, fields)))
    return data.raw if call.return_response else None
