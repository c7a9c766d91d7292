"""The personal record on a Chinese resident ID card. No error or repr here repeats any of it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

TEXT_BYTES = 256
_KIND = slice(248, 250)
# Where each field starts in the text. It ends where the next one starts.
_RESIDENT = {
    "name": 0,
    "sex": 30,
    "ethnicity": 32,
    "birth_date": 36,
    "address": 52,
    "number": 122,
    "authority": 158,
    "valid_from": 188,
    "valid_to": 204,
    "": 220,
}
_FOREIGN = {
    "name": 0,
    "sex": 120,
    "number": 122,
    "nationality": 152,
    "chinese_name": 158,
    "valid_from": 188,
    "valid_to": 204,
    "birth_date": 220,
    "": 236,
}
_KINDS = {
    "": ("resident", _RESIDENT),
    "J": ("hong_kong_macao_taiwan", _RESIDENT),
    "I": ("foreign", _FOREIGN),
}
_SEXES = {"1": "male", "2": "female"}
_DATES = ("birth_date", "valid_from", "valid_to")
_NO_END = "长期"


@dataclass(frozen=True, slots=True)
class PersonalRecord:
    kind: str
    fields: Mapping[str, str | None] = field(repr=False)
    """Dates are YYYY-MM-DD, and `valid_to` is None on a card that does not expire."""
    photo: bytes = field(repr=False)
    """In a closed format."""

    @classmethod
    def decode(cls, data: bytes) -> Self:
        """From two lengths, the text and the photo. Raises ValueError."""
        text_bytes, photo_bytes = int.from_bytes(data[:2]), int.from_bytes(data[2:4])
        if text_bytes != TEXT_BYTES or len(data) != 4 + text_bytes + photo_bytes:
            raise ValueError("its lengths do not add up")
        text, photo = data[4 : 4 + text_bytes], data[4 + text_bytes :]
        if (kind := _text(text[_KIND])) not in _KINDS:
            raise ValueError("it is of a kind whose layout is not known")
        name, layout = _KINDS[kind]
        ends = list(layout.values())[1:]
        fields = {
            key: _value(key, _text(text[start:end]))
            for (key, start), end in zip(layout.items(), ends, strict=False)
        }
        return cls(name, fields, photo)


def _text(raw: bytes) -> str:
    return raw.decode("utf-16-le", errors="replace").strip(" \0")


def _value(key: str, text: str) -> str | None:
    if key == "sex":
        return _SEXES.get(text, "unspecified")
    if key in _DATES and re.fullmatch("[0-9]{8}", text):
        return f"{text[:4]}-{text[4:6]}-{text[6:]}"
    return None if text in ("", _NO_END) else text
