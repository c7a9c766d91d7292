"""The `doors` section, and how it fits the readers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import voluptuous as vol

from tapgate.access.schedule import Window, parse_days, parse_minute
from tapgate.access.settings import INPUTS, DoorSettings, Passback, ReaderPin
from tapgate.common.errors import suggest
from tapgate.common.validation import Fields
from tapgate.config import door_io, values
from tapgate.config.requirements import requirement
from tapgate.events.enums import Direction
from tapgate.readers.modem_lines import LINES
from tapgate.readers.settings import ReaderSettings

_DAY_SECONDS = 86_400


def doors_section(
    section: object, folder: Path, readers: Sequence[ReaderSettings]
) -> tuple[DoorSettings, ...]:
    def door(door_id: str, entry: object, earlier: list[DoorSettings]) -> DoorSettings:
        given = fields({} if entry is None else entry)
        made = DoorSettings(door_id, given.pop("zone", door_id), **given)
        if errors := [*_contradictions(made), *door_io.clashes(made, earlier)]:
            raise vol.MultipleInvalid(errors)
        return made

    if not section:
        return ()
    fields = door_fields(folder, readers)
    doors = values.entries(section, door, "expected an id for each door, with its settings below.")
    if errors := [error for each in doors for error in _misfits(each, doors, readers)]:
        raise vol.MultipleInvalid(errors)
    return tuple(replace(each, interlock=_partners(each, doors)) for each in doors)


def door_fields(folder: Path, readers: Sequence[ReaderSettings]) -> Fields:
    return Fields(
        {
            "name": values.text,
            "unlock_seconds": values.number(0.1, _DAY_SECONDS),
            "held_open_seconds": values.number(0, _DAY_SECONDS),
            "report_forced": values.flag,
            "toggle": values.flag,
            "open_hours": _schedule,
            "first_card": values.flag,
            "interlock": lambda value: tuple(map(values.identifier, values.words(value))),
            "anti_passback": _passback,
            "zone": values.identifier,
            "passback_hours": values.number(0, 8760),
            "pause_after": values.whole(0, 1000),
            "pause_seconds": values.number(1, _DAY_SECONDS),
            "beep": values.flag,
            "require": requirement,
            "output": partial(door_io.output, folder, readers),
            **{name: partial(door_io.sensor, name) for name in INPUTS},
        }
    )


def fitted(
    readers: Sequence[ReaderSettings], doors: Sequence[DoorSettings]
) -> tuple[ReaderSettings, ...]:
    """The readers, without the LEDs that drive a relay. Raises for one at no such door."""
    names, errors = [door.id for door in doors], []
    for reader in readers:
        if reader.door and reader.door not in names:
            advice = suggest(reader.door, names) if names else "Add it under `doors`."
            path = ["readers", reader.id, "door"]
            errors.append(vol.Invalid(f"there is no door '{reader.door}'. {advice}", list(path)))
    if errors:
        raise vol.MultipleInvalid(errors)
    module_of = {reader.id: (reader.port, reader.address) for reader in readers}
    pins = [door.output for door in doors if isinstance(door.output, ReaderPin)]
    relays = [(module_of[pin.reader], pin.pin) for pin in pins if pin.pin not in LINES]
    return tuple(
        replace(each, relay_leds=tuple(led for at, led in relays if at == module_of[each.id]))
        for each in readers
    )


def _passback(value: object) -> Passback:
    """A program that writes YAML may have turned `off` into `false`."""
    is_false = values.word(value).lower() in ("false", "no")
    return Passback.OFF if is_false else Passback(values.one_of(list(Passback))(value))


def _schedule(value: object) -> tuple[Window, ...]:
    return tuple(map(_window, value if isinstance(value, list) else [value]))


def _window(value: object) -> Window:
    try:
        if not isinstance(value, dict):
            return Window.parse(values.word(value))
        schema = {"days": values.words, "from": values.word, "to": values.word}
        given = Fields({vol.Required(key): kind for key, kind in schema.items()})(value)
        days = parse_days(given["days"])
        return Window(days, parse_minute(given["from"]), parse_minute(given["to"]))
    except ValueError as error:
        raise vol.Invalid(str(error)) from error


def _partners(door: DoorSettings, doors: Sequence[DoorSettings]) -> tuple[str, ...]:
    """An interlock holds both ways, whichever door names the other."""
    return tuple(d.id for d in doors if d.id in door.interlock or door.id in d.interlock)


def _contradictions(door: DoorSettings) -> Iterator[vol.Invalid]:
    if door.first_card and not door.open_hours:
        yield vol.Invalid("needs `open_hours`.", ["first_card"])
    if door.id in door.interlock:
        yield vol.Invalid("names this door itself.", ["interlock"])


def _misfits(
    door: DoorSettings, doors: Sequence[DoorSettings], readers: Sequence[ReaderSettings]
) -> Iterator[vol.Invalid]:
    names = [each.id for each in doors]
    for other in (each for each in door.interlock if each not in names):
        problem = f"there is no door '{other}'. {suggest(other, names)}"
        yield vol.Invalid(problem, [door.id, "interlock"])
    zone = [each.id for each in doors if each.zone == door.zone]
    directions = {reader.direction for reader in readers if reader.door in zone}
    if door.anti_passback is not Passback.OFF and not directions >= set(Direction):
        problem = "needs a reader with `direction: in` and one with `direction: out`"
        yield vol.Invalid(f"{problem}, at this door or in its `zone`.", [door.id, "anti_passback"])
