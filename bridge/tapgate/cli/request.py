"""How a command sends requests to the running bridge, over MQTT.

`connect` opens a connection to the broker that the config names, and checks that the bridge is
online. Requests are signed if the config has a secret. Every failure is raised as a TapgateError,
whose text says so if the request may have been carried out all the same.
"""

import contextlib
import math
import os
from collections.abc import Callable, Iterator, Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from tapgate.api.verbs import VERBS
from tapgate.api.verbs.effects import only_reads
from tapgate.api.verbs.enrolment import ENROL_SECONDS
from tapgate.cli.interrupts import until_interrupted
from tapgate.cli.terminal import printable
from tapgate.common.errors import Code, TapgateError
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.mqtt.client import Client
from tapgate.mqtt.errors import BrokerError
from tapgate.mqtt.topics import ONLINE

DEFAULT_TIMEOUT_SECONDS = 10
CARD_TIMEOUT_SECONDS = 120
"""Enough time to read or write a whole 4K card on a slow line."""

_PING_TIMEOUT_SECONDS = 3
_CANCEL_TIMEOUT_SECONDS = 1
_USUAL_PAGE_ROWS = 200
_REQUEST_LIFETIME = timedelta(seconds=5)


class ResponseError(TapgateError):
    """The bridge has answered a request with an error."""

    def __init__(self, error: Mapping[str, object]) -> None:
        super().__init__(printable(f"{error.get('code')}: {error.get('message')}"))
        self.code = error.get("code")


class OfflineError(TapgateError):
    """The bridge is not on the broker."""


class NoResponseError(TapgateError):
    """The bridge has not answered a request in time."""


class OtherSecretError(TapgateError):
    """The running bridge does not have the config's secret."""


class Caller:
    """A command's connection to the running bridge. Get one from `connect`."""

    def __init__(self, config: Config, client: Client) -> None:
        self.config = config
        self._client = client
        self._rows_that_fit = math.inf

    def call(
        self, verb: str, request: Mapping[str, Any], timeout: float = DEFAULT_TIMEOUT_SECONDS
    ) -> Any:
        """Send a request, and return the `data` of its response.

        The time for which the request waits for a card is added to `timeout`. After a timeout or an
        interrupt, such a request is cancelled, so that it does not act on the next card.
        """
        request = {"id": new_request_id(), **request}
        timeout += _card_wait_seconds(verb, request)
        caveat = "" if only_reads(verb) else " The request may still have been carried out."
        response = None
        try:
            response = self._client.call(verb, request, timeout)
        except BrokerError as error:
            raise BrokerError(f"{error}{caveat}") from error
        finally:
            if response is None and _can_wait_for_card(verb):
                self._cancel(request["id"])
        if response is None:
            raise NoResponseError(
                f"No response from '{self.config.id}' in {timeout:g} s. Is it running?{caveat}"
            )
        return _data_of(response)

    def fetch_page(
        self,
        verb: str,
        request: Mapping[str, Any],
        timeout: float = DEFAULT_TIMEOUT_SECONDS,
        max_rows: float = math.inf,
        page_rows: int = _USUAL_PAGE_ROWS,
    ) -> Any:
        """Return one page of a list.

        If the page is too large for the broker, this asks again for half as many rows. Later pages
        on this connection keep the smaller size.
        """
        while True:
            limit = int(min(max_rows, page_rows, self._rows_that_fit))
            try:
                return self.call(verb, {**request, "limit": limit}, timeout)
            except ResponseError as error:
                if error.code != Code.TOO_LARGE or limit == 1:
                    raise
                self._rows_that_fit = limit // 2

    def list_all(
        self, verb: str, rows_field: str, request: Mapping[str, object], cursor_field: str = "id"
    ) -> Iterator[dict[str, Any]]:
        """Yield every row of a paged list.

        Each page has its rows under `rows_field`. The next page starts after the `cursor_field` of
        the last row.
        """
        request = dict(request)
        while True:
            page = self.fetch_page(verb, request)
            rows = page[rows_field]
            yield from rows
            if not page["more"]:
                return
            request["after"] = rows[-1][cursor_field]

    def door_states(self) -> dict[str, dict[str, Any]]:
        """Return the state of each door, sorted by the doors' ids."""
        return dict(sorted(self.call("bridge/status", {})["doors"].items()))

    def now(self) -> datetime:
        """Return the time on the bridge's clock, which may differ from this machine's."""
        return datetime.fromisoformat(self.call("bridge/ping", {})["time"])

    def expiry(self) -> dict[str, str]:
        """Return the `expires` argument. The bridge checks it against its own clock, not ours."""
        return {"expires": (self.now() + _REQUEST_LIFETIME).isoformat()}

    def require_accepted(self) -> None:
        """Raise OtherSecretError if the bridge wants a signature, and this config has no secret."""
        try:
            self.call("bridge/ping", {})
        except ResponseError as error:
            if error.code == Code.UNAUTHORIZED and not self.config.signer:
                raise OtherSecretError(str(error)) from error
            raise

    def _cancel(self, request_id: object) -> None:
        with contextlib.suppress(BrokerError):
            self._client.call("card/cancel", {"request_id": request_id}, _CANCEL_TIMEOUT_SECONDS)


