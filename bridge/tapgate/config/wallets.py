"""Validates the config's `wallets` section.

A wallet is a balance that is kept on MIFARE Classic cards, in a value block and a backup block of
the same sector. Wallets may share a sector if they use different blocks and the same key.
"""

from collections.abc import Mapping, Sequence
from functools import partial

import voluptuous as vol

from tapgate.cards import classic
from tapgate.cards.keys import FACTORY, NamedKey
from tapgate.common.errors import suggest
from tapgate.common.validation import Fields
from tapgate.config import values
from tapgate.wallet.settings import WalletSettings, format_amount, parse_amount

# These are parsed after the other settings, because their meaning depends on `decimals`.
_AMOUNT_LIMITS = ("max_balance", "max_debit")


def parse_wallets(section: object, keys: Mapping[str, NamedKey]) -> tuple[WalletSettings, ...]:
    if not section:
        return ()
    shape_error = "expected an id for each wallet, with its `block` below."
    return tuple(values.entries_by_id(section, partial(_parse_wallet, keys), shape_error))


def wallet_fields() -> Fields:
    return Fields(
        {
            vol.Required("block"): _data_block,
            "backup_block": _data_block,
            vol.Optional("key", default=FACTORY.name): values.word,
            "name": values.text,
            "decimals": values.whole_number(0, 6),
            "unit": values.word,
            **dict.fromkeys(_AMOUNT_LIMITS, values.word),
            "refuse_unexplained": values.flag,
        }
    )


def _parse_wallet(
    keys: Mapping[str, NamedKey], wallet_id: str, entry: object, earlier: list[WalletSettings]
) -> WalletSettings:
    given = wallet_fields()(entry)
    given.setdefault("backup_block", _default_backup_block(given["block"]))
    given["key"] = _find_classic_key(given["key"], keys)
    for limit in _AMOUNT_LIMITS:
        if limit in given:
            given[limit] = _parse_amount_limit(limit, given[limit], given.get("decimals", 0))
    wallet = WalletSettings(wallet_id, **given)
    _check_backup_block(wallet)
    _check_shared_sector(wallet, earlier)
    return wallet


def _data_block(value: object) -> int:
    block = values.whole_number(1, 254)(value)
    if classic.is_trailer(block):
        raise vol.Invalid(f"block {block} holds a sector's keys. Choose another, such as 4.")
    return block


def _default_backup_block(block: int) -> int:
    return block - 1 if classic.is_trailer(block + 1) else block + 1


def _find_classic_key(name: str, keys: Mapping[str, NamedKey]) -> NamedKey:
    if name not in keys:
        raise vol.Invalid(f"expected the name of one of `keys`. {suggest(name, keys)}", ["key"])
    if not keys[name].classic:
        raise vol.Invalid(f"'{name}' has neither `a` nor `b`.", ["key"])
    return keys[name]


def _parse_amount_limit(setting: str, typed: str, decimals: int) -> int:
    """Return the amount in the wallet's smallest unit, such as cents."""
    try:
        amount = parse_amount(typed, decimals)
    except ValueError as error:
        raise vol.Invalid(f"{error} The wallet has {decimals} `decimals`.", [setting]) from error
    if not 0 < amount <= classic.MAX_BLOCK_VALUE:
        maximum = format_amount(classic.MAX_BLOCK_VALUE, decimals)
        raise vol.Invalid(f"expected more than 0, and {maximum} at most.", [setting])
    return amount


def _check_backup_block(wallet: WalletSettings) -> None:
    sector = classic.sector_of(wallet.block)
    if wallet.backup_block != wallet.block and classic.sector_of(wallet.backup_block) == sector:
        return
    # A sector's last block holds its keys, and the card's block 0 holds the manufacturer's data.
    usable = [block for block in classic.blocks_of(sector)[:-1] if block != 0]
    problem = f"must be another block of the same sector, from {usable[0]} to {usable[-1]}."
    raise vol.Invalid(problem, ["backup_block"])


def _check_shared_sector(wallet: WalletSettings, earlier: Sequence[WalletSettings]) -> None:
    for other in earlier:
        if classic.sector_of(other.block) != classic.sector_of(wallet.block):
            continue
        if {wallet.block, wallet.backup_block} & {other.block, other.backup_block}:
            raise vol.Invalid(f"shares a block with the wallet '{other.id}'.", ["block"])
        if other.key != wallet.key:
            problem = f"shares its sector with '{other.id}', which has another key."
            raise vol.Invalid(problem, ["key"])
