"""Turns what the user has typed into the values that a request or a setting needs."""

import json
import math
from collections.abc import Callable
from typing import TypeVar

import voluptuous as vol

from tapgate.access.schedule import Window
from tapgate.common.errors import TapgateError

ValueT = TypeVar("ValueT")


def without_none(**arguments: object) -> dict[str, object]:
    """Return the arguments that are not None, which is Typer's value for an omitted option."""
    return {name: value for name, value in arguments.items() if value is not None}


def date_range(first: str | None, last: str | None) -> dict[str, object]:
    """Return a request's `from` and `to`, without the ones that were omitted."""
    return without_none(**{"from": first, "to": last})


def parse_option(option: str, validate: Callable[[str], ValueT], text: str) -> ValueT:
    """Parse `text` with one of the config's validators. An error starts with the option's name."""
    try:
        return validate(text)
    except vol.Invalid as invalid:
        raise TapgateError(f"{option}: {invalid.msg}") from invalid


def parse_hours(text: str) -> dict[str, object]:
    """Return the JSON form of an `--hours` option, such as "mon-fri 08:00-17:00"."""
    try:
        return Window.parse(text).to_json()
    except ValueError as error:
        raise TapgateError(f"--hours: {error}") from error


def split_commas(words: list[str]) -> list[str]:
    """Return the values of an option that may be repeated, or have commas between its values."""
    values = [part.strip() for part in ",".join(words).split(",")]
    return [value for value in values if value]


def json_or_text(text: str) -> object:
    """Return the JSON value that `text` spells, or the text itself if it is not JSON."""
    try:
        return json.loads(text, parse_float=_finite_or_text, parse_constant=_finite_or_text)
    except (ValueError, RecursionError):
        return text


def _finite_or_text(number: str) -> float | str:
    """Keep NaN, Infinity and 1e999 as text, because JSON cannot carry them as numbers."""
    return float(number) if math.isfinite(float(number)) else number
