"""Signs and verifies MQTT payloads. No I/O.

A signed payload is a JSON object whose last member is `"sig"`. Its value is the HMAC-SHA256, in
hex, of the topic, a newline, and the payload without that member. The bytes are signed as they
are, so nobody has to agree on a canonical form of JSON.
"""

import hmac
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

MAIN = "main"
"""The name of the bridge's own `secret`."""
_TAIL = re.compile(rb',"sig":"([0-9a-fA-F]{64})"\}\s{0,8}\Z')
_MAX_TAIL_BYTES = 82


@dataclass(frozen=True, slots=True)
class Signed:
    """A payload split into its body and its signature. It has not been verified."""

    body: bytes
    signature: bytes

    @classmethod
    def of(cls, payload: bytes) -> Self | None:
        """Split a payload. Returns None if it does not end in a signature."""
        tail = _TAIL.search(payload, max(0, len(payload) - _MAX_TAIL_BYTES))
        if not tail:
            return None
        return cls(payload[: tail.start()] + b"}", bytes.fromhex(tail[1].decode()))

    @property
    def payload(self) -> bytes:
        return b'%s,"sig":"%s"}' % (self.body[:-1], self.signature.hex().encode())


@dataclass(frozen=True)
class Signer:
    """A named secret from the config, and the verbs that it may be used for."""

    name: str
    secret: bytes = field(repr=False)
    verbs: frozenset[str] | None = None
    """None allows every verb."""

    @cached_property
    def _keyed_hmac(self) -> hmac.HMAC:
        """An HMAC that has only the key so far. Copying it is faster than making a new one."""
        return hmac.new(self.secret, digestmod="sha256")

    def sign(self, topic: str, body: bytes) -> Signed:
        """`body` is a JSON object with at least one member."""
        signature = self._keyed_hmac.copy()
        signature.update(topic.encode() + b"\n" + body)
        return Signed(body, signature.digest())

    def has_signed(self, topic: str, signed: Signed | None) -> bool:
        if signed is None:
            return False
        return hmac.compare_digest(self.sign(topic, signed.body).signature, signed.signature)

    def allows(self, verb: str) -> bool:
        return self.verbs is None or verb in self.verbs
