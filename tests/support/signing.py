"""Signing as the manual describes it, with none of the bridge's code."""

import hashlib
import hmac
import json
import time
import uuid
from datetime import UTC, datetime

SECRET = "correct horse battery stäple"
TILL = "the till's own long secret"


def sign(topic, payload, secret=SECRET, root="tapgate/test"):
    body = payload if isinstance(payload, bytes) else json.dumps(payload).encode()
    digest = hmac.new(secret.encode(), f"{root}/{topic}\n".encode() + body, hashlib.sha256)
    return body[:-1] + b',"sig":"%s"}' % digest.hexdigest().encode()


def is_signed(heard, secret=SECRET):
    return heard.payload == sign(heard.topic, heard.payload[:-74] + b"}", secret)


def request(verb, secret=SECRET, ahead=0, **members):
    now = datetime.fromtimestamp(time.time() + ahead, UTC).isoformat()
    return sign(f"request/{verb}", {"id": uuid.uuid4().hex, "time": now, **members}, secret)
