"""The actions that manage a bridge's roster: its people, their cards, and groups.

All are for administrators. Each sends one request, and responds with the bridge's own response.
In a site, a change goes to the hub.
"""

from collections.abc import Callable, Coroutine
from datetime import date
from typing import Any

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service

from ..client.fields import Fields
from ..const import DOMAIN, SLOW_REQUEST_SECONDS
from ..lost_cards import async_report_lost_card
from ..site import find_roster, find_roster_owner, name_at_hub, require_hub
from ..targets import find_doors, find_reader, validation_error
from .call_data import (
    MAX_CARD_WAIT_SECONDS,
    OPTIONAL_DEVICE,
    REQUIRED_DEVICE,
    SchemaFields,
    list_of,
    pick_fields,
    valid_uid,
)

type _Handler = Callable[[ServiceCall], Coroutine[Any, Any, dict[str, Any]]]

_PAGE_SIZE = 200


def _validity_limit(value: object) -> str | None:
    """Validate `valid_from` or `valid_until`. An empty value removes the limit."""
    # YAML reads an unquoted 2026-12-21 as a date.
    if isinstance(value, date):
        return value.isoformat()
    return cv.string(value) if value else None


_PERSON_ID: SchemaFields = {probatio.Required("person"): cv.string}
_GROUP_ID: SchemaFields = {probatio.Required("group"): cv.string}
_PERSON_RECORD: dict[str, Any] = {
    "name": cv.string,
    "cards": list_of(valid_uid),
    "groups": list_of(cv.string),
    "valid_from": _validity_limit,
    "valid_until": _validity_limit,
    "enabled": cv.boolean,
    "uses": probatio.Any(None, cv.positive_int),
}
_SET_PERSON: SchemaFields = {
    **OPTIONAL_DEVICE,
    "person": cv.string,
    "revision": cv.string,
    **_PERSON_RECORD,
}
_LIST_PEOPLE: SchemaFields = {
    **OPTIONAL_DEVICE,
    "search": cv.string,
    "group": cv.string,
    "after": cv.string,
    "uid": valid_uid,
}
_ENROL_CARD: SchemaFields = {
    **REQUIRED_DEVICE,
    **_PERSON_ID,
    probatio.Optional("key"): cv.string,
    probatio.Optional("wait", default=30): probatio.All(
        probatio.Coerce(float), probatio.Range(1, MAX_CARD_WAIT_SECONDS)
    ),
}
_REPORT_LOST_CARD: SchemaFields = {**OPTIONAL_DEVICE, probatio.Required("uid"): valid_uid}
_SET_GROUP: SchemaFields = {
    **OPTIONAL_DEVICE,
    **_GROUP_ID,
    probatio.Required("doors"): list_of(cv.string),
    "schedule": list_of(dict),
    "revision": cv.string,
}


@callback
def async_setup_people_actions(hass: HomeAssistant) -> None:
    def register(
        name: str,
        handler: _Handler,
        fields: SchemaFields,
        response: SupportsResponse = SupportsResponse.OPTIONAL,
    ) -> None:
        async_register_admin_service(hass, DOMAIN, name, handler, probatio.Schema(fields), response)

    register("set_person", _set_person, _SET_PERSON)
    register("remove_person", _remove_person, OPTIONAL_DEVICE | _PERSON_ID)
    register("list_people", _list_people, _LIST_PEOPLE, SupportsResponse.ONLY)
    register("enrol_card", _enrol_card, _ENROL_CARD)
    register("report_lost_card", _report_lost_card, _REPORT_LOST_CARD)
    register("set_group", _set_group, _SET_GROUP)
    register("remove_group", _remove_group, OPTIONAL_DEVICE | _GROUP_ID)


async def _set_person(call: ServiceCall) -> dict[str, Any]:
    """Change the given fields of a person. Without an id, add a person and let the bridge pick."""
    bridge = find_roster_owner(call)
    record = pick_fields(call, *_PERSON_RECORD)
    if "person" in call.data:
        person = {"id": call.data["person"], **record}
        request = {"person": person, "merge": True, **pick_fields(call, "revision")}
        response = await bridge.async_request("person/set", request)
    else:
        response = await bridge.async_request("person/add", {"person": record})
    return _unless_pending(call, response) if record.get("enabled") is False else response.raw


async def _remove_person(call: ServiceCall) -> dict[str, Any]:
    response = await find_roster_owner(call).async_request(
        "person/remove", pick_fields(call, "person"), extra_seconds=SLOW_REQUEST_SECONDS
    )
    return _unless_pending(call, response)


def _unless_pending(call: ServiceCall, response: Fields) -> dict[str, Any]:
    """Fail if a site's members still lack a change, unless the caller gets to see the response."""
    pending = response.ids("pending")
    if pending and not call.return_response:
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="members_pending",
            translation_placeholders={"members": ", ".join(pending)},
        )
    return response.raw


async def _list_people(call: ServiceCall) -> dict[str, Any]:
    request = pick_fields(call, "search", "group", "uid", "after") | {"limit": _PAGE_SIZE}
    response = await find_roster(call).async_request("person/list", request)
    return response.raw


async def _enrol_card(call: ServiceCall) -> dict[str, Any]:
    """Give a person the next card that is tapped on a reader."""
    bridge, reader = find_reader(call.hass, call.data[ATTR_DEVICE_ID])
    request = {
        "reader": name_at_hub(bridge, reader.id),
        **pick_fields(call, "person", "wait", "key"),
    }
    response = await require_hub(call.hass, bridge).async_request_with_expiry(
        "person/enrol", request
    )
    return response.raw


async def _report_lost_card(call: ServiceCall) -> dict[str, Any]:
    response = await async_report_lost_card(call.hass, find_roster(call), pick_fields(call, "uid"))
    # That a card still works somewhere matters more than that a restart might undo its loss.
    result = _unless_pending(call, response)
    if not response.get("saved", bool, True) and not call.return_response:
        raise HomeAssistantError(translation_domain=DOMAIN, translation_key="loss_not_saved")
    return result


async def _set_group(call: ServiceCall) -> dict[str, Any]:
    """Create or replace a group. Unless the call names a device, its doors choose the bridge."""
    doors = find_doors(call.hass, call.data["doors"])
    if doors and ATTR_DEVICE_ID not in call.data:
        first_bridge, _ = doors[0]
        bridge = require_hub(call.hass, first_bridge)
    else:
        bridge = find_roster_owner(call)
    if any(require_hub(call.hass, owner) is not bridge for owner, _ in doors):
        raise validation_error("doors_of_several_bridges")
    group = {
        "id": call.data["group"],
        "doors": [name_at_hub(owner, door) for owner, door in doors],
        **pick_fields(call, "schedule"),
    }
    request = {"group": group, **pick_fields(call, "revision")}
    response = await bridge.async_request("group/set", request)
    return response.raw


async def _remove_group(call: ServiceCall) -> dict[str, Any]:
    response = await find_roster_owner(call).async_request(
        "group/remove", pick_fields(call, "group")
    )
    return response.raw
