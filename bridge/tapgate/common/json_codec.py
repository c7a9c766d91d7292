"""Encodes JSON and timestamps in the form that the bridge publishes and stores."""

import json
from datetime import UTC, datetime, timedelta

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, separators=(",", ":"))


class Raw(bytes):
    """Bytes that are encoded JSON already, and are put into a response without encoding again."""


def encode(value: object) -> bytes:
    """Return compact JSON in UTF-8. Raises ValueError for NaN and infinity."""
    # A request can hold half a surrogate pair, which UTF-8 cannot encode. `backslashreplace` turns
    # it back into the JSON escape that it arrived as.
    return _ENCODER.encode(value).encode(errors="backslashreplace")


def timestamp(milliseconds: int) -> str:
    """Format milliseconds since 1970 as RFC 3339 in UTC, like 2026-12-21T08:00:00.000Z."""
    moment = _EPOCH + timedelta(milliseconds=milliseconds)
    return moment.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def timestamp_from_seconds(seconds: float) -> str:
    """Format seconds since 1970 as `timestamp` does."""
    return timestamp(round(seconds * 1000))


def optional_timestamp(seconds: float | None) -> str | None:
    return None if seconds is None else timestamp_from_seconds(seconds)
