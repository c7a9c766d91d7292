"""`tapgate door`: shows, unlocks and locks doors, by requests to the running bridge.

A request that may open a door carries an `expires` time, so that it cannot open the door later if
it is delayed on its way. A request that locks a door has none, because late is better than never.
"""

import contextlib
import json
import time
from collections.abc import Mapping
from datetime import timedelta
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.lookup import find_person_id
from tapgate.cli.options import AsJson, ConfigPath
from tapgate.cli.parsing import without_none
from tapgate.cli.request import Caller, connect
from tapgate.cli.terminal import print_table, printable
from tapgate.common.errors import TapgateError

app = typer.Typer(name="door", help="Show, unlock and lock doors, through the running bridge.")

DoorId = Annotated[str, typer.Argument(help="A door's id in the config.")]

_REQUEST_LIFETIME = timedelta(seconds=5)
_SAVE_TIMEOUT_SECONDS = 3
_SAVE_POLL_SECONDS = 0.1


@app.command("list")
def list_doors(as_json: AsJson = False, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Show each door's lock, contact, mode and alarms."""
    with connect(config) as bridge:
        bridge.call("bridge/ping", {})
        states = bridge.door_states()
    if as_json:
        print(json.dumps(states))
    else:
        print_doors(states)


@app.command()
def unlock(
    door: DoorId,
    seconds: Annotated[
        float | None, typer.Option(metavar="N", help="By default the door's `unlock_seconds`.")
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Unlock a door for a moment."""
    _control_door(config, "door/unlock", door, without_none(seconds=seconds), may_open=True)


@app.command()
def lock(door: DoorId, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Lock a door now. That also ends the mode `open`, and open hours that are under way."""
    _control_door(config, "door/lock", door, {}, may_open=False)


@app.command()
def mode(
    door: DoorId,
    mode: Annotated[str, typer.Argument(help="normal, open or lockdown.")],
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Set a door's mode, which survives restarts. That also takes the door out of a lockdown."""
    _control_door(config, "door/mode", door, {"mode": mode}, may_open=mode != "lockdown")


@app.command()
def lockdown(
    end: Annotated[
        bool, typer.Option("--end", help="End the lockdown, and put each door back as it was.")
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Put every door in lockdown. Exit buttons still work."""
    with connect(config) as bridge:
        if end:
            result = bridge.call("bridge/lockdown", {"on": False, **_expiry(bridge)})
        # The running bridge may have doors that this copy of the config lacks.
        elif bridge.config.doors or bridge.door_states():
            result = bridge.call("bridge/lockdown", {"on": True})
        else:
            raise TapgateError("The bridge has no doors.")
        states = result["doors"]
        print_doors(states)
        is_saved = result["saved"] or _wait_until_lockdown_is_saved(bridge)

    problems = []
    if end:
        _print_remaining_lockdowns(states)
    elif unreachable := [door for door, state in states.items() if state["problem"] == "output"]:
        problems.append(
            f"The lockdown has begun, but the lock of {', '.join(unreachable)} cannot be reached "
            "and may be unlocked. It is locked as soon as it can be."
        )
    if not is_saved:
        problems.append(
            f"The lockdown has {'ended' if end else 'begun'}, but the bridge has not confirmed "
            "that this is on the disk. A restart now may undo it."
        )
    if problems:
        raise TapgateError("\n".join(problems))


@app.command()
def explain(
    door: DoorId,
    uid: Annotated[str, typer.Argument(help="A card's UID.")],
    at: Annotated[str | None, typer.Option(metavar="WHEN", help="Like 2026-12-21T08:00.")] = None,
    direction: Annotated[str | None, typer.Option(metavar="in|out")] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Say whether a card would open a door, and why. Exits with 1 if it would not."""
    request = without_none(door=door, uid=uid, at=at, direction=direction)
    with connect(config) as bridge:
        decision = bridge.call("access/explain", request)
    verdict = "Granted" if decision["granted"] else "Denied"
    line = f"{verdict}: {decision['reason']}."
    if decision["name"]:
        groups = ", ".join(decision["groups"]) or "no group"
        line += f" The card is {decision['name']}'s ({decision['person']}), in {groups}."
    print(printable(line))
    if not decision["granted"]:
        raise typer.Exit(1)


@app.command()
def forgive(
    door: DoorId,
    who: Annotated[
        str | None, typer.Argument(metavar="[PERSON]", help="By default everybody.")
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Reset anti-passback, so that someone who is recorded as inside can come in again."""
    with connect(config) as bridge:
        bridge.call("door/forgive", without_none(door=door, person=find_person_id(bridge, who)))


@app.command()
def accept_clock(config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Tell the bridge that its clock is right now, after it has been ahead."""
    with connect(config) as bridge:
        bridge.call("clock/accept", {})
        now = bridge.now().astimezone(bridge.config.timezone)
        print(f"The bridge takes it to be {now:%F %T}.")


def print_doors(states: Mapping[str, Mapping[str, Any]]) -> None:
    """Print a table of doors' states, and below it any remarks on them."""
    rows = [_door_row(door, state) for door, state in states.items()]
    print_table(["Door", "Lock", "Contact", "Mode", "Alarms"], rows)
    for door, state in states.items():
        if state.get("message"):
            print(printable(f"{door}: {state['message']}"))
        if state.get("bridge_lockdown") and state["own_mode"] != "normal":
            print(f"{door}: its mode after the lockdown is {state['own_mode']}.")
        if state.get("saved") is False:
            print(f"{door}: this is not on the disk yet, so a restart now would undo it.")


def _door_row(door: str, state: Mapping[str, Any]) -> list[object]:
    lock_state = "locked" if state.get("locked") else "unlocked"
    contact = "-"
    if state.get("open") is not None:
        contact = "open" if state["open"] else "closed"
    alarms = [name for name in ("forced", "held_open", "tampered") if state.get(name)]
    return [door, lock_state, contact, state.get("mode"), ", ".join(alarms) or "-"]


def _print_remaining_lockdowns(states: Mapping[str, Mapping[str, Any]]) -> None:
    for door, state in states.items():
        if state["mode"] == "lockdown":
            print(f"{door} has a lockdown of its own. `tapgate door mode {door} normal` ends it.")


def _control_door(
    config: Path, verb: str, door: str, arguments: Mapping[str, object], *, may_open: bool
) -> None:
    """Send a request for one door, and print the door's new state."""
    with connect(config) as bridge:
        request = {"door": door, **arguments}
        if may_open:
            request |= _expiry(bridge)
        print_doors({door: bridge.call(verb, request)})


def _expiry(bridge: Caller) -> dict[str, str]:
    """Return the `expires` argument. The bridge checks it against its own clock, not ours."""
    return {"expires": (bridge.now() + _REQUEST_LIFETIME).isoformat()}


def _wait_until_lockdown_is_saved(bridge: Caller) -> bool:
    """Poll the bridge's status, because `bridge/lockdown` answers before a slow disk has it."""
    deadline = time.monotonic() + _SAVE_TIMEOUT_SECONDS
    while time.monotonic() < deadline:
        time.sleep(_SAVE_POLL_SECONDS)
        # A busy bridge may refuse one request and answer the next.
        with contextlib.suppress(TapgateError):
            if bridge.call("bridge/status", {}, _SAVE_TIMEOUT_SECONDS)["lockdown"]["saved"]:
                return True
    return False
