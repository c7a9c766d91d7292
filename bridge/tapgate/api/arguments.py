"""Validators for the arguments of verbs, for use in a Voluptuous schema.

Calling a validator with a JSON value returns the value that the verb's handler gets, or raises
`vol.Invalid`. Its `str()` says in words what it accepts, for error messages, the command line's
help and the manual. `scripts/reference/request_schemas.py` turns each kind into JSON Schema, so a
new kind needs a case there, unless it is a `Textual`.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from typing import Any, ClassVar

import voluptuous as vol

from tapgate.cards.classic import MAX_BLOCK_VALUE
from tapgate.cards.ndef import TextRecord, UriRecord
from tapgate.cards.uid import Uid
from tapgate.common.validation import Fields

UNBOUNDED = 2**53
"""A maximum from here up only keeps absurd numbers out, so descriptions do not mention it."""
MAX_SQLITE_INTEGER = 2**63 - 1
_MAX_TEXT_LENGTH = 200
_MAX_ITEMS = 32


class Textual:
    """Marks a validator whose values are JSON strings, even when they are all digits.

    The command line sends what was typed for such an argument as it is, and not as a number.
    """


@dataclass(frozen=True, slots=True)
class Text(Textual):
    """Any string that can be stored as UTF-8."""

    max_length: int = _MAX_TEXT_LENGTH

    def __call__(self, value: object) -> str:
        if not isinstance(value, str) or len(value) > self.max_length:
            raise vol.Invalid(f"expected a string of up to {self.max_length} characters.")
        if re.search("[\ud800-\udfff]", value):
            raise vol.Invalid("has half of a surrogate pair, which is no character.")
        return value

    def __str__(self) -> str:
        return "a string"


@dataclass(frozen=True, slots=True)
class Flag:
    """A JSON boolean. Neither 1 nor "true" passes for one."""

    def __call__(self, value: object) -> bool:
        if not isinstance(value, bool):
            raise vol.Invalid(f"expected {self}.")
        return value

    def __str__(self) -> str:
        return "true or false"


@dataclass(frozen=True, slots=True)
class Number:
    """A number within inclusive limits. With `whole`, 5.0 is accepted and becomes 5."""

    minimum: float
    maximum: float
    whole: bool = False

    def __call__(self, value: object) -> float:
        if (
            isinstance(value, bool)
            or not isinstance(value, int | float)
            or not self.minimum <= value <= self.maximum
            or (self.whole and value % 1 != 0)
        ):
            raise vol.Invalid(f"expected {self}.")
        return int(value) if self.whole else value

    def __str__(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        if self.maximum >= UNBOUNDED:
            return f"{kind} from {self.minimum}"
        return f"{kind} from {self.minimum} to {self.maximum}"


@dataclass(frozen=True, slots=True)
class VisitNumber:
    """A visit's number, or a text like `annex/17`. The handler gets any bridge, and the number."""

    NUMBER: ClassVar = Number(1, UNBOUNDED, whole=True)
    PATTERN: ClassVar = "([a-z0-9_-]{1,64})/([1-9][0-9]{0,14})"

    def __call__(self, value: object) -> tuple[str | None, int]:
        if isinstance(value, str) and (match := re.fullmatch(self.PATTERN, value)):
            return match[1], int(match[2])
        try:
            return None, int(self.NUMBER(value))
        except vol.Invalid:
            raise vol.Invalid(f"expected {self}.") from None

    def __str__(self) -> str:
        return f"{self.NUMBER}, or for a member's visit a text like annex/17"


@dataclass(frozen=True, slots=True)
class Amount:
    """Money in minor units, such as cents. 5.0 is refused, as its sender may mean five euros."""

    minimum: int

    def __call__(self, value: object) -> int:
        if type(value) is not int or not self.minimum <= value <= MAX_BLOCK_VALUE:
            raise vol.Invalid(f"expected {self} to {MAX_BLOCK_VALUE}, without a decimal point.")
        return value

    def __str__(self) -> str:
        return f"minor units from {self.minimum}"


@dataclass(frozen=True, slots=True)
class Choice:
    """One of some lower-case words, which may be sent in any case, or of some whole numbers."""

    choices: tuple[str, ...] | tuple[int, ...]

    def __call__(self, value: object) -> object:
        chosen = value.lower() if isinstance(value, str) else value
        if isinstance(value, float) or chosen not in self.choices:
            raise vol.Invalid(f"expected {self}.")
        return chosen

    def __str__(self) -> str:
        *others, last = map(str, self.choices)
        return f"{', '.join(others)} or {last}"


