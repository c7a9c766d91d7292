"""Verbs for ISO 15693 tags."""

from dataclasses import asdict
from functools import partial
from typing import Any

import voluptuous as vol

from tapgate.api.arguments import Flag, Hex, Number
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.table import FORCE, card_verb, hexed, run_of
from tapgate.card_ops.iso15693 import VicinityTag
from tapgate.cards.card import Family
from tapgate.cards.iso15693 import BLOCK_BYTES
from tapgate.common.errors import Code, RequestError
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Target

_BYTE = Number(0, 255, whole=True)
_tag_verb = partial(card_verb, needs="iso15693", families=(Family.ISO15693,))


@_tag_verb(
    "iso15693/info",
    "Gives the tag's `afi`, `dsfid`, `blocks`, `block_bytes`, `chip_reference`, and the blocks "
    "that are `locked`.",
    {},
)
def _info(services: RequestContext, target: Target) -> Outcome:
    def describe(session: CardSession[Any]) -> dict[str, object]:
        tag = VicinityTag(session)
        information = tag.information()
        return asdict(information) | {"locked": tag.locked(range(information.blocks or 0))}

    return services.with_card(target, describe)


@_tag_verb(
    "iso15693/read",
    "Gives the `data` of `count` blocks from `block`.",
    {vol.Required("block"): _BYTE, vol.Optional("count", default=1): Number(1, 256, whole=True)},
)
def _read(services: RequestContext, target: Target, block: int, count: int) -> Outcome:
    blocks = run_of(block, count, "block")
    return services.with_card(target, lambda each: {"data": hexed(VicinityTag(each).read(blocks))})


@_tag_verb(
    "iso15693/write",
    "Writes `data` from `block` on, and reads it back.",
    {vol.Required("block"): _BYTE, vol.Required("data"): Hex(4, 1024, 4)},
    allow="writes",
)
def _write(services: RequestContext, target: Target, block: int, data: bytes) -> Outcome:
    run_of(block, len(data) // BLOCK_BYTES, "block")
    return services.with_card(target, lambda session: VicinityTag(session).write(block, data))


@_tag_verb(
    "iso15693/set",
    "Changes the tag's `afi`, its `dsfid`, or both.",
    {vol.Optional("afi"): _BYTE, vol.Optional("dsfid"): _BYTE},
    allow="writes",
)
def _set(
    services: RequestContext, target: Target, afi: int | None = None, dsfid: int | None = None
) -> Outcome:
    if afi is None and dsfid is None:
        raise invalid("Give `afi`, `dsfid`, or both.")
    return services.with_card(target, lambda each: VicinityTag(each).set_identifiers(afi, dsfid))


@_tag_verb(
    "iso15693/lock",
    "Locks a `block`, the `afi` or the `dsfid` for good.",
    {
        vol.Optional("block"): _BYTE,
        vol.Optional("afi", default=False): Flag(),
        vol.Optional("dsfid", default=False): Flag(),
        **FORCE,
    },
    allow="writes",
)
def _lock(
    services: RequestContext,
    target: Target,
    afi: bool,
    dsfid: bool,
    force: bool,
    block: int | None = None,
) -> Outcome:
    if (block is not None) + afi + dsfid != 1:
        raise invalid("Give one of `block`, `afi` and `dsfid`.")
    if not force:
        raise RequestError(
            Code.PROTECTED_BLOCK, "A lock cannot be undone, so only `force` sets one."
        )

    def lock(session: CardSession[Any]) -> None:
        tag = VicinityTag(session)
        if block is not None:
            tag.lock_block(block)
        elif afi:
            tag.lock_afi()
        else:
            tag.lock_dsfid()

    return services.with_card(target, lock)
