"""Verbs for Ultralight and NTAG tags."""

from dataclasses import asdict
from typing import Any

import voluptuous as vol

from tapgate.api.arguments import Flag, Hex, NdefRecords, Number, Text
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.table import FORCE, card_verb, hexed, run_of
from tapgate.card_ops.ndef import read_records, write_message
from tapgate.card_ops.tag import Tag
from tapgate.cards import ndef
from tapgate.cards.keys import NamedKey
from tapgate.cards.ndef import OtherRecord, Record, TextRecord, UriRecord
from tapgate.cards.originality import is_signed_by_nxp
from tapgate.cards.type2 import PAGE_BYTES
from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Target

_PAGE = Number(0, 255, whole=True)
_KEY = {vol.Optional("key"): Text()}
_SECTOR = {vol.Optional("sector", default=0): Number(0, 254, whole=True)}


@card_verb(
    "card/read_pages",
    "Gives the `data` of `count` pages from `page`.",
    {
        vol.Required("page"): _PAGE,
        vol.Optional("count", default=1): Number(1, 256, whole=True),
        **_KEY,
        **_SECTOR,
    },
    needs="pages",
)
def _read_pages(
    services: RequestContext,
    target: Target,
    page: int,
    count: int,
    sector: int,
    key: str | None = None,
) -> Outcome:
    pages, named = run_of(page, count, "page"), _password(services, target, key, sector)
    return services.with_card(
        target, lambda session: {"data": hexed(Tag(session, named, sector).read(pages))}
    )


@card_verb(
    "card/write_pages",
    "Writes `data` from `page` on. Gives whether reading has `verified` all of it.",
    {
        vol.Required("page"): _PAGE,
        vol.Required("data"): Hex(4, 1024, 4),
        **_KEY,
        **_SECTOR,
        **FORCE,
    },
    needs="pages",
    allow="writes",
)
def _write_pages(
    services: RequestContext,
    target: Target,
    page: int,
    data: bytes,
    sector: int,
    force: bool,
    key: str | None = None,
) -> Outcome:
    run_of(page, len(data) // PAGE_BYTES, "page")
    named = _password(services, target, key, sector)
    return services.with_card(
        target,
        lambda session: {"verified": Tag(session, named, sector).write(page, data, force=force)},
    )


@card_verb(
    "card/read_ndef",
    "Gives the NDEF `records`, and the `tag_id` if Home Assistant's app has written one.",
    _KEY,
    needs="pages",
)
def _read_ndef(services: RequestContext, target: Target, key: str | None = None) -> Outcome:
    named = _password(services, target, key)

    def read(session: CardSession[Any]) -> dict[str, object]:
        records = read_records(Tag(session, named))
        return {
            "records": list(map(_shown, records)),
            "tag_id": ndef.home_assistant_tag_id(records),
        }

    return services.with_card(target, read)


@card_verb(
    "card/write_ndef",
    "Replaces the NDEF message with a `uri`, a `text`, both, or a list of `records`.",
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
    services: RequestContext,
    target: Target,
    language: str,
    force: bool,
    uri: str | None = None,
    text: str | None = None,
    records: list[TextRecord | UriRecord] | None = None,
    key: str | None = None,
) -> Outcome:
    given: list[TextRecord | UriRecord] = [] if uri is None else [UriRecord(uri)]
    given += [] if text is None else [TextRecord(text, language)]
    if bool(given) == (records is not None):
        raise invalid("Give `uri` or `text`, or else `records`.")
    try:
        message = ndef.encode_message(records or given)
    except ValueError as error:
        raise invalid(f"NDEF cannot hold that: {error}.") from error
    named = _password(services, target, key)
    return services.with_card(
        target, lambda session: write_message(Tag(session, named), message, force=force)
    )


@card_verb(
    "card/tag_info",
    "Gives an NTAG's `version`, `chip`, `counter` and `signature`, and whether that is `genuine`.",
    _KEY,
    needs="ntag",
)
def _tag_info(services: RequestContext, target: Target, key: str | None = None) -> Outcome:
    named = _password(services, target, key)

    def describe(session: CardSession[Any]) -> dict[str, object]:
        tag = Tag(session, named)
        signature = tag.signature()
        return {
            "version": tag.version and hexed(tag.version),
            "chip": tag.chip and tag.chip.name,
            "counter": tag.counter(),
            "signature": signature and hexed(signature),
            "genuine": bool(signature and is_signed_by_nxp(session.card.uid, signature)),
        }

    return services.with_card(target, describe)


@card_verb(
    "card/set_password",
    "Guards an NTAG's pages from `page` on with the password of `new_key`. Page 255 guards none.",
    {
        vol.Required("new_key"): Text(),
        vol.Optional("page", default=4): _PAGE,
        vol.Optional("protect_reads", default=False): Flag(),
        **_KEY,
        **FORCE,
    },
    needs="ntag",
    allow="writes",
)
def _set_password(
    services: RequestContext,
    target: Target,
    new_key: str,
    page: int,
    protect_reads: bool,
    force: bool,
    key: str | None = None,
) -> Outcome:
    old, new = _password(services, target, key), _with_password(services, new_key)
    if not force:
        message = "A lost password cannot be undone, so only `force` sets one."
        raise RequestError(Code.PROTECTED_BLOCK, message)
    return services.with_card(
        target, lambda session: Tag(session, old).set_password(new, page, protect_reads)
    )


def _password(
    services: RequestContext, target: Target, key: str | None, sector: int = 0
) -> NamedKey | None:
    if key is not None or sector:
        services.require(target.reader, "ntag")
    return None if key is None else _with_password(services, key)


def _with_password(services: RequestContext, name: str) -> NamedKey:
    if not (key := services.key(name)).password:
        raise invalid(f"The key '{name}' has no `password` in the config.")
    return key


def _shown(record: Record) -> dict[str, object]:
    if isinstance(record, OtherRecord):
        return {"type": record.type, "payload": hexed(record.payload)}
    return {"type": "text" if isinstance(record, TextRecord) else "uri", **asdict(record)}
