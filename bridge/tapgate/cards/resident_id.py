"""Decodes the personal record on a Chinese resident ID card.

The record is two 2-byte lengths, 256 bytes of UTF-16LE text in fixed-width fields, and a photo.
It is personal data, so no error message or repr in this module repeats any of it.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

_HEADER_BYTES = 4
_TEXT_BYTES = 256

# The position of each field in the text, in bytes.
_KIND_FIELD = slice(248, 250)
_RESIDENT_LAYOUT = {
    "name": slice(0, 30),
    "sex": slice(30, 32),
    "ethnicity": slice(32, 36),
    "birth_date": slice(36, 52),
    "address": slice(52, 122),
    "number": slice(122, 158),
    "authority": slice(158, 188),
    "valid_from": slice(188, 204),
    "valid_to": slice(204, 220),
}
_FOREIGN_LAYOUT = {
    "name": slice(0, 120),
    "sex": slice(120, 122),
    "number": slice(122, 152),
    "nationality": slice(152, 158),
    "chinese_name": slice(158, 188),
    "valid_from": slice(188, 204),
    "valid_to": slice(204, 220),
    "birth_date": slice(220, 236),
}
# For each letter in the kind field, the name of that kind of card and its layout.
_KINDS = {
    "": ("resident", _RESIDENT_LAYOUT),
    "J": ("hong_kong_macao_taiwan", _RESIDENT_LAYOUT),
    "I": ("foreign", _FOREIGN_LAYOUT),
}
_SEXES = {"1": "male", "2": "female"}
_DATE_FIELDS = ("birth_date", "valid_from", "valid_to")
_NEVER_EXPIRES = "长期"


@dataclass(frozen=True, slots=True)
class PersonalRecord:
    """The decoded record of one card. The kind of card determines which fields it has."""

    kind: str
    fields: Mapping[str, str | None] = field(repr=False)
    """Dates are YYYY-MM-DD, and `valid_to` is None on a card that does not expire."""
    photo: bytes = field(repr=False)
    """The photo, in a proprietary format that Tapgate does not decode."""

    @classmethod
    def decode(cls, data: bytes) -> Self:
        """Decode a record. Raises ValueError if it is malformed or of an unknown kind."""
        text_bytes = int.from_bytes(data[:2])
        photo_bytes = int.from_bytes(data[2:4])
        photo_start = _HEADER_BYTES + text_bytes
        if text_bytes != _TEXT_BYTES or len(data) != photo_start + photo_bytes:
            raise ValueError("its lengths do not add up")
        text = data[_HEADER_BYTES:photo_start]
        kind_letter = _decode_text(text[_KIND_FIELD])
        if kind_letter not in _KINDS:
            raise ValueError("it is of a kind whose layout is not known")
        kind, layout = _KINDS[kind_letter]
        fields = {name: _decode_field(name, text[position]) for name, position in layout.items()}
        return cls(kind, fields, photo=data[photo_start:])


def _decode_text(raw: bytes) -> str:
    return raw.decode("utf-16-le", errors="replace").strip(" \0")


def _decode_field(name: str, raw: bytes) -> str | None:
    text = _decode_text(raw)
    if name == "sex":
        return _SEXES.get(text, "unspecified")
    if name in _DATE_FIELDS and re.fullmatch("[0-9]{8}", text):
        return f"{text[:4]}-{text[4:6]}-{text[6:]}"
    return None if text in ("", _NEVER_EXPIRES) else text
