"""Signs and verifies payloads as the manual describes it, with none of the bridge's code."""

import hashlib
import hmac
import json
import time
import uuid
from datetime import UTC, datetime

SECRET = "correct horse battery stäple"
TILL = "the till's own long secret"
"""A second secret, for a client that may use only some verbs."""

SIGNATURE_TAIL_BYTES = len(',"sig":""}') + 64
"""The length of what ends a signed payload: the member `sig`, and the closing brace."""


def sign(topic, payload, secret=SECRET, root="tapgate/test"):
    """Return a payload, given as a dict or as bytes, with its signature as the last member."""
    body = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
    digest = hmac.new(secret.encode(), f"{root}/{topic}\n".encode() + body, hashlib.sha256)
    return body[:-1] + b',"sig":"%s"}' % digest.hexdigest().encode()


def without_signature(payload):
    return payload[:-SIGNATURE_TAIL_BYTES] + b"}"


def is_signed(message, secret=SECRET):
    """Whether a message that a `Subscriber` has received is signed with this secret."""
    return message.payload == sign(message.topic, without_signature(message.payload), secret)


def request(verb, secret=SECRET, ahead=0, root="tapgate/test", **members):
    """Return a signed request with a new id, and a time that is `ahead` seconds from now."""
    now = datetime.fromtimestamp(time.time() + ahead, UTC).isoformat()
    return sign(f"request/{verb}", {"id": uuid.uuid4().hex, "time": now, **members}, secret, root)
