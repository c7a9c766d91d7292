"""Options that take the same values as keys of the config."""

from collections.abc import Callable
from typing import TypeVar

import voluptuous as vol

from tapgate._errors import TapgateError

ValueT = TypeVar("ValueT")


def parsed(option: str, validate: Callable[[str], ValueT], typed: str) -> ValueT:
    try:
        return validate(typed)
    except vol.Invalid as invalid:
        raise TapgateError(f"{option}: {invalid.msg}") from invalid
