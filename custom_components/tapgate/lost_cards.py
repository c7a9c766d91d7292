"""Reports a lost card, for the `tapgate.report_lost_card` action and the panel.

In a site the report goes to the hub. If that is offline or slow, it goes to every member too.
"""

import asyncio
from collections.abc import Mapping

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from .client.bridge import BridgeClient
from .client.fields import Fields
from .client.requests import NoResponseError
from .site import HUB_PATIENCE_SECONDS, added_bridges_of_site, find_hub

LOSE_CARD = "person/lose_card"


async def async_report_lost_card(
    hass: HomeAssistant, bridge: BridgeClient, arguments: Mapping[str, object]
) -> Fields:
    """Return a bridge's response. In a site, its `pending` has those at which the card works."""
    hub = find_hub(hass, bridge)
    site = added_bridges_of_site(hass, bridge).values()
    members = [each for each in site if each.hub_id and each.is_online]
    if not members:
        return await (hub or bridge).async_request(LOSE_CARD, arguments)
    if not (hub and hub.is_online):
        return await _async_report_to_members(members, hub, arguments)

    at_hub = asyncio.create_task(hub.async_request(LOSE_CARD, arguments))
    await asyncio.wait([at_hub], timeout=HUB_PATIENCE_SECONDS)
    if at_hub.done() and not isinstance(at_hub.exception(), NoResponseError):
        return at_hub.result()
    at_members = asyncio.create_task(_async_report_to_members(members, hub, arguments))
    await asyncio.gather(at_hub, at_members, return_exceptions=True)
    if isinstance(at_hub.exception(), NoResponseError):
        return at_members.result()
    return at_hub.result()


async def _async_report_to_members(
    members: list[BridgeClient], hub: BridgeClient | None, arguments: Mapping[str, object]
) -> Fields:
    """Raises the first member's error if no member takes the report."""
    responses: dict[str, Fields] = {}
    errors: list[HomeAssistantError] = []

    async def report(member: BridgeClient) -> None:
        try:
            responses[member.id] = await member.async_request(LOSE_CARD, arguments)
        except HomeAssistantError as error:
            errors.append(error)

    await asyncio.gather(*map(report, members))
    if not responses:
        raise errors[0]
    pending: set[str] = set()
    for response in responses.values():
        pending.update(response.ids("pending"))
    # A member that is cut off lists only its hub, which stands for all other bridges.
    if hub and hub.id in pending:
        pending.update(hub.member_ids)
    first = next(iter(responses.values()))
    is_saved = all(response.get("saved", bool, True) for response in responses.values())
    return Fields(first.raw | {"saved": is_saved, "pending": sorted(pending.difference(responses))})
