"""`tapgate attendance`: registers, visits and reports, by requests to the running bridge.

A register lists the marks (present, late, absent or excused) of one lesson on one day. A visit is
the time between a person's tap in and tap out. The bridge does the counting. These commands print
its rows in local time, or write them to a file. `--json` prints them unchanged.
"""

import json
from collections.abc import Iterator, Mapping
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.lookup import find_person, find_person_id
from tapgate.cli.options import (
    AsJson,
    ConfigPath,
    FirstDay,
    IdOption,
    LastDay,
    PersonArgument,
    PersonOption,
)
from tapgate.cli.output import SafeText, require_new_table_file, write_table
from tapgate.cli.parsing import date_range, without_none
from tapgate.cli.request import Caller, connect
from tapgate.cli.terminal import print_json_lines, print_table, printable
from tapgate.common.errors import TapgateError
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

_TIME_FIELDS = ("tapped_at", "from", "to", "tapped_in", "tapped_out", "since")
_REGISTER_COLUMNS = ("person", "name", "status", "tapped", "tapped_at", "note")
_REPORT_PAGE_ROWS = 500
_REPORT_TIMEOUT_SECONDS = 120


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
    output: OutputFile = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Count marks, with attendance rates. By default from the first of this month until today."""
    request = without_none(lesson=lesson, group=group, room=room)
    if by != "mark":
        request["by"] = by
    rows = _run_report(config, "attendance/report", request, first, to, person, output, as_json)
    if any(row.get("unsure") for row in rows) and not as_json:
        print("`unsure` counts the absences from lessons during which the reader was unavailable.")


@app.command()
def visits(
    first: FirstDay = None,
    to: LastDay = None,
    by: Annotated[
        str, typer.Option(metavar="WHAT", help="Add up by day or person. visit lists every visit.")
    ] = "person",
    room: IdOption = None,
    person: PersonOption = None,
    output: OutputFile = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add up the hours of visits. By default from the first of this month until today."""
    request = without_none(room=room)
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
    with connect(config) as bridge:
        data = bridge.call("attendance/register", _lesson_arguments(bridge.config, lesson, date))
    if as_json:
        print(json.dumps(data))
    elif data["lesson"]:
        _print_register(data, bridge.config.timezone)
    else:
        print("That room has no lesson now. For another time, give a lesson's id and --date.")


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
    with connect(config) as bridge:
        request = without_none(person=find_person(bridge, who)["id"], status=status, note=note)
        request |= _lesson_arguments(bridge.config, lesson, date)
        bridge.call("attendance/mark", request)


