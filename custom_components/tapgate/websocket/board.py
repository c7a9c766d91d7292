"""The websocket subscription `tapgate/board`, which feeds the class board.

The class board is a dashboard card that shows who has come to a room. Any user who may read one of
the room's entities may subscribe, so the feed has names and marks, but no person's id and no notes.
Each of its messages has one key:

- `board`: all that the card shows. It is sent after every change, and as a heartbeat.
- `greeting`: the person who has just tapped.
- `offline`: sent in place of `board` while the bridge cannot supply that.
"""

import asyncio
import contextlib
import re
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components.websocket_api import connection as ws_connection
from homeassistant.components.websocket_api import decorators
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er

from ..client.bridge import BridgeClient, Signal
from ..client.fields import Fields, MalformedPayloadError
from ..client.messages import Card
from ..client.room_messages import RoomEventData, RoomInfo, Sitting
from ..const import CARD_TAPPED
from ..devices import room_part
from ..targets import find_room

# The card treats its data as stale once it has missed two heartbeats.
HEARTBEAT_SECONDS = 10
_MAX_VISITORS = 1000
_STATUS_BY_VISIT_EVENT = {"visit_started": "in", "visit_ended": "out"}
_CHINESE_NAME = re.compile("[\u3400-\u9fff]{2,4}")


def shorten_name(name: str) -> str:
    """Hide part of a name: "Ana García" and "García, Ana" give "Ana G.", and 王小明 gives 王*明."""
    if _CHINESE_NAME.fullmatch(name):
        last_character = name[-1] if len(name) > 2 else ""
        return f"{name[0]}*{last_character}"
    family_name, comma, given_names = name.partition(",")
    if comma:
        name = f"{given_names} {family_name}"
    words = name.split()
    if len(words) < 2:
        return "".join(words)
    return f"{words[0]} {words[-1][0]}."


@decorators.websocket_command(
    {
        probatio.Required("type"): "tapgate/board",
        probatio.Required("entity_id"): cv.entity_id,
        probatio.Optional("short_names", default=False): bool,
    }
)
@callback
def ws_board(
    hass: HomeAssistant, connection: ws_connection.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Subscribe to the board of the room that `entity_id` belongs to."""
    entity_id = msg["entity_id"]
    if not connection.user.permissions.check_entity(entity_id, POLICY_READ):
        raise Unauthorized(entity_id=entity_id, permission=POLICY_READ)
    entity = er.async_get(hass).async_get(entity_id)
    # Without a device, the lookup fails with an error that names the entity.
    device_id = entity.device_id if entity and entity.device_id else entity_id
    bridge, room = find_room(hass, device_id)
    send = partial(connection.send_event, msg["id"])
    feed = _BoardFeed(bridge, room, send, use_short_names=msg["short_names"])
    # The task ends with the config entry. The card then misses its heartbeats and subscribes again.
    task = bridge.entry.async_create_background_task(hass, feed.run(), "class board")
    connection.subscriptions[msg["id"]] = task.cancel
    connection.send_result(msg["id"])


class _BoardFeed:
    """Sends one room's board and greetings to one subscriber."""

    def __init__(
        self,
        bridge: BridgeClient,
        room: RoomInfo,
        send: Callable[[dict[str, Any]], None],
        *,
        use_short_names: bool,
    ) -> None:
        self._bridge = bridge
        self._room = room
        self._send = send
        self._use_short_names = use_short_names
        self._refresh_needed = asyncio.Event()

    async def run(self) -> None:
        """Send the board whenever it may have changed, until the task is cancelled."""
        listen = self._bridge.async_listen
        part = room_part(self._room.id)
        with contextlib.ExitStack() as listeners:
            listeners.callback(listen(Signal.ONLINE, self._request_refresh))
            listeners.callback(listen(Signal.STATE, self._request_refresh, part))
            listeners.callback(listen(Signal.ROOM, self._on_room_event, part))
            for reader in self._room.readers:
                listeners.callback(listen(Signal.CARD, self._on_card_event, reader))
            await asyncio.sleep(0)  # Let `ws_board` send the subscription's result first.
            while True:
                self._refresh_needed.clear()
                try:
                    self._send({"board": await self._fetch_board()})
                except HomeAssistantError, MalformedPayloadError:
                    self._send({"offline": True})
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(self._refresh_needed.wait(), HEARTBEAT_SECONDS)

    @callback
    def _request_refresh(self) -> None:
        self._refresh_needed.set()

    @callback
    def _on_room_event(self, event_type: str, data: RoomEventData) -> None:
        """Refresh the board, and greet the person if they have just come or gone."""
        self._request_refresh()
        if event_type == "attendance_marked":
            status = data.details["status"]
        else:
            status = _STATUS_BY_VISIT_EVENT.get(event_type)
        name = data.details["name"]
        # A visit has a flag if its check-in or its check-out is missing.
        if status not in (None, "absent") and name and not data.details["flag"]:
            self._send({"greeting": {"name": self._display_name(name), "status": status}})

    @callback
    def _on_card_event(self, event_type: str, card: Card, _context: Context) -> None:
        """Tell the holder of an unknown card that it is unknown."""
        if event_type == CARD_TAPPED and not card.person and not card.enrolling:
            self._send({"greeting": {"name": None, "status": "unknown"}})

    def _display_name(self, name: str) -> str:
        return shorten_name(name) if self._use_short_names else name

    async def _fetch_board(self) -> dict[str, Any]:
        bridge, room = self._bridge, self._room
        register = await bridge.async_request("attendance/register", {"room": room.id})
        if room.has_lessons:
            marks = [Fields(mark) for mark in register.get("marks", list)]
            tiles = [self._tile(mark.text("name"), mark.text("status")) for mark in marks]
        else:
            tiles = [self._tile(name, "in") for name in await self._fetch_visitor_names()]
        state = bridge.room_states.get(room.id)
        sitting = Sitting.from_section(register, "lesson")
        next_sitting = state.next_sitting if state else None
        return {
            "room": room.name,
            "has_lessons": room.has_lessons,
            "time": register.time("time"),
            "time_zone": bridge.info.timezone if bridge.info else None,
            "available": state.available if state else False,
            "unavailable_seconds": register.section("lesson").count("unavailable_seconds", 0),
            "lesson": asdict(sitting) if sitting else None,
            "next": asdict(next_sitting) if next_sitting else None,
            "tiles": tiles,
        }

    async def _fetch_visitor_names(self) -> list[str]:
        """Return the names of those who are in the room, in alphabetical order."""
        request = {"place": self._room.id, "limit": _MAX_VISITORS}
        inside = await self._bridge.async_request("attendance/inside", request)
        names = [Fields(person).text("name") for person in inside.get("people", list)]
        return sorted(names, key=str.casefold)

    def _tile(self, name: str, status: str) -> dict[str, str]:
        return {"name": self._display_name(name), "status": status}
