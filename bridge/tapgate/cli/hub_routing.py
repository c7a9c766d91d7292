"""Sends a command's requests to whichever bridge of a site can answer them.

That is the config's own bridge, unless it is a member. Changes of the roster, and questions about
the whole site, then go to its hub. The user still writes the member's doors, rooms, readers and
visits by their plain ids, and the hub's as `office/main`, so names are translated both ways.
"""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import typer

from tapgate.cli.request import (
    DEFAULT_TIMEOUT_SECONDS,
    Caller,
    NoResponseError,
    OfflineError,
    OtherSecretError,
    ResponseError,
    connect,
    fetch_status,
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

ResultT = TypeVar("ResultT")

_KINDS_WITH_PLACES = ("group", "lesson")
_PLACE_FIELDS = ("reader", "room", "place")
_LISTS_WITH_PLACES = ("rows", "people", "outages")
_HUB_MAY_KNOW = (Code.NOT_FOUND, Code.MANAGED_BY_SITE)
"""The errors with which a member refuses what its hub may be able to do."""
_HUB_CANNOT_ANSWER = (Code.UNAUTHORIZED, Code.ROSTER_UNAVAILABLE, Code.BUSY)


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


def ask_own_bridge_first(settings: Config, work: Callable[[Caller], ResultT]) -> ResultT:
    """Do what a member can do itself. Its hub is asked if the member is offline, or lacks it."""
    try:
        with connect(settings) as bridge:
            return work(bridge)
    except (OfflineError, ResponseError) as error:
        is_refused = isinstance(error, ResponseError) and error.code not in _HUB_MAY_KNOW
        hub_id = None if is_refused else find_hub(settings)
        if hub_id == settings.id and isinstance(error, OfflineError):
            raise _hub_is_offline(error) from error
        if not hub_id or hub_id == settings.id:
            raise
        try:
            with connect_to_hub(settings, hub_id) as hub:
                return work(hub)
        except ResponseError:
            raise
        except TapgateError as hub_error:
            raise TapgateError(f"{error} The hub cannot be asked either. {hub_error}") from error


def ask_whole_site(
    settings: Config, work: Callable[[Caller], ResultT]
) -> tuple[ResultT, str | None]:
    """Ask about the whole site. If the hub cannot be asked, a member answers for itself.

    Returns the result of `work`, and in that case a warning for the user.
    """
    hub_id = find_hub(settings)
    hub_error = None
    if hub_id and hub_id != settings.id:
        try:
            with connect_to_hub(settings, hub_id) as hub:
                return work(hub), None
        except (OfflineError, NoResponseError, OtherSecretError, ResponseError) as error:
            if isinstance(error, ResponseError) and error.code not in _HUB_CANNOT_ANSWER:
                raise
            hub_error = error
    try:
        with connect(settings) as bridge:
            result = work(bridge)
    except OfflineError as error:
        if hub_id == settings.id:
            raise _hub_is_offline(error) from error
        raise
    except ResponseError as error:
        if hub_error and error.code == Code.MANAGED_BY_SITE:
            raise hub_error from error
        raise
    if hub_error:
        return (
            result,
            f"This covers only '{settings.id}', and not the rest of its site. {hub_error}",
        )
    return result, None


def _hub_is_offline(error: OfflineError) -> OfflineError:
    return OfflineError(f"{error} Until then, use the config of each member.")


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
        for field in _PLACE_FIELDS:
            if fields.get(field):
                translated[field] = translate_name(fields[field], source, target)
        if fields.get("visit"):
            visit = translate_name(str(fields["visit"]), source, target)
            translated["visit"] = int(visit) if visit.isdecimal() else visit
        for field in _LISTS_WITH_PLACES:
            if field in fields:
                translated[field] = [_translated(each, source, target) for each in fields[field]]
        if "doors" in fields:
            translated["doors"] = [translate_name(door, source, target) for door in fields["doors"]]
    return translated
