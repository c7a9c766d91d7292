"""The actions for attendance. They give names, so all are for administrators."""

from typing import Any

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, SupportsResponse, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service

from ..client.fields import Fields
from ..const import DOMAIN, SLOW_SECONDS
from .targets import READER_FIELD, bridge_of, picked, room_of

_MOST_ROWS = 1000
_DATE = probatio.All(cv.date, probatio.Coerce(str))
_WHICH: dict[Any, Any] = {**READER_FIELD, "lesson": cv.string, "date": _DATE}
_PERIOD: dict[Any, Any] = {
    ATTR_DEVICE_ID: cv.string,
    probatio.Required("from"): _DATE,
    probatio.Required("to"): _DATE,
    **dict.fromkeys(("by", "person", "after"), cv.string),
}
_MARK = {
    **_WHICH,
    probatio.Required("person"): cv.string,
    probatio.Required("status"): probatio.In(["present", "late", "absent", "excused", "as_tapped"]),
    "note": cv.string,
}


def _sitting(call: ServiceCall) -> dict[str, Any]:
    _, room = room_of(call.hass, call.data[ATTR_DEVICE_ID])
    return {"room": room.id, **picked(call, "lesson", "date")}


async def _mark(call: ServiceCall) -> None:
    request = _sitting(call) | picked(call, "person", "status", "note")
    if call.context.user_id and (user := await call.hass.auth.async_get_user(call.context.user_id)):
        request["by"] = user.name or user.id
    await bridge_of(call).async_ask("attendance/mark", request)


async def _register(call: ServiceCall) -> dict[str, Any]:
    data = await bridge_of(call).async_ask("attendance/register", _sitting(call))
    marks = [Fields(mark) for mark in data.get("marks", list)]
    absent = [mark.text("name") for mark in marks if mark.text("status") in ("absent", "expected")]
    return data.raw | {"absent": absent}


async def _report(call: ServiceCall) -> dict[str, Any]:
    verb = "attendance/report" if call.service == "attendance_report" else "visit/report"
    request = picked(call, "from", "to", "by", "person", "group", "lesson", "after")
    bridge = bridge_of(call)
    if room := bridge.devices.room_of(call.data.get(ATTR_DEVICE_ID, "")):
        request["room"] = room
    return (await bridge.async_ask(verb, request | {"limit": _MOST_ROWS}, slack=SLOW_SECONDS)).raw


async def _roll_call(call: ServiceCall) -> dict[str, Any]:
    bridge, people = bridge_of(call), list[Any]()
    room = bridge.devices.room_of(call.data.get(ATTR_DEVICE_ID, ""))
    request: dict[str, Any] = {"limit": _MOST_ROWS, **({"place": room} if room else {})}
    while True:
        page = await bridge.async_ask("attendance/inside", request)
        people += page.get("people", list)
        if not page.get("more", bool):
            return {"people": people}
        request["after"] = Fields(people[-1]).text("person")


@callback
def async_setup_attendance_actions(hass: HomeAssistant) -> None:
    async_register_admin_service(hass, DOMAIN, "mark_attendance", _mark, probatio.Schema(_MARK))
    for name, handler, fields in (
        ("get_register", _register, _WHICH),
        ("attendance_report", _report, _PERIOD | {"group": cv.string, "lesson": cv.string}),
        ("visit_report", _report, _PERIOD),
        ("roll_call", _roll_call, {ATTR_DEVICE_ID: cv.string}),
    ):
        schema = probatio.Schema(fields)
        async_register_admin_service(hass, DOMAIN, name, handler, schema, SupportsResponse.ONLY)
