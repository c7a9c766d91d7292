"""Reads a whole MIFARE Classic card into a dump, and restores a dump to a card.

The sectors of one card may have different keys, so the given keys are tried on each sector. Other
readers on the line get to poll between two sectors.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from tapgate.card_ops.classic import ClassicCard, try_read_trailer
from tapgate.cards import classic
from tapgate.cards.classic import BLOCK_BYTES, ClassicKey, KeyType, Right, Trailer
from tapgate.cards.keys import NamedKey
from tapgate.common.errors import Code
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasClassic


@dataclass(slots=True)
class Dump:
    """The contents of a card. The field names are published in the response to `card/dump`."""

    data: bytes = b""
    """Every block, with zeros for the keys and for the blocks that could not be read."""
    unread: list[int] = field(default_factory=list)
    """The blocks that could not be read."""
    keys: list[dict[str, str | None]] = field(default_factory=list)
    """For each sector, the names of its keys A and B, or None for one that was not found."""


@dataclass(frozen=True, slots=True)
class _Sector:
    """What trying the keys on one sector has found."""

    card: ClassicCard
    """The card, set to use `working_keys`."""
    key_names: dict[str, str | None]
    trailer: Trailer | None
    working_keys: tuple[ClassicKey, ...]

    def allows(self, block: int, right: Right) -> bool:
        bits = self.trailer.bits if self.trailer else None
        if bits is None:
            return False
        return any(bits.allows(block, right, key.type) for key in self.working_keys)


class _KeyFinder:
    """Finds out which of the given keys each sector of a card has."""

    def __init__(self, session: CardSession[HasClassic], keys: Sequence[NamedKey]) -> None:
        self._session = session
        # The latest key to fit comes first, because it is likely to fit the next sector too.
        self._keys = list(keys)

    def open_sector(self, trailer_block: int) -> _Sector:
        key_names: dict[str, str | None] = dict.fromkeys(KeyType)
        working_keys: list[ClassicKey] = []
        trailer: Trailer | None = None
        for key_type in (KeyType.A, KeyType.B):
            for named, key in self._candidates(key_type):
                if trailer and trailer.bits and trailer.bits.shows_key_b:
                    # These access bits make key B readable, so the card does not accept it as a
                    # key. Compare it with the bytes that key A has read instead.
                    fits = named.secret(key_type) == trailer.key_b
                else:
                    found = try_read_trailer(self._session, trailer_block, key)
                    fits = found is not None
                    if fits:
                        trailer = found
                        working_keys.append(key)
                if fits:
                    key_names[key_type] = named.name
                    self._keys.remove(named)
                    self._keys.insert(0, named)
                    break
        name = key_names[KeyType.A] or key_names[KeyType.B] or ""
        card = ClassicCard(self._session, NamedKey(name, tuple(working_keys)))
        return _Sector(card, key_names, trailer, tuple(working_keys))

    def _candidates(self, key_type: KeyType) -> list[tuple[NamedKey, ClassicKey]]:
        candidates = []
        for named in self._keys:
            for key in named.classic:
                if key.type is key_type:
                    candidates.append((named, key))
        return candidates


def dump(session: CardSession[HasClassic], keys: Sequence[NamedKey], size: str) -> Dump:
    """Read every block that one of `keys` may read. `size` is "mini", "1k" or "4k"."""
    block_count = classic.BLOCK_COUNTS[size]
    finder = _KeyFinder(session, keys)
    result = Dump()
    for blocks in classic.by_sector(range(block_count)):
        session.share_line()
        sector = finder.open_sector(blocks[-1])
        unreadable = [block for block in blocks if not sector.allows(block, Right.READ)]
        result.data += _read_sector(sector.card, blocks, unreadable)
        result.unread += unreadable
        result.keys.append(sector.key_names)
    if len(result.unread) == block_count:
        raise session.make_error(Code.AUTH_FAILED, "refuses every key, or is not a MIFARE Classic.")
    return result


def restore(
    session: CardSession[HasClassic],
    keys: Sequence[NamedKey],
    data: bytes,
    wallets: Mapping[int, str],
    unread: Collection[int] = (),
) -> list[int]:
    """Write the data blocks in which the card differs from the dump `data`.

    Trailers are never written. Block 0 is skipped, and so are the blocks in `wallets`, which maps
    a block to its wallet's id. Returns the numbers of the skipped blocks that differ.

    The blocks in `unread` are those that the dump lacks, and are left as they are. Nothing is
    written until it is known that the keys may write all the other blocks.
    """
    wanted = classic.split_blocks(data)
    finder = _KeyFinder(session, keys)
    skipped: list[int] = []
    to_write: list[tuple[ClassicCard, int]] = []
    for blocks in classic.by_sector(range(len(wanted))):
        data_blocks = blocks[:-1]
        if all(block in unread for block in data_blocks):
            continue
        session.share_line()
        sector = finder.open_sector(blocks[-1])
        if not sector.working_keys:
            problem = f"refuses every key for block {blocks[0]}, or is smaller than the dump."
            raise session.make_error(Code.AUTH_FAILED, problem)
        left_out = [block for block in data_blocks if block in unread]
        present = classic.split_blocks(_read_sector(sector.card, data_blocks, left_out))
        for block, contents in enumerate(present, start=blocks[0]):
            if contents == wanted[block] or block in left_out:
                continue
            if block == 0 or block in wallets:
                skipped.append(block)
            elif sector.allows(block, Right.WRITE):
                to_write.append((sector.card, block))
            else:
                raise sector.card.forbidden_error(block, Right.WRITE)
    for card, block in to_write:
        session.share_line()
        card.write(block, wanted[block])
    return skipped


def _read_sector(card: ClassicCard, blocks: range, unreadable: list[int]) -> bytes:
    """Read a sector, with zeros in place of its unreadable blocks."""
    if not unreadable:
        return card.read(blocks)
    data = b""
    for block in blocks:
        data += bytes(BLOCK_BYTES) if block in unreadable else card.read_block(block)
    return data
