"""`log`."""

import json
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.events import describe_event
from tapgate.cli.options import AsJson, CardUid, ConfigPath, Day, FirstDay, given
from tapgate.cli.people import find, split
from tapgate.cli.request import connected
from tapgate.common.errors import TapgateError


def log(
    door: Annotated[str | None, typer.Option(metavar="ID")] = None,
    reader: Annotated[str | None, typer.Option(metavar="ID")] = None,
    person: Annotated[str | None, typer.Option(metavar="ID|NAME")] = None,
    uid: CardUid = None,
    types: Annotated[
        list[str] | None,
        typer.Option(
            "--type", metavar="TYPE", help="Such as access_denied. Repeat it for several."
        ),
    ] = None,
    first: FirstDay = None,
    to: Day = None,
    last: Annotated[
        int | None,
        typer.Option(
            "--last", "-n", min=1, metavar="N", help="By default 50, or all since --from."
        ),
    ] = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Show what has happened, from the running bridge's journal, with the newest last."""
    most = last or (2**53 if first else 50)
    events: list[dict[str, Any]] = []
    with connected(config) as bridge:
        removal = {"person": person, "types": ["person_removed"]}
        try:
            person = person and find(bridge, person)["id"]
        except TapgateError:  # Someone who has been removed is known only by that event.
            if not bridge.call("events/search", removal, seconds=60)["events"]:
                raise
        request = given(door=door, reader=reader, person=person, uid=uid, to=to, **{"from": first})
        request |= {"types": split(types or [])}
        while len(events) < most:
            page = bridge.page("events/search", request, seconds=60, most=most - len(events))
            events += page["events"]
            request["before"] = page["before"]
            if not page["more"]:
                break
    for event in reversed(events):
        print(json.dumps(event) if as_json else describe_event(event, bridge.config))
    if not events and not as_json:
        print("No event matches." + " Types are spelt like access_denied." * bool(types))
