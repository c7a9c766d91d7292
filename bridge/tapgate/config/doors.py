"""Validates the config's `doors` section, and checks the doors against each other and the readers.

A door's wiring is validated in `door_io`, and its `require` in `requirements`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import voluptuous as vol

from tapgate.access.schedule import Window, parse_days, parse_minute
from tapgate.access.settings import INPUTS, DoorSettings, Passback, ReaderPin
from tapgate.common.durations import SECONDS_PER_DAY
from tapgate.common.errors import suggest
from tapgate.common.validation import Fields
from tapgate.config import door_io, values
from tapgate.config.requirements import parse_requirement
from tapgate.events.enums import Direction
from tapgate.readers.modem_lines import LINES
from tapgate.readers.settings import ReaderSettings

_HOURS_PER_YEAR = 8760


def parse_doors(
    section: object, folder: Path, readers: Sequence[ReaderSettings]
) -> tuple[DoorSettings, ...]:
    if not section:
        return ()
    parse_door = partial(_parse_door, door_fields(folder, readers))
    shape_error = "expected an id for each door, with its settings below."
    doors = values.entries_by_id(section, parse_door, shape_error)

    errors: list[vol.Invalid] = []
    for door in doors:
        errors += _unknown_interlock_errors(door, doors)
        errors += _passback_errors(door, doors, readers)
    if errors:
        raise vol.MultipleInvalid(errors)
    return tuple(replace(door, interlock=_interlocked_with(door, doors)) for door in doors)


def door_fields(folder: Path, readers: Sequence[ReaderSettings]) -> Fields:
    return Fields(
        {
            "name": values.text,
            "unlock_seconds": values.number(0.1, SECONDS_PER_DAY),
            "held_open_seconds": values.number(0, SECONDS_PER_DAY),
            "report_forced": values.flag,
            "toggle": values.flag,
            "open_hours": _schedule,
            "first_card": values.flag,
            "interlock": _door_ids,
            "anti_passback": _passback,
            "zone": values.identifier,
            "passback_hours": values.number(0, _HOURS_PER_YEAR),
            "pause_after": values.whole_number(0, 1000),
            "pause_seconds": values.number(1, SECONDS_PER_DAY),
            "beep": values.flag,
            "require": parse_requirement,
            "output": partial(door_io.parse_output, folder=folder, readers=readers),
            **{name: partial(door_io.parse_input, name=name) for name in INPUTS},
        }
    )


def check_doors_exist(readers: Sequence[ReaderSettings], doors: Sequence[DoorSettings]) -> None:
    """Raise `vol.Invalid` for the readers whose `door` is not in the `doors` section."""
    door_ids = [door.id for door in doors]
    errors = []
    for reader in readers:
        if reader.door and reader.door not in door_ids:
            advice = suggest(reader.door, door_ids) if door_ids else "Add it under `doors`."
            problem = f"there is no door '{reader.door}'. {advice}"
            errors.append(vol.Invalid(problem, ["readers", reader.id, "door"]))
    if errors:
        raise vol.MultipleInvalid(errors)


def with_relay_leds(
    readers: Sequence[ReaderSettings], doors: Sequence[DoorSettings]
) -> tuple[ReaderSettings, ...]:
    """Return the readers with `relay_leds` set to the LED pins that drive a door's relay.

    Such a pin must never be used as an LED. The antennas of one module are separate readers that
    share its pins, so each of them gets the list.
    """
    module_of = {reader.id: (reader.port, reader.address) for reader in readers}
    leds_by_module: dict[tuple[str, int], list[str]] = {module: [] for module in module_of.values()}
    for door in doors:
        output = door.output
        if isinstance(output, ReaderPin) and output.pin not in LINES:
            leds_by_module[module_of[output.reader]].append(output.pin)
    return tuple(
        replace(reader, relay_leds=tuple(leds_by_module[module_of[reader.id]]))
        for reader in readers
    )


def _parse_door(
    fields: Fields, door_id: str, entry: object, earlier: list[DoorSettings]
) -> DoorSettings:
    given = fields({} if entry is None else entry)
    given.setdefault("zone", door_id)
    door = DoorSettings(door_id, **given)

    errors = []
    if door.first_card and not door.open_hours:
        errors.append(vol.Invalid("needs `open_hours`.", ["first_card"]))
    if door.id in door.interlock:
        errors.append(vol.Invalid("names this door itself.", ["interlock"]))
    errors += door_io.wiring_conflicts(door, earlier)
    if errors:
        raise vol.MultipleInvalid(errors)
    return door


def _door_ids(value: object) -> tuple[str, ...]:
    return tuple(values.identifier(name) for name in values.words(value))


def _passback(value: object) -> Passback:
    # A program that writes YAML may have turned `off` into `false`.
    if values.word(value).lower() in ("false", "no"):
        return Passback.OFF
    return Passback(values.one_of(list(Passback))(value))


def _schedule(value: object) -> tuple[Window, ...]:
    windows = value if isinstance(value, list) else [value]
    return tuple(_window(window) for window in windows)


def _window(value: object) -> Window:
    """Accept text like `mon-fri 08:00-17:00`, or a mapping with `days`, `from` and `to`."""
    fields = Fields(
        {
            vol.Required("days"): values.words,
            vol.Required("from"): values.word,
            vol.Required("to"): values.word,
        }
    )
    try:
        if not isinstance(value, dict):
            return Window.parse(values.word(value))
        given = fields(value)
        days = parse_days(given["days"])
        return Window(days, parse_minute(given["from"]), parse_minute(given["to"]))
    except ValueError as error:
        raise vol.Invalid(str(error)) from error


def _interlocked_with(door: DoorSettings, doors: Sequence[DoorSettings]) -> tuple[str, ...]:
    """Return the doors that this one names, and those that name it: an interlock is mutual."""
    return tuple(
        other.id for other in doors if other.id in door.interlock or door.id in other.interlock
    )


def _unknown_interlock_errors(
    door: DoorSettings, doors: Sequence[DoorSettings]
) -> Iterator[vol.Invalid]:
    door_ids = [each.id for each in doors]
    for other in door.interlock:
        if other not in door_ids:
            problem = f"there is no door '{other}'. {suggest(other, door_ids)}"
            yield vol.Invalid(problem, [door.id, "interlock"])


def _passback_errors(
    door: DoorSettings, doors: Sequence[DoorSettings], readers: Sequence[ReaderSettings]
) -> Iterator[vol.Invalid]:
    """Yield an error if the door has anti-passback, and its zone lacks a way in or a way out."""
    if door.anti_passback is Passback.OFF:
        return
    doors_of_zone = [each.id for each in doors if each.zone == door.zone]
    directions = {reader.direction for reader in readers if reader.door in doors_of_zone}
    if not directions.issuperset(Direction):
        problem = "needs a reader with `direction: in` and one with `direction: out`"
        yield vol.Invalid(f"{problem}, at this door or in its `zone`.", [door.id, "anti_passback"])