@dataclass(frozen=True, slots=True)
class Hex(Textual):
    """Bytes as hex digits, which may be separated by spaces, colons or hyphens.

    Errors never repeat the value, because it may hold a key.
    """

    min_bytes: int
    max_bytes: int
    step: int = 1
    """The size must be `min_bytes` plus a multiple of this."""

    def __call__(self, value: object) -> bytes:
        not_hex = "expected a string of hex digits, two for each byte."
        if not isinstance(value, str):
            raise vol.Invalid(not_hex)
        try:
            data = bytes.fromhex(re.sub(r"[\s:-]", "", value))
        except ValueError:
            raise vol.Invalid(not_hex) from None
        if len(data) not in range(self.min_bytes, self.max_bytes + 1, self.step):
            raise vol.Invalid(f"expected {self}, not {len(data)} bytes.")
        return data

    def __str__(self) -> str:
        steps = f" in steps of {self.step}" if self.step > 1 else ""
        return f"hex of {self.min_bytes} to {self.max_bytes} bytes{steps}"


@dataclass(frozen=True, slots=True)
class HexList:
    """A list of `Hex` values, such as commands for a card. Repeats are kept."""

    item: Hex
    max_items: int = _MAX_ITEMS

    def __call__(self, value: object) -> list[bytes]:
        if not isinstance(value, list) or len(value) > self.max_items:
            raise vol.Invalid(f"expected {self}.")
        return [self.item(each) for each in value]

    def __str__(self) -> str:
        return f"a list of up to {self.max_items} hex strings"


@dataclass(frozen=True, slots=True)
class ListOf:
    """A list, which becomes a tuple without repeats. Null counts as an empty list."""

    item: Callable[[object], object]
    max_items: int = 100

    def __call__(self, value: object) -> tuple[Any, ...]:
        if value is None:
            return ()
        if not isinstance(value, list) or len(value) > self.max_items:
            raise vol.Invalid(f"expected {self}.")
        return tuple(dict.fromkeys(map(self.item, value)))

    def __str__(self) -> str:
        return f"a list of up to {self.max_items}, each {self.item}"


@dataclass(frozen=True, slots=True)
class TextMap:
    """A JSON object whose names and values are any strings."""

    max_items: int = 200

    def __call__(self, value: object) -> dict[str, str]:
        if not isinstance(value, dict) or len(value) > self.max_items:
            raise vol.Invalid(f"expected {self}.")
        return {Text()(name): Text()(text) for name, text in value.items()}

    def __str__(self) -> str:
        return f"an object of up to {self.max_items} strings"


@dataclass(frozen=True, slots=True)
class UidText(Textual):
    """A card's UID, in any spelling that `Uid.parse` takes."""

    def __call__(self, value: object) -> Uid:
        try:
            return Uid.parse(Text()(value))
        except ValueError as error:
            raise vol.Invalid(str(error)) from error

    def __str__(self) -> str:
        return "a UID"


@dataclass(frozen=True, slots=True)
class RequestId(Textual):
    """The `id` of a request, where the bridge has to store it or look it up."""

    def __call__(self, value: object) -> str | int:
        if type(value) is int and abs(value) < 10**_MAX_TEXT_LENGTH:
            return value
        if isinstance(value, str) and 0 < len(value) <= _MAX_TEXT_LENGTH and value.isprintable():
            return value
        raise vol.Invalid(f"expected {self}.")

    def __str__(self) -> str:
        return f"a whole number, or a string of 1 to {_MAX_TEXT_LENGTH} printable characters"


@dataclass(frozen=True, slots=True)
class Date(Textual):
    """An ISO date. One outside the limits becomes the nearer limit, so that sums never overflow."""

    EARLIEST: ClassVar[date] = date(1970, 1, 1)
    LATEST: ClassVar[date] = date(9000, 1, 1)

    def __call__(self, value: object) -> date:
        text = Text()(value)
        try:
            day = date.fromisoformat(text)
        except ValueError:
            raise vol.Invalid(f"expected {self}.") from None
        return min(max(day, self.EARLIEST), self.LATEST)

    def __str__(self) -> str:
        return "a date like 2026-12-21"


@dataclass(frozen=True, slots=True)
class NdefRecords:
    """The records of an NDEF message, the format in which tags hold links and texts."""

    def __call__(self, value: object) -> list[TextRecord | UriRecord]:
        if not isinstance(value, list) or len(value) > _MAX_ITEMS:
            raise vol.Invalid(f"expected {self}.")
        # `type` is allowed and ignored, so that records that were read can be written unchanged.
        validate = Fields(
            {"type": Text(), "uri": Text(2000), "text": Text(2000), "language": Text(63)}
        )
        records = [validate(each) for each in value]
        return [_ndef_record(fields) for fields in records]

    def __str__(self) -> str:
        return f"a list of up to {_MAX_ITEMS} objects, each with `uri`, or `text` and `language`"


def _ndef_record(fields: dict[str, Any]) -> TextRecord | UriRecord:
    if ("uri" in fields) == ("text" in fields):
        raise vol.Invalid("each needs either a `uri` or a `text`.")
    if "uri" in fields:
        return UriRecord(fields["uri"])
    return TextRecord(fields["text"], fields.get("language", "en"))


def is_required(key: object) -> bool:
    """Tell whether a key of a Voluptuous schema is that of a required argument."""
    return isinstance(key, vol.Required)
