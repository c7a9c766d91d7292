"""`groups` and `holidays`."""

from collections.abc import Mapping
from typing import Annotated, Any

import typer

from tapgate.access.people import folded
from tapgate.access.schedule import Window
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import AsJson, ConfigPath, given
from tapgate.cli.output import print_json_lines, print_table
from tapgate.cli.people import if_unchanged, split
from tapgate.cli.request import connected
from tapgate.common.errors import TapgateError

groups = typer.Typer(name="groups", help="Which doors a group opens, and when.")
holidays = typer.Typer(name="holidays", help="Days on which weekly schedules do not hold.")

Name = Annotated[str, typer.Argument(metavar="ID")]


@groups.command("list")
def list_groups(as_json: AsJson = False, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """List groups."""
    with connected(config) as bridge:
        found = list(bridge.listed("group/list", "groups", {}))
    if as_json:
        print_json_lines(found)
    else:
        _show_groups(*found)


@groups.command("set")
def set_group(
    group: Name,
    doors: Annotated[
        list[str] | None, typer.Option("--door", metavar="ID", help="Repeat it for several.")
    ] = None,
    hours: Annotated[
        list[str] | None,
        typer.Option(metavar="WHEN", help="'mon-fri 08:00-17:00', or always. Repeat it for more."),
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add a group, or change what is given of one. --door '' leaves it without doors."""
    changes: dict[str, object] = {"doors": split(doors)} if doors else {}
    if hours:
        try:
            windows = [] if hours == ["always"] else list(map(Window.parse, hours))
        except ValueError as error:
            raise TapgateError(f"--hours: {error}") from error
        changes["schedule"] = [window.to_json() for window in windows]
    with connected(config) as bridge:
        known = bridge.listed("group/list", "groups", {})
        before = next((g for g in known if folded(g["id"]) == folded(group)), {"id": group})
        request = {"group": before | changes, **if_unchanged(before)}
        after = bridge.call("group/set", request)["group"]
    _show_groups({"members": 0, **before, **after})


@groups.command("remove")
def remove_group(group: Name, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Remove a group. Its members stay."""
    with connected(config) as bridge:
        bridge.call("group/remove", {"group": group}, seconds=120)


@holidays.command("list")
def list_holidays(as_json: AsJson = False, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """List holidays."""
    with connected(config) as bridge:
        found = sorted(bridge.listed("holiday/list", "holidays", {}), key=lambda each: each["from"])
    if as_json:
        print_json_lines(found)
    else:
        _show_holidays(*found)


@holidays.command("set")
def set_holiday(
    holiday: Name,
    first: Annotated[str, typer.Argument(metavar="FROM", help="Like 2026-12-24.")],
    last: Annotated[str | None, typer.Argument(metavar="[TO]", help="Its last day.")] = None,
    yearly: Annotated[bool, typer.Option("--yearly", help="On those days of every year.")] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add or replace a holiday."""
    fields = given(id=holiday, to=last, yearly=yearly, **{"from": first})
    with connected(config) as bridge:
        _show_holidays(bridge.call("holiday/set", {"holiday": fields})["holiday"])


@holidays.command("remove")
def remove_holiday(holiday: Name, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Remove a holiday."""
    with connected(config) as bridge:
        bridge.call("holiday/remove", {"holiday": holiday})


def _show_groups(*found: Mapping[str, Any]) -> None:
    def row(group: Mapping[str, Any]) -> list[object]:
        hours = "; ".join(str(Window.from_json(window)) for window in group["schedule"])
        return [
            group["id"],
            group["members"],
            ", ".join(group["doors"]) or "none",
            hours or "always",
        ]

    print_table(["Id", "Members", "Doors", "Hours"], list(map(row, found)))


def _show_holidays(*found: Mapping[str, Any]) -> None:
    rows = [[each["id"], each["from"], each["to"], "yearly" * each["yearly"]] for each in found]
    print_table(["Id", "From", "To", "Repeats"], rows)
