"""The `wallets` section."""

from collections.abc import Mapping
from functools import partial

import voluptuous as vol

from tapgate.cards import classic
from tapgate.cards.keys import FACTORY, NamedKey
from tapgate.common.errors import suggest
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.wallet.settings import WalletSettings, format_amount, parse_amount

_CAPS = ("max_balance", "max_debit")


def wallets_section(section: object, keys: Mapping[str, NamedKey]) -> tuple[WalletSettings, ...]:
    expected = "expected an id for each wallet, with its `block` below."
    return tuple(values.entries(section, partial(_wallet, keys), expected)) if section else ()


def wallet_fields() -> Fields:
    return Fields(
        {
            vol.Required("block"): _data_block,
            "backup_block": _data_block,
            vol.Optional("key", default=FACTORY.name): values.word,
            "name": values.text,
            "decimals": values.whole(0, 6),
            "unit": values.word,
            **dict.fromkeys(_CAPS, values.word),
            "refuse_unexplained": values.flag,
        }
    )


def _data_block(value: object) -> int:
    block = values.whole(1, 254)(value)
    if classic.is_trailer(block):
        raise vol.Invalid(f"block {block} holds a sector's keys. Choose another, such as 4.")
    return block


def _wallet(
    keys: Mapping[str, NamedKey], wallet_id: str, entry: object, earlier: list[WalletSettings]
) -> WalletSettings:
    given = wallet_fields()(entry)
    block = given["block"]
    given.setdefault("backup_block", block - 1 if classic.is_trailer(block + 1) else block + 1)
    given["key"] = _key(given["key"], keys)
    for cap in (each for each in _CAPS if each in given):
        given[cap] = _cap(cap, given[cap], given.get("decimals", 0))
    wallet = WalletSettings(wallet_id, **given)
    sector = classic.sector_of(block)
    if wallet.backup_block == block or classic.sector_of(wallet.backup_block) != sector:
        blocks = classic.blocks_of(sector)[sector == 0 : -1]
        problem = f"must be another block of the same sector, from {blocks[0]} to {blocks[-1]}."
        raise vol.Invalid(problem, ["backup_block"])
    for other in (each for each in earlier if classic.sector_of(each.block) == sector):
        if {block, wallet.backup_block} & {other.block, other.backup_block}:
            raise vol.Invalid(f"shares a block with the wallet '{other.id}'.", ["block"])
        if other.key != wallet.key:
            raise vol.Invalid(
                f"shares its sector with '{other.id}', which has another key.", ["key"]
            )
    return wallet


def _key(name: str, keys: Mapping[str, NamedKey]) -> NamedKey:
    if name not in keys:
        raise vol.Invalid(f"expected the name of one of `keys`. {suggest(name, keys)}", ["key"])
    if not keys[name].classic:
        raise vol.Invalid(f"'{name}' has neither `a` nor `b`.", ["key"])
    return keys[name]


def _cap(name: str, typed: str, decimals: int) -> int:
    try:
        amount = parse_amount(typed, decimals)
    except ValueError as error:
        raise vol.Invalid(f"{error} The wallet has {decimals} `decimals`.", [name]) from error
    if not 0 < amount <= classic.LARGEST_VALUE:
        most = format_amount(classic.LARGEST_VALUE, decimals)
        raise vol.Invalid(f"expected more than 0, and {most} at most.", [name])
    return amount
