"""Requests for the blocks of a MIFARE Classic, and what they must not touch."""

from collections.abc import Mapping

from tapgate.card_ops.classic import Classic
from tapgate.cards import classic
from tapgate.cards.classic import BLOCK_BYTES, KeyType, Right, Trailer
from tapgate.cards.keys import NamedKey
from tapgate.common.errors import Code, RequestError


def check_write(blocks: range, data: bytes, wallets: Mapping[int, str], force: bool) -> None:
    """`wallets` names the wallet in each of their blocks."""
    for block, contents in zip(blocks, classic.split_blocks(data), strict=True):
        is_trailer = classic.is_trailer(block)
        if block in wallets:
            raise _protected(f"Block {block} belongs to the wallet '{wallets[block]}'.")
        if is_trailer and (wallet := _wallet_in(classic.sector_of(block), wallets)):
            raise _protected(f"Block {block} guards the wallet '{wallet}'. Use card/set_keys.")
        if is_trailer:
            check_access(Trailer.decode(contents).access)
        if (is_trailer or block == 0) and not force:
            what = "a sector's keys and access bits" if block else "the card's UID"
            raise _protected(f"Block {block} holds {what}. Only `force` writes it.")


def check_access(access: bytes) -> None:
    if not classic.AccessBits.decode(access):
        raise _protected(
            f"The access bits {access[:3].hex().upper()} contradict themselves. "
            "They would block the sector for good."
        )


def _wallet_in(sector: int, wallets: Mapping[int, str]) -> str | None:
    return next((wallets[block] for block in classic.blocks_of(sector) if block in wallets), None)


def read_blocks(card: Classic, blocks: range) -> bytes:
    data = b""
    for run in classic.by_sector(blocks):
        if data:
            card.session.give_way()
        data += card.read(run)
    return data


def write_blocks(card: Classic, blocks: range, data: bytes) -> None:
    for run in classic.by_sector(blocks):
        if run[0] != blocks[0]:
            card.session.give_way()
        card.write(run[0], data[(run[0] - blocks[0]) * BLOCK_BYTES :][: len(run) * BLOCK_BYTES])


def set_keys(card: Classic, sector: int, new: NamedKey, access: bytes | None) -> None:
    """Without `access` the bits stay. So may a key B that is plain data, before and after."""
    block = classic.blocks_of(sector)[-1]
    old = card.trailer(block)
    key_a, key_b = new.secret(KeyType.A), new.secret(KeyType.B)
    access = (access or b"") + old.access[len(access or b"") :]
    both_bits = (old.bits, classic.AccessBits.decode(access))
    if key_b is None and all(bits and bits.shows_key_b for bits in both_bits):
        key_b = old.key_b
    if key_a is None or key_b is None:
        lacking = "b" if key_a else "a"
        problem = (
            f"new_key: '{new.name}' needs a key `{lacking}` in the config, for sector {sector}."
        )
        raise RequestError(Code.INVALID_REQUEST, problem)
    if not card.allows(block, Right.WRITE):
        raise card.forbidden(block, Right.WRITE)
    card.write_trailer(block, Trailer(key_a, access, key_b))


def _protected(message: str) -> RequestError:
    return RequestError(Code.PROTECTED_BLOCK, message)
