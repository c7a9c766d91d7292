"""Begins and ends the lockdown of one door or one bridge. `lockdown_everywhere` covers them all.

Requests go out in parallel, so that a bridge that hangs delays no other. A failed request does not
raise. The caller gets a list of the bridges and doors that did not confirm, which is empty if all
is well.
"""

import asyncio
from collections.abc import Awaitable, Iterable
from dataclasses import dataclass
from enum import StrEnum, auto

from homeassistant.exceptions import HomeAssistantError

from .client.bridge import BridgeClient
from .client.door_messages import DoorState
from .client.fields import Fields
from .const import LOCKDOWN

_SAVE_POLL_ATTEMPTS = 3
_SAVE_POLL_INTERVAL_SECONDS = 0.3


class LockdownProblem(StrEnum):
    """Why a change is unconfirmed. The panel and the translations use these values."""

    OFFLINE = auto()
    NO_RESPONSE = auto()
    REFUSED = auto()
    NOT_SAVED = auto()
    """The change has been made, but a restart of the bridge would undo it."""
    OUTPUT = auto()
    """The door admits no card, but its relay cannot be reached, so it may be unlocked."""
    PENDING = auto()
    """A member of a site has not confirmed the change to its hub, and takes it up later."""
    NO_HUB = auto()
    """A member has not been added to Home Assistant, and its hub has not confirmed the change."""
    HUB_NOT_ADDED = auto()
    OWN_LOCKDOWN = auto()
    """A member that has not been added has a lockdown of its own, which its hub cannot end."""


@dataclass(frozen=True, slots=True)
class Unconfirmed:
    """A bridge or a door that may not be in the requested state.

    The field names are a format: the panel and the translations get them through `asdict`.
    """

    name: str
    problem: LockdownProblem
    message: str = ""

    @property
    def is_failed_request(self) -> bool:
        return self.problem in (
            LockdownProblem.OFFLINE,
            LockdownProblem.NO_RESPONSE,
            LockdownProblem.REFUSED,
        )


_PROBLEM_BY_TRANSLATION_KEY = {
    "bridge_offline": LockdownProblem.OFFLINE,
    "no_response": LockdownProblem.NO_RESPONSE,
}


async def async_in_parallel(changes: Iterable[Awaitable[list[Unconfirmed]]]) -> list[Unconfirmed]:
    """Run several of this module's changes at once, and join their results."""
    unconfirmed = []
    for result in await asyncio.gather(*changes):
        unconfirmed.extend(result)
    return unconfirmed


async def async_request_lockdown(bridge: BridgeClient, verb: str, *, on: bool) -> Fields:
    """A lockdown should take effect however late it arrives, but a delayed end must expire."""
    send = bridge.async_request if on else bridge.async_request_with_expiry
    return await send(verb, {"on": on})


async def async_set_on_bridge(bridge: BridgeClient, *, on: bool) -> list[Unconfirmed]:
    """Begin or end the lockdown of all doors of one bridge."""
    try:
        response = await async_request_lockdown(bridge, "bridge/lockdown", on=on)
    except HomeAssistantError as error:
        placeholders = error.translation_placeholders or {}
        if bridge.info and placeholders.get("code") == "unknown_verb":
            # This bridge is older than `bridge/lockdown`, so go door by door.
            return await async_in_parallel(
                async_set_on_door(bridge, door, on=on) for door in bridge.info.doors
            )
        return [unconfirmed_from_error(bridge.name, error)]

    unconfirmed = []
    door_states = response.by_id("doors", lambda fields, _door: DoorState.from_fields(fields))
    for door, state in door_states.items():
        if on and state.is_output_unreachable:
            unconfirmed.append(Unconfirmed(_door_name(bridge, door), LockdownProblem.OUTPUT))
    is_saved = response.get("saved", bool) or await _async_poll_until_saved(bridge)
    if not is_saved:
        unconfirmed.append(Unconfirmed(bridge.name, LockdownProblem.NOT_SAVED))
    return unconfirmed


async def async_set_on_door(bridge: BridgeClient, door: str, *, on: bool) -> list[Unconfirmed]:
    """Give one door a lockdown of its own, or take it out of whichever lockdown it is in."""
    name = _door_name(bridge, door)
    state = bridge.door_states.get(door)
    if on:
        mode = LOCKDOWN
    elif state and state.mode != LOCKDOWN and bridge.is_online:
        return []  # The door is known to be in no lockdown.
    elif state and state.own_mode == "open":
        mode = "open"
    else:
        mode = "normal"
    try:
        response = await bridge.async_set_door_mode(door, mode)
    except HomeAssistantError as error:
        return [unconfirmed_from_error(name, error)]

    unconfirmed = []
    if on and DoorState.from_fields(response).is_output_unreachable:
        unconfirmed.append(Unconfirmed(name, LockdownProblem.OUTPUT))
    if not response.get("saved", bool, True):
        unconfirmed.append(Unconfirmed(name, LockdownProblem.NOT_SAVED))
    return unconfirmed


async def _async_poll_until_saved(bridge: BridgeClient) -> bool:
    """Give a slow disk a moment, as the bridge responds without waiting long for its save."""
    for _ in range(_SAVE_POLL_ATTEMPTS):
        await asyncio.sleep(_SAVE_POLL_INTERVAL_SECONDS)
        try:
            status = await bridge.async_request("bridge/status", {})
        except HomeAssistantError:
            return False
        if status.section("lockdown").get("saved", bool):
            return True
    return False


def unconfirmed_from_error(name: str, error: HomeAssistantError) -> Unconfirmed:
    problem = _PROBLEM_BY_TRANSLATION_KEY.get(error.translation_key or "", LockdownProblem.REFUSED)
    placeholders = error.translation_placeholders or {}
    return Unconfirmed(name, problem, placeholders.get("message") or str(error))


def _door_name(bridge: BridgeClient, door: str) -> str:
    return f"{bridge.door_name(door)} ({bridge.name})"
