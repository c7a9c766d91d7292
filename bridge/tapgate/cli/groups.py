"""`tapgate groups`: lists and changes groups, by requests to the running bridge.

A group says which doors its members may open, and at which hours. `tapgate people` sets who the
members are.
"""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

import typer

from tapgate.access.schedule import Window
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.hub_routing import HubCaller, connect_to_roster
from tapgate.cli.lookup import find_by_id, if_unchanged
from tapgate.cli.options import AsJson, ConfigPath
from tapgate.cli.parsing import parse_hours, split_commas
from tapgate.cli.request import connect
from tapgate.cli.terminal import print_json_lines, print_table

app = typer.Typer(name="groups", help="Manage which doors a group opens, and when.")

GroupId = Annotated[str, typer.Argument(metavar="ID")]

# Removing a group changes each of its members, and there may be many.
_REMOVE_TIMEOUT_SECONDS = 120


@app.command("list")
def list_groups(as_json: AsJson = False, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """List groups."""
    with connect(config) as bridge:
        groups = list(bridge.list_all("group/list", "groups", {}))
    if as_json:
        print_json_lines(groups)
    else:
        _print_groups(groups)


@app.command("set")
def set_group(
    group: GroupId,
    doors: Annotated[
        list[str] | None, typer.Option("--door", metavar="ID", help="Repeat it for several.")
    ] = None,
    hours: Annotated[
        list[str] | None,
        typer.Option(
            metavar="WHEN", help="Like 'mon-fri 08:00-17:00', or always. Repeat it for several."
        ),
    ] = None,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """Add a group, or change the given fields of one. --door '' leaves it without doors."""
    changes: dict[str, object] = {}
    if doors:
        changes["doors"] = split_commas(doors)
    if hours == ["always"]:
        changes["schedule"] = []
    elif hours:
        changes["schedule"] = [parse_hours(window) for window in hours]

    with connect_to_roster(config) as bridge:
        before = find_by_id(bridge.list_all("group/list", "groups", {}), group) or {"id": group}
        if doors and isinstance(bridge, HubCaller) and not any("/" in door for door in doors):
            # With a member's config, plain ids speak only of that member's doors.
            elsewhere = [door for door in before.get("doors", ()) if "/" in door]
            changes["doors"] = [*elsewhere, *split_commas(doors)]
        result = bridge.call("group/set", {"group": before | changes, **if_unchanged(before)})
    # Only `group/list` counts the members, and a new group has none.
    _print_groups([{"members": 0, **before, **result["group"]}])


@app.command("remove")
def remove_group(group: GroupId, config: ConfigPath = DEFAULT_CONFIG) -> None:
    """Remove a group. Its members stay."""
    with connect_to_roster(config) as bridge:
        bridge.call("group/remove", {"group": group}, _REMOVE_TIMEOUT_SECONDS)


def _print_groups(groups: Sequence[Mapping[str, Any]]) -> None:
    rows = []
    for group in groups:
        doors = ", ".join(group["doors"])
        hours = "; ".join(str(Window.from_json(window)) for window in group["schedule"])
        rows.append([group["id"], group["members"], doors or "none", hours or "always"])
    print_table(["Id", "Members", "Doors", "Hours"], rows)
