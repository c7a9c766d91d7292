"""`tapgate door`: shows, unlocks and locks doors, by requests to the running bridge.

A request that may open a door carries an `expires` time, so that it cannot open the door later if
it is delayed on its way. A request that locks a door has none, because late is better than never.
"""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.door_table import print_doors
from tapgate.cli.lockdown import lockdown
from tapgate.cli.lookup import find_person_id
from tapgate.cli.options import AsJson, ConfigPath
from tapgate.cli.parsing import without_none
from tapgate.cli.request import connect
from tapgate.cli.terminal import printable

app = typer.Typer(name="door", help="Show, unlock and lock doors, through the running bridge.")

DoorId = Annotated[str, typer.Argument(help="A door's id in the config.")]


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


app.command()(lockdown)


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


def _control_door(
    config: Path, verb: str, door: str, arguments: Mapping[str, object], *, may_open: bool
) -> None:
    """Send a request for one door, and print the door's new state."""
    with connect(config) as bridge:
        request = {"door": door, **arguments}
        if may_open:
            request |= bridge.expiry()
        print_doors({door: bridge.call(verb, request)})
