"""Validates the config's `readers` section.

Each reader's settings are checked by themselves, then against what its model can do, and then
against the earlier readers on the same port. Several readers may share a port if they are the
antennas of one module, or modules with different addresses on one bus.
"""

import functools
import math
import os
import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import voluptuous as vol

from tapgate.cards.card import Family
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.events.enums import Direction
from tapgate.readers.errors import PortError
from tapgate.readers.models import CAPABILITIES, MODELS, capabilities, families
from tapgate.readers.ports import check_port_name, is_remote
from tapgate.readers.settings import DEFAULT_POLL_MS, ReaderSettings

_BAUDS = ("1200", "2400", "4800", "9600", "14400", "19200", "28800", "38400", "57600", "115200")
_MAX_POLL_MS = 1000
_MODEL_SPECIFIC_OPTIONS = frozenset().union(*(model.options for model in MODELS.values()))
_CAPABILITY_NEEDED_BY_OPTION = {
    "read_tag_id": "pages",
    "allow_apdus": "apdu",
    "allow_personal_data": "resident_id",
}


def parse_readers(section: object, folder: Path) -> tuple[ReaderSettings, ...]:
    if section in ((), {}):  # The config has no such key, or says that there are none.
        return ()
    fields = reader_fields(folder)
    poll_ms = _default_poll_ms(len(section)) if isinstance(section, dict) else DEFAULT_POLL_MS
    # Each port is compared with every earlier one, and resolving a path is slow.
    device_of = functools.cache(_resolve_device)

    def parse_reader(
        reader_id: str, entry: object, earlier: list[ReaderSettings]
    ) -> ReaderSettings:
        given = fields(entry)
        given.setdefault("poll_ms", poll_ms)
        device = device_of(given["port"])
        on_same_port = [other for other in earlier if device_of(other.port) == device]
        if on_same_port:
            # A device may have several names. Its readers all get the first, and so share a port.
            given["port"] = on_same_port[0].port
        reader = ReaderSettings(reader_id, **given)
        _check_reader(reader, on_same_port)
        return reader

    shape_error = "expected an id for each reader, with its `model` and `port` below."
    return tuple(values.entries_by_id(section, parse_reader, shape_error))


def reader_fields(folder: Path) -> Fields:
    return Fields(
        {
            vol.Required("model"): values.one_of(MODELS),
            vol.Required("port"): port_from(folder),
            "name": values.text,
            "baud": _baud,
            "address": values.address,
            "antenna": values.whole_number(0, 255),
            "listen_only": values.flag,
            "length_bytes": values.whole_number(1, 2),
            "refuse_copies": values.flag,
            "poll_ms": values.whole_number(10, _MAX_POLL_MS),
            "timeout_ms": values.whole_number(20, 1000),
            "away_seconds": values.number(0.1, 3600),
            "cards": _card_families,
            "read_tag_id": values.flag,
            "allow_writes": values.flag,
            "allow_apdus": values.flag,
            "allow_personal_data": values.flag,
            "allow_control": values.flag,
            "door": values.identifier,
            "room": values.identifier,
            "direction": values.one_of(list(Direction)),
        }
    )


def port_from(folder: Path) -> Callable[[object], str]:
    """Accept a serial port: a URL, or a device's path, which may be relative to `folder`."""

    def validate(value: object) -> str:
        # Drop any `user:password@` from a URL. It is never sent, and the port's name is logged.
        name = re.sub(r"://[^/]*@", "://", values.word(value))
        try:
            check_port_name(name)
        except PortError as error:
            raise vol.Invalid(str(error)) from error
        return name if is_remote(name) else str(values.path_from(folder)(name))

    return validate


def _default_poll_ms(reader_count: int) -> int:
    """Choose an interval at which all readers together poll at most a thousand times a second.

    That leaves a processor core time for the taps. It takes a millisecond for each reader, which
    is rounded up to a multiple of the usual interval.
    """
    return min(DEFAULT_POLL_MS * math.ceil(reader_count / DEFAULT_POLL_MS), _MAX_POLL_MS)


def _resolve_device(port: str) -> str:
    return port if is_remote(port) else os.path.realpath(port)


def _baud(value: object) -> int:
    return int(values.one_of(_BAUDS)(value))


def _card_families(value: object) -> tuple[Family, ...]:
    names = values.words(value)
    if not names:
        raise vol.Invalid(f"needs at least one of {', '.join(Family)}.")
    known_family = values.one_of(list(Family))
    return tuple(dict.fromkeys(Family(known_family(name)) for name in names))


def _check_reader(reader: ReaderSettings, on_same_port: Sequence[ReaderSettings]) -> None:
    errors = [*_other_models_option_errors(reader), *_capability_errors(reader)]
    if reader.direction and not (reader.door or reader.room):
        errors.append(vol.Invalid("needs a `door` or a `room`.", ["direction"]))
    for other in on_same_port:
        errors += _shared_port_errors(reader, other)
    if errors:
        raise vol.MultipleInvalid(errors)


def _other_models_option_errors(reader: ReaderSettings) -> Iterator[vol.Invalid]:
    """Yield an error for each option that is not at its default, and that only other models use."""
    unsupported = _MODEL_SPECIFIC_OPTIONS - MODELS[reader.model].options
    for option in reader.to_config_entry().keys() & unsupported:
        models = ", ".join(name for name, model in MODELS.items() if option in model.options)
        yield vol.Invalid(f"is a setting of the {models}, not of the {reader.model}.", [option])


def _capability_errors(reader: ReaderSettings) -> Iterator[vol.Invalid]:
    """Yield an error for each setting that asks for something the reader's model cannot do."""
    model = MODELS[reader.model]
    subject = f"the {reader.model}"
    if reader.listen_only:
        subject += " with `listen_only`"

    if "antenna" in model.options and reader.antenna not in model.antennas:
        problem = f"expected {model.antennas[0]} to {model.antennas[-1]} on {subject}."
        yield vol.Invalid(problem, ["antenna"])

    readable = families(reader)
    unreadable = [family for family in reader.cards if family not in readable]
    if unreadable:
        problem = f"{subject} cannot read {unreadable[0]}, only {', '.join(readable)}."
        yield vol.Invalid(problem, ["cards"])

    for option, capability in _CAPABILITY_NEEDED_BY_OPTION.items():
        if getattr(reader, option) and capability not in capabilities(reader):
            _, description = CAPABILITIES[capability]
            yield vol.Invalid(f"{subject} cannot {description}.", [option])


def _shared_port_errors(reader: ReaderSettings, other: ReaderSettings) -> Iterator[vol.Invalid]:
    """Yield the first reason, if there is one, why two readers cannot share their port."""
    # The setting that tells readers on one port apart: `address`, `antenna`, or None.
    setting = MODELS[reader.model].shares_port_by
    shares = f"shares its port with '{other.id}'"
    if reader.model != other.model:
        yield vol.Invalid(f"{shares}, which is another model.", ["port"])
    elif setting is None:
        yield vol.Invalid(f"{shares}, and a {reader.model} needs one to itself.", ["port"])
    elif getattr(reader, setting) == getattr(other, setting):
        yield vol.Invalid(f"{shares}, so each needs its own `{setting}`.", [setting])
    elif setting == "address" and 0 in (reader.address, other.address):
        yield vol.Invalid(f"{shares}, so neither may have address 0, which all answer.", [setting])
    elif reader.baud and other.baud and reader.baud != other.baud:
        yield vol.Invalid(f"{shares}, which has another rate.", ["baud"])
