"""The members of a payload. Anyone may have published it, so each is checked as it is taken."""

import re
from collections.abc import Callable
from datetime import datetime
from typing import Any, Self

from homeassistant.util.json import json_loads

_ID = re.compile(r"[a-z0-9_-]{1,64}")
_LONGEST_TEXT = 255


class MalformedError(ValueError):
    """A payload that no bridge would send. The text never repeats it."""


def is_id(text: str) -> bool:
    return _ID.fullmatch(text) is not None


class Fields:
    """A JSON object, whose members are taken by their type."""

    def __init__(self, value: object) -> None:
        if not isinstance(value, dict):
            raise MalformedError("expected a JSON object")
        self.raw: dict[str, Any] = value

    @classmethod
    def parse(cls, payload: str | bytes | bytearray) -> Self:
        try:
            return cls(json_loads(payload))
        except ValueError:
            raise MalformedError("expected a JSON object") from None

    def get[T](self, name: str, kind: type[T], default: T | None = None) -> T:
        """Without a `default`, the member must be there."""
        value = self.raw.get(name)
        value = default if value is None else value
        if not isinstance(value, kind) or type(value) is not kind:
            raise MalformedError(f"expected a member of type {kind.__name__}")
        return value

    def optional[T](self, name: str, kind: type[T]) -> T | None:
        return None if self.raw.get(name) is None else self.get(name, kind)

    def text(self, name: str, default: str | None = None) -> str:
        return self.get(name, str, default)[:_LONGEST_TEXT]

    def count(self, name: str, default: int | None = None) -> int:
        if not 0 <= (value := self.get(name, int, default)) < 2**63:
            raise MalformedError("a number is out of range")
        return value

    def time(self, name: str) -> datetime:
        try:
            moment = datetime.fromisoformat(self.get(name, str))
        except ValueError:
            raise MalformedError("expected a time") from None
        if moment.tzinfo is None or not 1970 <= moment.year < 9999:
            raise MalformedError("expected a time with a zone")
        return moment

    def ids(self, name: str) -> tuple[str, ...]:
        return checked_ids(self.get(name, list, []))

    def section(self, name: str) -> Fields:
        return Fields(self.get(name, dict, {}))

    def entries[T](self, name: str, make: Callable[[Fields, str], T]) -> dict[str, T]:
        """A section that has an object for each id."""
        section = self.section(name)
        return {each: make(section.section(each), each) for each in checked_ids(list(section.raw))}


def checked_ids(values: list[Any]) -> tuple[str, ...]:
    if not all(isinstance(value, str) and is_id(value) for value in values):
        raise MalformedError("expected ids")
    return tuple(dict.fromkeys(values))
