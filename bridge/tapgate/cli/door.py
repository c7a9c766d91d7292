"""`door`."""

import contextlib
import json
import time
from collections.abc import Mapping
from datetime import datetime, timedelta
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import AsJson, ConfigPath, given
from tapgate.cli.output import print_table
from tapgate.cli.people import find
from tapgate.cli.request import Caller, connected
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError

app = typer.Typer(name="door", help="Doors, through the running bridge.")

DoorId = Annotated[str, typer.Argument(help="A door's id in the config.")]

_EXPIRY = timedelta(seconds=5)
_SAVE_SECONDS = 3
_SAVE_POLL_SECONDS = 0.1
_UNSAVED = "this is not on the disk yet, so a restart now would undo it."


@app.command("list")
def list_doors(as_json: AsJson = False, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Show each door's lock, contact, mode and alarms."""
    with connected(config) as bridge:
        bridge.call("bridge/ping", {})
        states = bridge.door_states()
    print(json.dumps(states)) if as_json else show_doors(states)


@app.command()
def unlock(
    door: DoorId,
    seconds: Annotated[
        float | None, typer.Option(metavar="N", help="By default its `unlock_seconds`.")
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Unlock a door for a moment."""
    _order(config, "door/unlock", door, given(seconds=seconds))


@app.command()
def lock(door: DoorId, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Lock a door now. That also ends the mode `open`, and open hours that are under way."""
    _order(config, "door/lock", door, {})


@app.command()
def mode(
    door: DoorId,
    mode: Annotated[str, typer.Argument(help="normal, open or lockdown.")],
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Set a door's mode, which survives restarts. It also takes the door out of a lockdown."""
    _order(config, "door/mode", door, {"mode": mode})


@app.command()
def lockdown(
    end: Annotated[
        bool, typer.Option("--end", help="End it, and put each door back as it was.")
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Put every door in lockdown. Exit buttons still work."""
    with connected(config) as bridge:
        if not (end or bridge.config.doors or bridge.door_states()):
            raise TapgateError("The bridge has no doors.")
        request = {"on": False, **_expiry(bridge)} if end else {"on": True}
        answer = bridge.call("bridge/lockdown", request)
        states = answer["doors"]
        show_doors(states)
        is_saved = answer["saved"] or _wait_until_lockdown_is_saved(bridge)
    problems = []
    if end:
        for door in (name for name, state in states.items() if state["mode"] == "lockdown"):
            print(f"{door} has a lockdown of its own. `tapgate door mode {door} normal` ends it.")
    elif unreached := [name for name, state in states.items() if state["problem"] == "output"]:
        problems.append(
            f"The lockdown has begun, but the lock of {', '.join(unreached)} cannot be reached and "
            "may be unlocked. It is locked as soon as it can be."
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
    with connected(config) as bridge:
        data = bridge.call("access/explain", given(door=door, uid=uid, at=at, direction=direction))
    groups = ", ".join(data["groups"]) or "no group"
    holder = (
        f" The card is {data['name']}'s ({data['person']}), in {groups}." if data["name"] else ""
    )
    print(printable(f"{'Granted' if data['granted'] else 'Denied'}: {data['reason']}.{holder}"))
    raise typer.Exit(int(not data["granted"]))


@app.command()
def forgive(
    door: DoorId,
    who: Annotated[
        str | None, typer.Argument(metavar="[PERSON]", help="By default everybody.")
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Let someone in again whom anti-passback takes to be inside."""
    with connected(config) as bridge:
        bridge.call("door/forgive", given(door=door, person=who and find(bridge, who)["id"]))


@app.command()
def accept_clock(config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Tell the bridge that its clock is right, after it once ran ahead."""
    with connected(config) as bridge:
        bridge.call("clock/accept", {})
        now = datetime.fromisoformat(bridge.call("bridge/ping", {})["time"])
        print(f"The bridge takes it to be {now.astimezone(bridge.config.timezone):%F %T}.")


def show_doors(states: Mapping[str, Mapping[str, Any]]) -> None:
    def row(door: str, state: Mapping[str, Any]) -> list[object]:
        contact = "-" if state.get("open") is None else "open" if state["open"] else "closed"
        alarms = [name for name in ("forced", "held_open", "tampered") if state.get(name)]
        lock = "locked" if state.get("locked") else "unlocked"
        return [door, lock, contact, state.get("mode"), ", ".join(alarms) or "-"]

    print_table(
        ["Door", "Lock", "Contact", "Mode", "Alarms"], [row(*each) for each in states.items()]
    )
    for door, state in states.items():
        if state.get("message"):
            print(printable(f"{door}: {state['message']}"))
        if state.get("bridge_lockdown") and state["own_mode"] != "normal":
            print(f"{door}: its mode after the lockdown is {state['own_mode']}.")
        if state.get("saved") is False:
            print(f"{door}: {_UNSAVED}")


def _order(config: Path, verb: str, door: str, arguments: Mapping[str, object]) -> None:
    with connected(config) as bridge:
        may_open = verb != "door/lock" and arguments.get("mode") != "lockdown"
        request = {"door": door, **arguments, **(_expiry(bridge) if may_open else {})}
        show_doors({door: bridge.call(verb, request)})


def _wait_until_lockdown_is_saved(bridge: Caller) -> bool:
    """Poll the bridge's status, because `bridge/lockdown` answers before a slow disk has it."""
    deadline = time.monotonic() + _SAVE_SECONDS
    while time.monotonic() < deadline:
        time.sleep(_SAVE_POLL_SECONDS)
        # A busy bridge may refuse one request and answer the next.
        with contextlib.suppress(TapgateError):
            if bridge.call("bridge/status", {}, _SAVE_SECONDS)["lockdown"]["saved"]:
                return True
    return False


def _expiry(bridge: Caller) -> dict[str, str]:
    """By the bridge's own clock."""
    now = datetime.fromisoformat(bridge.call("bridge/ping", {})["time"])
    return {"expires": (now + _EXPIRY).isoformat()}
