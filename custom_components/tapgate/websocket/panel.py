"""The sidebar panel's way to the bridges, for administrators alone."""

from dataclasses import asdict
from typing import Any

import probatio
from homeassistant.components.websocket_api import connection as ws_connection
from homeassistant.components.websocket_api import decorators
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..actions.targets import bridges_of, invalid
from ..client.bridge import Bridge
from ..const import LOCKDOWN, SIGNAL_ANY, SLOW_SECONDS
from ..lockdown import async_set_everywhere

_GROUPS = (
    "person",
    "group",
    "holiday",
    "lesson",
    "attendance",
    "visit",
    "import",
    "door",
    "access",
)
_OTHER_VERBS = ("events/search", "wallet/ledger", "card/cancel", "clock/accept", "bridge/ping")
_MAY_OPEN = ("door/unlock", "door/mode", "person/enrol")
_ENVELOPE = ("id", "time", "sig")
_WITH_AUTHOR = ("attendance/mark", "visit/correct")


def _describe(bridge: Bridge) -> dict[str, Any]:
    info = bridge.info
    return {
        "entry_id": bridge.entry.entry_id,
        "name": bridge.name,
        "online": bridge.is_online,
        "time_zone": info and info.timezone,
        **{
            kind: [asdict(each) for each in getattr(info, kind).values()] if info else []
            for kind in ("readers", "doors", "rooms", "wallets")
        },
        "aes_keys": info.aes_keys if info else (),
        "door_states": {door: asdict(state) for door, state in bridge.doors.items()},
    }


@decorators.require_admin
@decorators.websocket_command({probatio.Required("type"): "tapgate/subscribe"})
@callback
def ws_subscribe(
    hass: HomeAssistant, connection: ws_connection.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Sends all `bridges` whenever one has changed, and each `event` with its `entry_id`."""

    @callback
    def forward(changed: Bridge | None = None, event: dict[str, Any] | None = None) -> None:
        if changed and event:
            connection.send_event(msg["id"], {"entry_id": changed.entry.entry_id, "event": event})
            return
        # One that is being set up is not among the loaded yet.
        bridges = dict.fromkeys([*bridges_of(hass), *filter(None, [changed])])
        connection.send_event(msg["id"], {"bridges": list(map(_describe, bridges))})

    connection.subscriptions[msg["id"]] = async_dispatcher_connect(hass, SIGNAL_ANY, forward)
    connection.send_result(msg["id"])
    forward()


@decorators.require_admin
@decorators.websocket_command(
    {
        probatio.Required("type"): "tapgate/call",
        probatio.Required("entry_id"): str,
        probatio.Required("verb"): probatio.Any(
            probatio.In(_OTHER_VERBS), probatio.Match(rf"({'|'.join(_GROUPS)})/[a-z_]+\Z")
        ),
        probatio.Optional("arguments", default={}): dict,
        probatio.Optional("request_id"): str,
    }
)
@decorators.async_response
async def ws_call(
    hass: HomeAssistant, connection: ws_connection.ActiveConnection, msg: dict[str, Any]
) -> None:
    """An error has the bridge's own code and message."""
    verb, arguments = msg["verb"], {k: v for k, v in msg["arguments"].items() if k not in _ENVELOPE}
    bridge = next((b for b in bridges_of(hass) if b.entry.entry_id == msg["entry_id"]), None)
    if verb in _WITH_AUTHOR:
        arguments["by"] = connection.user.name or connection.user.id
    try:
        if bridge is None:
            raise invalid("choose_bridge")
        if verb in _MAY_OPEN and arguments.get("mode") != LOCKDOWN:
            data = await bridge.async_ask_promptly(verb, arguments, msg.get("request_id"))
        else:
            data = await bridge.async_ask(verb, arguments, slack=SLOW_SECONDS)
    except HomeAssistantError as error:
        said = error.translation_placeholders or {}
        code = said.get("code", error.translation_key or "refused")
        connection.send_error(msg["id"], code, said.get("message") or str(error))
    else:
        connection.send_result(msg["id"], data.raw)


@decorators.require_admin
@decorators.websocket_command(
    {probatio.Required("type"): "tapgate/lockdown", probatio.Required("on"): bool}
)
@decorators.async_response
async def ws_lockdown(
    hass: HomeAssistant, connection: ws_connection.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Begins or ends the lockdown of all bridges, and lists what is `unconfirmed`."""
    unconfirmed = await async_set_everywhere(hass, on=msg["on"])
    connection.send_result(msg["id"], {"unconfirmed": list(map(asdict, unconfirmed))})
