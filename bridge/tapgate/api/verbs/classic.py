"""Verbs for MIFARE Classic cards.

Such a card has blocks of 16 bytes, grouped in sectors. The last block of a sector, its trailer,
holds the sector's keys A and B and its access bits. A request gives a key only by its name in the
config, so that no key goes over MQTT. Whatever can be checked without the card is checked first.
"""

from collections.abc import Sequence
from concurrent.futures import Future
from typing import Any, TypedDict

import voluptuous as vol

from tapgate.api.arguments import Choice, Hex, ListOf, Number, Text
from tapgate.api.verbs.card_arguments import ADDRESS, COUNT, FORCE, CardData, address_range
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.registry import card_verb
from tapgate.card_ops import blocks as block_ops
from tapgate.card_ops import dump as dump_ops
from tapgate.card_ops.classic import ClassicCard
from tapgate.cards import classic
from tapgate.cards.classic import BLOCK_BYTES, BLOCK_COUNTS, KeyType
from tapgate.cards.keys import FACTORY, NamedKey
from tapgate.common.errors import Code, RequestError
from tapgate.events.json_types import HexString, to_hex
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Target

_SECTOR = Number(0, 39, whole=True)
_KEY = {
    vol.Optional("key", default=FACTORY.name): Text(),
    vol.Optional("key_type"): Choice(tuple(KeyType)),
}


@card_verb(
    "card/read",
    "Returns the `data` of `count` blocks from `block` on, or of a whole `sector`.",
    {
        vol.Optional("block"): ADDRESS,
        vol.Optional("count"): COUNT,
        vol.Optional("sector"): _SECTOR,
        **_KEY,
    },
    needs="classic",
)
def _read(
    context: RequestContext,
    target: Target,
    key: str,
    key_type: str | None = None,
    block: int | None = None,
    count: int | None = None,
    sector: int | None = None,
) -> Future[CardData]:
    if block is not None and sector is None:
        blocks = address_range(block, count or 1, "block")
    elif sector is not None and block is None and count is None:
        blocks = classic.blocks_of(sector)
    else:
        raise invalid("Give `block`, with or without `count`, or else `sector`.")
    named_key = context.classic_key(key, key_type)

    def read(session: CardSession[Any]) -> CardData:
        return {"data": to_hex(block_ops.read_blocks(ClassicCard(session, named_key), blocks))}

    return context.with_card(target, read)


@card_verb(
    "card/write",
    "Writes `data` from `block` on, and reads it back to check it.",
    {vol.Required("block"): ADDRESS, vol.Required("data"): Hex(16, 4096, 16), **_KEY, **FORCE},
    needs="classic",
    allow="writes",
)
def _write(
    context: RequestContext,
    target: Target,
    block: int,
    data: bytes,
    key: str,
    force: bool,
    key_type: str | None = None,
) -> Future[CardData]:
    blocks = address_range(block, len(data) // BLOCK_BYTES, "block")
    block_ops.check_write(blocks, data, context.wallets.blocks, force)
    named_key = context.classic_key(key, key_type)

    def write(session: CardSession[Any]) -> CardData:
        block_ops.write_blocks(ClassicCard(session, named_key), blocks, data)
        return {"data": to_hex(classic.without_keys(block, data))}

    return context.with_card(target, write)


@card_verb(
    "card/set_keys",
    "Changes the keys of a `sector` to those named by `new_key`. With `access`, it also changes "
    "the sector's access bits. It needs `force`.",
    {
        vol.Required("sector"): _SECTOR,
        vol.Required("new_key"): Text(),
        vol.Optional("access"): Hex(3, 4),
        **_KEY,
        **FORCE,
    },
    needs="classic",
    allow="writes",
)
def _set_keys(
    context: RequestContext,
    target: Target,
    sector: int,
    new_key: str,
    key: str,
    force: bool,
    access: bytes | None = None,
    key_type: str | None = None,
) -> Future[None]:
    old = context.classic_key(key, key_type)
    new = context.classic_key(new_key)
    if access:
        block_ops.check_access_bits(access)
    context.wallets.check_new_trailer(sector, new, access)
    if not force:
        message = "Wrong keys or access bits cannot be undone, so only `force` sets them."
        raise RequestError(Code.PROTECTED_BLOCK, message)
    return context.with_card(
        target, lambda session: block_ops.set_keys(ClassicCard(session, old), sector, new, access)
    )


class SectorKeys(TypedDict):
    """The names in the config of a sector's keys A and B, or null where none is known to fit."""

    a: str | None
    b: str | None


class DumpResult(TypedDict):
    data: HexString
    unread: Sequence[int]
    keys: Sequence[SectorKeys]
    size: str


@card_verb(
    "card/dump",
    "Returns the whole card's `data`, its `size`, the blocks that stayed `unread`, and the names "
    "of each sector's `keys`.",
    {vol.Optional("key"): Text(), vol.Optional("size"): Choice(tuple(BLOCK_COUNTS))},
    needs="classic",
)
def _dump(
    context: RequestContext, target: Target, key: str | None = None, size: str | None = None
) -> Future[DumpResult]:
    keys = _keys_to_try(context, key)

    def read(session: CardSession[Any]) -> DumpResult:
        card_size = size or session.card.classic_size
        dump = dump_ops.dump(session, keys, card_size)
        return {
            "data": to_hex(dump.data),
            "unread": dump.unread,
            "keys": [{"a": names["a"], "b": names["b"]} for names in dump.keys],
            "size": card_size,
        }

    return context.with_card(target, read)


class RestoreResult(TypedDict):
    skipped: Sequence[int]


@card_verb(
    "card/restore",
    "Writes the data blocks of a dump to the card, except those that were `unread` when it was "
    "made. Returns the blocks that differ from the dump but were `skipped`.",
    {
        vol.Required("data"): Hex(320, 4096, 16),
        vol.Optional("key"): Text(),
        vol.Optional("unread"): ListOf(Number(0, 255, whole=True), 256),
    },
    needs="classic",
    allow="writes",
)
def _restore(
    context: RequestContext,
    target: Target,
    data: bytes,
    key: str | None = None,
    unread: Sequence[int] = (),
) -> Future[RestoreResult]:
    if len(data) // BLOCK_BYTES not in BLOCK_COUNTS.values():
        raise invalid(f"data: a dump has 320, 1024 or 4096 bytes, not {len(data)}.")
    keys = _keys_to_try(context, key)
    wallet_blocks = context.wallets.blocks

    def restore(session: CardSession[Any]) -> RestoreResult:
        return {"skipped": dump_ops.restore(session, keys, data, wallet_blocks, unread)}

    return context.with_card(target, restore)


def _keys_to_try(context: RequestContext, name: str | None) -> list[NamedKey]:
    """Return the named key, or without a name, all the keys of the config."""
    if name is None:
        return list(context.keys.values())
    return [context.classic_key(name)]
