"""The websocket commands of the sidebar panel, all of which are for administrators.

The browser has neither the broker's login nor a bridge's secret. It follows the bridges with
`tapgate/subscribe`, and has Home Assistant send its requests with `tapgate/call`, which allows only
the verbs that the panel needs.
"""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import probatio
from homeassistant.components.websocket_api import connection as ws_connection
from homeassistant.components.websocket_api import decorators
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..client.bridge import BridgeClient
from ..const import LOCKDOWN, SIGNAL_BRIDGE_CHANGED, SIGNAL_NEW_EVENT, SLOW_REQUEST_SECONDS
from ..lockdown_everywhere import async_set_everywhere
from ..lost_cards import LOSE_CARD, async_report_lost_card
from ..roll_call import async_roll_call_of_site
from ..site import find_hub, require_hub
from ..targets import loaded_bridges, validation_error

# The panel may send every verb that begins with one of these, such as `person/list`.
_ALLOWED_VERB_PREFIXES = (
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
_OTHER_ALLOWED_VERBS = (
    "events/search",
    "wallet/ledger",
    "card/cancel",
    "clock/accept",
    "bridge/ping",
)
_ALLOWED_VERB = probatio.Any(
    probatio.In(_OTHER_ALLOWED_VERBS),
    probatio.Match(rf"({'|'.join(_ALLOWED_VERB_PREFIXES)})/[a-z_]+\Z"),
)
# These can open a door or enrol a card, so they must not run late.
_EXPIRING_VERBS = ("door/unlock", "door/mode", "person/enrol")
# These record who made the change. That is the logged-in user, whatever the browser says.
_VERBS_WITH_AUTHOR = ("attendance/mark", "visit/correct")
# A page about one bridge sends these, although in a site only the hub runs them.
_VERBS_FOR_HUB = ("lesson/cancel",)
# The `RequestSender` sets these fields of a request, and the browser must not override them.
_RESERVED_FIELDS = ("id", "time", "sig")


def _describe_bridge(hass: HomeAssistant, bridge: BridgeClient) -> dict[str, Any]:
    info = bridge.info
    hub = find_hub(hass, bridge) if bridge.hub_id else None
    return {
        "entry_id": bridge.entry.entry_id,
        "id": bridge.id,
        "name": bridge.name,
        "online": bridge.is_online,
        "time_zone": info.timezone if info else None,
        "readers": _as_dicts(info.readers) if info else [],
        "doors": _as_dicts(info.doors) if info else [],
        "rooms": _as_dicts(info.rooms) if info else [],
        "wallets": _as_dicts(info.wallets) if info else [],
        "aes_keys": info.aes_key_names if info else (),
        "door_states": {door: asdict(state) for door, state in bridge.door_states.items()},
        "hub_entry_id": hub.entry.entry_id if hub else None,
        "members": _as_dicts(bridge.member_states) if bridge.member_ids else [],
        "site_lockdown": bool(bridge.member_ids) and bridge.is_site_locked_down,
    }


def _as_dicts(dataclasses_by_id: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [asdict(item) for item in dataclasses_by_id.values()]


@decorators.require_admin
@decorators.websocket_command({probatio.Required("type"): "tapgate/subscribe"})
@callback
def ws_subscribe(
    hass: HomeAssistant, connection: ws_connection.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Send all `bridges` now and whenever one changes, and each new `event` with its `entry_id`."""

    @callback
    def send_bridges(changed: BridgeClient | None = None) -> None:
        bridges = loaded_bridges(hass)
        # A bridge that is being set up is not yet among the loaded ones.
        if changed and changed not in bridges:
            bridges.append(changed)
        descriptions = [_describe_bridge(hass, bridge) for bridge in bridges]
        connection.send_event(msg["id"], {"bridges": descriptions})

    @callback
    def send_event(bridge: BridgeClient, event: Mapping[str, Any]) -> None:
        connection.send_event(msg["id"], {"entry_id": bridge.entry.entry_id, "event": event})

    stop_sending_bridges = async_dispatcher_connect(hass, SIGNAL_BRIDGE_CHANGED, send_bridges)
    stop_sending_events = async_dispatcher_connect(hass, SIGNAL_NEW_EVENT, send_event)

    @callback
    def unsubscribe() -> None:
        stop_sending_bridges()
        stop_sending_events()

    connection.subscriptions[msg["id"]] = unsubscribe
    connection.send_result(msg["id"])
    send_bridges()


@decorators.require_admin
@decorators.websocket_command(
    {
        probatio.Required("type"): "tapgate/call",
        probatio.Required("entry_id"): str,
        probatio.Required("verb"): _ALLOWED_VERB,
        probatio.Optional("arguments", default={}): dict,
        probatio.Optional("request_id"): str,
    }
)
@decorators.async_response
async def ws_call(
    hass: HomeAssistant, connection: ws_connection.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Send one request to a bridge. A refusal comes back with the bridge's own code and message."""
    verb = msg["verb"]
    arguments = {
        name: value for name, value in msg["arguments"].items() if name not in _RESERVED_FIELDS
    }
    if verb in _VERBS_WITH_AUTHOR:
        arguments["by"] = connection.user.name or connection.user.id
    try:
        bridge = _find_bridge_by_entry(hass, msg["entry_id"])
        if verb in _VERBS_FOR_HUB:
            bridge = require_hub(hass, bridge)
        if verb == LOSE_CARD:
            data = await async_report_lost_card(hass, bridge, arguments)
        # A lockdown should take effect however late it arrives.
        elif verb in _EXPIRING_VERBS and arguments.get("mode") != LOCKDOWN:
            data = await bridge.async_request_with_expiry(verb, arguments, msg.get("request_id"))
        else:
            data = await bridge.async_request(verb, arguments, extra_seconds=SLOW_REQUEST_SECONDS)
    except HomeAssistantError as error:
        _send_refusal(connection, msg["id"], error)
    else:
        connection.send_result(msg["id"], data.raw)


@decorators.require_admin
@decorators.websocket_command(
    {probatio.Required("type"): "tapgate/roll_call", probatio.Required("entry_id"): str}
)
@decorators.async_response
async def ws_roll_call(
    hass: HomeAssistant, connection: ws_connection.ActiveConnection, msg: dict[str, Any]
) -> None:
    """List the `people` who are inside, and for a site how fresh the rows of its `bridges` are."""
    try:
        result = await async_roll_call_of_site(hass, _find_bridge_by_entry(hass, msg["entry_id"]))
    except HomeAssistantError as error:
        _send_refusal(connection, msg["id"], error)
    else:
        connection.send_result(msg["id"], result)


def _send_refusal(
    connection: ws_connection.ActiveConnection, message_id: int, error: HomeAssistantError
) -> None:
    placeholders = error.translation_placeholders or {}
    code = placeholders.get("code", error.translation_key or "refused")
    connection.send_error(message_id, code, placeholders.get("message") or str(error))


def _find_bridge_by_entry(hass: HomeAssistant, entry_id: str) -> BridgeClient:
    for bridge in loaded_bridges(hass):
        if bridge.entry.entry_id == entry_id:
            return bridge
    raise validation_error("choose_bridge")


@decorators.require_admin
@decorators.websocket_command(
    {probatio.Required("type"): "tapgate/lockdown", probatio.Required("on"): bool}
)
@decorators.async_response
async def ws_lockdown(
    hass: HomeAssistant, connection: ws_connection.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Begin or end the lockdown of all bridges, and list what is `unconfirmed`."""
    unconfirmed = await async_set_everywhere(hass, on=msg["on"])
    connection.send_result(msg["id"], {"unconfirmed": [asdict(item) for item in unconfirmed]})
