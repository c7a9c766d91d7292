"""Verbs for ISO 15693 (vicinity) tags.

Beside its blocks, such a tag has two bytes that identify its use: the AFI (application family
identifier) and the DSFID (data storage format identifier). Each of these can be locked for good.
"""

from collections.abc import Sequence
from concurrent.futures import Future
from typing import Any, TypedDict

import voluptuous as vol

from tapgate.api.arguments import Flag, Hex, Number
from tapgate.api.verbs.card_arguments import ADDRESS, COUNT, FORCE, CardData, address_range
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.registry import card_verb
from tapgate.card_ops.iso15693 import Iso15693Tag
from tapgate.cards.card import Family
from tapgate.cards.iso15693 import BLOCK_BYTES
from tapgate.common.errors import Code, RequestError
from tapgate.events.json_types import to_hex
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Target

_BYTE = Number(0, 255, whole=True)
_FAMILIES = (Family.ISO15693,)


class VicinityTagInfo(TypedDict):
    dsfid: int | None
    afi: int | None
    blocks: int | None
    block_bytes: int | None
    chip_reference: int | None
    locked: Sequence[int] | None


@card_verb(
    "iso15693/info",
    "Returns the tag's `afi`, `dsfid`, `blocks`, `block_bytes` and `chip_reference`, and the "
    "blocks that are `locked`.",
    {},
    needs="iso15693",
    families=_FAMILIES,
)
def _info(context: RequestContext, target: Target) -> Future[VicinityTagInfo]:
    def describe(session: CardSession[Any]) -> VicinityTagInfo:
        tag = Iso15693Tag(session)
        information = tag.read_information()
        return {
            "dsfid": information.dsfid,
            "afi": information.afi,
            "blocks": information.blocks,
            "block_bytes": information.block_bytes,
            "chip_reference": information.chip_reference,
            "locked": tag.locked_blocks(range(information.blocks or 0)),
        }

    return context.with_card(target, describe)


@card_verb(
    "iso15693/read",
    "Returns the `data` of `count` blocks from `block` on.",
    {vol.Required("block"): ADDRESS, vol.Optional("count", default=1): COUNT},
    needs="iso15693",
    families=_FAMILIES,
)
def _read(context: RequestContext, target: Target, block: int, count: int) -> Future[CardData]:
    blocks = address_range(block, count, "block")

    def read(session: CardSession[Any]) -> CardData:
        return {"data": to_hex(Iso15693Tag(session).read(blocks))}

    return context.with_card(target, read)


@card_verb(
    "iso15693/write",
    "Writes `data` from `block` on, and reads it back to check it.",
    {vol.Required("block"): ADDRESS, vol.Required("data"): Hex(4, 1024, 4)},
    needs="iso15693",
    allow="writes",
    families=_FAMILIES,
)
def _write(context: RequestContext, target: Target, block: int, data: bytes) -> Future[None]:
    address_range(block, len(data) // BLOCK_BYTES, "block")  # Raises if the data is too long.
    return context.with_card(target, lambda session: Iso15693Tag(session).write(block, data))


@card_verb(
    "iso15693/set",
    "Changes the tag's `afi`, its `dsfid`, or both.",
    {vol.Optional("afi"): _BYTE, vol.Optional("dsfid"): _BYTE},
    needs="iso15693",
    allow="writes",
    families=_FAMILIES,
)
def _set_identifiers(
    context: RequestContext, target: Target, afi: int | None = None, dsfid: int | None = None
) -> Future[None]:
    if afi is None and dsfid is None:
        raise invalid("Give `afi`, `dsfid`, or both.")
    return context.with_card(
        target, lambda session: Iso15693Tag(session).set_identifiers(afi, dsfid)
    )


@card_verb(
    "iso15693/lock",
    "Locks a `block`, the `afi` or the `dsfid`. This cannot be undone.",
    {
        vol.Optional("block"): ADDRESS,
        vol.Optional("afi", default=False): Flag(),
        vol.Optional("dsfid", default=False): Flag(),
        **FORCE,
    },
    needs="iso15693",
    allow="writes",
    families=_FAMILIES,
)
def _lock(
    context: RequestContext,
    target: Target,
    afi: bool,
    dsfid: bool,
    force: bool,
    block: int | None = None,
) -> Future[None]:
    if [block is not None, afi, dsfid].count(True) != 1:
        raise invalid("Give one of `block`, `afi` and `dsfid`.")
    if not force:
        message = "A lock cannot be undone, so only `force` sets one."
        raise RequestError(Code.PROTECTED_BLOCK, message)

    def lock(session: CardSession[Any]) -> None:
        tag = Iso15693Tag(session)
        if block is not None:
            tag.lock_block(block)
        elif afi:
            tag.lock_afi()
        else:
            tag.lock_dsfid()

    return context.with_card(target, lock)