@contextlib.contextmanager
def connect(
    config: Config | Path, make_caller: Callable[[Config, Client], Caller] = Caller
) -> Iterator[Caller]:
    """Connect to the running bridge. An interrupt of the block is raised as a TapgateError."""
    settings = load_config(config) if isinstance(config, Path) else config
    with Client(settings.mqtt, settings.id, settings.signer) as client:
        _require_online(client, settings.id)
        with until_interrupted():
            yield make_caller(settings, client)
            return
    raise TapgateError("Interrupted. The request may have been carried out by then.")


def send(
    config: Config, verb: str, request: Mapping[str, Any], timeout: float = DEFAULT_TIMEOUT_SECONDS
) -> Any:
    """Send one request on a connection of its own, and return the `data` of its response."""
    with connect(config) as bridge:
        return bridge.call(verb, request, timeout)


def new_request_id() -> str:
    return f"cli-{os.urandom(8).hex()}"


def fetch_status(client: Client) -> Any:
    """Return the data of `bridge/status`, or None if no bridge answers."""
    response = _try_call(client, "bridge/status")
    if not response:
        return None
    try:
        return _data_of(response)
    except ResponseError as error:
        if error.code != Code.UNKNOWN_VERB:
            raise
        raise TapgateError("The running bridge is older than this command. Restart it.") from error


def _require_online(client: Client, bridge_id: str) -> None:
    """Ping the bridge, and raise if it is offline.

    The ping is skipped if the retained status is `online` and the retained `info` verifies. A
    lockdown then does not wait for a ping that is queued behind other requests.
    """
    topics = client.topics
    client.fetch_retained(topics.status, topics.info)
    is_online = client.retained.get(topics.status) == ONLINE
    if is_online and client.has_valid_signature(topics.info, client.retained.get(topics.info, b"")):
        return
    # The retained status may have arrived during the ping, so it is read again.
    if not _try_call(client, "bridge/ping") and client.retained.get(topics.status) != ONLINE:
        raise OfflineError(f"The bridge '{bridge_id}' is offline. Start it with `tapgate run`.")


def _try_call(client: Client, verb: str) -> dict[str, Any] | None:
    """Return the response, or None. Raises if the bridge's secret is not the config's."""
    response = client.call(verb, {}, _PING_TIMEOUT_SECONDS)
    unverified = client.unverified_response
    if not response and unverified:
        fault = "has another secret" if "sig" in unverified else "does not sign its messages"
        raise OtherSecretError(
            f"The running bridge {fault}. If you have changed `secret`, reload or restart it."
        )
    return response


def _data_of(response: Mapping[str, Any]) -> Any:
    error = response.get("error")
    if isinstance(error, dict):
        raise ResponseError(error)
    return response.get("data")


def _can_wait_for_card(verb: str) -> bool:
    return verb in VERBS and "wait" in map(str, VERBS[verb].arguments.schema)


def _card_wait_seconds(verb: str, request: Mapping[str, Any]) -> float:
    """Return how long the bridge may wait for a card. `tapgate call` can put anything in `wait`."""
    default = ENROL_SECONDS if verb == "person/enrol" else 0
    wait = request.get("wait", default)
    if isinstance(wait, int | float) and 0 < wait < math.inf:
        return wait
    return 0
