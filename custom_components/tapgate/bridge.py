"""One bridge: what its topics say now, and the signals by which the rest hears of changes."""

import contextlib
from collections.abc import Callable, Mapping
from enum import StrEnum, auto
from typing import Any

from homeassistant.components import mqtt
from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.dispatcher import async_dispatcher_connect, async_dispatcher_send

from .clock import Clock
from .const import CONF_BASE_TOPIC, CONF_BRIDGE_ID, DOMAIN, LOCKDOWN, LOGGER, SIGNAL_ANY
from .devices import Devices, door_part, room_part
from .door_messages import DoorState
from .fields import Fields, MalformedError
from .messages import API, BridgeEvent, BridgeInfo, JournalState, ReaderState, UnknownApiError
from .requests import NoResponseError, Requests
from .room_messages import RoomState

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
        self.journal: JournalState | None = None
        self.readers: dict[str, ReaderState] = {}
        self.doors: dict[str, DoorState] = {}
        self.rooms: dict[str, RoomState] = {}
        self.has_broker = False
        self.is_online = False
        self.devices = Devices(hass, entry)
        self._hass = hass
        self._root = f"{entry.data[CONF_BASE_TOPIC]}/{self.id}"
        self.requests = Requests(hass, self._root)
        self.clock = Clock(hass, self.requests)
        self._says_online = False
        self._was_lost = False
        self._has_warned = False
        self._issue_id = f"unknown_api_{entry.entry_id}"

    async def async_start(self) -> None:
        hass, on_unload = self._hass, self.entry.async_on_unload
        self._broker_changed(mqtt.is_connected(hass))
        on_unload(mqtt.async_subscribe_connection_status(hass, self._broker_changed))
        # With one subscription, messages keep their order, and whoever has heard `online` will
        # hear the response to a request.
        on_unload(await mqtt.async_subscribe(hass, f"{self._root}/#", self._receive, 1, None))
        on_unload(self.requests.async_give_up)
        on_unload(self._tell_of_unloading)
        on_unload(lambda: ir.async_delete_issue(hass, DOMAIN, self._issue_id))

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
    def should_answer(self) -> bool:
        return self._says_online and self.info is not None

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

    async def async_set_mode(self, door: str, mode: str) -> None:
        """A lockdown counts however late it arrives."""
        ask = self.async_ask if mode == LOCKDOWN else self.async_ask_promptly
        if not (await ask("door/mode", {"door": door, "mode": mode})).get("saved", bool, True):
            raise HomeAssistantError(translation_domain=DOMAIN, translation_key="mode_not_saved")

    async def async_ask_promptly(
        self, verb: str, arguments: Mapping[str, object], request_id: str | None = None
    ) -> Fields:
        """One that is held up expires, or it would open a door, or take a card, for a stranger."""
        async with self.requests.turn_of(request_id) if request_id else contextlib.nullcontext():
            try:
                pong = await self.async_ask("bridge/ping", {})
            except NoResponseError as error:
                raise _offline() from error
            expires = self.requests.expiry(pong.time("time"))
            return await self.async_ask(verb, {**arguments, "expires": expires}, request_id)

    def _tell_of_unloading(self) -> None:
        self.is_online = False
        async_dispatcher_send(self._hass, SIGNAL_ANY, self)

    def _name(self, signal: Signal, part: str | None) -> str:
        return f"{DOMAIN}/{self.entry.entry_id}/{signal}/{part or ''}"

    def _set_online(self, is_online: bool) -> None:
        if is_online == self.is_online:
            return
        self.is_online = is_online
        if not is_online:
            self._was_lost = True
            self.requests.async_give_up()
        if self._was_lost:
            LOGGER.info("Bridge %s is %s", self.id, "back" if is_online else "unavailable")
        self.async_send(Signal.ONLINE)
        async_dispatcher_send(self._hass, SIGNAL_ANY, self)

    @callback
    def _broker_changed(self, is_connected: bool) -> None:
        self.has_broker = is_connected
        if not is_connected:
            self._says_online = False
            self._set_online(False)
        self.async_send(Signal.STATE)

    @callback
    def _receive(self, message: mqtt.ReceiveMessage) -> None:
        try:
            self._route(message.topic[len(self._root) + 1 :].split("/"), message)
        except MalformedError as error:
            log = LOGGER.debug if self._has_warned else LOGGER.warning
            log("Ignored a malformed message on %s: %s", message.topic, error)
            self._has_warned = True

    def _route(self, levels: list[str], message: mqtt.ReceiveMessage) -> None:
        payload = message.payload
        match levels:
            case ["status"] if payload in (b"online", b"offline", b""):
                self._says_online = payload == b"online"
                self._greet()
            case ["info"]:
                self._take_info(Fields.parse(payload) if payload else None)
            case ["journal", "state"] if payload:
                self.journal = JournalState.of(Fields.parse(payload))
                self.async_send(Signal.STATE)
            case ["reader", reader, "state"]:
                _keep(
                    self.readers, reader, ReaderState.of(Fields.parse(payload)) if payload else None
                )
                self.async_send(Signal.STATE, part=reader)
            case ["door", door, "state"]:
                _keep(self.doors, door, DoorState.of(Fields.parse(payload)) if payload else None)
                self.async_send(Signal.STATE, part=door_part(door))
                async_dispatcher_send(self._hass, SIGNAL_ANY, self)
            case ["room", room, "state"]:
                _keep(self.rooms, room, RoomState.of(Fields.parse(payload)) if payload else None)
                self.async_send(Signal.STATE, part=room_part(room))
            case ["event" | "backlog" as channel, kind, source] if not message.retain:
                self._take_event(Fields.parse(payload), kind, source, is_live=channel == "event")
            case ["response", *verb] if not message.retain:
                self.requests.async_respond("/".join(verb), Fields.parse(payload))

    def _take_event(self, fields: Fields, kind: str, source: str, *, is_live: bool) -> None:
        event = BridgeEvent.of(fields)
        if (kind, source) != (event.type, event.source or source):
            raise MalformedError("the event does not belong on this topic")
        self.async_note_answering(True)
        self.async_send(Signal.EVENT, event, is_live)
        async_dispatcher_send(self._hass, SIGNAL_ANY, self, fields.raw)

    def _greet(self) -> None:
        self._set_online(self.should_answer)
        self.async_send(Signal.GAP)

    def _take_info(self, fields: Fields | None) -> None:
        try:
            self.info = BridgeInfo.of(fields, self.id) if fields else None
        except UnknownApiError as error:
            self.info = None
            self._raise_issue(error.api)
        if self.info:
            ir.async_delete_issue(self._hass, DOMAIN, self._issue_id)
            self.devices.async_follow(self.info)
            self.async_send(Signal.INFO)
            async_dispatcher_send(self._hass, SIGNAL_ANY, self)
        self._greet()

    def _raise_issue(self, api: int) -> None:
        ir.async_create_issue(
            self._hass,
            DOMAIN,
            self._issue_id,
            is_fixable=False,
            severity=ir.IssueSeverity.ERROR,
            translation_key="unknown_api",
            translation_placeholders={"bridge": self.id, "api": str(api), "known": str(API)},
        )


def _keep[T](states: dict[str, T], name: str, state: T | None) -> None:
    if state:
        states[name] = state
    else:
        states.pop(name, None)


def _offline() -> HomeAssistantError:
    return HomeAssistantError(translation_domain=DOMAIN, translation_key="bridge_offline")
