"""`tapgate attendance`: registers, visits and reports, by requests to the running bridge.

A register lists the marks (present, late, absent or excused) of one lesson on one day. A visit is
the time between a person's tap in and tap out. The bridge does the counting. These commands print
its rows in local time, or write them to a file. `--json` prints them unchanged.

In a site, they cover all bridges, whichever one's config they use.
"""

import contextlib
import json
from collections.abc import Callable, Mapping
from functools import partial
from operator import itemgetter
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import typer

from tapgate.cli.attendance_output import (
    describe_gaps,
    exit_if_incomplete,
    output_rows,
    print_register,
)
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.hub_routing import ask_own_bridge_first, ask_whole_site, connect_to_hub, find_hub
from tapgate.cli.lookup import find_by_id, find_person, find_person_id
from tapgate.cli.options import (
    AsJson,
    ConfigPath,
    FirstDay,
    IdOption,
    LastDay,
    PersonArgument,
    PersonOption,
)
from tapgate.cli.output import require_new_table_file
from tapgate.cli.parsing import date_range, without_none
from tapgate.cli.request import DEFAULT_TIMEOUT_SECONDS, Caller, ResponseError, connect
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.config.settings import Config

app = typer.Typer(name="attendance", help="Show and correct registers, visits and reports.")

LessonOrRoom = Annotated[
    str, typer.Argument(help="A lesson's id, or a room's id for its current lesson.")
]
LessonDate = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="By default today.")]
Note = Annotated[str | None, typer.Option(metavar="TEXT")]
OutputFile = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a new .csv, .tsv or .xlsx file."),
]
BridgeOption = Annotated[
    str | None, typer.Option(metavar="ID", help="In a site, only this bridge. By default all.")
]

_PAGE_ROWS = 500
_REPORT_TIMEOUT_SECONDS = 120


class _Listing(NamedTuple):
    rows: list[dict[str, Any]]
    gaps: dict[str, str]
    """A sentence about each bridge of the site whose rows may be missing, by its id."""


