"""The kinds of card that can be simulated, by name."""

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
"""How each is made, and the sizes that its UID may have."""
_USUAL_KINDS = {4: "classic_1k", 7: "ntag213", 8: "iso15693", 10: "ntag213"}


def make_card(uid: str, kind: str | None = None) -> SimulatedCard:
    """A blank card. Without a `kind`, the usual one for such a UID. Raises ValueError."""
    parsed = Uid.parse(uid)
    make, sizes = KINDS[kind or _USUAL_KINDS[len(parsed.raw)]]
    if len(parsed.raw) not in sizes:
        digits = " or ".join(str(2 * size) for size in sizes)
        raise ValueError(f"The UID of this kind of card has {digits} hex digits.")
    return make(parsed)
