"""The roll call of a bridge or a whole site, for the `tapgate.roll_call` action and the panel.

A site's hub is asked first. Each member whose latest rows it lacks is then asked directly, if that
has been added and is online. So the roll call still works while the hub is down.
"""

import asyncio
import contextlib
from collections.abc import Mapping
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from .client.bridge import BridgeClient
from .client.fields import Fields
from .site import added_bridges_of_site, find_hub

_PAGE_SIZE = 1000
_COMPLETE = ("current", "wrong_clock")
_PATIENCE_SECONDS = 4.0
"""How long one page may take in a site. The hub itself waits up to 2 s for its members."""


async def async_roll_call_of_bridge(
    bridge: BridgeClient, arguments: Mapping[str, object], seconds: float | None = None
) -> dict[str, Any]:
    """Return a bridge's `people` of all pages, and any `bridges`. May raise TimeoutError."""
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
    names = _names_of_bridges(bridge, hub, added)
    from_hub = await _async_ask(hub, {})
    complete = {each.text("id") for each in from_hub.bridges if each.text("state") in _COMPLETE}
    members = [each for each in added.values() if each is not hub and each.id not in complete]
    answers = await asyncio.gather(*(_async_ask(member, {}) for member in members))
    from_members = {
        member.id: answer for member, answer in zip(members, answers, strict=True) if answer.bridges
    }
    if from_hub.bridges and from_members:
        # The hub's old rows of those members may have hidden where else it has seen someone.
        from_hub = await _async_ask(hub, {"without": list(from_members)})
    return _combine(names, from_hub, from_members)


class _Answer(NamedTuple):
    people: list[Fields]
    bridges: list[Fields]
    """Empty if there was no answer."""


async def _async_ask(bridge: BridgeClient | None, arguments: Mapping[str, object]) -> _Answer:
    if bridge:
        with contextlib.suppress(HomeAssistantError, TimeoutError):
            result = await async_roll_call_of_bridge(bridge, arguments, _PATIENCE_SECONDS)
            people = [Fields(each) for each in result["people"]]
            return _Answer(people, [Fields(each) for each in result.get("bridges", ())])
    return _Answer([], [])


def _names_of_bridges(
    bridge: BridgeClient, hub: BridgeClient | None, added: Mapping[str, BridgeClient]
) -> dict[str, str]:
    """Return the name of each bridge that is known to be in the site, by its id, the hub first."""
    if hub:
        names = {hub.id: hub.name}
        for member_id in hub.member_ids:
            state = hub.member_states.get(member_id)
            names[member_id] = state.name if state else member_id
    else:
        names = {str(bridge.hub_id): str(bridge.hub_id)}
    return names | {each.id: each.name for each in added.values()}


def _combine(
    names: Mapping[str, str], from_hub: _Answer, from_members: Mapping[str, _Answer]
) -> dict[str, Any]:
    """List each person once, where they were last seen. A bridge that no answer has is silent."""
    bridges: dict[str, dict[str, Any]] = {
        bridge_id: {"id": bridge_id, "name": name, "state": "silent", "as_of": None}
        for bridge_id, name in names.items()
    }
    for answer in (from_hub, *from_members.values()):
        bridges |= {each.text("id"): each.raw for each in answer.bridges}
    people = list(from_hub.people)
    for member_id, answer in from_members.items():
        for person in answer.people:
            place = f"{member_id}/{person.text('place')}"
            people.append(Fields(person.raw | {"place": place, "bridge": member_id}))
    latest = {}
    for person in sorted(people, key=lambda each: each.text("since")):
        # A member that does not follow its hub may have given an id to someone else.
        latest[person.text("person"), person.text("name")] = person.raw
    return {"people": [latest[key] for key in sorted(latest)], "bridges": list(bridges.values())}
