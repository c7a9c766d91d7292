"""`tapgate holidays`: lists and changes holidays, by requests to the running bridge."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.hub_routing import connect_to_roster
from tapgate.cli.options import AsJson, ConfigPath
from tapgate.cli.parsing import date_range
from tapgate.cli.request import connect
from tapgate.cli.terminal import print_json_lines, print_table

app = typer.Typer(name="holidays", help="Manage the days on which weekly schedules do not apply.")

HolidayId = Annotated[str, typer.Argument(metavar="ID")]


@app.command("list")
def list_holidays(as_json: AsJson = False, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """List holidays."""
    with connect(config) as bridge:
        holidays = list(bridge.list_all("holiday/list", "holidays", {}))
    holidays.sort(key=lambda holiday: holiday["from"])
    if as_json:
        print_json_lines(holidays)
    else:
        _print_holidays(holidays)


@app.command("set")
def set_holiday(
    holiday: HolidayId,
    first: Annotated[str, typer.Argument(metavar="FROM", help="Like 2026-12-24.")],
    last: Annotated[str | None, typer.Argument(metavar="[TO]", help="Its last day.")] = None,
    yearly: Annotated[bool, typer.Option("--yearly", help="Repeat it every year.")] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add or replace a holiday."""
    fields = {"id": holiday, "yearly": yearly, **date_range(first, last)}
    with connect_to_roster(config) as bridge:
        result = bridge.call("holiday/set", {"holiday": fields})
        _print_holidays([result["holiday"]])


@app.command("remove")
def remove_holiday(holiday: HolidayId, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Remove a holiday."""
    with connect_to_roster(config) as bridge:
        bridge.call("holiday/remove", {"holiday": holiday})


def _print_holidays(holidays: Sequence[Mapping[str, Any]]) -> None:
    rows = [
        [holiday["id"], holiday["from"], holiday["to"], "yearly" if holiday["yearly"] else ""]
        for holiday in holidays
    ]
    print_table(["Id", "From", "To", "Repeats"], rows)
