"""The `sig` at the end of a payload: HMAC-SHA256 over the topic and the rest. No I/O."""

import hmac
import re
from dataclasses import dataclass, field
from typing import Self

MAIN = "main"
"""The name of the bridge's own `secret`."""
_TAIL = re.compile(rb',"sig":"([0-9a-fA-F]{64})"\}\s{0,8}\Z')
_LONGEST_TAIL = 82


@dataclass(frozen=True, slots=True)
class Signed:
    """A payload taken apart. It has not been verified."""

    body: bytes
    signature: bytes

    @classmethod
    def of(cls, payload: bytes) -> Self | None:
        if not (tail := _TAIL.search(payload, max(0, len(payload) - _LONGEST_TAIL))):
            return None
        return cls(payload[: tail.start()] + b"}", bytes.fromhex(tail[1].decode()))

    @property
    def payload(self) -> bytes:
        return b'%s,"sig":"%s"}' % (self.body[:-1], self.signature.hex().encode())


@dataclass(frozen=True, slots=True)
class Signer:
    name: str
    secret: bytes = field(repr=False)
    verbs: frozenset[str] | None = None
    """None stands for all."""

    def sign(self, topic: str, body: bytes) -> Signed:
        """`body` is a JSON object with at least one member."""
        return Signed(body, hmac.digest(self.secret, topic.encode() + b"\n" + body, "sha256"))

    def has_signed(self, topic: str, signed: Signed | None) -> bool:
        return signed is not None and hmac.compare_digest(
            self.sign(topic, signed.body).signature, signed.signature
        )

    def may(self, verb: str) -> bool:
        return self.verbs is None or verb in self.verbs
