"""`attendance`."""

import json
from collections.abc import Iterator, Mapping
from datetime import datetime
from pathlib import Path
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import AsJson, ConfigPath, Day, FirstDay, given
from tapgate.cli.output import Plain, check_table_file, print_json_lines, print_table, write_table
from tapgate.cli.people import Who, find
from tapgate.cli.request import Caller, connected
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError

app = typer.Typer(name="attendance", help="Registers, visits and reports.")

Id = Annotated[str | None, typer.Option(metavar="ID")]
Someone = Annotated[str | None, typer.Option(metavar="ID|NAME")]
Note = Annotated[str | None, typer.Option(metavar="TEXT")]
OnDay = Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="By default today.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="Write a new .csv, .tsv or .xlsx file."),
]

_TIMES = ("tapped_at", "from", "to", "tapped_in", "tapped_out", "since")
_PAGE_ROWS = 500


@app.command()
def report(
    first: FirstDay = None,
    to: Day = None,
    by: Annotated[
        str, typer.Option(metavar="WHAT", help="day, lesson, group, person, or mark for each one.")
    ] = "person",
    lesson: Id = None,
    group: Id = None,
    room: Id = None,
    person: Someone = None,
    output: Output = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Count marks, with rates. By default from the first of this month until today."""
    request = given(lesson=lesson, group=group, room=room, by=None if by == "mark" else by)
    rows = _report(config, "attendance/report", request, (first, to), person, output, as_json)
    if any(row.get("unsure") for row in rows) and not as_json:
        print("`unsure` counts the absences from lessons during which the reader was unavailable.")


@app.command()
def visits(
    first: FirstDay = None,
    to: Day = None,
    by: Annotated[str, typer.Option(metavar="WHAT", help="day, person, or visit.")] = "person",
    room: Id = None,
    person: Someone = None,
    output: Output = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add up hours. By default from the first of this month until today."""
    request = given(room=room, by=None if by == "visit" else by)
    _report(config, "visit/report", request, (first, to), person, output, as_json)


@app.command()
def register(
    lesson: Annotated[str, typer.Argument(help="A lesson's id, or a room's for its lesson now.")],
    date: OnDay = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Show who came to one lesson."""
    with connected(config) as bridge:
        data = bridge.call("attendance/register", _which(bridge, lesson, date))
    if as_json or not (about := data["lesson"]):
        advice = "For another time, give a lesson's id and --date."
        print(json.dumps(data) if as_json else f"That room has no lesson now. {advice}")
        return
    span = f"{_local(bridge, about['starts'])[:-3]} to {_local(bridge, about['ends'])[11:-3]}"
    state = ", cancelled" * about["cancelled"]
    print(printable(f"{about['name']} ({about['lesson']}), {about['group']}, {span}{state}"))
    columns = ["person", "name", "status", "tapped", "tapped_at", "note"]
    print_table(columns, [[_shown(bridge, mark)[c] for c in columns] for mark in data["marks"]])
    for outage in (_shown(bridge, each) for each in data["outages"]):
        what = f"The reader {outage['reader']}" if outage["reader"] else "The bridge"
        print(f"{what} was unavailable from {outage['from']} to {outage['to'][11:]}.")


@app.command()
def mark(
    lesson: Annotated[str, typer.Argument(help="A lesson's id, or a room's for its lesson now.")],
    who: Who,
    status: Annotated[str, typer.Argument(help="present, late, absent, excused or as_tapped.")],
    date: OnDay = None,
    note: Note = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Correct a mark. The tap stays."""
    with connected(config) as bridge:
        request = given(person=find(bridge, who)["id"], status=status, note=note)
        bridge.call("attendance/mark", request | _which(bridge, lesson, date))


@app.command()
def correct_visit(
    visit: Annotated[int, typer.Argument(help="Its number in `visits --by visit`.")],
    start: Annotated[str | None, typer.Option("--from", metavar="WHEN")] = None,
    to: Annotated[str | None, typer.Option(metavar="WHEN", help="Like 2026-12-21T17:00.")] = None,
    note: Note = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Give a visit the start or end that was not tapped."""
    with connected(config) as bridge:
        bridge.call("visit/correct", given(visit=visit, to=to, note=note, **{"from": start}))


@app.command()
def inside(
    place: Annotated[str | None, typer.Argument(help="A room, or a door's zone.")] = None,
    output: Output = None,
    as_json: AsJson = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """List who is inside now, for a roll call."""
    with connected(config) as bridge:
        rows = list(bridge.listed("attendance/inside", "people", given(place=place)))
    rows.sort(key=lambda row: (row["place"], row["name"].casefold()))
    _put(bridge, rows, output, as_json, "Nobody is inside.")


def _which(bridge: Caller, lesson: str, date: str | None) -> dict[str, object]:
    is_room = not date and any(room.id == lesson for room in bridge.config.rooms)
    return {"room": lesson} if is_room else given(lesson=lesson, date=date)


def _report(
    config: Path,
    verb: str,
    request: dict[str, object],
    period: tuple[str | None, str | None],
    person: str | None,
    output: Path | None,
    as_json: bool,
) -> list[dict[str, Any]]:
    if output:
        check_table_file(output)
    with connected(config) as bridge:
        today = _local(bridge, bridge.call("bridge/ping", {})["time"])[:10]
        last = period[1] or max(today, period[0] or "")
        request |= {"from": period[0] or f"{last[:8]}01", "to": last}
        request |= given(person=person and find(bridge, person)["id"])
        rows = list(report_rows(bridge, verb, request))
    _put(bridge, rows, output, as_json, f"Nothing from {request['from']} to {request['to']}.")
    return rows


def report_rows(
    bridge: Caller, verb: str, request: Mapping[str, object]
) -> Iterator[dict[str, Any]]:
    page = {"more": True, "after": ""}
    while page["more"]:
        answer = page = bridge.call(
            verb, {**request, "limit": _PAGE_ROWS, "after": page["after"]}, 120
        )
        yield from answer["rows"]


def _put(
    bridge: Caller, rows: list[dict[str, Any]], output: Path | None, as_json: bool, if_none: str
) -> None:
    if as_json:
        print_json_lines(rows)
    elif not rows and output:
        raise TapgateError(f"{if_none} No file has been written.")
    elif not rows:
        print(if_none)
    else:
        header = [name.replace("rate", "rate %") for name in rows[0]]
        cells = [list(_shown(bridge, row).values()) for row in rows]
        write_table(output, "Attendance", header, cells) if output else print_table(header, cells)


def _shown(bridge: Caller, row: Mapping[str, Any]) -> dict[str, Any]:
    """In local time, and the rate in per cent."""
    shown = {**row, **{name: Plain(_local(bridge, row[name])) for name in _TIMES if row.get(name)}}
    shown |= {"date": Plain(row["date"])} if "date" in row else {}
    shown |= {name: "yes" if value else "no" for name, value in row.items() if type(value) is bool}
    return shown | ({"rate": round(100 * row["rate"], 1)} if row.get("rate") is not None else {})


def _local(bridge: Caller, time: str) -> str:
    return f"{datetime.fromisoformat(time).astimezone(bridge.config.timezone):%F %T}"
