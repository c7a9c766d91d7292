"""The integration's view of one bridge: its current state, and the way to send it requests.

A `Subscriber` feeds `BridgeClient` with what arrives on the bridge's topics. The client keeps the
latest of it, and notifies entities and other listeners with a `Signal`.

The bridge counts as online when all of these hold:

- It is present: its `status` is `online` or, if it has a secret, it has answered the last ping.
- Its `info` has arrived and is understood.
- It has not stopped responding since.
"""

import contextlib
import logging
from collections.abc import Callable, Mapping
from enum import StrEnum, auto
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_connect, async_dispatcher_send

from ..const import CONF_BASE_TOPIC, CONF_BRIDGE_ID, DOMAIN, LOCKDOWN, SIGNAL_BRIDGE_CHANGED
from ..devices import BridgeDevices, door_part, room_part
from ..issues import OUTPUT_LIT_BY_READER, SITE_PROBLEM, UNKNOWN_API, RepairIssues
from .clock import BridgeClock
from .door_messages import DoorState
from .fields import Fields
from .messages import API_VERSION, BridgeInfo, JournalState, ReaderState, UnknownApiError
from .requests import PING, NoResponseError, RequestSender
from .room_messages import RoomState
from .site_messages import MemberState, parse_members

_LOGGER = logging.getLogger(__name__)

type TapgateConfigEntry = ConfigEntry[BridgeClient]


class Signal(StrEnum):
    """What a listener can be notified of, and the arguments that its callback gets."""

    INFO = auto()
    """A new `info` has arrived, so readers, doors, rooms or the journal may have changed."""
    ONLINE = auto()
    """The bridge has come online or gone offline."""
    STATE = auto()
    """The state of one part has changed or, without a part, that of the bridge itself."""
    EVENT = auto()
    """An event has arrived, perhaps not for the first time. Arguments: event, is_live."""
    CARD = auto()
    """A new, live event on one reader. Arguments: event type, card, context."""
    BALANCE = auto()
    """One reader has read a balance. Arguments: wallet id, UID, minor units, context."""
    DOOR = auto()
    """A new, live event at one door. Arguments: event type, `DoorEventData`, context."""
    ROOM = auto()
    """A new, live event in one room. Arguments: event type, `RoomEventData`."""
    GAP = auto()
    """The journal may hold events that have not arrived."""


def root_topic(entry_data: Mapping[str, Any]) -> str:
    """Return the prefix of all of a bridge's topics, such as `tapgate/school`."""
    return f"{entry_data[CONF_BASE_TOPIC]}/{entry_data[CONF_BRIDGE_ID]}"


def bridge_offline_error() -> HomeAssistantError:
    return HomeAssistantError(translation_domain=DOMAIN, translation_key="bridge_offline")


