"""The actions for people, groups, enrolment and lockdown. All are for administrators."""

from collections.abc import Callable, Coroutine
from dataclasses import asdict
from datetime import date
from typing import Any

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service
from homeassistant.helpers.translation import async_get_translations

from .. import lockdown
from ..const import DOMAIN, LOCKDOWN, SLOW_SECONDS
from .targets import (
    READER_FIELD,
    bridge_of,
    bridges_of,
    doors_of,
    invalid,
    picked,
    reader_of,
    valid_uid,
)

Handler = Callable[[ServiceCall], Coroutine[Any, Any, dict[str, Any]]]

_PAGE_PEOPLE = 200


def _limit(value: object) -> str | None:
    """YAML makes a date of its own from 2026-12-21."""
    return value.isoformat() if isinstance(value, date) else cv.string(value) if value else None


def _list_of(item: object) -> Any:
    return probatio.All(probatio.EnsureList(), [item])


_BRIDGE: dict[Any, Any] = {probatio.Optional(ATTR_DEVICE_ID): cv.string}
_PERSON: dict[Any, Any] = {probatio.Required("person"): cv.string}
_GROUP: dict[Any, Any] = {probatio.Required("group"): cv.string}
_ABOUT: dict[str, Any] = {
    "name": cv.string,
    "cards": _list_of(valid_uid),
    "groups": _list_of(cv.string),
    "valid_from": _limit,
    "valid_until": _limit,
    "enabled": cv.boolean,
    "uses": probatio.Any(None, cv.positive_int),
}


async def _set_person(call: ServiceCall) -> dict[str, Any]:
    fields = picked(call, *_ABOUT)
    if "person" not in call.data:
        return (await bridge_of(call).async_ask("person/add", {"person": fields})).raw
    request = {"person": {"id": call.data["person"], **fields}, "merge": True}
    request |= picked(call, "revision")
    return (await bridge_of(call).async_ask("person/set", request)).raw


async def _remove_person(call: ServiceCall) -> dict[str, Any]:
    request = picked(call, "person")
    return (await bridge_of(call).async_ask("person/remove", request, slack=SLOW_SECONDS)).raw


async def _list_people(call: ServiceCall) -> dict[str, Any]:
    request = picked(call, "search", "group", "uid", "after") | {"limit": _PAGE_PEOPLE}
    return (await bridge_of(call).async_ask("person/list", request)).raw


async def _enrol_card(call: ServiceCall) -> dict[str, Any]:
    bridge, reader = reader_of(call.hass, call.data[ATTR_DEVICE_ID])
    request = {"reader": reader.id, **picked(call, "person", "wait", "key")}
    return (await bridge.async_ask_promptly("person/enrol", request)).raw


async def _report_lost_card(call: ServiceCall) -> dict[str, Any]:
    return (await bridge_of(call).async_ask("person/lose_card", picked(call, "uid"))).raw


async def _set_group(call: ServiceCall) -> dict[str, Any]:
    doors = doors_of(call.hass, call.data["doors"])
    bridge = doors[0][0] if doors and ATTR_DEVICE_ID not in call.data else bridge_of(call)
    if any(owner is not bridge for owner, _ in doors):
        raise invalid("doors_of_several_bridges")
    group = {"id": call.data["group"], "doors": [door for _, door in doors]}
    request = {"group": group | picked(call, "schedule"), **picked(call, "revision")}
    return (await bridge.async_ask("group/set", request)).raw


async def _remove_group(call: ServiceCall) -> dict[str, Any]:
    return (await bridge_of(call).async_ask("group/remove", picked(call, "group"))).raw


async def _lockdown(call: ServiceCall) -> None:
    hass, on = call.hass, call.data["state"]
    if ATTR_DEVICE_ID in call.data:
        unconfirmed = await _set_on_devices(hass, call.data[ATTR_DEVICE_ID], on=on)
    elif lockdown.is_without_doors(hass):
        raise invalid("no_doors")
    else:
        unconfirmed = await lockdown.async_set_everywhere(hass, on=on)
    if unconfirmed:
        texts = await async_get_translations(hass, hass.config.language, "common", [DOMAIN])
        sentences = (
            texts[f"component.{DOMAIN}.common.unconfirmed_{each.problem}"].format(**asdict(each))
            for each in unconfirmed
        )
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="lockdown_unconfirmed",
            translation_placeholders={"problems": " ".join(sentences)},
        )


async def _set_on_devices(
    hass: HomeAssistant, device_ids: list[str], *, on: bool
) -> list[lockdown.Unconfirmed]:
    """A bridge's device stands for its lockdown of all doors, and a door's for that door alone."""
    bridges = [each for each in bridges_of(hass) if each.devices.bridge_device_id in device_ids]
    of_bridges = {bridge.devices.bridge_device_id for bridge in bridges}
    doors = doors_of(hass, (each for each in device_ids if each not in of_bridges))
    if not (doors or any(bridge.may_have_doors for bridge in bridges)):
        raise invalid("no_doors")
    return await lockdown.async_in_parallel(
        [
            *(lockdown.async_set_on_bridge(bridge, on=on) for bridge in bridges),
            *(lockdown.async_set_on_door(bridge, door, on=on) for bridge, door in doors),
        ]
    )


_ACTIONS: dict[str, tuple[Handler, dict[Any, Any]]] = {
    "set_person": (_set_person, {**_BRIDGE, "person": cv.string, "revision": cv.string, **_ABOUT}),
    "remove_person": (_remove_person, _BRIDGE | _PERSON),
    "list_people": (
        _list_people,
        {**_BRIDGE, **dict.fromkeys(("search", "group", "after"), cv.string), "uid": valid_uid},
    ),
    "enrol_card": (
        _enrol_card,
        {
            **READER_FIELD,
            **_PERSON,
            probatio.Optional("key"): cv.string,
            probatio.Optional("wait", default=30): probatio.All(
                probatio.Coerce(float), probatio.Range(1, 600)
            ),
        },
    ),
    "report_lost_card": (_report_lost_card, {**_BRIDGE, probatio.Required("uid"): valid_uid}),
    "set_group": (
        _set_group,
        {
            **_BRIDGE,
            **_GROUP,
            probatio.Required("doors"): _list_of(cv.string),
            "schedule": _list_of(dict),
            "revision": cv.string,
        },
    ),
    "remove_group": (_remove_group, _BRIDGE | _GROUP),
}
_LOCKDOWN = probatio.Schema(
    {
        probatio.Optional(ATTR_DEVICE_ID): _list_of(cv.string),
        probatio.Optional("state", default=True): cv.boolean,
    }
)


@callback
def async_setup_people_actions(hass: HomeAssistant) -> None:
    for name, (handler, fields) in _ACTIONS.items():
        responds = SupportsResponse.ONLY if name == "list_people" else SupportsResponse.OPTIONAL
        async_register_admin_service(hass, DOMAIN, name, handler, probatio.Schema(fields), responds)
    async_register_admin_service(hass, DOMAIN, LOCKDOWN, _lockdown, _LOCKDOWN)
