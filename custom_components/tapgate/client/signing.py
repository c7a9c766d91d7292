"""Signs and verifies MQTT payloads with the secret that is shared with a bridge. No I/O.

A signed payload is a JSON object that ends in `,"sig":"<64 hex digits>"}`. The signature is
HMAC-SHA256 over the topic, a newline, and the payload as it was before `sig` was added.
"""

import hmac
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from ..const import CONF_SECRET

_SUFFIX_PATTERN = re.compile(rb',"sig":"([0-9a-f]{64})"\}')
_SUFFIX_LENGTH = len(',"sig":""}') + 64


def looks_signed(payload: bytes) -> bool:
    """Return whether a payload ends in a signature, without checking that it is valid."""
    return _SUFFIX_PATTERN.fullmatch(payload[-_SUFFIX_LENGTH:]) is not None


@dataclass(frozen=True, slots=True)
class Secret:
    """A signing key. Its `repr` does not show the key."""

    _text: str = field(repr=False)

    @classmethod
    def from_entry_data(cls, data: Mapping[str, Any]) -> Self | None:
        return cls(data[CONF_SECRET]) if data.get(CONF_SECRET) else None

    def sign(self, topic: str, body: bytes) -> tuple[bytes, str]:
        """Return the signed payload and its signature. `body` is a JSON object that isn't empty."""
        message = topic.encode() + b"\n" + body
        signature = hmac.digest(self._text.encode(), message, "sha256").hex()
        payload = body[:-1] + f',"sig":"{signature}"}}'.encode()
        return payload, signature

    def verify(self, topic: str, payload: bytes) -> bool:
        """Return whether a payload was signed with this secret for this topic."""
        body = payload[:-_SUFFIX_LENGTH] + b"}"
        expected_payload, _ = self.sign(topic, body)
        return hmac.compare_digest(expected_payload, payload)
