"""The actions that read and write a card's blocks and its NDEF message.

Each sends its fields on to the bridge as one request. Any user may read, and only administrators
may write.
"""

from typing import NamedTuple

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
from .call_data import CARD_FIELDS, SchemaFields, async_request_on_card, pick_fields


class _CardAction(NamedTuple):
    verb: str
    fields: SchemaFields
    """The action's own fields, beside `CARD_FIELDS` and `key`."""
    writes: bool


_BLOCK = {probatio.Required("block"): probatio.All(probatio.Coerce(int), probatio.Range(0, 255))}
_COUNT = {probatio.Optional("count"): probatio.All(probatio.Coerce(int), probatio.Range(1, 64))}
_DATA = {probatio.Required("data"): cv.string}
_FORCE = {probatio.Optional("force"): cv.boolean}
_NDEF_MESSAGE = {probatio.Optional(name): cv.string for name in ("uri", "text", "language")}
_ACTIONS = {
    "read_block": _CardAction("card/read", {**_BLOCK, **_COUNT}, writes=False),
    "read_ndef": _CardAction("card/read_ndef", {}, writes=False),
    "write_block": _CardAction("card/write", {**_BLOCK, **_DATA, **_FORCE}, writes=True),
    "write_ndef": _CardAction("card/write_ndef", {**_NDEF_MESSAGE, **_FORCE}, writes=True),
}


@callback
def async_setup_card_actions(hass: HomeAssistant) -> None:
    for name, action in _ACTIONS.items():
        fields = {**CARD_FIELDS, probatio.Optional("key"): cv.string, **action.fields}
        schema = probatio.Schema(fields)
        if action.writes:
            async_register_admin_service(
                hass, DOMAIN, name, _forward, schema, SupportsResponse.OPTIONAL
            )
        else:
            hass.services.async_register(DOMAIN, name, _forward, schema, SupportsResponse.ONLY)


async def _forward(call: ServiceCall) -> ServiceResponse:
    action = _ACTIONS[call.service]
    field_names = [str(field) for field in action.fields]
    arguments = pick_fields(call, "key", *field_names)
    response = await async_request_on_card(call, action.verb, arguments)
    return response.raw if call.return_response else None
