"""The `sig` at the end of a payload: HMAC-SHA256 over the topic and the rest. No I/O."""

import hmac
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from ..const import CONF_SECRET

_TAIL = re.compile(rb',"sig":"([0-9a-f]{64})"\}')
_TAIL_BYTES = 74


def looks_signed(payload: bytes) -> bool:
    """Anyone can make it look so."""
    return _TAIL.fullmatch(payload[-_TAIL_BYTES:]) is not None


@dataclass(frozen=True, slots=True)
class Secret:
    _text: str = field(repr=False)

    @classmethod
    def within(cls, data: Mapping[str, Any]) -> Self | None:
        return cls(data[CONF_SECRET]) if data.get(CONF_SECRET) else None

    def sign(self, topic: str, body: bytes) -> tuple[bytes, str]:
        """The payload and its `sig`. `body` is a JSON object with at least one member."""
        sig = hmac.digest(self._text.encode(), topic.encode() + b"\n" + body, "sha256").hex()
        return b'%s,"sig":"%s"}' % (body[:-1], sig.encode()), sig

    def has_signed(self, topic: str, payload: bytes) -> bool:
        expected, _ = self.sign(topic, payload[:-_TAIL_BYTES] + b"}")
        return hmac.compare_digest(expected, payload)
