"""Validates mappings with voluptuous, and words its errors. The config and requests both use it."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol

from tapgate.common.errors import suggest

# Finding the nearest name is slow, so only this many keys of a mapping are checked for being known.
_MAX_CHECKED_KEYS = 100


class Fields:
    """A voluptuous schema for a mapping, which suggests the nearest name for an unknown key.

    Calling it returns the validated mapping, or raises `vol.Invalid` with all errors at once.
    """

    def __init__(self, schema: Mapping[Any, Any]) -> None:
        self.schema = schema
        self._names = {str(key) for key in schema}
        self._validate = vol.Schema(dict(schema), extra=vol.REMOVE_EXTRA)

    def __call__(self, value: object) -> dict[str, Any]:
        if not isinstance(value, dict):
            names = ", ".join(map(str, self.schema))
            raise vol.Invalid(f"expected `name: value` pairs here, such as {names}.")
        keys = list(value)[:_MAX_CHECKED_KEYS]
        errors = [self._unknown_key_error(key) for key in keys if key not in self._names]
        try:
            valid: dict[str, Any] = self._validate(value)
        except vol.MultipleInvalid as invalid:
            errors += invalid.errors
        if errors:
            raise vol.MultipleInvalid(errors)
        return valid

    def _unknown_key_error(self, key: str) -> vol.Invalid:
        advice = suggest(key, self._names) if self._names else "None is expected."
        return vol.Invalid(f"unknown key. {advice}", [key])


def problems(invalid: vol.Invalid) -> list[tuple[tuple[str, ...], str]]:
    """List the errors of a failed validation, each as the keys that lead to it and a sentence."""
    errors = invalid.errors if isinstance(invalid, vol.MultipleInvalid) else [invalid]
    listed = []
    for error in errors:
        path = tuple(map(str, error.path))
        text = "is missing." if isinstance(error, vol.RequiredFieldInvalid) else error.msg
        listed.append((path, text))
    return listed
