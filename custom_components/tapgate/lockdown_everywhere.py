"""Begins and ends the lockdown of all bridges, for the `tapgate.lockdown` action and the panel.

A site is locked down through its hub, which also reaches the members that have not been added, and
those that come back later. Any bridge that the hub does not reach is asked directly.
"""

import asyncio
from collections.abc import Mapping

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from .client.bridge import BridgeClient, root_topic
from .client.site_messages import SiteLockdownResult
from .const import DOMAIN
from .lockdown import (
    LockdownProblem,
    Unconfirmed,
    async_in_parallel,
    async_request_lockdown,
    async_set_on_bridge,
    unconfirmed_from_error,
)
from .site import HUB_PATIENCE_SECONDS, added_bridges_of_site, hub_topic
from .targets import loaded_bridges

_REVERSED_CODES = ("cancelled", "lockdown")
"""The hub's errors for a change that someone else has reversed already."""


def any_bridge_may_have_doors(hass: HomeAssistant) -> bool:
    """Return False only if every bridge, and every member of a hub, is known to have no door."""
    if _unloaded_bridges(hass):
        return True
    return any(bridge.may_have_doors or bridge.member_ids for bridge in loaded_bridges(hass))


async def async_set_everywhere(hass: HomeAssistant, *, on: bool) -> list[Unconfirmed]:
    """Begin or end the lockdown of every bridge that the user has not disabled, and of its site."""
    bridges = loaded_bridges(hass)
    sites = {hub: added_bridges_of_site(hass, hub) for hub in bridges if hub.member_ids}
    in_sites = {bridge for site in sites.values() for bridge in site.values()}
    changes = [_SiteChange(hub, site, on=on).async_run() for hub, site in sites.items()]
    changes += [_async_set_directly(bridge, on=on) for bridge in bridges if bridge not in in_sites]
    return [*_unloaded_bridges(hass), *_missing_hubs(hass), *await async_in_parallel(changes)]


