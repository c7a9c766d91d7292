"""The `rooms` section. A room that a reader names need not be in it."""

from collections.abc import Sequence

import voluptuous as vol

from tapgate.attendance.settings import RoomMode, RoomSettings
from tapgate.common.errors import suggest
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.config.requirements import requirement
from tapgate.readers.settings import ReaderSettings


def rooms_section(section: object, readers: Sequence[ReaderSettings]) -> tuple[RoomSettings, ...]:
    named = {reader.room: RoomSettings(reader.room) for reader in readers if reader.room}

    def room(room_id: str, entry: object, earlier: list[RoomSettings]) -> RoomSettings:
        if room_id not in named:
            advice = suggest(room_id, named) if named else f"Put `room: {room_id}` on one."
            raise vol.Invalid(f"no reader has this room. {advice}")
        made = RoomSettings(room_id, **room_fields()({} if entry is None else entry))
        directions = {reader.direction for reader in readers if reader.room == room_id}
        if made.mode is RoomMode.VISITS and directions in ({"in"}, {"out"}):
            raise vol.Invalid(
                "needs readers in both directions, or without a `direction`.", ["mode"]
            )
        return made

    expected = "expected an id for each room, with its settings below."
    given = values.entries(section, room, expected) if section else []
    return tuple((named | {each.id: each for each in given}).values())


def room_fields() -> Fields:
    return Fields(
        {
            "name": values.text,
            "mode": lambda value: RoomMode(values.one_of(list(RoomMode))(value)),
            "early_minutes": values.whole(0, 240),
            "double_tap_seconds": values.number(0, 3600),
            "longest_visit_hours": values.number(0.1, 48),
            "require": requirement,
        }
    )
