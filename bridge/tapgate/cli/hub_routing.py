"""Sends a command's changes of the roster to whichever bridge may make them.

That is the config's own bridge, unless it is a member of a site. The requests then go to its hub.
The user still writes the member's doors, rooms and readers by their plain ids, and the hub's as
`office/main`, so names are translated in both directions.
"""

import contextlib
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import typer

from tapgate.cli.request import (
    DEFAULT_TIMEOUT_SECONDS,
    Caller,
    OfflineError,
    OtherSecretError,
    ResponseError,
    connect,
    fetch_status,
    send,
)
from tapgate.cli.terminal import printable
from tapgate.common.errors import Code, TapgateError
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.mqtt.client import Client, json_object
from tapgate.mqtt.signing import MAIN, Signer
from tapgate.mqtt.topics import OFFLINE
from tapgate.site.places import translate_name, translate_record
from tapgate.site.settings import MemberSettings

_KINDS_WITH_PLACES = ("group", "lesson")


class HubCaller(Caller):
    """A connection to the hub, on which places are named as one of its members names them."""

    def __init__(self, hub_config: Config, client: Client, member: str) -> None:
        super().__init__(hub_config, client)
        self.member = member

    def call(
        self, verb: str, request: Mapping[str, Any], timeout: float = DEFAULT_TIMEOUT_SECONDS
    ) -> Any:
        request = _translated(request, self.member, self.config.id)
        if verb == "import/start":
            request["bridge"] = self.member
            removes = request.get("remove_missing") or request.get("disable_missing")
            if removes and request.get("kind") != "lessons" and not request.get("within"):
                raise TapgateError(
                    f"'{self.member}' is part of a site, so this would hit the people of the other "
                    "buildings too. Limit it with --within, or use the hub's config."
                )
        return _translated(super().call(verb, request, timeout), self.config.id, self.member)


@contextlib.contextmanager
def connect_to_roster(config: Path) -> Iterator[Caller]:
    """Connect to the bridge that may change the roster of the config's bridge."""
    settings = load_config(config)
    hub = _managing_hub(settings)
    with connect_to_hub(settings, hub) if hub else connect(settings) as bridge:
        yield bridge


@contextlib.contextmanager
def connect_to_hub(settings: Config, hub: str) -> Iterator[Caller]:
    """Connect to a member's hub. Without a `hub_secret`, the member's own `secret` is tried."""
    signers = settings.signers
    if isinstance(settings.site, MemberSettings) and settings.site.hub_secret:
        signers = (Signer(MAIN, settings.site.hub_secret),)
    hub_config = replace(settings, id=hub, signers=signers)
    try:
        with connect(hub_config, partial(HubCaller, member=settings.id)) as bridge:
            bridge.require_accepted()
            yield bridge
    except OtherSecretError as error:
        raise OtherSecretError(
            f"That needs the hub '{hub}', and this config does not have its secret. "
            "Use the hub's config, or give this one `site.hub_secret`."
        ) from error


def call_here_or_at_hub(settings: Config, verb: str, request: Mapping[str, Any]) -> Any:
    """Send a request that a member can run. Its hub gets it if the member is offline or behind."""
    try:
        return send(settings, verb, request)
    except (OfflineError, ResponseError) as error:
        is_refused = isinstance(error, ResponseError) and error.code != Code.NOT_FOUND
        hub_id = None if is_refused else find_hub(settings)
        if hub_id == settings.id and isinstance(error, OfflineError):
            raise OfflineError(f"{error} Until then, use the config of each member.") from error
        if not hub_id or hub_id == settings.id:
            raise
        try:
            with connect_to_hub(settings, hub_id) as hub:
                return hub.call(verb, request)
        except ResponseError:
            raise
        except TapgateError as hub_error:
            raise TapgateError(f"{error} The hub cannot be asked either. {hub_error}") from error


def find_hub(settings: Config) -> str | None:
    """Return the id of the hub of the config's site, which may be its own, or None for no site.

    For a config that is only for commands, the retained `info` tells. That is not verified, since
    a secret for some verbs cannot do so. The requests that follow are signed as always.
    """
    if settings.site:
        return settings.hub or settings.id
    if not settings.is_for_commands_only:
        return None
    with Client(settings.mqtt, settings.id, settings.signer) as client:
        topic = client.topics.info
        client.fetch_retained(topic)
        info = client.retained.get(topic, b"")
    with contextlib.suppress(LookupError, TypeError):
        return str(json_object(info)["site"]["hub"])
    return None


def report_pending(result: Mapping[str, Any]) -> None:
    """If any members of the site have not applied a change, say so, and exit with 1."""
    if pending := result.get("pending"):
        members = printable(", ".join(pending))
        print(f"This does not hold yet at: {members}. `tapgate site status` shows when it does.")
        raise typer.Exit(1)


def _managing_hub(settings: Config) -> str | None:
    """Return the id of the hub whose roster the bridge copies, if it copies one."""
    if not (settings.hub or settings.is_for_commands_only):
        return None
    with Client(settings.mqtt, settings.id, settings.signer) as client:
        client.fetch_retained(client.topics.status)
        is_offline = client.retained.get(client.topics.status) == OFFLINE
        status = None if is_offline and settings.hub else fetch_status(client)
    if not status:
        return settings.hub
    hub: str | None = status["info"].get("site", {}).get("hub")
    return None if hub == settings.id else hub


def _translated(fields: Mapping[str, Any], source: str, target: str) -> dict[str, Any]:
    """Translate the places in a request or a response. A wrong shape is left to the bridge."""
    translated = dict(fields)
    with contextlib.suppress(LookupError, TypeError, AttributeError):
        for kind in _KINDS_WITH_PLACES:
            if isinstance(fields.get(kind), dict):
                translated[kind] = translate_record(kind, fields[kind], source, target)
            if f"{kind}s" in fields:
                records = fields[f"{kind}s"]
                translated[f"{kind}s"] = [
                    translate_record(kind, each, source, target) for each in records
                ]
        if "reader" in fields:
            translated["reader"] = translate_name(fields["reader"], source, target)
        if "doors" in fields:
            translated["doors"] = [translate_name(door, source, target) for door in fields["doors"]]
    return translated
