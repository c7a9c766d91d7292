"""JSON and times as they appear in messages."""

import json
from datetime import UTC, datetime, timedelta

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":"))


class Raw(bytes):
    """A value that is JSON already."""


def encode(value: object) -> bytes:
    # Half a surrogate pair has no UTF-8. Its backslash form is the JSON escape that it came as.
    return _ENCODER.encode(value).encode(errors="backslashreplace")


def timestamp(milliseconds: int) -> str:
    """RFC 3339 in UTC, from milliseconds since 1970."""
    moment = _EPOCH + timedelta(milliseconds=milliseconds)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")
