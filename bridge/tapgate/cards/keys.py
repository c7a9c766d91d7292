"""`NamedKey`, one entry of the config's `keys` section: the secrets that open a kind of card.

Requests and events refer to a key by its name, so that the secrets never leave the bridge.
"""

from dataclasses import dataclass, field

from tapgate.cards.classic import FACTORY_KEY, ClassicKey, KeyType


@dataclass(frozen=True, slots=True)
class NamedKey:
    """A set of card secrets under one name. Its repr shows none of them."""

    name: str
    classic: tuple[ClassicKey, ...] = ()
    """For a MIFARE Classic: key A, key B, or both in that order."""
    password: bytes | None = field(default=None, repr=False)
    """The password of an NTAG or an Ultralight EV1."""
    pack: bytes | None = field(default=None, repr=False)
    """The acknowledgement with which such a tag answers the right password."""
    aes: bytes | None = field(default=None, repr=False)
    """The master key from which each DESFire card's own keys are derived."""

    def secret(self, kind: KeyType) -> bytes | None:
        """Return Classic key A or B, or None if it is missing or is stored only in a module."""
        for key in self.classic:
            if key.type is kind and key.slot is None:
                return key.secret
        return None


FACTORY = NamedKey(
    "factory",
    classic=(ClassicKey(KeyType.A, FACTORY_KEY), ClassicKey(KeyType.B, FACTORY_KEY)),
    password=b"\xff" * 4,
)
"""The keys and the password that a new card has."""
