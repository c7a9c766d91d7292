"""Validation of named values, for the config and for requests."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from tapgate.common.errors import suggest


class Fields:
    """A voluptuous schema for a mapping. It offers the nearest name for a key it does not know."""

    def __init__(self, schema: Mapping[Any, Any]) -> None:
        self.schema = schema
        self._names = {str(key) for key in schema}
        self._validate = vol.Schema(dict(schema), extra=vol.REMOVE_EXTRA)

    def __call__(self, value: object) -> dict[str, Any]:
        if not isinstance(value, dict):
            names = ", ".join(map(str, self.schema))
            raise vol.Invalid(f"expected `name: value` pairs here, such as {names}.")
        errors = [self._unknown(key) for key in list(value)[:100] if key not in self._names]
        try:
            valid: dict[str, Any] = self._validate(value)
        except vol.MultipleInvalid as invalid:
            errors += invalid.errors
        if errors:
            raise vol.MultipleInvalid(errors)
        return valid

    def _unknown(self, key: str) -> vol.Invalid:
        advice = suggest(key, self._names) if self._names else "None is expected."
        return vol.Invalid(f"unknown key. {advice}", [key])


def problems(invalid: vol.Invalid) -> list[tuple[tuple[str, ...], str]]:
    """Each fault in a failed validation: the keys that lead to it, and a sentence."""
    errors = invalid.errors if isinstance(invalid, vol.MultipleInvalid) else [invalid]
    return [
        (
            tuple(map(str, error.path)),
            "is missing." if isinstance(error, vol.RequiredFieldInvalid) else error.msg,
        )
        for error in errors
    ]
