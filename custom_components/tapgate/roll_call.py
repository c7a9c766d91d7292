"""The roll call of a bridge or a whole site, for the `tapgate.roll_call` action and the panel.

A site's hub is asked first. Each member whose latest rows it lacks is then asked directly, if that
has been added and is online. So the roll call still works while the hub is down.
"""

import asyncio
import contextlib
from collections.abc import Mapping
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import dt as dt_util

from .client.bridge import BridgeClient
from .client.fields import Fields
from .site import added_bridges_of_site, find_hub

_PAGE_SIZE = 1000
_PATIENCE_SECONDS = 4.0
"""How long one page may take in a site. The hub itself waits up to 2 s for its members."""


async def async_roll_call_of_bridge(
    bridge: BridgeClient, arguments: Mapping[str, object], seconds: float | None = None
) -> dict[str, Any]:
    """Return a bridge's `people` of all pages, and a hub's `bridges`. May raise TimeoutError."""
    request: dict[str, Any] = {**arguments, "limit": _PAGE_SIZE}
    result: dict[str, Any] = {"people": []}
    while True:
        async with asyncio.timeout(seconds):
            page = await bridge.async_request("attendance/inside", request)
        result["people"] += page.get("people", list)
        if "bridges" in page.raw:
            result.setdefault("bridges", page.get("bridges", list))
        if not page.get("more", bool):
            return result
        request["after"] = Fields(result["people"][-1]).text("person")


async def async_roll_call_of_site(hass: HomeAssistant, bridge: BridgeClient) -> dict[str, Any]:
    """Return the roll call of the bridge's site as its hub gives it, or that of a lone bridge."""
    hub = find_hub(hass, bridge)
    added = added_bridges_of_site(hass, hub or bridge)
    if not (bridge.hub_id or bridge.member_ids or len(added) > 1):
        return await async_roll_call_of_bridge(bridge, {})
    roll_call = _SiteRollCall(_names_of_bridges(bridge, hub, added))
    if hub:
        with contextlib.suppress(HomeAssistantError, TimeoutError):
            roll_call.take_from_hub(await async_roll_call_of_bridge(hub, {}, _PATIENCE_SECONDS))

    async def ask(member: BridgeClient) -> None:
        with contextlib.suppress(HomeAssistantError, TimeoutError):
            own = await async_roll_call_of_bridge(member, {}, _PATIENCE_SECONDS)
            roll_call.take_from_member(member, own["people"])

    missing = [each for each in added.values() if each is not hub and roll_call.lacks(each.id)]
    await asyncio.gather(*map(ask, missing))
    return roll_call.result()


def _names_of_bridges(
    bridge: BridgeClient, hub: BridgeClient | None, added: Mapping[str, BridgeClient]
) -> dict[str, str]:
    """Return the name of each bridge that is known to be in the site, by its id, the hub first."""
    if hub:
        names = {hub.id: hub.name} | {member_id: member_id for member_id in hub.member_ids}
    else:
        names = {str(bridge.hub_id): str(bridge.hub_id)}
    return names | {each.id: each.name for each in added.values()}


class _SiteRollCall:
    """Gathers the answers of a site's bridges. A bridge is silent until its rows have come."""

    def __init__(self, names: Mapping[str, str]) -> None:
        self._people: list[Fields] = []
        self._bridges: dict[str, dict[str, Any]] = {
            bridge_id: {"id": bridge_id, "name": name, "state": "silent", "as_of": None}
            for bridge_id, name in names.items()
        }

    def lacks(self, bridge_id: str) -> bool:
        return self._bridges[bridge_id].get("state") in ("silent", "behind")

    def take_from_hub(self, result: Mapping[str, Any]) -> None:
        self._people = [Fields(person) for person in result["people"]]
        self._bridges |= {Fields(each).text("id"): each for each in result.get("bridges", ())}

    def take_from_member(self, member: BridgeClient, people: list[Any]) -> None:
        """Put a member's own answer in place of the hub's copy."""
        self._people = [each for each in self._people if each.text("bridge", "") != member.id]
        for person in map(Fields, people):
            place = f"{member.id}/{person.text('place')}"
            self._people.append(Fields(person.raw | {"place": place, "bridge": member.id}))
        self._bridges[member.id] |= {"state": "current", "as_of": dt_util.utcnow().isoformat()}

    def result(self) -> dict[str, Any]:
        """Each person is listed once, where they were last seen."""
        latest = {}
        for person in sorted(self._people, key=lambda each: each.text("since")):
            # A member that does not follow its hub may have given an id to someone else.
            latest[person.text("person"), person.text("name")] = person.raw
        people = [person for _, person in sorted(latest.items())]
        return {"people": people, "bridges": list(self._bridges.values())}
