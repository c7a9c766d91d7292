"""`tapgate door lockdown`: begins and ends the lockdown of one bridge, or of its whole site."""

import contextlib
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.door_table import print_doors
from tapgate.cli.hub_routing import connect_to_hub
from tapgate.cli.options import ConfigPath
from tapgate.cli.request import Caller, OfflineError, OtherSecretError, ResponseError, connect
from tapgate.cli.terminal import printable
from tapgate.common.errors import Code, TapgateError
from tapgate.config.load import load_config
from tapgate.config.settings import Config
from tapgate.mqtt.client import Client

SiteResult = Mapping[str, Any]

_SAVE_TIMEOUT_SECONDS = 3
_SAVE_POLL_SECONDS = 0.1
_HUB_PATIENCE_SECONDS = 1.0
"""If the site's lockdown has not reached a member by then, that member is locked down directly."""


def lockdown(
    end: Annotated[
        bool, typer.Option("--end", help="End the lockdown, and put each door back as it was.")
    ] = False,
    here: Annotated[
        bool, typer.Option("--here", help="In a site, only this config's bridge.")
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Put every door in lockdown, in a site those of all bridges. Exit buttons still work."""
    settings = load_config(config)
    if here or not (settings.site or settings.is_for_commands_only):
        problems = _set_on_bridge(settings, on=not end)
    elif settings.hub:
        problems = _set_from_member(settings, settings.hub, on=not end)
    else:
        problems = _set_from_hub(settings, on=not end)
    if problems:
        raise TapgateError("\n".join(map(printable, problems)))


# One bridge. These functions and those for a site return a sentence for each problem.


def _set_on_bridge(settings: Config, *, on: bool) -> list[str]:
    with connect(settings) as bridge:
        # The running bridge may have doors that this copy of the config lacks.
        if on and not (settings.doors or settings.site or bridge.door_states()):
            raise TapgateError("The bridge has no doors.")
        result = bridge.call("bridge/lockdown", _request(bridge, on=on))
        states = result["doors"]
        print_doors(states)
        is_saved = result["saved"] or _wait_until_saved(bridge)

    problems = []
    for door, state in states.items():
        if not on and state["mode"] == "lockdown":
            print(f"{door} has a lockdown of its own. `tapgate door mode {door} normal` ends it.")
    unreachable = [door for door, state in states.items() if state["problem"] == "output"]
    if on and unreachable:
        problems.append(_describe_unreachable(unreachable))
    if not is_saved:
        problems.append(_describe_unsaved("the bridge", on=on))
    return problems


def _request(bridge: Caller, *, on: bool) -> dict[str, object]:
    """A lockdown should take effect however late it arrives, but a delayed end must expire."""
    return {"on": True} if on else {"on": False, **bridge.expiry()}


def _wait_until_saved(bridge: Caller) -> bool:
    """Poll the bridge's status, because `bridge/lockdown` answers before a slow disk has it."""
    deadline = time.monotonic() + _SAVE_TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        time.sleep(_SAVE_POLL_SECONDS)
        # A busy bridge may refuse one request and answer the next.
        with contextlib.suppress(TapgateError):
            if bridge.call("bridge/status", {}, _SAVE_TIMEOUT_SECONDS)["lockdown"]["saved"]:
                return True
    return False


def _describe_unreachable(doors: Sequence[str]) -> str:
    return (
        f"The lockdown has begun, but the lock of {', '.join(doors)} cannot be reached and may be "
        "unlocked. It is locked as soon as it can be."
    )


def _describe_unsaved(bridges: str, *, on: bool) -> str:
    return (
        f"The lockdown has {'begun' if on else 'ended'}, but {bridges} has not confirmed that this "
        "is on the disk. A restart now may undo it."
    )


# A site


def _set_from_hub(settings: Config, *, on: bool) -> list[str]:
    """The config is a hub's, or one for commands only, whose bridge may turn out to be no hub."""
    try:
        with connect(settings) as hub:
            result = hub.call("site/lockdown", _request(hub, on=on))
    except OfflineError as error:
        advice = "If it has members, run this with the config of each, or use Home Assistant."
        raise TapgateError(f"{error} Nothing has changed. {advice}") from error
    except ResponseError as error:
        if error.code == Code.MANAGED_BY_SITE:
            return _set_from_member(settings, str(error.fields["hub"]), on=on)
        if error.code in (Code.NOT_FOUND, Code.UNKNOWN_VERB):
            return _set_on_bridge(settings, on=on)
        raise
    return _finish_site(settings, result, on=on)


def _set_from_member(settings: Config, hub_id: str, *, on: bool) -> list[str]:
    """Ask the hub first, so that the hub can also end the lockdown at this member."""
    try:
        fallback = _locking_here_if_slow(settings) if on else contextlib.nullcontext()
        with fallback, connect_to_hub(settings, hub_id) as hub:
            result = hub.call("site/lockdown", _request(hub, on=on))
    except TapgateError as error:
        cause = str(error)
        if isinstance(error.__cause__, OtherSecretError):
            cause = "This config does not have the hub's secret, as `site.hub_secret`."
        summary = (
            f"The lockdown has {'begun' if on else 'ended'} only at '{settings.id}'. For the rest "
            f"of the site, the hub '{hub_id}' is needed. {cause}"
        )
        return [*_set_on_bridge(settings, on=on), summary]
    return _finish_site(settings, result, on=on)


@contextlib.contextmanager
def _locking_here_if_slow(settings: Config) -> Iterator[None]:
    """Keep a hub that does not answer from delaying the lockdown of the member's own doors."""

    def lock_unless_locked() -> None:
        # Any error comes up again in the main thread, which checks on this bridge afterwards.
        with (
            contextlib.suppress(TapgateError),
            Client(settings.mqtt, settings.id, settings.signer) as client,
        ):
            member = Caller(settings, client)
            if not member.call("bridge/status", {}, _SAVE_TIMEOUT_SECONDS)["lockdown"]["on"]:
                member.call("bridge/lockdown", {"on": True})

    timer = threading.Timer(_HUB_PATIENCE_SECONDS, lock_unless_locked)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


def _finish_site(settings: Config, result: SiteResult, *, on: bool) -> list[str]:
    """Report the hub's result. If the config's own bridge is not as asked, ask it directly."""
    pending = list(result["pending"])
    still_locked = [] if on else list(result["locked_down"])
    done = [bridge for bridge in result["confirmed"] if bridge not in still_locked]
    problems = []
    if settings.id not in done:
        with contextlib.suppress(OfflineError):
            problems += _set_on_bridge(settings, on=on)
            done.append(settings.id)
    if done:
        print(printable(f"The lockdown has {'begun' if on else 'ended'} at: {', '.join(done)}."))
    for bridge in still_locked:
        if bridge not in done:
            problems.append(
                f"'{bridge}' has a lockdown of its own. To end that, run `tapgate door lockdown "
                "--end --here` with its config."
            )
    if pending := [bridge for bridge in pending if bridge not in done]:
        problems.append(
            f"Not confirmed by: {', '.join(pending)}. A member takes the change up as soon as it "
            "is in touch. `tapgate site status` says why it is not."
        )
    if result["unreachable_doors"]:
        problems.append(_describe_unreachable(result["unreachable_doors"]))
    problems += [_describe_unsaved(f"'{bridge}'", on=on) for bridge in result["not_saved"]]
    return problems
