"""What the class board shows, for any user who may see the room's entities.

It gets names and marks of the lesson under way, and neither ids nor notes.
"""

import asyncio
import contextlib
import re
from dataclasses import asdict
from typing import Any

import probatio
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components.websocket_api import connection as ws_connection
from homeassistant.components.websocket_api import decorators
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er

from ..actions.targets import room_of
from ..client.bridge import Bridge, Signal
from ..client.fields import Fields, MalformedError
from ..client.messages import Card
from ..client.room_messages import RoomInfo, RoomNews, Sitting
from ..const import CARD_TAPPED
from ..devices import room_part

# The card takes its data for stale when two of these are missed.
HEARTBEAT_SECONDS = 10
_GREETINGS = {"visit_started": "in", "visit_ended": "out"}


def shortened(name: str) -> str:
    """Ana García becomes Ana G., and 王小明 becomes 王*明."""
    if re.fullmatch("[\u3400-\u9fff]{2,4}", name):
        return f"{name[0]}*{name[2:][-1:]}"
    family, comma, given = name.partition(",")
    first, *rest = (f"{given} {family}" if comma else name).split() or [""]
    return f"{first} {rest[-1][0]}." if rest else first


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
    if not connection.user.permissions.check_entity(msg["entity_id"], POLICY_READ):
        raise Unauthorized(entity_id=msg["entity_id"], permission=POLICY_READ)
    entity = er.async_get(hass).async_get(msg["entity_id"])
    bridge, room = room_of(hass, (entity and entity.device_id) or msg["entity_id"])
    feed = _Feed(
        bridge, room, msg["short_names"], lambda news: connection.send_event(msg["id"], news)
    )
    # It ends with the entry. The card then misses its heartbeats, and subscribes again.
    task = bridge.entry.async_create_background_task(hass, feed.run(), "class board")
    connection.subscriptions[msg["id"]] = task.cancel
    connection.send_result(msg["id"])


class _Feed:
    def __init__(self, bridge: Bridge, room: RoomInfo, shortens: bool, send: Any) -> None:
        self._bridge = bridge
        self._room = room
        self._name = shortened if shortens else str
        self._send = send
        self._is_outdated = asyncio.Event()

    async def run(self) -> None:
        listen, part = self._bridge.async_listen, room_part(self._room.id)
        with contextlib.ExitStack() as stops:
            stops.callback(listen(Signal.ONLINE, self._outdate))
            stops.callback(listen(Signal.STATE, self._outdate, part))
            stops.callback(listen(Signal.ROOM, self._greet, part))
            for reader in self._room.readers:
                stops.callback(listen(Signal.CARD, self._tapped, reader))
            await asyncio.sleep(0)  # The subscription's result goes first.
            while True:
                self._is_outdated.clear()
                try:
                    self._send({"board": await self._read()})
                except HomeAssistantError, MalformedError:
                    self._send({"offline": True})
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(self._is_outdated.wait(), HEARTBEAT_SECONDS)

    @callback
    def _outdate(self) -> None:
        self._is_outdated.set()

    @callback
    def _greet(self, kind: str, news: RoomNews) -> None:
        self._outdate()
        details = news.details
        status = details["status"] if kind == "attendance_marked" else _GREETINGS.get(kind)
        if status not in (None, "absent") and details["name"] and not details["flag"]:
            self._send({"greeting": {"name": self._name(details["name"]), "status": status}})

    @callback
    def _tapped(self, kind: str, card: Card, _context: Context) -> None:
        if kind == CARD_TAPPED and not (card.person or card.enrolling):
            self._send({"greeting": {"name": None, "status": "unknown"}})

    async def _read(self) -> dict[str, Any]:
        bridge, room = self._bridge, self._room
        data = await bridge.async_ask("attendance/register", {"room": room.id})
        marks = data.get("marks", list)
        if not room.has_lessons:
            inside = await bridge.async_ask("attendance/inside", {"place": room.id, "limit": 1000})
            marks = [
                {"name": Fields(each).text("name"), "status": "in"}
                for each in inside.get("people", list)
            ]
            marks.sort(key=lambda each: each["name"].casefold())
        state, lesson = bridge.rooms.get(room.id), Sitting.within(data, "lesson")
        tiles = [
            {"name": self._name(m.text("name")), "status": m.text("status")}
            for m in map(Fields, marks)
        ]
        return {
            "room": room.name,
            "has_lessons": room.has_lessons,
            "time": data.time("time"),
            "time_zone": bridge.info and bridge.info.timezone,
            "available": bool(state and state.available),
            "unavailable_seconds": data.section("lesson").count("unavailable_seconds", 0),
            "lesson": lesson and asdict(lesson),
            "next": state and state.next and asdict(state.next),
            "tiles": tiles,
        }
