"""Validates the config's `keys` section, which gives names to the secrets that protect cards.

An entry may hold a MIFARE Classic's keys `a` and `b`, a DESFire's `aes` key, and an NTAG's
`password` with the `pack` that the tag answers to it. No error here repeats a key.
"""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

import voluptuous as vol

from tapgate.cards.classic import KEY_BYTES, ClassicKey, KeyType
from tapgate.cards.keys import FACTORY, NamedKey
from tapgate.common.validation import Fields
from tapgate.config import values

# What datasheets and other tools put before and between the bytes of a key.
_HEX_PUNCTUATION = re.compile(r"0[xX]|[\s:,-]")


def parse_keys(section: object, folder: Path) -> dict[str, NamedKey]:
    """Return the keys by their names, always including `factory`, the keys of a new card."""
    keys = []
    if section:
        shape_error = "expected a name for each key, with its `a`, `b`, `aes` or `password` below."
        keys = values.entries_by_id(section, partial(_parse_key, key_fields(folder)), shape_error)
    return {key.name: key for key in (*keys, FACTORY)}


def key_fields(folder: Path) -> Fields:
    return Fields(
        {
            **{key_type.value: _classic_key_from(folder, key_type) for key_type in KeyType},
            "aes": _hex_from(folder, byte_count=16),
            "password": _hex_from(folder, byte_count=4),
            "pack": _hex_from(folder, byte_count=2),
        }
    )


def _parse_key(fields: Fields, name: str, entry: object, earlier: list[NamedKey]) -> NamedKey:
    if name == FACTORY.name:
        raise vol.Invalid("is the name of a new card's keys. Choose another.")
    given = fields(entry)
    if "pack" in given and "password" not in given:
        raise vol.Invalid("needs a `password` beside it.", ["pack"])
    if not given:
        raise vol.Invalid("needs `a`, `b`, `aes` or `password`.")
    aes_is_one_repeated_byte = "aes" in given and len(set(given["aes"])) == 1
    if aes_is_one_repeated_byte:
        advice = "Make one with `openssl rand -hex 16`."
        raise vol.Invalid(f"is the first that anyone would guess. {advice}", ["aes"])
    classic = tuple(given[key_type] for key_type in KeyType if key_type in given)
    return NamedKey(name, classic, given.get("password"), given.get("pack"), given.get("aes"))


def _classic_key_from(folder: Path, key_type: KeyType) -> Callable[[object], ClassicKey]:
    """Accept a key in hex, or `{slot: N}` for one that is stored in the reader's module."""
    slot_fields = Fields({"slot": values.whole_number(0, 31)})

    def validate(value: object) -> ClassicKey:
        if isinstance(value, dict) and "slot" in value:
            return ClassicKey(key_type, **slot_fields(value))
        return ClassicKey(key_type, _hex_from(folder, KEY_BYTES)(value))

    return validate


def _hex_from(folder: Path, byte_count: int) -> Callable[[object], bytes]:
    """Accept a secret in hex, which may come from a file or an environment variable."""
    digit_count = 2 * byte_count

    def validate(value: object) -> bytes:
        digits = _HEX_PUNCTUATION.sub("", values.secret_from(folder)(value))
        if not re.fullmatch(r"[0-9A-Fa-f]*", digits):
            raise vol.Invalid(f"expected {digit_count} hex digits, 0 to 9 and A to F.")
        if len(digits) != digit_count:
            raise vol.Invalid(f"expected {digit_count} hex digits, not {len(digits)}.")
        return bytes.fromhex(digits)

    return validate
