"""Begins and ends lockdowns on all bridges at once, and finds out what did not confirm."""

import asyncio
from collections.abc import Awaitable, Iterable
from dataclasses import dataclass
from enum import StrEnum, auto

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from .actions.targets import bridges_of
from .client.bridge import Bridge
from .client.door_messages import DoorState
from .const import DOMAIN, LOCKDOWN

_SAVE_CHECKS = 3
_SAVE_CHECK_SECONDS = 0.3


class Problem(StrEnum):
    OFFLINE = auto()
    NO_RESPONSE = auto()
    REFUSED = auto()
    NOT_SAVED = auto()
    OUTPUT = auto()


@dataclass(frozen=True, slots=True)
class Unconfirmed:
    """A bridge or a door that may not be as it was asked to be."""

    name: str
    problem: Problem
    message: str = ""


_PROBLEM_OF_ERROR = {"bridge_offline": Problem.OFFLINE, "no_response": Problem.NO_RESPONSE}


def is_without_doors(hass: HomeAssistant) -> bool:
    """Whether every bridge is known to have no door."""
    return not (_not_loaded(hass) or any(bridge.may_have_doors for bridge in bridges_of(hass)))


def _not_loaded(hass: HomeAssistant) -> list[Unconfirmed]:
    entries = hass.config_entries.async_entries(
        DOMAIN, include_ignore=False, include_disabled=False
    )
    loaded = hass.config_entries.async_loaded_entries(DOMAIN)
    return [Unconfirmed(entry.title, Problem.OFFLINE) for entry in entries if entry not in loaded]


async def async_set_everywhere(hass: HomeAssistant, *, on: bool) -> list[Unconfirmed]:
    """Ask every bridge that the user has not disabled."""
    not_loaded, bridges = _not_loaded(hass), bridges_of(hass)
    answers = await asyncio.gather(*(async_set_on_bridge(bridge, on=on) for bridge in bridges))
    # A bridge without doors is asked in case it gets one, but its silence leaves no door unlocked.
    return not_loaded + [
        each
        for bridge, unconfirmed in zip(bridges, answers, strict=True)
        for each in unconfirmed
        if bridge.may_have_doors
    ]


async def async_in_parallel(orders: Iterable[Awaitable[list[Unconfirmed]]]) -> list[Unconfirmed]:
    return [each for found in await asyncio.gather(*orders) for each in found]


async def async_set_on_bridge(bridge: Bridge, *, on: bool) -> list[Unconfirmed]:
    """A bridge from before `bridge/lockdown` is asked door by door."""
    # A lockdown counts however late it arrives, but its end expires on the way.
    ask = bridge.async_ask if on else bridge.async_ask_promptly
    try:
        answer = await ask("bridge/lockdown", {"on": on})
    except HomeAssistantError as error:
        if bridge.info and (error.translation_placeholders or {}).get("code") == "unknown_verb":
            return await async_in_parallel(
                async_set_on_door(bridge, door, on=on) for door in bridge.info.doors
            )
        return [_failed(bridge.name, error)]
    states = answer.entries("doors", lambda fields, _: DoorState.of(fields))
    unconfirmed = [
        Unconfirmed(_door_name(bridge, door), Problem.OUTPUT)
        for door, state in states.items()
        if on and state.problem == "output"
    ]
    if not (answer.get("saved", bool) or await _async_is_saved_soon(bridge)):
        unconfirmed.append(Unconfirmed(bridge.name, Problem.NOT_SAVED))
    return unconfirmed


async def async_set_on_door(bridge: Bridge, door: str, *, on: bool) -> list[Unconfirmed]:
    """Give one door a lockdown of its own, or take it out of whichever lockdown it is in."""
    name, state = _door_name(bridge, door), bridge.doors.get(door)
    if on:
        mode = LOCKDOWN
    elif state and state.mode != LOCKDOWN and bridge.is_online:
        return []
    else:
        mode = "open" if state and state.own_mode == "open" else "normal"
    try:
        answer = await bridge.async_set_mode(door, mode)
    except HomeAssistantError as error:
        return [_failed(name, error)]
    unconfirmed = []
    if on and DoorState.of(answer).problem == "output":
        unconfirmed.append(Unconfirmed(name, Problem.OUTPUT))
    if not answer.get("saved", bool, True):
        unconfirmed.append(Unconfirmed(name, Problem.NOT_SAVED))
    return unconfirmed


async def _async_is_saved_soon(bridge: Bridge) -> bool:
    """The bridge answers without waiting long for its disk, so a slow disk needs another look."""
    for _ in range(_SAVE_CHECKS):
        await asyncio.sleep(_SAVE_CHECK_SECONDS)
        try:
            status = await bridge.async_ask("bridge/status", {})
        except HomeAssistantError:
            return False
        if status.section("lockdown").get("saved", bool):
            return True
    return False


def _failed(name: str, error: HomeAssistantError) -> Unconfirmed:
    problem = _PROBLEM_OF_ERROR.get(error.translation_key or "", Problem.REFUSED)
    said = (error.translation_placeholders or {}).get("message")
    return Unconfirmed(name, problem, said or str(error))


def _door_name(bridge: Bridge, door: str) -> str:
    known = bridge.info.doors.get(door) if bridge.info else None
    return f"{known.name if known else door} ({bridge.name})"
