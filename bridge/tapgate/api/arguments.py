"""The kinds of value that a request's arguments may have. Each describes itself."""

import contextlib
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar

import voluptuous as vol

from tapgate.cards.classic import LARGEST_VALUE
from tapgate.cards.ndef import TextRecord, UriRecord
from tapgate.cards.uid import Uid
from tapgate.common.validation import Fields

_LONGEST_TEXT = 200
UNBOUNDED = 2**53
_MOST_ITEMS = 32


class Textual:
    """A kind whose values are strings in JSON, even when they are all digits."""


@dataclass(frozen=True, slots=True)
class Text(Textual):
    most: int = _LONGEST_TEXT

    def __call__(self, value: object) -> str:
        if not isinstance(value, str) or len(value) > self.most:
            raise vol.Invalid(f"expected a string of up to {self.most} characters.")
        if re.search("[\ud800-\udfff]", value):
            raise vol.Invalid("has half of a surrogate pair, which is no character.")
        return value

    def __str__(self) -> str:
        return "a string"


@dataclass(frozen=True, slots=True)
class Flag:
    def __call__(self, value: object) -> bool:
        if not isinstance(value, bool):
            raise vol.Invalid(f"expected {self}.")
        return value

    def __str__(self) -> str:
        return "true or false"


@dataclass(frozen=True, slots=True)
class Number:
    least: float
    most: float
    whole: bool = False

    def __call__(self, value: object) -> float:
        if (
            isinstance(value, bool)
            or not isinstance(value, int | float)
            or not self.least <= value <= self.most
            or (self.whole and value % 1)
        ):
            raise vol.Invalid(f"expected {self}.")
        return int(value) if self.whole else value

    def __str__(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        return f"{kind} from {self.least}" + (f" to {self.most}" if self.most < UNBOUNDED else "")


@dataclass(frozen=True, slots=True)
class Amount:
    """Not even 5.0: whoever sends that may mean five euros."""

    least: int

    def __call__(self, value: object) -> int:
        if type(value) is not int or not self.least <= value <= LARGEST_VALUE:
            raise vol.Invalid(f"expected {self} to {LARGEST_VALUE}, without a decimal point.")
        return value

    def __str__(self) -> str:
        return f"minor units from {self.least}"


@dataclass(frozen=True, slots=True)
class Choice:
    choices: tuple[str, ...] | tuple[int, ...]

    def __call__(self, value: object) -> object:
        wanted = value.lower() if isinstance(value, str) else value
        if isinstance(value, float) or wanted not in self.choices:
            raise vol.Invalid(f"expected {self}.")
        return wanted

    def __str__(self) -> str:
        return f"{', '.join(map(str, self.choices[:-1]))} or {self.choices[-1]}"


@dataclass(frozen=True, slots=True)
class Hex(Textual):
    """Its errors never repeat the value, which may hold a key."""

    least: int
    most: int
    step: int = 1

    def __call__(self, value: object) -> bytes:
        digits = re.sub(r"[\s:-]", "", value) if isinstance(value, str) else "?"
        try:
            data = bytes.fromhex(digits)
        except ValueError:
            raise vol.Invalid("expected a string of hex digits, two for each byte.") from None
        if len(data) not in range(self.least, self.most + 1, self.step):
            raise vol.Invalid(f"expected {self}, not {len(data)} bytes.")
        return data

    def __str__(self) -> str:
        steps = f" in steps of {self.step}" if self.step > 1 else ""
        return f"hex of {self.least} to {self.most} bytes{steps}"


@dataclass(frozen=True, slots=True)
class HexList:
    item: Hex
    most: int = _MOST_ITEMS

    def __call__(self, value: object) -> list[bytes]:
        if not isinstance(value, list) or len(value) > self.most:
            raise vol.Invalid(f"expected {self}.")
        return list(map(self.item, value))

    def __str__(self) -> str:
        return f"a list of up to {self.most} hex strings"


@dataclass(frozen=True, slots=True)
class ListOf:
    """Null is an empty list, and a repeated item counts once."""

    item: Callable[[object], object]
    most: int = 100

    def __call__(self, value: object) -> tuple[Any, ...]:
        if not isinstance(value, list | None) or len(value or ()) > self.most:
            raise vol.Invalid(f"expected {self}.")
        return tuple(dict.fromkeys(map(self.item, value or ())))

    def __str__(self) -> str:
        return f"a list of up to {self.most}, each {self.item}"


@dataclass(frozen=True, slots=True)
class UidText(Textual):
    def __call__(self, value: object) -> Uid:
        try:
            return Uid.parse(Text()(value))
        except ValueError as error:
            raise vol.Invalid(str(error)) from error

    def __str__(self) -> str:
        return "a UID"


@dataclass(frozen=True, slots=True)
class RequestId(Textual):
    def __call__(self, value: object) -> str | int:
        if type(value) is int and abs(value) < 10**_LONGEST_TEXT:
            return value
        if isinstance(value, str) and 0 < len(value) <= _LONGEST_TEXT and value.isprintable():
            return value
        raise vol.Invalid(f"expected {self}.")

    def __str__(self) -> str:
        return f"a whole number, or a string of 1 to {_LONGEST_TEXT} printable characters"


@dataclass(frozen=True, slots=True)
class Date(Textual):
    EARLIEST: ClassVar[date] = date(1970, 1, 1)
    LATEST: ClassVar[date] = date(9000, 1, 1)

    def __call__(self, value: object) -> date:
        with contextlib.suppress(ValueError):
            return min(max(date.fromisoformat(Text()(value)), self.EARLIEST), self.LATEST)
        raise vol.Invalid(f"expected {self}.")

    def __str__(self) -> str:
        return "a date like 2026-12-21"


@dataclass(frozen=True, slots=True)
class NdefRecords:
    def __call__(self, value: object) -> list[TextRecord | UriRecord]:
        if not isinstance(value, list) or len(value) > _MOST_ITEMS:
            raise vol.Invalid(f"expected {self}.")
        # With `type` allowed, what has been read can be written as it is.
        fields = Fields(
            {"type": Text(), "uri": Text(2000), "text": Text(2000), "language": Text(63)}
        )
        given = list(map(fields, value))
        if any(("uri" in each) == ("text" in each) for each in given):
            raise vol.Invalid("each needs either a `uri` or a `text`.")
        return [
            UriRecord(each["uri"])
            if "uri" in each
            else TextRecord(each["text"], each.get("language", "en"))
            for each in given
        ]

    def __str__(self) -> str:
        return f"a list of up to {_MOST_ITEMS} objects, each with `uri`, or `text` and `language`"


def is_required(key: object) -> bool:
    return isinstance(key, vol.Required)
