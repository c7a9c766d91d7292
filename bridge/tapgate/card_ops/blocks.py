"""Carries out requests to read and write blocks and to set keys on a MIFARE Classic card.

The `check_` functions need no card. They refuse, before a request is queued, a write that would
damage a wallet, lock a sector for good, or change keys or the UID by accident.
"""

from collections.abc import Mapping

from tapgate.card_ops.classic import ClassicCard
from tapgate.cards import classic
from tapgate.cards.classic import BLOCK_BYTES, KeyType, Right, Trailer
from tapgate.cards.keys import NamedKey
from tapgate.common.errors import Code, RequestError


def check_write(blocks: range, data: bytes, wallets: Mapping[int, str], force: bool) -> None:
    """Raise `protected_block` if `data` must not be written to `blocks`.

    `wallets` maps each block that a wallet uses to that wallet's id. `force` allows block 0 and
    trailers, but never a wallet's blocks or the trailer of a wallet's sector.
    """
    for block, contents in zip(blocks, classic.split_blocks(data), strict=True):
        if block in wallets:
            raise _protected(f"Block {block} belongs to the wallet '{wallets[block]}'.")
        is_trailer = classic.is_trailer(block)
        if is_trailer:
            wallet = _wallet_in_sector(classic.sector_of(block), wallets)
            if wallet:
                raise _protected(f"Block {block} guards the wallet '{wallet}'. Use card/set_keys.")
            check_access_bits(Trailer.decode(contents).access)
        if (is_trailer or block == 0) and not force:
            what = "a sector's keys and access bits" if is_trailer else "the card's UID"
            raise _protected(f"Block {block} holds {what}. Only `force` writes it.")


def check_access_bits(access: bytes) -> None:
    """Raise `protected_block` if the access bits disagree with their inverted copy."""
    if not classic.AccessBits.decode(access):
        raise _protected(
            f"The access bits {access[:3].hex().upper()} contradict themselves. "
            "They would block the sector for good."
        )


def read_blocks(card: ClassicCard, blocks: range) -> bytes:
    """Read blocks that may span sectors. Other readers get to poll between two sectors."""
    data = b""
    for sector_blocks in classic.by_sector(blocks):
        if data:
            card.session.share_line()
        data += card.read(sector_blocks)
    return data


def write_blocks(card: ClassicCard, blocks: range, data: bytes) -> None:
    """Write blocks that may span sectors. Other readers get to poll between two sectors."""
    start = 0
    for sector_blocks in classic.by_sector(blocks):
        if start:
            card.session.share_line()
        end = start + len(sector_blocks) * BLOCK_BYTES
        card.write(sector_blocks[0], data[start:end])
        start = end


def set_keys(card: ClassicCard, sector: int, new_key: NamedKey, access: bytes | None) -> None:
    """Give a sector new keys, and new access bits unless `access` is None.

    `new_key` needs no key B if the access bits, both old and new, make key B readable. It is then
    plain data and no key, so the card's present bytes are kept.
    """
    block = classic.blocks_of(sector)[-1]
    old = card.read_trailer(block)
    given = access or b""
    # The fourth byte is free for the user, and stays as it is unless `access` includes it.
    new_access = given + old.access[len(given) :]
    key_a = new_key.secret(KeyType.A)
    key_b = new_key.secret(KeyType.B)
    if key_b is None and _shows_key_b(old.access) and _shows_key_b(new_access):
        key_b = old.key_b
    if key_a is None or key_b is None:
        missing = "a" if key_a is None else "b"
        problem = f"needs a key `{missing}` in the config, for sector {sector}."
        raise RequestError(Code.INVALID_REQUEST, f"new_key: '{new_key.name}' {problem}")
    if not card.allows(block, Right.WRITE):
        raise card.forbidden_error(block, Right.WRITE)
    card.write_trailer(block, Trailer(key_a, new_access, key_b))


def _shows_key_b(access: bytes) -> bool:
    bits = classic.AccessBits.decode(access)
    return bits is not None and bits.shows_key_b


def _wallet_in_sector(sector: int, wallets: Mapping[int, str]) -> str | None:
    for block in classic.blocks_of(sector):
        if block in wallets:
            return wallets[block]
    return None


def _protected(message: str) -> RequestError:
    return RequestError(Code.PROTECTED_BLOCK, message)
