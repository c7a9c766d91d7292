"""From typed words to a request, and from that to its response."""

import json
import math
import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

from tapgate._config.settings import Config
from tapgate._errors import TapgateError
from tapgate.cli._shared import printable, until_interrupted
from tapgate.mqtt._arguments import Textual
from tapgate.mqtt._client import Client
from tapgate.mqtt._topics import OFFLINE
from tapgate.mqtt._verbs import VERBS


def send(config: Config, verb: str, request: Mapping[str, Any], seconds: float = 10) -> Any:
    """The response's data. A request that is given up stops waiting for a card."""
    request = {"id": f"cli-{os.urandom(8).hex()}", **request}
    wait = request.get("wait")
    seconds += wait if isinstance(wait, int | float) and 0 < wait < math.inf else 0
    with Client(config.mqtt, config.id) as client:
        if OFFLINE in client.retained(client.topics.status).values():
            raise TapgateError(f"The bridge '{config.id}' is offline.")
        response, is_interrupted = None, True
        with until_interrupted():
            response = client.call(verb, request, seconds)
            is_interrupted = False
        if response is None and verb in VERBS and VERBS[verb].is_for_card:
            client.call("card/cancel", {"request_id": request["id"]}, 1)
    if is_interrupted:
        raise TapgateError("Interrupted. The request may have been carried out by then.")
    if response is None:
        raise TapgateError(f"No response from '{config.id}' in {seconds:g} s. Is it running?")
    if isinstance(error := response.get("error"), dict):
        raise TapgateError(printable(f"{error.get('code')}: {error.get('message')}"))
    return response.get("data")


def build_request(verb: str, words: Sequence[str]) -> dict[str, object]:
    if not re.fullmatch(r"[\w/-]{1,200}", verb):
        raise TapgateError(f"{verb!r} is not a verb. Choose from: {', '.join(VERBS)}.")
    schema = VERBS[verb].arguments.schema if verb in VERBS else {}
    texts = {str(name) for name, kind in schema.items() if isinstance(kind, Textual)}
    request: dict[str, object] = {}
    for word in words:
        name, equals, typed = word.partition("=")
        if word.lstrip().startswith("{"):
            if not isinstance(whole := json_or_text(word), dict):
                raise TapgateError(f"{word!r} is not valid JSON.")
            request |= whole
        elif not equals:
            raise TapgateError(f"Expected NAME=VALUE or a JSON object, not {word!r}.")
        else:
            # A reader called 101 stays text.
            request[name] = typed if name in texts else json_or_text(typed)
    return request


def json_or_text(typed: str) -> object:
    def number(text: str) -> float | str:
        return float(text) if math.isfinite(float(text)) else text

    try:
        return json.loads(typed, parse_float=number, parse_constant=number)
    except (ValueError, RecursionError):
        return typed
