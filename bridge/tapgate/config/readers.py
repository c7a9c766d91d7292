"""The `readers` section."""

import functools
import math
import os
import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import voluptuous as vol

from tapgate.cards.card import Family
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.events.enums import Direction
from tapgate.readers.errors import PortError
from tapgate.readers.models import CAPABILITIES, MODELS, capabilities, families
from tapgate.readers.ports import check_name, is_remote
from tapgate.readers.settings import POLL_MS, ReaderSettings

_BAUDS = ("1200", "2400", "4800", "9600", "14400", "19200", "28800", "38400", "57600", "115200")
_LONGEST_POLL_MS = 1000
_MODEL_OPTIONS = frozenset().union(*(model.options for model in MODELS.values()))
_NEEDS = {"read_tag_id": "pages", "allow_apdus": "apdu", "allow_personal_data": "resident_id"}


def readers_section(folder: Path) -> Callable[[object], tuple[ReaderSettings, ...]]:
    fields = reader_fields(folder)

    def validate(section: object) -> tuple[ReaderSettings, ...]:
        defaults = {"poll_ms": _poll_ms_for(len(section))} if isinstance(section, dict) else {}
        device = functools.cache(_device)

        def reader(reader_id: str, entry: object, earlier: list[ReaderSettings]) -> ReaderSettings:
            given = defaults | fields(entry)
            twins = [other for other in earlier if device(other.port) == device(given["port"])]
            return _reader(reader_id, given, twins)

        expected = "expected an id for each reader, with its `model` and `port` below."
        return tuple(values.entries(section, reader, expected))

    return validate


def _poll_ms_for(readers: int) -> int:
    """At most a thousand searches a second, which leaves a core time for the taps."""
    return min(POLL_MS * math.ceil(readers / POLL_MS), _LONGEST_POLL_MS)


def reader_fields(folder: Path) -> Fields:
    return Fields(
        {
            vol.Required("model"): values.one_of(MODELS),
            vol.Required("port"): port_from(folder),
            "name": values.text,
            "baud": _baud,
            "address": values.address,
            "antenna": values.whole(0, 255),
            "listen_only": values.flag,
            "length_bytes": values.whole(1, 2),
            "refuse_copies": values.flag,
            "poll_ms": values.whole(10, _LONGEST_POLL_MS),
            "timeout_ms": values.whole(20, 1000),
            "away_seconds": values.number(0.1, 3600),
            "cards": _families,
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


def _baud(value: object) -> int:
    return int(values.one_of(_BAUDS)(value))


def _families(value: object) -> tuple[Family, ...]:
    if not (names := values.words(value)):
        raise vol.Invalid(f"needs at least one of {', '.join(Family)}.")
    return tuple(dict.fromkeys(Family(values.one_of(list(Family))(name)) for name in names))


def port_from(folder: Path) -> Callable[[object], str]:
    def validate(value: object) -> str:
        # A login in a URL is never sent, and a port's name goes into the log.
        name = re.sub(r"://[^/]*@", "://", values.word(value))
        try:
            check_name(name)
        except PortError as error:
            raise vol.Invalid(str(error)) from error
        return name if is_remote(name) else str(values.path_from(folder)(name))

    return validate


def _reader(
    reader_id: str, given: Mapping[str, Any], twins: list[ReaderSettings]
) -> ReaderSettings:
    # Two names for one device are one port.
    port = {"port": twins[0].port} if twins else {}
    reader = ReaderSettings(reader_id, **{**given, **port})
    errors = [*_foreign_options(reader), *_inabilities(reader)]
    if reader.direction and not (reader.door or reader.room):
        errors.append(vol.Invalid("needs a `door` or a `room`.", ["direction"]))
    for twin in twins:
        errors += _clashes(reader, twin)
    if errors:
        raise vol.MultipleInvalid(errors)
    return reader


def _device(port: str) -> str:
    return port if is_remote(port) else os.path.realpath(port)


def _foreign_options(reader: ReaderSettings) -> Iterator[vol.Invalid]:
    for option in reader.differences().keys() & (_MODEL_OPTIONS - MODELS[reader.model].options):
        models = ", ".join(name for name, model in MODELS.items() if option in model.options)
        yield vol.Invalid(f"is a setting of the {models}, not of the {reader.model}.", [option])


def _inabilities(reader: ReaderSettings) -> Iterator[vol.Invalid]:
    model = MODELS[reader.model]
    this = f"the {reader.model}" + " with `listen_only`" * reader.listen_only
    if "antenna" in model.options and reader.antenna not in (numbers := model.antennas):
        yield vol.Invalid(f"expected {numbers[0]} to {numbers[-1]} on {this}.", ["antenna"])
    if unread := [each for each in reader.cards if each not in families(reader)]:
        problem = f"{this} cannot read {unread[0]}, only {', '.join(families(reader))}."
        yield vol.Invalid(problem, ["cards"])
    for option, capability in _NEEDS.items():
        if getattr(reader, option) and capability not in capabilities(reader):
            yield vol.Invalid(f"{this} cannot {CAPABILITIES[capability][1]}.", [option])


def _clashes(reader: ReaderSettings, other: ReaderSettings) -> Iterator[vol.Invalid]:
    apart_by = MODELS[reader.model].shares_port_by
    shares = f"shares its port with '{other.id}'"
    if reader.model != other.model:
        yield vol.Invalid(f"{shares}, which is another model.", ["port"])
    elif apart_by is None:
        yield vol.Invalid(f"{shares}, and a {reader.model} needs one to itself.", ["port"])
    elif getattr(reader, apart_by) == getattr(other, apart_by):
        yield vol.Invalid(f"{shares}, so each needs its own `{apart_by}`.", [apart_by])
    elif apart_by == "address" and not (reader.address and other.address):
        yield vol.Invalid(f"{shares}, so neither may have address 0, which all answer.", [apart_by])
    elif reader.baud and other.baud and reader.baud != other.baud:
        yield vol.Invalid(f"{shares}, which has another rate.", ["baud"])
