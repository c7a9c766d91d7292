"""NDEF messages. Records other than text and URIs are passed on as they are."""

import contextlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

_TEXT, _URI = "urn:nfc:wkt:T", "urn:nfc:wkt:U"
_HOME_ASSISTANT_TAG = re.compile(r"https://www\.home-assistant\.io/tag/([^/?#]{1,200})/?")


@dataclass(frozen=True, slots=True)
class TextRecord:
    text: str
    language: str = "en"


@dataclass(frozen=True, slots=True)
class UriRecord:
    uri: str


@dataclass(frozen=True, slots=True)
class OtherRecord:
    type: str
    payload: bytes


Record = TextRecord | UriRecord | OtherRecord


def decode_message(message: bytes) -> list[Record]:
    """Raises ValueError if it is not an NDEF message."""
    import ndef

    try:
        # With no types known, one record that ndeflib dislikes does not hide the others.
        return [_typed(raw) for raw in ndef.message_decoder(message, "relax", known_types={})]
    except (ndef.DecodeError, ValueError) as error:
        raise ValueError("its records are damaged") from error


def _typed(raw: Any) -> Record:
    import ndef

    if raw.type in (_TEXT, _URI):
        with contextlib.suppress(ndef.DecodeError, ValueError):
            (record,) = ndef.message_decoder(b"".join(ndef.message_encoder([raw])))
            if raw.type == _TEXT:
                return TextRecord(record.text, record.language)
            return UriRecord(record.iri)
    return OtherRecord(raw.type, bytes(raw.data))


def encode_message(records: Iterable[TextRecord | UriRecord]) -> bytes:
    """Raises ValueError for a record that NDEF cannot hold."""
    import ndef

    encoded = [
        ndef.UriRecord(each.uri)
        if isinstance(each, UriRecord)
        else ndef.TextRecord(each.text, each.language)
        for each in records
    ]
    try:
        return b"".join(ndef.message_encoder(encoded))
    except ndef.EncodeError as error:
        raise ValueError(str(error)) from error


def home_assistant_tag_id(records: Iterable[Record]) -> str | None:
    """The id that Home Assistant's phone app has written."""
    for record in records:
        found = isinstance(record, UriRecord) and _HOME_ASSISTANT_TAG.fullmatch(record.uri)
        if found and (tag_id := unquote(found[1])).isprintable():
            return tag_id
    return None
