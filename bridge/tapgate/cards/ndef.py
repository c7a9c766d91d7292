"""Encodes and decodes NDEF messages, the format in which NFC tags hold text and links.

A message is a list of records. Text and URI records are decoded, and all others are passed on as
raw bytes. The work is done by ndeflib, which is imported only when it is first needed.
"""

import contextlib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

_TEXT_TYPE = "urn:nfc:wkt:T"
_URI_TYPE = "urn:nfc:wkt:U"
_HOME_ASSISTANT_TAG = re.compile(r"https://www\.home-assistant\.io/tag/([^/?#]{1,200})/?")


@dataclass(frozen=True, slots=True)
class TextRecord:
    """A text, with the code of its language."""

    text: str
    language: str = "en"


@dataclass(frozen=True, slots=True)
class UriRecord:
    """A link."""

    uri: str


@dataclass(frozen=True, slots=True)
class OtherRecord:
    """A record of any other type, or a text or URI record that could not be decoded."""

    type: str
    payload: bytes


Record = TextRecord | UriRecord | OtherRecord


def decode_message(message: bytes) -> list[Record]:
    """Return the records of a message. Raises ValueError if it is not an NDEF message."""
    import ndef

    try:
        # Without known types, ndeflib only splits the message. Each record is then decoded by
        # itself, so that one bad record does not hide the others.
        raw_records = ndef.message_decoder(message, "relax", known_types={})
        return [_decode_record(raw) for raw in raw_records]
    except (ndef.DecodeError, ValueError) as error:
        raise ValueError("its records are damaged") from error


def _decode_record(raw: Any) -> Record:
    import ndef

    if raw.type in (_TEXT_TYPE, _URI_TYPE):
        with contextlib.suppress(ndef.DecodeError, ValueError):
            single_record_message = b"".join(ndef.message_encoder([raw]))
            (record,) = ndef.message_decoder(single_record_message)
            if raw.type == _TEXT_TYPE:
                return TextRecord(record.text, record.language)
            return UriRecord(record.iri)
    return OtherRecord(raw.type, bytes(raw.data))


def encode_message(records: Iterable[TextRecord | UriRecord]) -> bytes:
    """Return a message with these records. Raises ValueError for one that NDEF cannot hold."""
    import ndef

    library_records = []
    for record in records:
        if isinstance(record, UriRecord):
            library_records.append(ndef.UriRecord(record.uri))
        else:
            library_records.append(ndef.TextRecord(record.text, record.language))
    try:
        return b"".join(ndef.message_encoder(library_records))
    except ndef.EncodeError as error:
        raise ValueError(str(error)) from error


def home_assistant_tag_id(records: Iterable[Record]) -> str | None:
    """Return the tag id from the link that Home Assistant's phone app writes, if there is one."""
    for record in records:
        if not isinstance(record, UriRecord):
            continue
        if match := _HOME_ASSISTANT_TAG.fullmatch(record.uri):
            tag_id = unquote(match[1])
            if tag_id.isprintable():
                return tag_id
    return None
