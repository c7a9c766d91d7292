"""From the words after `tapgate call` to a request."""

import json
import math
import re
from collections.abc import Sequence

from tapgate._errors import TapgateError
from tapgate.mqtt._arguments import Text
from tapgate.mqtt._verbs import VERBS


def build_request(verb: str, words: Sequence[str]) -> dict[str, object]:
    if not re.fullmatch(r"[\w/-]{1,200}", verb):
        raise TapgateError(f"{verb!r} is not a verb. Choose from: {', '.join(VERBS)}.")
    schema = VERBS[verb].arguments.schema if verb in VERBS else {}
    texts = {str(name) for name, kind in schema.items() if isinstance(kind, Text)}
    request: dict[str, object] = {}
    for word in words:
        name, equals, typed = word.partition("=")
        if word.lstrip().startswith("{"):
            if not isinstance(whole := _json_or_text(word), dict):
                raise TapgateError(f"{word!r} is not valid JSON.")
            request |= whole
        elif not equals:
            raise TapgateError(f"Expected NAME=VALUE or a JSON object, not {word!r}.")
        else:
            # A reader called 101 stays text.
            request[name] = typed if name in texts else _json_or_text(typed)
    return request


def _json_or_text(typed: str) -> object:
    def number(text: str) -> float | str:
        return float(text) if math.isfinite(float(text)) else text

    try:
        return json.loads(typed, parse_float=number, parse_constant=number)
    except (ValueError, RecursionError):
        return typed
