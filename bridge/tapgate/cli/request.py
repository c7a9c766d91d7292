"""From typed words to a request, and from that to its response."""

import contextlib
import json
import math
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from tapgate.api.arguments import Textual
from tapgate.api.verbs import VERBS
from tapgate.api.verbs.effects import only_reads
from tapgate.api.verbs.people import ENROL_SECONDS
from tapgate.cli.terminal import printable, until_interrupted
from tapgate.common.errors import Code, TapgateError
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.mqtt.client import Client
from tapgate.mqtt.errors import BrokerError
from tapgate.mqtt.topics import ONLINE

_PAGE_ROWS = 200
_PING_SECONDS = 3


class ResponseError(TapgateError):
    """The bridge has answered with an error."""

    def __init__(self, error: Mapping[str, object]) -> None:
        super().__init__(printable(f"{error.get('code')}: {error.get('message')}"))
        self.code = error.get("code")


class Caller:
    """A connection to the running bridge."""

    def __init__(self, config: Config, client: Client) -> None:
        self.config = config
        self._client = client
        self._page_rows = _PAGE_ROWS

    def call(self, verb: str, request: Mapping[str, Any], seconds: float = 10) -> Any:
        """The response's data. A request that is given up stops waiting for a card."""
        request = {"id": f"cli-{os.urandom(8).hex()}", **request}
        waits = verb in VERBS and "wait" in map(str, VERBS[verb].arguments.schema)
        wait = request.get("wait", ENROL_SECONDS if verb == "person/enrol" else None)
        seconds += wait if isinstance(wait, int | float) and 0 < wait < math.inf else 0
        doubt = "" if only_reads(verb) else " The request may still have been carried out."
        response = None
        try:
            response = self._client.call(verb, request, seconds)
        except BrokerError as error:
            raise BrokerError(f"{error}{doubt}") from error
        finally:
            if response is None and waits:
                with contextlib.suppress(BrokerError):
                    self._client.call("card/cancel", {"request_id": request["id"]}, 1)
        if response is None:
            bridge = self.config.id
            raise TapgateError(
                f"No response from '{bridge}' in {seconds:g} s. Is it running?{doubt}"
            )
        return _data_of(response)

    def page(
        self, verb: str, request: Mapping[str, Any], seconds: float = 10, most: int = _PAGE_ROWS
    ) -> Any:
        """One page of a list, with fewer rows if the broker cannot carry a full one."""
        while True:
            limit = min(most, self._page_rows)
            try:
                return self.call(verb, {**request, "limit": limit}, seconds)
            except ResponseError as error:
                if error.code != Code.TOO_LARGE or limit == 1:
                    raise
                self._page_rows = limit // 2

    def listed(
        self, verb: str, name: str, request: Mapping[str, object], key: str = "id"
    ) -> Iterator[dict[str, Any]]:
        """Every row of a list whose pages go on `after` a row's `key`."""
        request = dict(request)
        while True:
            page = self.page(verb, request)
            yield from page[name]
            if not page["more"]:
                return
            request["after"] = page[name][-1][key]

    def door_states(self) -> dict[str, dict[str, Any]]:
        return dict(sorted(self.call("bridge/status", {})["doors"].items()))


def _data_of(response: Mapping[str, Any]) -> Any:
    if isinstance(error := response.get("error"), dict):
        raise ResponseError(error)
    return response.get("data")


def ask_status(client: Client) -> Any:
    """The data of `bridge/status`, or None if no bridge answers."""
    if not (response := _ask(client, "bridge/status")):
        return None
    try:
        return _data_of(response)
    except ResponseError as error:
        if error.code != Code.UNKNOWN_VERB:
            raise
        raise TapgateError("The running bridge is older than this command. Restart it.") from error


def _ask(client: Client, verb: str) -> dict[str, Any] | None:
    """The response, or None. Raises if the bridge and the config differ in their secret."""
    response = client.call(verb, {}, _PING_SECONDS)
    if not response and (unverified := client.unverified_response):
        what = "has another secret" if "sig" in unverified else "does not sign its messages"
        raise TapgateError(
            f"The running bridge {what}. If you have changed `secret`, reload or restart it."
        )
    return response


def _require_bridge(client: Client, bridge: str) -> None:
    """Ping the bridge, and raise if it is offline.

    The ping is skipped if the retained status is `online` and the retained `info` verifies. A
    lockdown then does not wait for a ping that is queued behind other requests.
    """
    topics = client.topics
    client.peek(topics.status, topics.info)
    is_online = client.retained.get(topics.status) == ONLINE
    if is_online and client.trusts(topics.info, client.retained.get(topics.info, b"")):
        return
    if not _ask(client, "bridge/ping") and client.retained.get(topics.status) != ONLINE:
        raise TapgateError(f"The bridge '{bridge}' is offline. Start it with `tapgate run`.")


@contextlib.contextmanager
def connected(config: Config | Path) -> Iterator[Caller]:
    settings = load_config(config) if isinstance(config, Path) else config
    with Client(settings.mqtt, settings.id, settings.signer) as client:
        _require_bridge(client, settings.id)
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