class BridgeClient:
    """Holds one bridge's latest state, notifies listeners of changes, and sends requests."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: TapgateConfigEntry,
        devices: BridgeDevices,
        issues: RepairIssues,
        requests: RequestSender,
        clock: BridgeClock,
    ) -> None:
        self.entry = entry
        self.devices = devices
        self.issues = issues
        self.requests = requests
        self.clock = clock
        self.id: str = entry.data[CONF_BRIDGE_ID]
        self.root_topic = root_topic(entry.data)
        self.info: BridgeInfo | None = None
        self.is_info_confirmed = False
        """False while a signed `info` is not yet known to be from the bridge's current run.

        Such an `info` may be a replay. It may add devices and entities, but remove none.
        """
        self.journal_state: JournalState | None = None
        self.reader_states: dict[str, ReaderState] = {}
        self.door_states: dict[str, DoorState] = {}
        self.room_states: dict[str, RoomState] = {}
        self.member_states: dict[str, MemberState] = {}
        """At a hub, the state of each member. A member has only its own."""
        self.is_site_locked_down = False
        self.is_broker_connected = False
        self.is_online = False
        self._hass = hass
        self._is_present = False
        self._has_gone_offline = False

    @property
    def name(self) -> str:
        return self.info.name if self.info else self.id

    @property
    def hub_id(self) -> str | None:
        """The id of the hub whose roster this bridge copies, if it is a member of a site."""
        hub = self.info.hub if self.info else None
        return None if hub == self.id else hub

    @property
    def member_ids(self) -> tuple[str, ...]:
        """The ids of this bridge's members, if it is the hub of a site."""
        return self.info.members if self.info else ()

    @property
    def may_have_doors(self) -> bool:
        """False only if the bridge's `info` is known and lists no door."""
        return self.info is None or bool(self.info.doors)

    @property
    def is_expected_to_respond(self) -> bool:
        """Whether the bridge is present and its `info` is known, so a request is worth sending."""
        return self._is_present and self.info is not None

    def door_name(self, door: str) -> str:
        door_info = self.info.doors.get(door) if self.info else None
        return door_info.name if door_info else door

    @callback
    def async_close(self) -> None:
        """Go offline for good, because the config entry is being unloaded."""
        self.issues.async_clear_all()
        self.is_online = False
        async_dispatcher_send(self._hass, SIGNAL_BRIDGE_CHANGED, self)
        self.requests.async_fail_pending()

    # Listeners

    @callback
    def async_listen(
        self, signal: Signal, listener: Callable[..., None], part: str | None = None
    ) -> CALLBACK_TYPE:
        """Add a listener, and return a function that removes it.

        A `part` is a reader, a door or a room, as `devices.py` names them.
        """
        return async_dispatcher_connect(self._hass, self._signal_name(signal, part), listener)

    @callback
    def async_notify(self, signal: Signal, *arguments: Any, part: str | None = None) -> None:
        async_dispatcher_send(self._hass, self._signal_name(signal, part), *arguments)

    def _signal_name(self, signal: Signal, part: str | None) -> str:
        return f"{DOMAIN}/{self.entry.entry_id}/{signal}/{part or ''}"

    # Requests

    async def async_request(
        self,
        verb: str,
        arguments: Mapping[str, object],
        request_id: str | None = None,
        extra_seconds: float = 0,
    ) -> Fields:
        """Send a request and return its response's data. Fails at once if the bridge is offline.

        `extra_seconds` lengthens the timeout, for a request that is known to be slow.
        """
        if not self.is_online:
            raise bridge_offline_error()
        return await self.requests.async_call(verb, arguments, request_id, extra_seconds)

    async def async_request_with_expiry(
        self, verb: str, arguments: Mapping[str, object], request_id: str | None = None
    ) -> Fields:
        """Send a request that the bridge will refuse if it has been delayed on its way.

        A late request could otherwise open a door for a stranger, or act on a stranger's card. The
        deadline is by the bridge's clock, so a ping goes first to read that.
        """
        # Requests with the same id take turns, because their responses could not be told apart.
        lock = self.requests.lock_for(request_id) if request_id else contextlib.nullcontext()
        async with lock:
            try:
                pong = await self.async_request(PING, {})
            except NoResponseError as error:
                raise bridge_offline_error() from error
            expires = self.requests.expiry_time(pong.time("time"))
            return await self.async_request(verb, {**arguments, "expires": expires}, request_id)

    async def async_command_reader(self, verb: str, reader: str, **arguments: object) -> None:
        """Send a request, such as a beep, to one reader, and wait until the reader has acted."""
        await self.async_request(verb, {"reader": reader, **arguments})

    async def async_set_door_mode(self, door: str, mode: str) -> Fields:
        arguments = {"door": door, "mode": mode}
        if mode == LOCKDOWN:
            # A lockdown should take effect however late it arrives.
            return await self.async_request("door/mode", arguments)
        return await self.async_request_with_expiry("door/mode", arguments)

    # Availability

    @callback
    def async_set_broker_connected(self, is_connected: bool) -> None:
        self.is_broker_connected = is_connected
        if not is_connected:
            self.async_set_present(False)
        self.async_notify(Signal.STATE)

    @callback
    def async_set_present(self, is_present: bool) -> None:
        """Record whether the bridge is on the broker, and prompt a check for missed events."""
        self._is_present = is_present
        self._set_online(self.is_expected_to_respond)
        self.async_notify(Signal.GAP)

    @callback
    def async_set_responding(self, is_responding: bool) -> None:
        """Record whether the bridge really answers.

        Its `status` alone is not enough: a broker that was down when the bridge died still has
        `online` retained for it.
        """
        self._set_online(is_responding and self.is_expected_to_respond)

    def _set_online(self, is_online: bool) -> None:
        if is_online == self.is_online:
            return
        self.is_online = is_online
        if not is_online:
            self._has_gone_offline = True
            # With a secret, a pending ping may be about to find the bridge again.
            self.requests.async_fail_pending(except_verb=PING if self.requests.is_signing else None)
        if self._has_gone_offline:
            _LOGGER.info("Bridge %s is %s", self.id, "back" if is_online else "unavailable")
        self.async_notify(Signal.ONLINE)
        async_dispatcher_send(self._hass, SIGNAL_BRIDGE_CHANGED, self)

    # Retained topics

    @callback
    def async_update_state(
        self, levels: list[str], fields: Fields | None, *, is_confirmed: bool = True
    ) -> None:
        """Apply the payload of a retained topic, or None if that topic has been cleared.

        `levels` are the levels of the topic below the root. `is_confirmed` matters only for `info`.
        """
        match levels:
            case ["info"]:
                self._update_info(fields, is_confirmed)
            case ["journal", "state"] if fields:
                self.journal_state = JournalState.from_fields(fields)
                self.async_notify(Signal.STATE)
            case ["site", "state"]:
                self.member_states = parse_members(fields) if fields else {}
                self.is_site_locked_down = fields.get("lockdown", bool, False) if fields else False
                self._update_site_issue()
                self.async_notify(Signal.STATE)
                async_dispatcher_send(self._hass, SIGNAL_BRIDGE_CHANGED, self)
            case ["reader", reader, "state"]:
                _update_or_remove(self.reader_states, reader, fields, ReaderState.from_fields)
                self.async_notify(Signal.STATE, part=reader)
            case ["door", door, "state"]:
                _update_or_remove(self.door_states, door, fields, DoorState.from_fields)
                self.async_notify(Signal.STATE, part=door_part(door))
                async_dispatcher_send(self._hass, SIGNAL_BRIDGE_CHANGED, self)
            case ["room", room, "state"]:
                _update_or_remove(self.room_states, room, fields, RoomState.from_fields)
                self.async_notify(Signal.STATE, part=room_part(room))

    def _update_info(self, fields: Fields | None, is_confirmed: bool) -> None:
        try:
            self.info = BridgeInfo.from_fields(fields, self.id) if fields else None
        except UnknownApiError as error:
            self.info = None
            self.issues.async_raise(UNKNOWN_API, api=str(error.api), known=str(API_VERSION))
        self.is_info_confirmed = is_confirmed and self.info is not None
        if self.info:
            self.issues.async_clear(UNKNOWN_API)
            self._update_output_issue(self.info)
            self._update_site_issue()
            self.devices.async_sync(self.info, may_remove=is_confirmed)
            self.async_notify(Signal.INFO)
            async_dispatcher_send(self._hass, SIGNAL_BRIDGE_CHANGED, self)

    def _update_site_issue(self) -> None:
        """Warn of members with a problem. While one is in touch, only its hub has the issue."""
        members = list(self.member_states.values())
        if not (self.info and self.info.hub):  # A signed state stays after the bridge has left.
            members = []
        elif self.hub_id:
            members = [member for member in members if not member.online]
        if problems := [f"- {member.message}" for member in members if member.message]:
            self.issues.async_raise(SITE_PROBLEM, problems="\n".join(problems))
        else:
            self.issues.async_clear(SITE_PROBLEM)

    def _update_output_issue(self, info: BridgeInfo) -> None:
        """Warn of doors whose output is an LED that the reader may light by itself."""
        doors = [door.name for door in info.doors.values() if OUTPUT_LIT_BY_READER in door.warnings]
        if doors:
            self.issues.async_raise(OUTPUT_LIT_BY_READER, doors=", ".join(doors))
        else:
            self.issues.async_clear(OUTPUT_LIT_BY_READER)


def _update_or_remove[T](
    states: dict[str, T], key: str, fields: Fields | None, parse: Callable[[Fields], T]
) -> None:
    if fields:
        states[key] = parse(fields)
    else:
        states.pop(key, None)
