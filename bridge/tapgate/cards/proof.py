"""What a card must show beside its UID, and whether it has."""

from dataclasses import dataclass
from enum import StrEnum


class Proof(StrEnum):
    DESFIRE = "desfire"
    CLASSIC = "classic"
    ORIGINALITY = "originality"


class Failure(StrEnum):
    UNAUTHENTICATED_CARD = "unauthenticated_card"
    REPLAYED_EXCHANGE = "replayed_exchange"
    CHECK_INTERRUPTED = "check_interrupted"


@dataclass(frozen=True, slots=True)
class Requirement:
    """Any one of the proofs will do. Keys are given by their names, the current one first."""

    desfire: tuple[str, ...] = ()
    renew: bool = False
    classic: tuple[str, ...] = ()
    sector: int | None = None
    originality: bool = False

    @property
    def proofs(self) -> tuple[Proof, ...]:
        return tuple(proof for proof in Proof if getattr(self, proof))


@dataclass(frozen=True, slots=True)
class Passed:
    proof: Proof
    key: str | None = None


Verdict = Passed | Failure
