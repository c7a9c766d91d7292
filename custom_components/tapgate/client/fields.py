"""Typed, checked access to the fields of a JSON payload.

Anyone on the broker may have published a payload, so each field is checked as it is read. A field
that does not fit raises `MalformedPayloadError`. A field that is null counts as missing.
"""

import re
from collections.abc import Callable
from datetime import datetime
from typing import Any, Self

from homeassistant.util.json import json_loads

_ID_PATTERN = re.compile(r"[a-z0-9_-]{1,64}")
# This is also the longest state that Home Assistant allows an entity.
_MAX_TEXT_LENGTH = 255
_MAX_COUNT = 2**63 - 1


class MalformedPayloadError(ValueError):
    """A payload that no bridge would send. The error's message never quotes the payload."""


def is_id(text: str) -> bool:
    """Return whether a text is valid as the id of a bridge, reader, door, room or wallet."""
    return _ID_PATTERN.fullmatch(text) is not None


class Fields:
    """A JSON object whose fields are read by their expected type."""

    def __init__(self, value: object) -> None:
        if not isinstance(value, dict):
            raise MalformedPayloadError("expected a JSON object")
        self.raw: dict[str, Any] = value

    @classmethod
    def parse(cls, payload: str | bytes | bytearray) -> Self:
        try:
            return cls(json_loads(payload))
        except ValueError:
            raise MalformedPayloadError("expected a JSON object") from None

    def get[T](self, name: str, kind: type[T], default: T | None = None) -> T:
        """Return a field of exactly this type. Without a `default`, the field is required."""
        value = self.raw.get(name)
        if value is None:
            value = default
        # `isinstance` alone would take a bool for an int.
        if not isinstance(value, kind) or type(value) is not kind:
            raise MalformedPayloadError(f"expected a member of type {kind.__name__}")
        return value

    def optional[T](self, name: str, kind: type[T]) -> T | None:
        return None if self.raw.get(name) is None else self.get(name, kind)

    def text(self, name: str, default: str | None = None) -> str:
        """Return a string, cut short if it is very long."""
        return self.get(name, str, default)[:_MAX_TEXT_LENGTH]

    def optional_text(self, name: str) -> str | None:
        """Return a string, or None if it is missing or empty."""
        return self.text(name, "") or None

    def count(self, name: str, default: int | None = None) -> int:
        """Return an integer that is not negative."""
        value = self.get(name, int, default)
        if not 0 <= value <= _MAX_COUNT:
            raise MalformedPayloadError("a number is out of range")
        return value

    def time(self, name: str) -> datetime:
        """Return an ISO 8601 time that has a zone, and is safe to do arithmetic with."""
        try:
            moment = datetime.fromisoformat(self.get(name, str))
        except ValueError:
            raise MalformedPayloadError("expected a time") from None
        if moment.tzinfo is None or not 1970 <= moment.year < 9999:
            raise MalformedPayloadError("expected a time with a zone")
        return moment

    def ids(self, name: str) -> tuple[str, ...]:
        """Return a list of ids without its duplicates. A missing list is empty."""
        return _checked_ids(self.get(name, list, []))

    def section(self, name: str) -> Fields:
        """Return a nested object. A missing object is empty."""
        return Fields(self.get(name, dict, {}))

    def by_id[T](self, name: str, parse: Callable[[Fields, str], T]) -> dict[str, T]:
        """Parse a nested object that maps ids to objects. `parse` gets each object and its id."""
        section = self.section(name)
        return {key: parse(section.section(key), key) for key in _checked_ids(list(section.raw))}


def _checked_ids(values: list[Any]) -> tuple[str, ...]:
    if not all(isinstance(value, str) and is_id(value) for value in values):
        raise MalformedPayloadError("expected ids")
    return tuple(dict.fromkeys(values))
