"""The secrets that open cards. They have names, and only the names leave the bridge."""

from dataclasses import dataclass, field

from tapgate.cards.classic import FACTORY_KEY, ClassicKey, KeyType


@dataclass(frozen=True, slots=True)
class NamedKey:
    name: str
    classic: tuple[ClassicKey, ...] = ()
    """Key A, key B, or both in that order."""
    password: bytes | None = field(default=None, repr=False)
    """For an NTAG or an Ultralight EV1."""
    pack: bytes | None = field(default=None, repr=False)
    """What such a tag answers to the password."""
    aes: bytes | None = field(default=None, repr=False)
    """From which each DESFire's own keys are made."""

    def secret(self, kind: KeyType) -> bytes | None:
        """None also for a key that only a module holds."""
        return next((k.secret for k in self.classic if k.type is kind and k.slot is None), None)


FACTORY = NamedKey("factory", tuple(ClassicKey(kind, FACTORY_KEY) for kind in KeyType), b"\xff" * 4)
"""What a new card has."""
