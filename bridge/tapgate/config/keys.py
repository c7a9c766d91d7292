"""The `keys` section. No error here repeats a key."""

import re
from collections.abc import Callable
from pathlib import Path

import voluptuous as vol

from tapgate.cards.classic import KEY_BYTES, ClassicKey, KeyType
from tapgate.cards.keys import FACTORY, NamedKey
from tapgate.common.validation import Fields
from tapgate.config import values


def keys_section(folder: Path) -> Callable[[object], dict[str, NamedKey]]:
    fields = key_fields(folder)

    def named_key(name: str, entry: object, earlier: list[NamedKey]) -> NamedKey:
        if name == FACTORY.name:
            raise vol.Invalid("is the name of a new card's keys. Choose another.")
        given = fields(entry)
        if "pack" in given and "password" not in given:
            raise vol.Invalid("needs a `password` beside it.", ["pack"])
        if not given:
            raise vol.Invalid("needs `a`, `b`, `aes` or `password`.")
        if len(set(given.get("aes", b""))) == 1:
            advice = "Make one with `openssl rand -hex 16`."
            raise vol.Invalid(f"is the first that anyone would guess. {advice}", ["aes"])
        classic = tuple(given[kind] for kind in KeyType if kind in given)
        return NamedKey(name, classic, given.get("password"), given.get("pack"), given.get("aes"))

    def validate(section: object) -> dict[str, NamedKey]:
        expected = "expected a name for each key, with its `a`, `b`, `aes` or `password` below."
        keys = values.entries(section, named_key, expected) if section else []
        return {key.name: key for key in (*keys, FACTORY)}

    return validate


def key_fields(folder: Path) -> Fields:
    return Fields(
        {
            **{kind.value: _classic_from(folder, kind) for kind in KeyType},
            "aes": _hex_from(folder, 16),
            "password": _hex_from(folder, 4),
            "pack": _hex_from(folder, 2),
        }
    )


def _classic_from(folder: Path, kind: KeyType) -> Callable[[object], ClassicKey]:
    stored = Fields({"slot": values.whole(0, 31)})

    def validate(value: object) -> ClassicKey:
        if isinstance(value, dict) and "slot" in value:
            return ClassicKey(kind, **stored(value))
        return ClassicKey(kind, _hex_from(folder, KEY_BYTES)(value))

    return validate


def _hex_from(folder: Path, size: int) -> Callable[[object], bytes]:
    def validate(value: object) -> bytes:
        digits = re.sub(r"0[xX]|[\s:,-]", "", values.secret_from(folder)(value))
        if not re.fullmatch(r"[0-9A-Fa-f]*", digits):
            raise vol.Invalid(f"expected {2 * size} hex digits, 0 to 9 and A to F.")
        if len(digits) != 2 * size:
            raise vol.Invalid(f"expected {2 * size} hex digits, not {len(digits)}.")
        return bytes.fromhex(digits)

    return validate
