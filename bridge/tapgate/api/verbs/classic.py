"""Verbs for MIFARE Classic cards."""

from dataclasses import asdict
from typing import Any

import voluptuous as vol

from tapgate.api.arguments import Choice, Hex, Number, Text
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.table import FORCE, card_verb, hexed, run_of
from tapgate.card_ops import blocks as blocks_module
from tapgate.card_ops import dump as dump_module
from tapgate.card_ops.classic import Classic
from tapgate.cards import classic
from tapgate.cards.classic import BLOCK_BYTES, BLOCK_COUNTS, KeyType
from tapgate.cards.keys import FACTORY, NamedKey
from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Target

_BLOCK = Number(0, 255, whole=True)
_SECTOR = Number(0, 39, whole=True)
_KEY = {
    vol.Optional("key", default=FACTORY.name): Text(),
    vol.Optional("key_type"): Choice(tuple(KeyType)),
}


@card_verb(
    "card/read",
    "Gives the `data` of `count` blocks from `block`, or of a whole `sector`.",
    {
        vol.Optional("block"): _BLOCK,
        vol.Optional("count"): Number(1, 256, whole=True),
        vol.Optional("sector"): _SECTOR,
        **_KEY,
    },
    needs="classic",
)
def _read(
    services: RequestContext,
    target: Target,
    key: str,
    key_type: str | None = None,
    block: int | None = None,
    count: int | None = None,
    sector: int | None = None,
) -> Outcome:
    if block is not None and sector is None:
        blocks = run_of(block, count or 1, "block")
    elif sector is not None and block is None and count is None:
        blocks = classic.blocks_of(sector)
    else:
        raise invalid("Give `block`, with or without `count`, or else `sector`.")
    named = services.classic_key(key, key_type)
    return services.with_card(
        target,
        lambda session: {"data": hexed(blocks_module.read_blocks(Classic(session, named), blocks))},
    )


@card_verb(
    "card/write",
    "Writes `data` from `block` on, and reads it back.",
    {vol.Required("block"): _BLOCK, vol.Required("data"): Hex(16, 4096, 16), **_KEY, **FORCE},
    needs="classic",
    allow="writes",
)
def _write(
    services: RequestContext,
    target: Target,
    block: int,
    data: bytes,
    key: str,
    force: bool,
    key_type: str | None = None,
) -> Outcome:
    blocks = run_of(block, len(data) // BLOCK_BYTES, "block")
    blocks_module.check_write(blocks, data, services.wallets.blocks, force)
    named = services.classic_key(key, key_type)

    def write(session: CardSession[Any]) -> dict[str, object]:
        blocks_module.write_blocks(Classic(session, named), blocks, data)
        return {"data": hexed(classic.without_keys(block, data))}

    return services.with_card(target, write)


@card_verb(
    "card/set_keys",
    "Gives a `sector` the keys named by `new_key`, and other `access` bits if there are any.",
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
    services: RequestContext,
    target: Target,
    sector: int,
    new_key: str,
    key: str,
    force: bool,
    access: bytes | None = None,
    key_type: str | None = None,
) -> Outcome:
    old, new = services.classic_key(key, key_type), services.classic_key(new_key)
    if access:
        blocks_module.check_access(access)
    services.wallets.check_new_trailer(sector, new, access)
    if not force:
        message = "Wrong keys or access bits cannot be undone, so only `force` sets them."
        raise RequestError(Code.PROTECTED_BLOCK, message)
    return services.with_card(
        target, lambda session: blocks_module.set_keys(Classic(session, old), sector, new, access)
    )


@card_verb(
    "card/dump",
    "Gives the whole card's `data`, its `size`, the `unread` blocks, and the names of each "
    "sector's `keys`.",
    {vol.Optional("key"): Text(), vol.Optional("size"): Choice(tuple(BLOCK_COUNTS))},
    needs="classic",
)
def _dump_card(
    services: RequestContext, target: Target, key: str | None = None, size: str | None = None
) -> Outcome:
    keys = _keys_to_try(services, key)

    def read(session: CardSession[Any]) -> dict[str, object]:
        dump = dump_module.dump(session, keys, found := size or session.card.classic_size)
        return asdict(dump) | {"size": found, "data": hexed(dump.data)}

    return services.with_card(target, read)


@card_verb(
    "card/restore",
    "Writes the data blocks of a dump. Gives the blocks that differ and were `skipped`.",
    {vol.Required("data"): Hex(320, 4096, 16), vol.Optional("key"): Text()},
    needs="classic",
    allow="writes",
)
def _restore(
    services: RequestContext, target: Target, data: bytes, key: str | None = None
) -> Outcome:
    if len(data) // BLOCK_BYTES not in BLOCK_COUNTS.values():
        raise invalid(f"data: a dump has 320, 1024 or 4096 bytes, not {len(data)}.")
    keys, wallets = _keys_to_try(services, key), services.wallets.blocks
    return services.with_card(
        target, lambda session: {"skipped": dump_module.restore(session, keys, data, wallets)}
    )


def _keys_to_try(services: RequestContext, key: str | None) -> list[NamedKey]:
    return [services.classic_key(key)] if key is not None else list(services.keys.values())
