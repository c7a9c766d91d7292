"""Verbs for MIFARE Ultralight and NTAG tags.

Such a tag has pages of 4 bytes, which usually hold an NDEF message: a list of links and texts. An
NTAG can guard its pages with a password. The argument `key` names the key in the config that has
that password.
"""

from collections.abc import Sequence
from concurrent.futures import Future
from typing import Any, NotRequired, TypedDict

import voluptuous as vol

from tapgate.api.arguments import Flag, Hex, NdefRecords, Number, Text
from tapgate.api.verbs.card_arguments import ADDRESS, COUNT, FORCE, CardData, address_range
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.registry import card_verb
from tapgate.card_ops.ndef import read_records, write_message
from tapgate.card_ops.tag import Type2Tag
from tapgate.cards import ndef
from tapgate.cards.keys import NamedKey
from tapgate.cards.ndef import Record, TextRecord, UriRecord
from tapgate.cards.originality import is_signed_by_nxp
from tapgate.cards.type2 import PAGE_BYTES
from tapgate.common.errors import Code, RequestError
from tapgate.events.json_types import HexString, to_hex
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Target

_KEY = {vol.Optional("key"): Text()}
_SECTOR = {vol.Optional("sector", default=0): Number(0, 254, whole=True)}


@card_verb(
    "card/read_pages",
    "Returns the `data` of `count` pages from `page` on.",
    {vol.Required("page"): ADDRESS, vol.Optional("count", default=1): COUNT, **_KEY, **_SECTOR},
    needs="pages",
)
def _read_pages(
    context: RequestContext,
    target: Target,
    page: int,
    count: int,
    sector: int,
    key: str | None = None,
) -> Future[CardData]:
    pages = address_range(page, count, "page")
    named_key = _optional_key(context, target, key, sector)

    def read(session: CardSession[Any]) -> CardData:
        return {"data": to_hex(Type2Tag(session, named_key, sector).read(pages))}

    return context.with_card(target, read)


class PagesWritten(TypedDict):
    verified: bool


