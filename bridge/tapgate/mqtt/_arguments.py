"""The kinds of value that a request's arguments may have. Each describes itself."""

from dataclasses import dataclass

import voluptuous as vol

_LONGEST_TEXT = 200
_UNBOUNDED = 2**53


@dataclass(frozen=True, slots=True)
class Text:
    def __call__(self, value: object) -> str:
        if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
            raise vol.Invalid(f"expected a string of up to {_LONGEST_TEXT} characters.")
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
        return f"{kind} from {self.least}" + (f" to {self.most}" if self.most < _UNBOUNDED else "")
