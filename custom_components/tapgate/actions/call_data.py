"""The fields that several actions share, and the helpers that turn a call's data into a request."""

from collections.abc import Mapping
from typing import Any

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv

from ..client.fields import Fields
from ..client.messages import normalize_uid
from ..targets import find_reader

MAX_CARD_WAIT_SECONDS = 600

type SchemaFields = dict[Any, Any]


def valid_uid(value: object) -> str:
    uid = normalize_uid(cv.string(value))
    if not uid:
        raise probatio.Invalid("A UID is 8, 14, 16 or 20 hex digits. In YAML, put it in quotes")
    return uid


def list_of(item_validator: object) -> Any:
    """Return a validator for a list, which also takes a single item in place of the list."""
    return probatio.All(probatio.EnsureList(), [item_validator])


REQUIRED_DEVICE: SchemaFields = {probatio.Required(ATTR_DEVICE_ID): cv.string}
OPTIONAL_DEVICE: SchemaFields = {probatio.Optional(ATTR_DEVICE_ID): cv.string}
CARD_FIELDS: SchemaFields = {
    **REQUIRED_DEVICE,
    probatio.Optional("uid"): valid_uid,
    probatio.Optional("wait"): probatio.All(
        probatio.Coerce(float), probatio.Range(0, MAX_CARD_WAIT_SECONDS)
    ),
}
"""The fields that choose a card: its reader, its UID, and how long to wait for it."""


def pick_fields(call: ServiceCall, *names: str) -> dict[str, Any]:
    """Return those of the named fields that the call has."""
    return {name: call.data[name] for name in names if name in call.data}


async def async_request_on_card(
    call: ServiceCall, verb: str, arguments: Mapping[str, object], request_id: str | None = None
) -> Fields:
    """Send a request about the card that the call's `CARD_FIELDS` choose."""
    bridge, reader = find_reader(call.hass, call.data[ATTR_DEVICE_ID])
    request = {"reader": reader.id, **pick_fields(call, "uid", "wait"), **arguments}
    return await bridge.async_request_with_expiry(verb, request, request_id)