@card_verb(
    "card/write_pages",
    "Writes `data` from `page` on. Returns whether all of it could be `verified` by reading it "
    "back.",
    {
        vol.Required("page"): ADDRESS,
        vol.Required("data"): Hex(4, 1024, 4),
        **_KEY,
        **_SECTOR,
        **FORCE,
    },
    needs="pages",
    allow="writes",
)
def _write_pages(
    context: RequestContext,
    target: Target,
    page: int,
    data: bytes,
    sector: int,
    force: bool,
    key: str | None = None,
) -> Future[PagesWritten]:
    address_range(page, len(data) // PAGE_BYTES, "page")  # Raises if the data is too long.
    named_key = _optional_key(context, target, key, sector)

    def write(session: CardSession[Any]) -> PagesWritten:
        return {"verified": Type2Tag(session, named_key, sector).write(page, data, force=force)}

    return context.with_card(target, write)


class NdefRecord(TypedDict):
    """A record of an NDEF message. One that is neither a `uri` nor a `text` has a `payload`."""

    type: str
    uri: NotRequired[str]
    text: NotRequired[str]
    language: NotRequired[str]
    payload: NotRequired[HexString]


class NdefMessage(TypedDict):
    records: Sequence[NdefRecord]
    tag_id: str | None


@card_verb(
    "card/read_ndef",
    "Returns the tag's NDEF `records`, and the `tag_id` if Home Assistant's app has written one.",
    _KEY,
    needs="pages",
)
def _read_ndef(
    context: RequestContext, target: Target, key: str | None = None
) -> Future[NdefMessage]:
    named_key = _optional_key(context, target, key)

    def read(session: CardSession[Any]) -> NdefMessage:
        records = read_records(Type2Tag(session, named_key))
        return {
            "records": [_record_to_json(record) for record in records],
            "tag_id": ndef.home_assistant_tag_id(records),
        }

    return context.with_card(target, read)


def _record_to_json(record: Record) -> NdefRecord:
    if isinstance(record, TextRecord):
        return {"type": "text", "text": record.text, "language": record.language}
    if isinstance(record, UriRecord):
        return {"type": "uri", "uri": record.uri}
    return {"type": record.type, "payload": to_hex(record.payload)}


@card_verb(
    "card/write_ndef",
    "Replaces the tag's NDEF message with a `uri`, a `text`, both, or a list of `records`.",
    {
        vol.Optional("uri"): Text(2000),
        vol.Optional("text"): Text(2000),
        vol.Optional("language", default="en"): Text(63),
        vol.Optional("records"): NdefRecords(),
        **_KEY,
        **FORCE,
    },
    needs="pages",
    allow="writes",
)
def _write_ndef(
    context: RequestContext,
    target: Target,
    language: str,
    force: bool,
    uri: str | None = None,
    text: str | None = None,
    records: list[TextRecord | UriRecord] | None = None,
    key: str | None = None,
) -> Future[None]:
    has_uri_or_text = uri is not None or text is not None
    has_records = records is not None
    if has_uri_or_text == has_records:
        raise invalid("Give `uri` or `text`, or else `records`.")
    to_write = list(records or ())
    if uri is not None:
        to_write.append(UriRecord(uri))
    if text is not None:
        to_write.append(TextRecord(text, language))
    try:
        message = ndef.encode_message(to_write)
    except ValueError as error:
        raise invalid(f"NDEF cannot hold that: {error}.") from error
    named_key = _optional_key(context, target, key)
    return context.with_card(
        target, lambda session: write_message(Type2Tag(session, named_key), message, force=force)
    )


class TagInfo(TypedDict):
    version: HexString | None
    chip: str | None
    counter: int | None
    signature: HexString | None
    genuine: bool | None


@card_verb(
    "card/tag_info",
    "Returns an NTAG's `version`, `chip`, `counter` and `signature`, and whether the signature is "
    "a `genuine` one by NXP.",
    _KEY,
    needs="ntag",
)
def _tag_info(context: RequestContext, target: Target, key: str | None = None) -> Future[TagInfo]:
    named_key = _optional_key(context, target, key)

    def describe(session: CardSession[Any]) -> TagInfo:
        tag = Type2Tag(session, named_key)
        signature = tag.read_signature()
        return {
            "version": to_hex(tag.version) if tag.version else None,
            "chip": tag.chip.name if tag.chip else None,
            "counter": tag.read_counter(),
            "signature": to_hex(signature) if signature else None,
            "genuine": bool(signature and is_signed_by_nxp(session.card.uid, signature)),
        }

    return context.with_card(target, describe)


@card_verb(
    "card/set_password",
    "Guards an NTAG's pages from `page` on with the password of `new_key`. With page 255, no page "
    "is guarded.",
    {
        vol.Required("new_key"): Text(),
        vol.Optional("page", default=4): ADDRESS,
        vol.Optional("protect_reads", default=False): Flag(),
        **_KEY,
        **FORCE,
    },
    needs="ntag",
    allow="writes",
)
def _set_password(
    context: RequestContext,
    target: Target,
    new_key: str,
    page: int,
    protect_reads: bool,
    force: bool,
    key: str | None = None,
) -> Future[None]:
    old = _optional_key(context, target, key)
    new = _key_with_password(context, new_key)
    if not force:
        message = "A lost password cannot be undone, so only `force` sets one."
        raise RequestError(Code.PROTECTED_BLOCK, message)
    return context.with_card(
        target, lambda session: Type2Tag(session, old).set_password(new, page, protect_reads)
    )


def _optional_key(
    context: RequestContext, target: Target, name: str | None, sector: int = 0
) -> NamedKey | None:
    """Return the named key, if any. A password or a further sector needs a reader with `ntag`."""
    if name is not None or sector:
        context.require_reader(target.reader, "ntag")
    return None if name is None else _key_with_password(context, name)


def _key_with_password(context: RequestContext, name: str) -> NamedKey:
    key = context.key(name)
    if not key.password:
        raise invalid(f"The key '{name}' has no `password` in the config.")
    return key