@app.command()
def report(
    first: FirstDay = None,
    to: LastDay = None,
    by: Annotated[
        str,
        typer.Option(
            metavar="WHAT", help="Count by day, lesson, group or person. mark lists every mark."
        ),
    ] = "person",
    lesson: IdOption = None,
    group: IdOption = None,
    room: IdOption = None,
    person: PersonOption = None,
    bridge: BridgeOption = None,
    output: OutputFile = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Count marks, with attendance rates. By default from the first of this month until today."""
    request = without_none(lesson=lesson, group=group, room=room, bridge=bridge)
    if by != "mark":
        request["by"] = by
    _run_report(config, "attendance/report", request, first, to, person, output, as_json)


@app.command()
def visits(
    first: FirstDay = None,
    to: LastDay = None,
    by: Annotated[
        str, typer.Option(metavar="WHAT", help="Add up by day or person. visit lists every visit.")
    ] = "person",
    room: IdOption = None,
    person: PersonOption = None,
    bridge: BridgeOption = None,
    output: OutputFile = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add up the hours of visits. By default from the first of this month until today."""
    request = without_none(room=room, bridge=bridge)
    if by != "visit":
        request["by"] = by
    _run_report(config, "visit/report", request, first, to, person, output, as_json)


@app.command()
def register(
    lesson: LessonOrRoom,
    date: LessonDate = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Show who came to one lesson."""
    settings = load_config(config)

    def fetch(bridge: Caller) -> Any:
        return bridge.call("attendance/register", _lesson_arguments(bridge, settings, lesson, date))

    data = ask_own_bridge_first(settings, fetch)
    if as_json:
        print(json.dumps(data))
    elif data["lesson"]:
        print_register(data, settings.timezone)
    else:
        print("That room has no lesson now. For another time, give a lesson's id and --date.")
    exit_if_incomplete(describe_gaps(data, settings.timezone).values())


@app.command()
def mark(
    lesson: LessonOrRoom,
    who: PersonArgument,
    status: Annotated[str, typer.Argument(help="present, late, absent, excused or as_tapped.")],
    date: LessonDate = None,
    note: Note = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Correct a person's mark. The record of their tap is kept."""
    settings = load_config(config)

    def correct(bridge: Caller) -> None:
        request = without_none(person=find_person(bridge, who)["id"], status=status, note=note)
        request |= _lesson_arguments(bridge, settings, lesson, date)
        bridge.call("attendance/mark", request)

    ask_own_bridge_first(settings, correct)


@app.command()
def correct_visit(
    visit: Annotated[str, typer.Argument(help="As `visits --by visit` has it: 17, or annex/17.")],
    start: Annotated[str | None, typer.Option("--from", metavar="WHEN")] = None,
    to: Annotated[str | None, typer.Option(metavar="WHEN", help="Like 2026-12-21T17:00.")] = None,
    note: Note = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Set the start or the end of a visit, if the person did not tap."""
    request = without_none(visit=int(visit) if visit.isdecimal() else visit, note=note)
    request |= date_range(start, to)
    ask_own_bridge_first(load_config(config), lambda bridge: bridge.call("visit/correct", request))


@app.command()
def inside(
    place: Annotated[str | None, typer.Argument(help="A room, or a door's zone.")] = None,
    bridge: BridgeOption = None,
    output: OutputFile = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """List who is inside now, for a roll call."""
    settings = load_config(config)
    request = without_none(place=place, bridge=bridge)

    listing = _fetch_from_site(settings, request, partial(_fetch_roll_call, request=request))
    if settings.hub and settings.id in listing.gaps and not request:
        with contextlib.suppress(TapgateError):
            listing = _roll_call_with_own_answer(settings)
    listing.rows.sort(key=lambda row: (row.get("bridge", ""), row["place"], row["name"].casefold()))
    if_empty = "Nobody is known to be inside." if listing.gaps else "Nobody is inside."
    _show(listing, settings, output, as_json, if_empty)


def _fetch_roll_call(bridge: Caller, request: Mapping[str, object]) -> _Listing:
    return _fetch_pages(bridge, "attendance/inside", request, "people", DEFAULT_TIMEOUT_SECONDS)


def _roll_call_with_own_answer(settings: Config) -> _Listing:
    """Ask a member whose latest rows its hub lacks, and the hub only about all other bridges."""
    with connect(settings) as member:
        own = _fetch_roll_call(member, {})
    with connect_to_hub(settings, str(settings.hub)) as hub:
        others = _fetch_roll_call(hub, {"without": [settings.id]})
    rows = others.rows + [{**row, "bridge": settings.id} for row in own.rows]
    # The latest sighting wins. A member that does not follow its hub may have reused an id.
    by_person = {(row["person"], row["name"]): row for row in sorted(rows, key=itemgetter("since"))}
    return _Listing(list(by_person.values()), others.gaps | own.gaps)


def _lesson_arguments(
    bridge: Caller, settings: Config, lesson_or_room: str, date: str | None
) -> dict[str, object]:
    """Name a lesson in a request. Without a date, a room's id means that room's current lesson."""
    if not date and _is_room(bridge, settings, lesson_or_room):
        return {"room": lesson_or_room}
    return without_none(lesson=lesson_or_room, date=date)


def _is_room(bridge: Caller, settings: Config, name: str) -> bool:
    if "/" in name and find_hub(settings):
        # A lesson's id may have a slash too.
        return not find_by_id(bridge.list_all("lesson/list", "lessons", {}), name)
    if settings.is_for_commands_only:
        with contextlib.suppress(ResponseError):  # The config's secret may not allow this verb.
            return name in bridge.call("bridge/status", {})["info"]["rooms"]
    return any(room.id == name for room in settings.rooms)


def _run_report(
    config: Path,
    verb: str,
    arguments: Mapping[str, object],
    first: str | None,
    last: str | None,
    person: str | None,
    output: Path | None,
    as_json: bool,
) -> None:
    """Fetch a report, and print it or write it to `output`."""
    if output:
        require_new_table_file(output)
    settings = load_config(config)
    request = dict(arguments)

    def fetch(bridge: Caller) -> _Listing:
        today = bridge.now().astimezone(settings.timezone).date().isoformat()
        request["from"], request["to"] = _fill_in_period(first, last, today)
        request.update(without_none(person=find_person_id(bridge, person)))
        return _fetch_pages(bridge, verb, request, "rows", _REPORT_TIMEOUT_SECONDS)

    listing = _fetch_from_site(settings, request, fetch)
    if_empty = f"Nothing from {request['from']} to {request['to']}."
    _show(listing, settings, output, as_json, if_empty)


def _fill_in_period(first: str | None, last: str | None, today: str) -> tuple[str, str]:
    """Return a report's first and last day. They stay text, which the bridge validates."""
    if not last:
        last = max(today, first or today)
    if not first:
        first = last[: len("YYYY-MM-")] + "01"
    return first, last


def _fetch_from_site(
    settings: Config, request: Mapping[str, object], fetch: Callable[[Caller], _Listing]
) -> _Listing:
    """Ask the hub, unless the request is about the config's own bridge, or one of its places."""
    place = request.get("room") or request.get("place")
    if request.get("bridge") == settings.id or (place and "/" not in str(place)):
        return ask_own_bridge_first(settings, fetch)
    listing, warning = ask_whole_site(settings, fetch)
    if warning:
        listing.gaps[str(settings.hub)] = warning
    return listing


def _fetch_pages(
    bridge: Caller, verb: str, request: Mapping[str, object], rows_field: str, timeout: float
) -> _Listing:
    listing = _Listing([], {})
    cursor = ""
    while True:
        page = bridge.fetch_page(verb, {**request, "after": cursor}, timeout, page_rows=_PAGE_ROWS)
        if not cursor:
            listing.gaps.update(describe_gaps(page, bridge.config.timezone))
        listing.rows.extend(page[rows_field])
        if not page["more"]:
            return listing
        cursor = page.get("after") or listing.rows[-1]["person"]


def _show(
    listing: _Listing, settings: Config, output: Path | None, as_json: bool, if_empty: str
) -> None:
    """Print the rows or write them to `output`. If the site's are incomplete, exit with 1."""
    gaps = listing.gaps.values()
    output_rows(listing.rows, settings.timezone, output, as_json, if_empty=if_empty, gaps=gaps)
    if not as_json and any(row.get("unsure") for row in listing.rows):
        print("`unsure` counts the absences from lessons during which the reader was unavailable.")
    exit_if_incomplete(gaps)
