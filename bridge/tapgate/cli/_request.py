"""From typed words to a request, and from that to its response."""

import contextlib
import json
import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from tapgate._config.load import load_config
from tapgate._config.settings import Config
from tapgate._errors import TapgateError
from tapgate.cli._terminal import printable, until_interrupted
from tapgate.mqtt._arguments import Textual
from tapgate.mqtt._client import Client, json_object
from tapgate.mqtt._signing import Signed
from tapgate.mqtt._topics import OFFLINE, Topics
from tapgate.mqtt._verbs import VERBS
from tapgate.mqtt._verbs.people import ENROL_SECONDS

_PAGE_ROWS = 200
_PING_SECONDS = 3
_SEAL = ("run", "revision", "sig")


class Caller:
    """A connection to the running bridge."""

    def __init__(self, config: Config, client: Client) -> None:
        self.config = config
        self._client = client

    def call(self, verb: str, request: Mapping[str, Any], seconds: float = 10) -> Any:
        """The response's data. A request that is given up stops waiting for a card."""
        request = {"id": f"cli-{os.urandom(8).hex()}", **request}
        waits = verb in VERBS and "wait" in map(str, VERBS[verb].arguments.schema)
        wait = request.get("wait", ENROL_SECONDS if verb == "person/enrol" else None)
        seconds += wait if isinstance(wait, int | float) and 0 < wait < math.inf else 0
        response = None
        try:
            response = self._client.call(verb, request, seconds)
        finally:
            if response is None and waits:
                self._client.call("card/cancel", {"request_id": request["id"]}, 1)
        if response is None:
            bridge = self.config.id
            raise TapgateError(f"No response from '{bridge}' in {seconds:g} s. Is it running?")
        if isinstance(error := response.get("error"), dict):
            raise TapgateError(printable(f"{error.get('code')}: {error.get('message')}"))
        return response.get("data")

    def listed(
        self, verb: str, name: str, request: Mapping[str, object], key: str = "id"
    ) -> Iterator[dict[str, Any]]:
        """Every row of a list whose pages go on `after` a row's `key`."""
        request = {**request, "limit": _PAGE_ROWS}
        while True:
            page = self.call(verb, request)
            yield from page[name]
            if not page["more"]:
                return
            request["after"] = page[name][-1][key]

    def door_states(self) -> dict[str, dict[str, Any]]:
        topics = self._client.topics
        kept = self._client.retained(topics.door_state("+"))
        return door_states(topics, believed(self._client, kept))


def state_in(payload: bytes) -> dict[str, Any]:
    return {name: value for name, value in json_object(payload).items() if name not in _SEAL}


def door_states(topics: Topics, kept: Mapping[str, bytes]) -> dict[str, dict[str, Any]]:
    doors = sorted(topic.split("/")[-2] for topic in kept)
    return {door: state_in(kept[at]) for door in doors if (at := topics.door_state(door)) in kept}


def require_same_secret(client: Client, kept: Mapping[str, bytes]) -> None:
    """Anyone can spoil the retained `info`, so the bridge is asked before it is disbelieved."""
    topic = client.topics.info
    if topic not in kept or client.trusts(topic, kept[topic]):
        return
    if not client.call("bridge/ping", {}, _PING_SECONDS):
        what = "has another secret" if Signed.of(kept[topic]) else "does not sign its messages"
        raise TapgateError(
            f"The running bridge {what}. If you have changed `secret`, reload or restart it."
        )


def believed(client: Client, kept: Mapping[str, bytes]) -> dict[str, bytes]:
    """The retained messages that are the bridge's own."""
    return {topic: payload for topic, payload in kept.items() if client.trusts(topic, payload)}


@contextlib.contextmanager
def connected(config: Config | Path) -> Iterator[Caller]:
    settings = load_config(config) if isinstance(config, Path) else config
    with Client(settings.mqtt, settings.id, settings.signer) as client:
        kept = client.retained(client.topics.status, client.topics.info)
        # Anyone can clear the retained status, so a missing one is not taken on trust.
        status = kept.get(client.topics.status)
        if status == OFFLINE or not (
            status or client.call("bridge/ping", {}, _PING_SECONDS, from_anyone=True)
        ):
            raise TapgateError(
                f"The bridge '{settings.id}' is offline. Start it with `tapgate run`."
            )
        require_same_secret(client, kept)
        with until_interrupted():
            yield Caller(settings, client)
            return
    raise TapgateError("Interrupted. The request may have been carried out by then.")


def send(config: Config, verb: str, request: Mapping[str, Any], seconds: float = 10) -> Any:
    with connected(config) as bridge:
        return bridge.call(verb, request, seconds)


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
