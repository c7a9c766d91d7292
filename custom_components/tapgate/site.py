"""Finds the bridges of a site. Only its hub may change the roster, whichever bridge is named."""

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall

from .client.bridge import BridgeClient
from .const import CONF_BASE_TOPIC
from .targets import find_bridge, loaded_bridges, validation_error

HUB_PATIENCE_SECONDS = 1.0
"""How long a lockdown or a lost card is left to a hub, before its members are asked directly."""


def find_hub(hass: HomeAssistant, bridge: BridgeClient) -> BridgeClient | None:
    """Return a member's hub, or None if that has not been added. Any other bridge is its own."""
    if not bridge.hub_id:
        return bridge
    topic = hub_topic(bridge)
    return next((each for each in loaded_bridges(hass) if each.root_topic == topic), None)


def hub_topic(bridge: BridgeClient) -> str:
    """Return the root topic of a member's hub. It is any other bridge's own."""
    return f"{bridge.entry.data[CONF_BASE_TOPIC]}/{bridge.hub_id or bridge.id}"


def added_bridges_of_site(hass: HomeAssistant, bridge: BridgeClient) -> dict[str, BridgeClient]:
    """Return, by their ids, the loaded bridges that are in one site with this one, and itself."""
    # A member that has yet to merge its own roster names no hub, but its hub lists it.
    base_topic = bridge.entry.data[CONF_BASE_TOPIC]
    listed_topics = {f"{base_topic}/{member_id}" for member_id in bridge.member_ids}
    return {
        each.id: each
        for each in loaded_bridges(hass)
        if hub_topic(each) == hub_topic(bridge) or each.root_topic in listed_topics
    }


def require_hub(hass: HomeAssistant, bridge: BridgeClient) -> BridgeClient:
    hub = find_hub(hass, bridge)
    if not hub:
        raise validation_error("hub_not_added", bridge=bridge.name, hub=str(bridge.hub_id))
    return hub


def find_site(call: ServiceCall) -> BridgeClient:
    """Return the bridge that a call names or, if there is only one site, any bridge of that."""
    bridges = loaded_bridges(call.hass)
    if ATTR_DEVICE_ID not in call.data and len(set(map(hub_topic, bridges))) == 1:
        return bridges[0]
    return find_bridge(call)


def find_roster(call: ServiceCall) -> BridgeClient:
    """Return a bridge with the roster that a call means. One site needs no device to be named."""
    if ATTR_DEVICE_ID not in call.data:
        owners = {find_hub(call.hass, each) or each for each in loaded_bridges(call.hass)}
        if len(owners) == 1:
            return owners.pop()
    return find_bridge(call)


def find_roster_owner(call: ServiceCall) -> BridgeClient:
    """Return the bridge that may change the roster that a call means."""
    return require_hub(call.hass, find_roster(call))


def name_at_hub(bridge: BridgeClient, place_id: str) -> str:
    """Return the id by which a bridge's hub knows one of that bridge's doors or readers."""
    return f"{bridge.id}/{place_id}" if bridge.hub_id else place_id
