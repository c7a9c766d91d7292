"""One bridge: what its topics say now, and the signals by which the rest hears of changes."""

import contextlib
from collections.abc import Callable, Mapping
from enum import StrEnum, auto
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_connect, async_dispatcher_send

from ..const import CONF_BASE_TOPIC, CONF_BRIDGE_ID, DOMAIN, LOCKDOWN, LOGGER, SIGNAL_ANY
from ..devices import Devices, door_part, room_part
from ..issues import OUTPUT_LIT_BY_READER, UNKNOWN_API, Issues
from .clock import Clock
from .door_messages import DoorState
from .fields import Fields
from .messages import API, BridgeInfo, JournalState, ReaderState, UnknownApiError
from .requests import PING, NoResponseError, Requests
from .room_messages import RoomState
from .signing import Secret

type TapgateConfigEntry = ConfigEntry[Bridge]


class Signal(StrEnum):
    INFO = auto()
    """The readers, or the journal's id, may have changed."""
    ONLINE = auto()
    """The bridge has come, come again, or gone."""
    STATE = auto()
    """Of one reader, door or room, or of the bridge itself."""
    EVENT = auto()
    """An event has arrived. It comes with whether it was on a live topic."""
    CARD = auto()
    """A new, live event on one reader. It comes with its context."""
    BALANCE = auto()
    """One reader has seen a balance. It comes with wallet, UID, minor units and context."""
    DOOR = auto()
    """A new, live event at one door. It comes with its type, its news and its context."""
    ROOM = auto()
    """A new, live event in one room. It comes with its type and its news."""
    GAP = auto()
    """There may be events that have not arrived."""


