"""Parses the payload of a request into a JSON object, within limits on its size and depth.

Anyone on the broker can send a payload, so every function here takes any bytes. `parse` is the full
reading. The two `glance` functions are for requests that are being refused, perhaps in a flood:
they do little work and never raise.
"""

import json
import math
import re
from typing import Any

from tapgate.common.errors import Code, RequestError

MAX_BYTES = 2**20
MAX_DEPTH = 32
_MAX_GLANCED_BYTES = 2000

# The start of an object whose first member is `id`. Every repeat is bounded, so matching is cheap.
_LEADING_ID = re.compile(
    rb"""
    \s{0,99} \{ \s{0,99} "id" \s? : \s?
    (
        "[ !#-\[\]-~]{0,200}"  # A string of printable ASCII, without quotes or backslashes,
        | [1-9]\d{0,18}\b      # or a positive whole number.
    )
    """,
    re.VERBOSE,
)


def glance_at_id(payload: bytes) -> object:
    """Return a request's `id`, or None. In a long request it is found only as the first member."""
    if leading := _LEADING_ID.match(payload):
        return json.loads(leading[1])
    return glance(payload).get("id")


def glance(payload: bytes) -> dict[str, Any]:
    """Return the members of a short, valid request, and an empty dict for any other payload."""
    if len(payload) > _MAX_GLANCED_BYTES:
        return {}
    try:
        return parse(payload)
    except RequestError:
        return {}


def check_size(payload: bytes) -> None:
    if len(payload) > MAX_BYTES:
        raise RequestError(Code.TOO_LARGE, "A request may be 1 MiB at most.")


def parse(payload: bytes) -> dict[str, Any]:
    """Return the members of a request, or raise RequestError. An empty payload counts as `{}`."""
    check_size(payload)
    try:
        text = payload.decode("utf-8-sig").strip() or "{}"
        request = json.loads(text, parse_float=_finite_float, parse_constant=_finite_float)
    except RecursionError:
        raise _too_deep() from None
    except ValueError as error:
        raise RequestError(Code.INVALID_REQUEST, f"Not JSON in UTF-8: {error}.") from error
    if not isinstance(request, dict):
        raise RequestError(Code.INVALID_REQUEST, "A request must be a JSON object.")
    if _is_deeper_than(request, MAX_DEPTH):
        raise _too_deep()
    return request


def _too_deep() -> RequestError:
    return RequestError(Code.TOO_LARGE, f"A request may nest {MAX_DEPTH} levels at most.")


def _finite_float(text: str) -> float:
    """Refuse NaN and the infinities, which Python reads but which no response could repeat."""
    number = float(text)
    if not math.isfinite(number):
        raise ValueError(f"{text[:20]} is not a finite number")
    return number


def _is_deeper_than(value: dict[str, Any] | list[Any], levels: int) -> bool:
    if levels == 0:
        return True
    children = value.values() if isinstance(value, dict) else value
    return any(
        _is_deeper_than(child, levels - 1) for child in children if isinstance(child, dict | list)
    )
