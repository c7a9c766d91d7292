"""From a request's payload to a JSON object within the limits. No I/O."""

import json
import math
import re
from typing import Any

from tapgate.common.errors import Code, RequestError

MOST_BYTES = 2**20
MOST_LEVELS = 32
_LEADING_ID = re.compile(rb'\s{0,99}\{\s{0,99}"id"\s?:\s?("[ !#-\[\]-~]{0,200}"|[1-9]\d{0,18}\b)')
_MOST_GLANCED_BYTES = 2000


def glance_at_id(payload: bytes) -> object:
    """For a request that is not read as a whole. A long one must begin with its `id`."""
    if leading := _LEADING_ID.match(payload):
        return json.loads(leading[1])
    return glance(payload).get("id")


def glance(payload: bytes) -> dict[str, Any]:
    """The members of a short request, which is cheap to read. Empty for any other payload."""
    try:
        return parse(payload) if len(payload) <= _MOST_GLANCED_BYTES else {}
    except RequestError:
        return {}


def check_size(payload: bytes) -> None:
    if len(payload) > MOST_BYTES:
        raise RequestError(Code.TOO_LARGE, "A request may be 1 MiB at most.")


def parse(payload: bytes) -> dict[str, Any]:
    check_size(payload)
    too_deep = RequestError(Code.TOO_LARGE, f"A request may nest {MOST_LEVELS} levels at most.")
    try:
        text = payload.decode("utf-8-sig").strip() or "{}"
        request = json.loads(text, parse_float=_finite, parse_constant=_finite)
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        raise RequestError(Code.INVALID_REQUEST, f"Not JSON in UTF-8: {error}.") from error
    if not isinstance(request, dict):
        raise RequestError(Code.INVALID_REQUEST, "A request must be a JSON object.")
    if _nests_too_deep(request, MOST_LEVELS):
        raise too_deep
    return request


def _finite(text: str) -> float:
    if not math.isfinite(number := float(text)):
        raise ValueError(f"{text[:20]} is not a finite number")
    return number


def _nests_too_deep(value: dict[str, Any] | list[Any], levels_left: int) -> bool:
    children = value.values() if isinstance(value, dict) else value
    return not levels_left or any(
        _nests_too_deep(child, levels_left - 1)
        for child in children
        if isinstance(child, dict | list)
    )
