"""A whole MIFARE Classic at once. Each sector is opened with whichever of the keys fits it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tapgate.card_ops.classic import Classic, trailer_if_opened
from tapgate.cards import classic
from tapgate.cards.classic import BLOCK_BYTES, ClassicKey, KeyType, Right, Trailer
from tapgate.cards.keys import NamedKey
from tapgate.common.errors import Code
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasClassic


@dataclass(slots=True)
class Dump:
    data: bytes = b""
    """With zeros for the keys, and for the blocks that could not be read."""
    unread: list[int] = field(default_factory=list)
    keys: list[dict[str, str | None]] = field(default_factory=list)
    """For each sector, the names of its keys A and B where they are known."""


@dataclass(frozen=True, slots=True)
class _Sector:
    card: Classic
    names: dict[str, str | None]
    trailer: Trailer | None
    keys: tuple[ClassicKey, ...]

    def allows(self, block: int, right: Right) -> bool:
        bits = self.trailer and self.trailer.bits
        return bool(bits and any(bits.allows(block, right, key.type) for key in self.keys))


def dump(session: CardSession[HasClassic], keys: Sequence[NamedKey], size: str) -> Dump:
    result, keys = Dump(), list(keys)
    for blocks in classic.by_sector(range(classic.BLOCK_COUNTS[size])):
        session.give_way()
        sector = _open(session, blocks[-1], keys)
        unread = [block for block in blocks if not sector.allows(block, Right.READ)]
        if unread:
            for block in blocks:
                result.data += (
                    bytes(BLOCK_BYTES) if block in unread else sector.card.read_block(block)
                )
        else:
            result.data += sector.card.read(blocks)
        result.unread += unread
        result.keys.append(sector.names)
    if len(result.unread) == classic.BLOCK_COUNTS[size]:
        raise session.refusal(Code.AUTH_FAILED, "refuses every key, or is not a MIFARE Classic.")
    return result


def restore(
    session: CardSession[HasClassic],
    keys: Sequence[NamedKey],
    data: bytes,
    wallets: Mapping[int, str],
) -> list[int]:
    """Write the data blocks that differ, other than block 0 and those of wallets.

    Returns the blocks that differ and have been left alone.
    """
    contents, keys, skipped = classic.split_blocks(data), list(keys), []
    changes: list[tuple[Classic, int]] = []
    # Nothing is written until it is known that all of it may be.
    for blocks in classic.by_sector(range(len(contents))):
        session.give_way()
        sector = _open(session, blocks[-1], keys)
        if not sector.keys:
            problem = f"refuses every key for block {blocks[0]}, or is smaller than the dump."
            raise session.refusal(Code.AUTH_FAILED, problem)
        present = classic.split_blocks(sector.card.read(blocks[:-1]))
        for block in (b for b, old in zip(blocks, present, strict=False) if old != contents[b]):
            if block == 0 or block in wallets:
                skipped.append(block)
            elif sector.allows(block, Right.WRITE):
                changes.append((sector.card, block))
            else:
                raise sector.card.forbidden(block, Right.WRITE)
    for card, block in changes:
        session.give_way()
        card.write(block, contents[block])
    return skipped


def _open(session: CardSession[HasClassic], block: int, keys: list[NamedKey]) -> _Sector:
    """The key that fits moves to the front of `keys`: it will likely fit the next sector too."""
    names: dict[str, str | None] = dict.fromkeys(KeyType)
    fitting: list[ClassicKey] = []
    trailer: Trailer | None = None
    for kind in KeyType:
        for named, key in [(n, key) for n in keys for key in n.classic if key.type is kind]:
            if trailer and trailer.bits and trailer.bits.shows_key_b:
                if named.secret(kind) != trailer.key_b:
                    continue
            elif found := trailer_if_opened(session, block, key):
                trailer = found
                fitting.append(key)
            else:
                continue
            names[kind] = named.name
            keys.insert(0, keys.pop(keys.index(named)))
            break
    key_name = next(filter(None, names.values()), "")
    return _Sector(
        Classic(session, NamedKey(key_name, tuple(fitting))), names, trailer, tuple(fitting)
    )
