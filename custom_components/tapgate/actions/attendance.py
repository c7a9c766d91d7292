"""The actions that mark attendance and report on it.

They deal in people's names, so all are for administrators.
"""

from typing import Any

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service

from ..client.bridge import BridgeClient
from ..client.fields import Fields
from ..const import DOMAIN, SLOW_REQUEST_SECONDS
from ..roll_call import async_roll_call_of_bridge, async_roll_call_of_site
from ..site import find_roster, find_site
from ..targets import find_bridge, find_room
from .call_data import OPTIONAL_DEVICE, REQUIRED_DEVICE, SchemaFields, pick_fields

_PAGE_SIZE = 1000
_DATE = probatio.All(cv.date, probatio.Coerce(str))
# A sitting is one lesson on one date. The device is its room.
_SITTING_FIELDS: SchemaFields = {**REQUIRED_DEVICE, "lesson": cv.string, "date": _DATE}
_MARK_FIELDS: SchemaFields = {
    **_SITTING_FIELDS,
    probatio.Required("person"): cv.string,
    probatio.Required("status"): probatio.In(["present", "late", "absent", "excused", "as_tapped"]),
    "note": cv.string,
}
_REPORT_FIELDS: SchemaFields = {
    **OPTIONAL_DEVICE,
    probatio.Required("from"): _DATE,
    probatio.Required("to"): _DATE,
    "by": cv.string,
    "person": cv.string,
    "after": cv.string,
}
_ATTENDANCE_REPORT_FIELDS: SchemaFields = {
    **_REPORT_FIELDS,
    "group": cv.string,
    "lesson": cv.string,
}


@callback
def async_setup_attendance_actions(hass: HomeAssistant) -> None:
    async_register_admin_service(
        hass, DOMAIN, "mark_attendance", _mark_attendance, probatio.Schema(_MARK_FIELDS)
    )
    for name, handler, fields in (
        ("get_register", _get_register, _SITTING_FIELDS),
        ("attendance_report", _attendance_report, _ATTENDANCE_REPORT_FIELDS),
        ("visit_report", _visit_report, _REPORT_FIELDS),
        ("roll_call", _roll_call, OPTIONAL_DEVICE),
    ):
        schema = probatio.Schema(fields)
        async_register_admin_service(hass, DOMAIN, name, handler, schema, SupportsResponse.ONLY)


async def _mark_attendance(call: ServiceCall) -> None:
    """Set a person's mark. The calling user, if there is one, is recorded as its author."""
    request = _sitting_arguments(call) | pick_fields(call, "person", "status", "note")
    if call.context.user_id:
        user = await call.hass.auth.async_get_user(call.context.user_id)
        if user:
            request["by"] = user.name or user.id
    await find_bridge(call).async_request("attendance/mark", request)


async def _get_register(call: ServiceCall) -> dict[str, Any]:
    """Return a sitting's marks, and under `absent` the names of those who have not come."""
    bridge = find_bridge(call)
    register = await bridge.async_request("attendance/register", _sitting_arguments(call))
    marks = [Fields(mark) for mark in register.get("marks", list)]
    absent = [mark.text("name") for mark in marks if mark.text("status") in ("absent", "expected")]
    return register.raw | {"absent": absent}


async def _attendance_report(call: ServiceCall) -> dict[str, Any]:
    return await _report(call, "attendance/report")


async def _visit_report(call: ServiceCall) -> dict[str, Any]:
    return await _report(call, "visit/report")


async def _report(call: ServiceCall, verb: str) -> dict[str, Any]:
    """Return one page of a report. In a site, one without a device is the hub's, about all."""
    bridge = find_roster(call)
    request = pick_fields(call, "from", "to", "by", "person", "group", "lesson", "after")
    if room := _optional_room(bridge, call):
        request["room"] = room
    request["limit"] = _PAGE_SIZE
    response = await bridge.async_request(verb, request, extra_seconds=SLOW_REQUEST_SECONDS)
    return response.raw


async def _roll_call(call: ServiceCall) -> dict[str, Any]:
    """Return everyone who is inside one room, at one member of a site, or anywhere."""
    bridge = find_site(call)
    if room := _optional_room(bridge, call):
        return await async_roll_call_of_bridge(bridge, {"place": room})
    if bridge.hub_id and ATTR_DEVICE_ID in call.data:
        return await async_roll_call_of_bridge(bridge, {})
    return await async_roll_call_of_site(call.hass, bridge)


def _sitting_arguments(call: ServiceCall) -> dict[str, Any]:
    _, room = find_room(call.hass, call.data[ATTR_DEVICE_ID])
    return {"room": room.id, **pick_fields(call, "lesson", "date")}


def _optional_room(bridge: BridgeClient, call: ServiceCall) -> str | None:
    """Return the id of the call's room. A device that is not a room only selects the bridge."""
    return bridge.devices.room_of(call.data.get(ATTR_DEVICE_ID, ""))