class Bridge:
    def __init__(self, hass: HomeAssistant, entry: TapgateConfigEntry) -> None:
        self.entry = entry
        self.id: str = entry.data[CONF_BRIDGE_ID]
        self.info: BridgeInfo | None = None
        self.is_info_confirmed = False
        """If not, it may be an old one: good for showing things, but not for removing any."""
        self.journal: JournalState | None = None
        self.readers: dict[str, ReaderState] = {}
        self.doors: dict[str, DoorState] = {}
        self.rooms: dict[str, RoomState] = {}
        self.has_broker = False
        self.is_online = False
        self.devices = Devices(hass, entry)
        self.issues = Issues(hass, entry)
        self.root = f"{entry.data[CONF_BASE_TOPIC]}/{self.id}"
        self.secret = Secret.within(entry.data)
        self.requests = Requests(hass, self.root, self.secret, self.issues)
        self.clock = Clock(hass, self.requests)
        self._hass = hass
        self._is_expected = False
        self._was_lost = False

    @callback
    def async_close(self) -> None:
        self.issues.async_clear()
        self.is_online = False
        async_dispatcher_send(self._hass, SIGNAL_ANY, self)
        self.requests.async_give_up()

    @callback
    def async_listen(
        self, signal: Signal, listener: Callable[..., None], part: str | None = None
    ) -> CALLBACK_TYPE:
        """A `part` is a reader, a door or a room, as `Devices` names it."""
        return async_dispatcher_connect(self._hass, self._name(signal, part), listener)

    @callback
    def async_send(self, signal: Signal, *values: Any, part: str | None = None) -> None:
        async_dispatcher_send(self._hass, self._name(signal, part), *values)

    @property
    def name(self) -> str:
        return self.info.name if self.info else self.id

    @property
    def may_have_doors(self) -> bool:
        return self.info is None or bool(self.info.doors)

    @property
    def should_answer(self) -> bool:
        return self._is_expected and self.info is not None

    @callback
    def async_expect(self, is_there: bool) -> None:
        self._is_expected = is_there
        self._set_online(self.should_answer)
        self.async_send(Signal.GAP)

    @callback
    def async_note_answering(self, is_answering: bool) -> None:
        """A broker that was down when the bridge died still has `online` for it."""
        self._set_online(is_answering and self.should_answer)

    async def async_command(self, verb: str, reader: str, **arguments: object) -> None:
        await self.async_ask(verb, {"reader": reader, **arguments})

    async def async_ask(
        self,
        verb: str,
        arguments: Mapping[str, object],
        request_id: str | None = None,
        slack: float = 0,
    ) -> Fields:
        if not self.is_online:
            raise _offline()
        return await self.requests.async_call(verb, arguments, request_id, slack)

    async def async_set_mode(self, door: str, mode: str) -> Fields:
        """A lockdown counts however late it arrives."""
        ask = self.async_ask if mode == LOCKDOWN else self.async_ask_promptly
        return await ask("door/mode", {"door": door, "mode": mode})

    async def async_ask_promptly(
        self, verb: str, arguments: Mapping[str, object], request_id: str | None = None
    ) -> Fields:
        """One that is held up expires, or it would open a door, or take a card, for a stranger."""
        async with self.requests.turn_of(request_id) if request_id else contextlib.nullcontext():
            try:
                pong = await self.async_ask(PING, {})
            except NoResponseError as error:
                raise _offline() from error
            expires = self.requests.expiry(pong.time("time"))
            return await self.async_ask(verb, {**arguments, "expires": expires}, request_id)

    def _name(self, signal: Signal, part: str | None) -> str:
        return f"{DOMAIN}/{self.entry.entry_id}/{signal}/{part or ''}"

    def _set_online(self, is_online: bool) -> None:
        if is_online == self.is_online:
            return
        self.is_online = is_online
        if not is_online:
            self._was_lost = True
            # With a secret, a ping that is under way may be about to find the bridge again.
            self.requests.async_give_up(spare=PING if self.secret else None)
        if self._was_lost:
            LOGGER.info("Bridge %s is %s", self.id, "back" if is_online else "unavailable")
        self.async_send(Signal.ONLINE)
        async_dispatcher_send(self._hass, SIGNAL_ANY, self)

    @callback
    def async_take_state(
        self, levels: list[str], fields: Fields | None, *, is_confirmed: bool = True
    ) -> None:
        """What a retained topic holds, or None if it has been cleared."""
        match levels:
            case ["info"]:
                self._take_info(fields, is_confirmed)
            case ["journal", "state"] if fields:
                self.journal = JournalState.of(fields)
                self.async_send(Signal.STATE)
            case ["reader", reader, "state"]:
                _keep(self.readers, reader, ReaderState.of(fields) if fields else None)
                self.async_send(Signal.STATE, part=reader)
            case ["door", door, "state"]:
                _keep(self.doors, door, DoorState.of(fields) if fields else None)
                self.async_send(Signal.STATE, part=door_part(door))
                async_dispatcher_send(self._hass, SIGNAL_ANY, self)
            case ["room", room, "state"]:
                _keep(self.rooms, room, RoomState.of(fields) if fields else None)
                self.async_send(Signal.STATE, part=room_part(room))

    def _take_info(self, fields: Fields | None, is_confirmed: bool) -> None:
        try:
            self.info = BridgeInfo.of(fields, self.id) if fields else None
        except UnknownApiError as error:
            self.info = None
            self.issues.async_raise(UNKNOWN_API, api=str(error.api), known=str(API))
        self.is_info_confirmed = is_confirmed and self.info is not None
        if self.info:
            self.issues.async_clear(UNKNOWN_API)
            self._warn_of_outputs(self.info)
            self.devices.async_follow(self.info, may_remove=is_confirmed)
            self.async_send(Signal.INFO)
            async_dispatcher_send(self._hass, SIGNAL_ANY, self)

    def _warn_of_outputs(self, info: BridgeInfo) -> None:
        doors = [door.name for door in info.doors.values() if OUTPUT_LIT_BY_READER in door.warnings]
        if doors:
            self.issues.async_raise(OUTPUT_LIT_BY_READER, doors=", ".join(doors))
        else:
            self.issues.async_clear(OUTPUT_LIT_BY_READER)


def _keep[T](states: dict[str, T], name: str, state: T | None) -> None:
    if state:
        states[name] = state
    else:
        states.pop(name, None)


def _offline() -> HomeAssistantError:
    return HomeAssistantError(translation_domain=DOMAIN, translation_key="bridge_offline")