@app.command()
def correct_visit(
    visit: Annotated[int, typer.Argument(help="The visit's number in `visits --by visit`.")],
    start: Annotated[str | None, typer.Option("--from", metavar="WHEN")] = None,
    to: Annotated[str | None, typer.Option(metavar="WHEN", help="Like 2026-12-21T17:00.")] = None,
    note: Note = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Set the start or the end of a visit, if the person did not tap."""
    with connect(config) as bridge:
        bridge.call("visit/correct", without_none(visit=visit, note=note) | date_range(start, to))


@app.command()
def inside(
    place: Annotated[str | None, typer.Argument(help="A room, or a door's zone.")] = None,
    output: OutputFile = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """List who is inside now, for a roll call."""
    with connect(config) as bridge:
        rows = list(bridge.list_all("attendance/inside", "people", without_none(place=place)))
    rows.sort(key=lambda row: (row["place"], row["name"].casefold()))
    _output_rows(rows, bridge.config.timezone, output, as_json, if_empty="Nobody is inside.")


def _lesson_arguments(config: Config, lesson_or_room: str, date: str | None) -> dict[str, object]:
    """Name a lesson in a request. Without a date, a room's id means that room's current lesson."""
    if not date and any(room.id == lesson_or_room for room in config.rooms):
        return {"room": lesson_or_room}
    return without_none(lesson=lesson_or_room, date=date)


def _print_register(data: Mapping[str, Any], zone: tzinfo | None) -> None:
    lesson = data["lesson"]
    starts = _local_time(lesson["starts"], zone)
    ends = _local_time(lesson["ends"], zone)
    title = f"{lesson['name']} ({lesson['lesson']}), {lesson['group']}, "
    title += f"{starts:%F %H:%M} to {ends:%H:%M}"
    if lesson["cancelled"]:
        title += ", cancelled"
    print(printable(title))

    rows = []
    for person_mark in data["marks"]:
        cells = _format_row(person_mark, zone)
        rows.append([cells[column] for column in _REGISTER_COLUMNS])
    print_table(_REGISTER_COLUMNS, rows)

    for outage in data["outages"]:
        subject = f"The reader {outage['reader']}" if outage["reader"] else "The bridge"
        began = _local_time(outage["from"], zone)
        ended = _local_time(outage["to"], zone)
        print(f"{subject} was unavailable from {began:%F %T} to {ended:%T}.")


def _run_report(
    config: Path,
    verb: str,
    arguments: Mapping[str, object],
    first: str | None,
    last: str | None,
    person: str | None,
    output: Path | None,
    as_json: bool,
) -> list[dict[str, Any]]:
    """Fetch a report, print it or write it to `output`, and return its rows."""
    if output:
        require_new_table_file(output)
    with connect(config) as bridge:
        zone = bridge.config.timezone
        today = bridge.now().astimezone(zone).date().isoformat()
        first, last = _fill_in_period(first, last, today)
        request = {**arguments, "from": first, "to": last}
        request |= without_none(person=find_person_id(bridge, person))
        rows = list(_fetch_report_rows(bridge, verb, request))
    _output_rows(rows, zone, output, as_json, if_empty=f"Nothing from {first} to {last}.")
    return rows


def _fill_in_period(first: str | None, last: str | None, today: str) -> tuple[str, str]:
    """Return a report's first and last day. They stay text, which the bridge validates."""
    if not last:
        last = max(today, first or today)
    if not first:
        first = last[: len("YYYY-MM-")] + "01"
    return first, last


def _fetch_report_rows(
    bridge: Caller, verb: str, request: Mapping[str, object]
) -> Iterator[dict[str, Any]]:
    cursor = ""
    while True:
        page_request = {**request, "limit": _REPORT_PAGE_ROWS, "after": cursor}
        page = bridge.call(verb, page_request, _REPORT_TIMEOUT_SECONDS)
        yield from page["rows"]
        if not page["more"]:
            return
        cursor = page["after"]


def _output_rows(
    rows: list[dict[str, Any]],
    zone: tzinfo | None,
    output: Path | None,
    as_json: bool,
    *,
    if_empty: str,
) -> None:
    """Print rows as JSON or as a table, or write them to `output`. Their keys are the columns."""
    if as_json:
        print_json_lines(rows)
        return
    if not rows:
        if output:
            raise TapgateError(f"{if_empty} No file has been written.")
        print(if_empty)
        return
    header = ["rate %" if name == "rate" else name for name in rows[0]]
    table = [list(_format_row(row, zone).values()) for row in rows]
    if output:
        write_table(output, "Attendance", header, table)
    else:
        print_table(header, table)


def _format_row(row: Mapping[str, Any], zone: tzinfo | None) -> dict[str, object]:
    """Return a row with local times, yes or no for booleans, and the rate in per cent."""
    cells: dict[str, object] = {}
    for name, value in row.items():
        if isinstance(value, bool):
            cells[name] = "yes" if value else "no"
        elif name in _TIME_FIELDS and value:
            cells[name] = SafeText(f"{_local_time(value, zone):%F %T}")
        elif name == "date":
            cells[name] = SafeText(value)
        elif name == "rate" and value is not None:
            cells[name] = round(100 * value, 1)
        else:
            cells[name] = value
    return cells


def _local_time(timestamp: str, zone: tzinfo | None) -> datetime:
    return datetime.fromisoformat(timestamp).astimezone(zone)
