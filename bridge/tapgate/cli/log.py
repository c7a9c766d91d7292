"""`tapgate log`: searches the running bridge's journal, and prints the events that it finds."""

import json
import math
from collections.abc import Mapping
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.events import describe_event
from tapgate.cli.lookup import find_person_id
from tapgate.cli.options import (
    AsJson,
    CardUid,
    ConfigPath,
    FirstDay,
    IdOption,
    LastDay,
    PersonOption,
)
from tapgate.cli.parsing import date_range, split_commas, without_none
from tapgate.cli.request import Caller, connect
from tapgate.common.errors import TapgateError

_DEFAULT_EVENT_COUNT = 50
_SEARCH_TIMEOUT_SECONDS = 60


def log(
    door: IdOption = None,
    reader: IdOption = None,
    person: PersonOption = None,
    uid: CardUid = None,
    types: Annotated[
        list[str] | None,
        typer.Option(
            "--type", metavar="TYPE", help="Such as access_denied. Repeat it for several."
        ),
    ] = None,
    first: FirstDay = None,
    to: LastDay = None,
    last: Annotated[
        int | None,
        typer.Option(
            "--last",
            "-n",
            min=1,
            metavar="N",
            help="How many events to show. By default 50, or all since --from.",
        ),
    ] = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Show past events from the running bridge's journal, with the newest last."""
    default_count = math.inf if first else _DEFAULT_EVENT_COUNT
    with connect(config) as bridge:
        person_id = _find_current_or_removed_person(bridge, person)
        filters = without_none(door=door, reader=reader, person=person_id, uid=uid)
        filters |= date_range(first, to)
        filters["types"] = split_commas(types or [])
        events = _search(bridge, filters, max_events=last or default_count)

    for event in reversed(events):
        print(json.dumps(event) if as_json else describe_event(event, bridge.config))
    if not events and not as_json:
        hint = " Types are spelt like access_denied." if types else ""
        print(f"No event matches.{hint}")


def _find_current_or_removed_person(bridge: Caller, id_or_name: str | None) -> str | None:
    """Return the person's id. Someone who has been removed is known only by that event."""
    try:
        return find_person_id(bridge, id_or_name)
    except TapgateError:
        removal = {"person": id_or_name, "types": ["person_removed"]}
        if not bridge.call("events/search", removal, _SEARCH_TIMEOUT_SECONDS)["events"]:
            raise
        return id_or_name


def _search(
    bridge: Caller, filters: Mapping[str, object], max_events: float
) -> list[dict[str, Any]]:
    """Return the latest events that match, with the newest first."""
    request = dict(filters)
    events: list[dict[str, Any]] = []
    while len(events) < max_events:
        page = bridge.fetch_page(
            "events/search", request, _SEARCH_TIMEOUT_SECONDS, max_rows=max_events - len(events)
        )
        events += page["events"]
        if not page["more"]:
            break
        request["before"] = page["before"]
    return events
