"""The types that describe a card's security check: what is required, and what the result was.

A UID is easy to copy, so a door or a room can require that a card also proves itself in another
way. The check itself is in `tapgate.card_ops.proof_check`.
"""

from dataclasses import dataclass
from enum import StrEnum


class Proof(StrEnum):
    """A way in which a card can prove itself. Each has a field of that name in `Requirement`."""

    DESFIRE = "desfire"
    CLASSIC = "classic"
    ORIGINALITY = "originality"


class Failure(StrEnum):
    """The reason why a card has not passed the check."""

    UNAUTHENTICATED_CARD = "unauthenticated_card"
    REPLAYED_EXCHANGE = "replayed_exchange"
    CHECK_INTERRUPTED = "check_interrupted"


@dataclass(frozen=True, slots=True)
class Requirement:
    """The proofs that a door or a room accepts. A card has to give any one of them."""

    desfire: tuple[str, ...] = ()
    """The names of the master keys that a DESFire credential may have, the current one first."""
    renew: bool = False
    """Whether a DESFire with an older key is given the current one when it is tapped."""
    classic: tuple[str, ...] = ()
    """The names of the keys that may open `sector` of a MIFARE Classic, the current one first."""
    sector: int | None = None
    originality: bool = False
    """Whether NXP's originality signature is accepted."""

    @property
    def proofs(self) -> tuple[Proof, ...]:
        return tuple(proof for proof in Proof if getattr(self, proof))


@dataclass(frozen=True, slots=True)
class Passed:
    """The result of a check that the card has passed."""

    proof: Proof
    key: str | None = None
    """The name of the key that the card has, if the proof uses one."""


Verdict = Passed | Failure
