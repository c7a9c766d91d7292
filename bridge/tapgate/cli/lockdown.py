"""`tapgate door lockdown`: begins and ends the lockdown of one bridge, or of its whole site."""

import contextlib
import threading
import time
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.door_table import print_doors
from tapgate.cli.hub_routing import connect_to_hub, find_hub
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
    hub = None if here else find_hub(settings)
    if not hub:
        problems = _set_on_bridge(settings, on=not end)
    elif end:
        problems = _end_in_site(settings, hub)
    else:
        problems = _begin_in_site(settings, hub)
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


def _end_in_site(settings: Config, hub: str) -> list[str]:
    """An end never falls back on one bridge, where it could undo a later lockdown."""
    try:
        result = _ask_hub(settings, hub, on=False)
    except (OfflineError, OtherSecretError) as error:
        advice = "To end the lockdown of one bridge, use its config and add --here."
        return [f"{error} Nothing has changed. {advice}"]
    own_lockdowns = [
        f"'{bridge}' has a lockdown of its own. To end that, run `tapgate door lockdown --end "
        "--here` with its config."
        for bridge in result["locked_down"]
    ]
    ended = [bridge for bridge in result["confirmed"] if bridge not in result["locked_down"]]
    return own_lockdowns + _report_site(result, ended, on=False)


def _begin_in_site(settings: Config, hub: str) -> list[str]:
    """Ask the hub, so that it can also end the lockdown. Failing that, lock the config's bridge."""
    try:
        with contextlib.nullcontext() if hub == settings.id else _locking_here_if_slow(settings):
            result = _ask_hub(settings, hub, on=True)
    except TapgateError as error:
        return _begin_without_hub(settings, hub, error)
    begun = list(result["confirmed"])
    problems = []
    if settings.id not in begun:
        with contextlib.suppress(OfflineError):
            problems = _set_on_bridge(settings, on=True)
            begun.append(settings.id)
    return problems + _report_site(result, begun, on=True)


def _begin_without_hub(settings: Config, hub: str, error: TapgateError) -> list[str]:
    if isinstance(error, ResponseError) and error.code == Code.CANCELLED:
        raise error
    if hub == settings.id and not isinstance(error, ResponseError):
        return [f"{error} Run this with the config of each member, or use Home Assistant."]
    problems = _set_on_bridge(settings, on=True)
    summary = f"The lockdown has begun only at '{settings.id}', as far as is known."
    return [*problems, f"{summary} {error}"]


def _ask_hub(settings: Config, hub: str, *, on: bool) -> SiteResult:
    with connect(settings) if hub == settings.id else connect_to_hub(settings, hub) as caller:
        result: SiteResult = caller.call("site/lockdown", _request(caller, on=on))
    return result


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
                print(
                    f"The hub is slow, so '{settings.id}' has been given a lockdown of its own. "
                    "To end that later, add --end --here."
                )

    timer = threading.Timer(_HUB_PATIENCE_SECONDS, lock_unless_locked)
    timer.start()
    try:
        yield
    finally:
        timer.cancel()
        timer.join()


def _report_site(result: SiteResult, done: Sequence[str], *, on: bool) -> list[str]:
    """Print the bridges that are as asked, and return the problems in the hub's result."""
    if done:
        print(printable(f"The lockdown has {'begun' if on else 'ended'} at: {', '.join(done)}."))
    problems = []
    if pending := [bridge for bridge in result["pending"] if bridge not in done]:
        problems.append(
            f"Not confirmed by: {', '.join(pending)}. A member takes the change up as soon as it "
            "is in touch. `tapgate site status` shows when it has."
        )
    if result["unreachable_doors"]:
        problems.append(_describe_unreachable(result["unreachable_doors"]))
    problems += [_describe_unsaved(f"'{bridge}'", on=on) for bridge in result["not_saved"]]
    return problems