class _SiteChange:
    """Begins or ends the lockdown of one site, once."""

    def __init__(self, hub: BridgeClient, added: Mapping[str, BridgeClient], *, on: bool) -> None:
        """`added` has the site's bridges that Home Assistant has, by their ids, with the hub."""
        self._hub = hub
        self._added = added
        self._on = on
        self._direct: dict[str, asyncio.Task[list[Unconfirmed]]] = {}
        """The requests that have gone straight to a bridge, by its id."""

    async def async_run(self) -> list[Unconfirmed]:
        if self._on:
            timer = asyncio.get_running_loop().call_later(
                HUB_PATIENCE_SECONDS, self._ask_those_not_locked_down
            )
        else:
            # This also ends a bridge's own lockdown. It must not wait for the hub, or it could
            # undo a lockdown that begins meanwhile.
            timer = None
            self._ask_directly(*self._added)
        try:
            response = await async_request_lockdown(self._hub, "site/lockdown", on=self._on)
        except HomeAssistantError as error:
            return await self._async_finish_without_hub(error)
        finally:
            if timer:
                timer.cancel()
        return await self._async_finish(SiteLockdownResult.from_fields(response))

    def _ask_those_not_locked_down(self) -> None:
        for bridge_id, bridge in self._added.items():
            if not all(state.bridge_lockdown for state in bridge.door_states.values()):
                self._ask_directly(bridge_id)

    def _ask_directly(self, *bridge_ids: str) -> None:
        for bridge_id in bridge_ids:
            if bridge_id in self._added and bridge_id not in self._direct:
                change = _async_set_directly(self._added[bridge_id], on=self._on)
                self._direct[bridge_id] = asyncio.create_task(change)

    async def _async_finish_without_hub(self, error: HomeAssistantError) -> list[Unconfirmed]:
        if (error.translation_placeholders or {}).get("code") in _REVERSED_CODES:
            await async_in_parallel(self._direct.values())
            return [unconfirmed_from_error(self._hub.name, error)]
        self._ask_directly(*self._added)
        unconfirmed = await async_in_parallel(self._direct.values())
        if not self._on and self._hub.is_site_locked_down:
            unconfirmed.append(unconfirmed_from_error(self._hub.name, error))
        for member_id in self._hub.member_ids:
            if member_id not in self._added:
                unconfirmed.append(Unconfirmed(self._name(member_id), LockdownProblem.NO_HUB))
        return list(dict.fromkeys(unconfirmed))

    async def _async_finish(self, result: SiteLockdownResult) -> list[Unconfirmed]:
        """For each bridge, its own answer counts first, then the hub's, then a failed request."""
        self._ask_directly(*(each for each in self._added if each not in result.confirmed))
        unconfirmed = []
        for bridge_id in dict.fromkeys((*result.confirmed, *result.pending, *self._added)):
            direct = await self._direct[bridge_id] if bridge_id in self._direct else None
            if direct is not None and not any(each.is_failed_request for each in direct):
                unconfirmed += direct
            elif self._may_have_doors(bridge_id):
                unconfirmed += self._problems_in(result, bridge_id, otherwise=direct or [])
        return unconfirmed

    def _problems_in(
        self, result: SiteLockdownResult, bridge_id: str, otherwise: list[Unconfirmed]
    ) -> list[Unconfirmed]:
        """Return what the hub says of a bridge, or `otherwise` if the hub does not know it."""
        name = self._name(bridge_id)
        if bridge_id in result.pending:
            return [Unconfirmed(name, LockdownProblem.PENDING)]
        if bridge_id not in result.confirmed:
            return otherwise
        if not self._on and bridge_id in result.locked_down:
            return otherwise or [Unconfirmed(name, LockdownProblem.OWN_LOCKDOWN)]
        unconfirmed = [
            Unconfirmed(f"{self._door_name(bridge_id, door)} ({name})", LockdownProblem.OUTPUT)
            for door in result.unreachable_doors_of(
                None if bridge_id == self._hub.id else bridge_id
            )
        ]
        if bridge_id in result.not_saved:
            unconfirmed.append(Unconfirmed(name, LockdownProblem.NOT_SAVED))
        return unconfirmed

    def _name(self, bridge_id: str) -> str:
        known = self._added.get(bridge_id) or self._hub.member_states.get(bridge_id)
        return known.name if known else bridge_id

    def _door_name(self, bridge_id: str, door: str) -> str:
        if member := self._hub.member_states.get(bridge_id):
            return member.doors.get(door, door)
        return self._hub.door_name(door)

    def _may_have_doors(self, bridge_id: str) -> bool:
        """A member that has not been added counts, because its hub may not know its doors yet."""
        return bridge_id not in self._added or self._added[bridge_id].may_have_doors


async def _async_set_directly(bridge: BridgeClient, *, on: bool) -> list[Unconfirmed]:
    unconfirmed = await async_set_on_bridge(bridge, on=on)
    # A bridge without doors is included in case it gets one. Its failure leaves no door unlocked,
    # so it is not reported.
    return unconfirmed if bridge.may_have_doors else []


def _unloaded_bridges(hass: HomeAssistant) -> list[Unconfirmed]:
    """Return the bridges that are enabled but not set up, and so cannot be sent a request."""
    enabled = hass.config_entries.async_entries(
        DOMAIN, include_ignore=False, include_disabled=False
    )
    loaded = hass.config_entries.async_loaded_entries(DOMAIN)
    return [
        Unconfirmed(entry.title, LockdownProblem.OFFLINE)
        for entry in enabled
        if entry not in loaded
    ]


def _missing_hubs(hass: HomeAssistant) -> list[Unconfirmed]:
    """Return the hubs that have not been added, although a member has."""
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    added_topics = {root_topic(entry.data) for entry in entries}
    hub_ids = {
        bridge.hub_id
        for bridge in loaded_bridges(hass)
        if bridge.hub_id and hub_topic(bridge) not in added_topics
    }
    return [Unconfirmed(hub_id, LockdownProblem.HUB_NOT_ADDED) for hub_id in sorted(hub_ids)]
