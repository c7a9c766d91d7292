"""The `readers` section."""

import os
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import voluptuous as vol

from tapgate._config import values
from tapgate._fields import Fields
from tapgate.readers._errors import PortError
from tapgate.readers._models import MODELS
from tapgate.readers._port import check_name, is_remote
from tapgate.readers._settings import ReaderSettings

_BAUDS = ("1200", "2400", "9600", "14400", "19200", "28800", "38400", "57600", "115200")
_MODEL_OPTIONS = frozenset().union(*(model.options for model in MODELS.values()))


def readers_section(folder: Path) -> Callable[[object], tuple[ReaderSettings, ...]]:
    fields = reader_fields(folder)

    def validate(section: object) -> tuple[ReaderSettings, ...]:
        if not isinstance(section, dict) or not section:
            raise vol.Invalid("expected an id for each reader, with its `model` and `port` below.")
        readers: list[ReaderSettings] = []
        errors: list[vol.Invalid] = []
        for reader_id, entry in section.items():
            try:
                readers.append(_reader(reader_id, fields(entry), readers))
            except vol.Invalid as invalid:
                invalid.prepend([reader_id])
                errors += getattr(invalid, "errors", [invalid])
        if errors:
            raise vol.MultipleInvalid(errors)
        return tuple(readers)

    return validate


def reader_fields(folder: Path) -> Fields:
    return Fields(
        {
            vol.Required("model"): values.one_of(MODELS),
            vol.Required("port"): _port_from(folder),
            "name": values.text,
            "baud": _baud,
            "address": values.address,
            "antenna": values.whole(1, 2),
            "listen_only": values.flag,
            "length_bytes": values.whole(1, 2),
            "refuse_copies": values.flag,
            "poll_ms": values.whole(10, 1000),
            "timeout_ms": values.whole(20, 1000),
            "away_seconds": values.number(0.1, 3600),
        }
    )


def _baud(value: object) -> int:
    return int(values.one_of(_BAUDS)(value))


def _port_from(folder: Path) -> Callable[[object], str]:
    def validate(value: object) -> str:
        name = values.word(value)
        try:
            check_name(name)
        except PortError as error:
            raise vol.Invalid(str(error)) from error
        return name if is_remote(name) else str(values.path_from(folder)(name))

    return validate


def _reader(
    reader_id: str, given: Mapping[str, Any], earlier: list[ReaderSettings]
) -> ReaderSettings:
    twins = [other for other in earlier if _device(other.port) == _device(given["port"])]
    # Two names for one device are one port.
    port = {"port": twins[0].port} if twins else {}
    reader = ReaderSettings(values.identifier(reader_id), **{**given, **port})
    errors = [*_foreign_options(reader)]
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


def _clashes(reader: ReaderSettings, other: ReaderSettings) -> Iterator[vol.Invalid]:
    apart_by = MODELS[reader.model].shares_port_by
    shares = f"shares its port with '{other.id}'"
    if reader.model != other.model:
        yield vol.Invalid(f"{shares}, which is another model.", ["port"])
    elif apart_by is None:
        yield vol.Invalid(f"{shares}, and a {reader.model} needs one to itself.", ["port"])
    elif getattr(reader, apart_by) == getattr(other, apart_by):
        yield vol.Invalid(f"{shares}, so each needs its own `{apart_by}`.", [apart_by])
    elif not (getattr(reader, apart_by) and getattr(other, apart_by)):
        yield vol.Invalid(f"{shares}, so neither may have address 0, which all answer.", [apart_by])
    elif reader.baud and other.baud and reader.baud != other.baud:
        yield vol.Invalid(f"{shares}, which has another rate.", ["baud"])
