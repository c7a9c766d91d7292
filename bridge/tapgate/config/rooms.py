"""Validates the config's `rooms` section. A room is a place where attendance is taken.

A room exists once a reader names it. The section only changes the settings of such rooms.
"""

from collections.abc import Sequence

import voluptuous as vol

from tapgate.attendance.settings import RoomMode, RoomSettings
from tapgate.common.errors import suggest
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.config.requirements import parse_requirement
from tapgate.readers.settings import ReaderSettings


def parse_rooms(section: object, readers: Sequence[ReaderSettings]) -> tuple[RoomSettings, ...]:
    """Return every room that a reader names. One that is not in the section has the defaults."""
    rooms = {reader.room: RoomSettings(reader.room) for reader in readers if reader.room}

    def parse_room(room_id: str, entry: object, earlier: list[RoomSettings]) -> RoomSettings:
        if room_id not in rooms:
            advice = suggest(room_id, rooms) if rooms else f"Put `room: {room_id}` on one."
            raise vol.Invalid(f"no reader has this room. {advice}")
        room = RoomSettings(room_id, **room_fields()({} if entry is None else entry))
        directions = {reader.direction for reader in readers if reader.room == room_id}
        is_one_way = directions in ({"in"}, {"out"})
        if room.mode is RoomMode.VISITS and is_one_way:
            problem = "needs readers in both directions, or without a `direction`."
            raise vol.Invalid(problem, ["mode"])
        return room

    if section:
        shape_error = "expected an id for each room, with its settings below."
        for room in values.entries_by_id(section, parse_room, shape_error):
            rooms[room.id] = room
    return tuple(rooms.values())


def room_fields() -> Fields:
    return Fields(
        {
            "name": values.text,
            "mode": _mode,
            "early_minutes": values.whole_number(0, 240),
            "double_tap_seconds": values.number(0, 3600),
            "longest_visit_hours": values.number(0.1, 48),
            "require": parse_requirement,
        }
    )


def _mode(value: object) -> RoomMode:
    return RoomMode(values.one_of(list(RoomMode))(value))
