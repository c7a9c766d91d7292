"""Makes a blank simulated card from a UID and the name of a kind of card."""

from collections.abc import Callable

from tapgate.cards.uid import UID_SIZES, Uid
from tapgate.sim.cards.base import SimulatedCard
from tapgate.sim.cards.classic import ClassicCard
from tapgate.sim.cards.desfire import DesfireCard
from tapgate.sim.cards.smart import FelicaCard, ResidentId, SmartCard, TypeBCard
from tapgate.sim.cards.tag import Tag
from tapgate.sim.cards.vicinity import VicinityTag

KINDS: dict[str, tuple[Callable[[Uid], SimulatedCard], tuple[int, ...]]] = {
    "classic_mini": (lambda uid: ClassicCard(uid, "mini"), UID_SIZES),
    "classic_1k": (ClassicCard, UID_SIZES),
    "classic_4k": (lambda uid: ClassicCard(uid, "4k"), UID_SIZES),
    "ultralight": (Tag, UID_SIZES),
    "ntag213": (lambda uid: Tag(uid, "NTAG213"), UID_SIZES),
    "ntag215": (lambda uid: Tag(uid, "NTAG215"), UID_SIZES),
    "ntag216": (lambda uid: Tag(uid, "NTAG216"), UID_SIZES),
    "desfire": (DesfireCard, UID_SIZES),
    "iso14443_4": (SmartCard, UID_SIZES),
    "iso14443b": (TypeBCard, (4,)),
    "iso15693": (VicinityTag, (8,)),
    "felica": (FelicaCard, (8,)),
    "resident_id": (ResidentId, (8,)),
}
"""For each kind: the function that makes such a card, and the sizes in bytes its UID may have."""

_DEFAULT_KIND_BY_UID_SIZE = {4: "classic_1k", 7: "ntag213", 8: "iso15693", 10: "ntag213"}


def make_card(uid: str, kind: str | None = None) -> SimulatedCard:
    """Return a blank card. Without a `kind`, it is of the usual kind for a UID of that size.

    Raises ValueError if `uid` is not a UID, or has the wrong size for the kind.
    """
    parsed = Uid.parse(uid)
    make, uid_sizes = KINDS[kind or _DEFAULT_KIND_BY_UID_SIZE[len(parsed.raw)]]
    if len(parsed.raw) not in uid_sizes:
        digits = " or ".join(str(2 * size) for size in uid_sizes)
        raise ValueError(f"The UID of this kind of card has {digits} hex digits.")
    return make(parsed)
