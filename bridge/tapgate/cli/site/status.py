"""`tapgate site status` and `tapgate site confirm`."""

import contextlib
import json
import sys
import time
from collections.abc import Callable, Mapping
from typing import Annotated, Any

import typer

from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.hub_routing import connect_to_hub, connect_to_roster
from tapgate.cli.options import AsJson, ConfigPath
from tapgate.cli.request import Caller, connect
from tapgate.cli.terminal import print_table, printable
from tapgate.common.errors import TapgateError, configured
from tapgate.config.load import load_config

Status = Mapping[str, Any]

_POLL_SECONDS = 0.1
_MAX_WAIT_SECONDS = 300
_HEADINGS = {
    "returning": "Erased, and would come back",
    "removed": "Would be removed, a person with all their history",
    "changed": "Would change",
    "added": "Would be added",
}


def status(config: ConfigPath = DEFAULT_CONFIG, as_json: AsJson = False) -> None:
    """Show how fresh each member's roster is. Exits with 1 unless all are in sync."""
    settings = load_config(config)
    with connect(settings) as bridge:
        site = bridge.call("site/status", {})
    is_own_view = site["hub"] != settings.id
    if is_own_view and site["members"][0]["online"]:
        # Only the hub knows the other members. This config may not be allowed to ask it.
        with contextlib.suppress(TapgateError), connect_to_hub(settings, site["hub"]) as hub:
            site = hub.call("site/status", {})
            is_own_view = False
    if as_json:
        print(json.dumps(site))
    else:
        _print_status(site, is_own_view=is_own_view)
    if not all(member["in_sync"] and not member["problem"] for member in site["members"]):
        raise typer.Exit(1)


def confirm(
    member: Annotated[str | None, typer.Argument(help="By default, each that waits.")] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask.")] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """After the hub has been restored or replaced: let its members take over its roster."""
    with connect_to_roster(config) as hub:
        site = hub.call("site/status", {})
    members = {each["id"]: each for each in site["members"]}
    chosen = [configured("member", member, members)] if member else members.values()
    waiting = [each for each in chosen if "preview" in each]
    if not waiting:
        raise TapgateError("No member that is in touch is waiting for a confirmation.")
    for each in waiting:
        _print_preview(each)
    if not yes:
        print("To keep something, change it at the hub first, and run this again.")
    require_consent("Replace their rosters with the hub's?", is_given=yes)
    # The broker may have closed a connection that was idle during the question.
    with connect_to_roster(config) as hub:
        for each in waiting:
            hub.call("site/confirm", {"member": each["id"], "plan": each["preview"]["plan"]})
        for each in waiting:
            _await_confirmed(hub, each)
            print(f"'{each['id']}' has the hub's roster.")


def require_consent(question: str, *, is_given: bool) -> None:
    """Ask, unless --yes has answered. Raises TapgateError for any answer but yes."""
    if is_given:
        return
    if not sys.stdin.isatty():
        raise TapgateError("Nothing has been changed. To go ahead, add --yes.")
    print(f"{question} [y/N] ", end="", flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise TapgateError("Nothing has been changed.")


def await_member(fetch: Callable[[], Status | None], is_done: Callable[[Status], bool]) -> Status:
    """Poll a member's status until it is as wanted, and return that."""
    deadline = time.monotonic() + _MAX_WAIT_SECONDS
    while time.monotonic() < deadline:
        member = fetch()
        if member and is_done(member):
            return member
        time.sleep(_POLL_SECONDS)
    raise TapgateError("The copy is not complete yet. `tapgate site status` shows how it goes on.")


def _await_confirmed(hub: Caller, before: Status) -> None:
    def fetch() -> Status | None:
        members = hub.call("site/status", {})["members"]
        return next((each for each in members if each["id"] == before["id"]), None)

    def is_done(member: Status) -> bool:
        has_moved_on = member["problem"] and member.get("preview") != before["preview"]
        return bool(member["in_sync"] or has_moved_on or not member["online"])

    after = await_member(fetch, is_done)
    if not after["in_sync"]:
        message = after["message"] or "It is no longer in touch."
        raise TapgateError(printable(f"'{before['id']}' has not taken the roster. {message}"))


def _print_status(site: Status, *, is_own_view: bool) -> None:
    print(printable(f"The hub is '{site['hub']}'."))
    if site["lockdown"] and is_own_view:
        print("The site was in lockdown when this member last heard from the hub.")
    elif site["lockdown"]:
        print("The site is in lockdown. `tapgate door lockdown --end` ends it.")
    if site.get("hub_lockdown", site["lockdown"]) != site["lockdown"]:
        print(_describe_lockdown(site["hub"], site["hub_lockdown"], is_current=True))
    if is_own_view:
        print("Only the hub knows the other members, and it could not be asked from here.")
    if not site["members"]:
        print("It has no members. Add one with `tapgate site add`.")
        return
    rows = []
    for member in site["members"]:
        state = "in sync" if member["in_sync"] else "behind" if member["online"] else "out of touch"
        rows.append(
            [
                member["id"],
                state,
                member["last_seen"] or "-",
                member["version"] or "-",
                member["problem"],
            ]
        )
    print_table(["Member", "State", "Last seen", "Version", "Problem"], rows)
    for member in site["members"]:
        if member["problem"]:
            print(printable(f"{member['id']}: {member['message']}"))
        if member["lockdown"] != site["lockdown"]:
            is_current = member["online"] or is_own_view
            print(_describe_lockdown(member["id"], member["lockdown"], is_current=is_current))


def _describe_lockdown(bridge: str, is_on: bool, *, is_current: bool) -> str:
    """Describe a bridge whose lockdown is not as the site's."""
    name = printable(f"'{bridge}'")
    if is_current:
        return f"{name} {'is' if is_on else 'is not'} in lockdown, unlike the site."
    if is_on:
        return f"{name} was in lockdown when it was last in touch."
    return f"{name} is not known to be in lockdown."


def _print_preview(member: Status) -> None:
    preview = member["preview"]
    print(f"At '{member['id']}':")
    for change, heading in _HEADINGS.items():
        lines = [line for line in preview["lines"] if line["change"] == change]
        if lines:
            print(f"  {heading}:")
        for line in lines:
            name = f" ({line['name']})" if line["name"] else ""
            fields = f": {'; '.join(line['fields'])}" if line["fields"] else ""
            print(printable(f"    {line['kind']} {line['id']}{name}{fields}"))
        if more := preview["counts"][change] - len(lines):
            print(f"    and {more} more")
