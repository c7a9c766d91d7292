"""Prints what `tapgate attendance` has fetched, in local time, or writes it to a file."""

import sys
from collections.abc import Collection, Mapping
from datetime import datetime, tzinfo
from pathlib import Path
from typing import Any

import typer

from tapgate.cli.output import SafeText, write_table
from tapgate.cli.terminal import print_json_lines, print_table, printable
from tapgate.common.errors import TapgateError
from tapgate.site.activity.freshness import RowsState

_TIME_FIELDS = ("tapped_at", "from", "to", "tapped_in", "tapped_out", "since")
_REGISTER_COLUMNS = ("person", "name", "status", "tapped", "tapped_at", "note")


def print_register(data: Mapping[str, Any], zone: tzinfo | None) -> None:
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


def output_rows(
    rows: list[dict[str, Any]],
    zone: tzinfo | None,
    output: Path | None,
    as_json: bool,
    *,
    if_empty: str,
    gaps: Collection[str],
) -> None:
    """Print rows as JSON or as a table, or write them to `output`. Their keys are the columns.

    A file ends with the `gaps`, so that its reader does not take a silent bridge for an empty one.
    """
    if as_json:
        print_json_lines(rows)
        return
    if not rows:
        if output:
            raise TapgateError(" ".join([*gaps, if_empty, "No file has been written."]))
        print(if_empty)
        return
    header = ["rate %" if name == "rate" else name for name in rows[0]]
    table = [list(_format_row(row, zone).values()) for row in rows]
    if output:
        gap_rows = [[gap, *[None] * (len(header) - 1)] for gap in gaps]
        write_table(output, "Attendance", header, [*table, *gap_rows])
    else:
        print_table(header, table)


def describe_gaps(result: Mapping[str, Any], zone: tzinfo | None) -> dict[str, str]:
    """Return a sentence about each bridge whose rows in a result cannot be relied on, by its id."""
    return {
        bridge["id"]: _describe_gap(bridge, zone)
        for bridge in result.get("bridges", ())
        if bridge["state"] != RowsState.CURRENT
    }


def exit_if_incomplete(gaps: Collection[str]) -> None:
    """Print any gaps apart from the rows, which may be JSON, and exit with 1."""
    if gaps:
        sys.stdout.flush()
        for gap in gaps:
            print(printable(gap), file=sys.stderr)
        raise typer.Exit(1)


def _describe_gap(bridge: Mapping[str, Any], zone: tzinfo | None) -> str:
    if bridge["state"] == RowsState.WRONG_CLOCK:
        return (
            f"The clocks of '{bridge['id']}' and its hub differ, so people may be missing, or be "
            "listed in the wrong place or on the wrong day. Set the one that is wrong."
        )
    if bridge["state"] == RowsState.SILENT:
        cause = f"The bridge '{bridge['id']}' is silent."
    else:
        cause = f"The bridge '{bridge['id']}' is behind with its records."
    if bridge["as_of"]:
        as_of = _local_time(bridge["as_of"], zone)
        gap = f"What has happened there since {as_of:%F %T} may be missing."
    else:
        gap = "Anything that has happened there may be missing."
    return f"{cause} {gap}"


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
