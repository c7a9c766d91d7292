"""`tapgate site join`. The docstring of `tapgate.site.joining` has the steps."""

import contextlib
import getpass
import sys
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated

import typer
import voluptuous as vol

from tapgate.access.people import checked_id
from tapgate.cli.config_file import DEFAULT_CONFIG
from tapgate.cli.options import ConfigPath
from tapgate.cli.site.config_changes import (
    is_running_here,
    reload_bridge,
    require_other_bridge,
    secret_file_of,
    site_section,
    unused_secret_file,
    write_secret_file,
)
from tapgate.cli.site.status import Status, await_member, require_consent
from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.config.editing import ConfigEdit
from tapgate.config.load import load_config
from tapgate.config.secrets import signing_secret_from
from tapgate.config.settings import Config
from tapgate.mqtt.client import Client
from tapgate.site.channel import SiteTopics
from tapgate.site.joining.contents import RosterContents, read_own_roster
from tapgate.site.joining.hub_client import HubClient
from tapgate.site.joining.pending import PendingJoin, is_join_pending
from tapgate.site.joining.plan import JoinChoices, JoinPlan, plan_join
from tapgate.site.pages import Position
from tapgate.site.problems import SiteProblemCode
from tapgate.site.settings import HubSettings, MemberSettings

_MAX_LINES_SHOWN = 40
_STATUS_TIMEOUT_SECONDS = 0.5


@dataclass(frozen=True, slots=True)
class _Merge:
    """A plan, and the states of the two rosters for which it was made."""

    plan: JoinPlan
    own_digest: str
    hub_position: Position


def join(
    hub: Annotated[str, typer.Argument(help="The `id` in the hub's config.")],
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show all that would change, and change nothing.")
    ] = False,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask before merging.")] = False,
    people: Annotated[
        list[str] | None,
        typer.Option("--person", metavar="HERE=HUB", help="The id that a person is to have."),
    ] = None,
    groups: Annotated[
        list[str] | None,
        typer.Option("--group", metavar="HERE=HUB", help="The id that a group is to have."),
    ] = None,
    merge_groups: Annotated[
        bool, typer.Option("--merge-groups", help="Make one of all groups of the same name.")
    ] = False,
    merge: Annotated[
        bool, typer.Option("--merge", help="As a former member, add what the hub lacks to it.")
    ] = False,
    config: ConfigPath = DEFAULT_CONFIG,
) -> None:
    """On a member: join a hub. Asks for the secret that `site add` has printed there.

    If this bridge has people, groups, holidays or lessons, they are merged with the hub's.
    """
    settings = load_config(config)
    _require_may_join(settings, hub)
    is_running = is_running_here(settings)
    section = site_section(config)
    secret_file = secret_file_of(config, section) or unused_secret_file(config, "site")
    kept = (
        {"hub_secret": section["hub_secret"]}
        if settings.hub == hub and "hub_secret" in section
        else {}
    )
    edit = ConfigEdit(config, ("site",), {"hub": hub, "secret": {"file": secret_file.name}, **kept})
    choices = JoinChoices(_pairs("--person", people), _pairs("--group", groups), merge_groups)
    secret = _read_secret(settings, hub)

    own, membership = read_own_roster(settings.data_dir, hub)
    is_former_member = membership is not None and membership.shares_ids_with(hub)
    planned = None
    with _connect(settings, hub, secret) as client:
        client.check(settings.timezone)
        if not own.is_empty and (merge or not is_former_member):
            planned = _plan(
                client, own, settings, hub, replace(choices, shares_ids=is_former_member)
            )
    if planned:
        _print_plan(planned.plan, show_all=dry_run)
    if dry_run:
        print("The hub accepts this bridge. Nothing has been changed.")
        return
    pending = None
    if planned:
        require_consent(f"Merge this roster with that of '{hub}'?", is_given=yes)
        pending = _merge(planned, settings, hub, secret)

    write_secret_file(secret_file, secret.decode(), config)
    edit.save()
    if pending:
        _leave_for_bridge(pending, settings.data_dir)
    print(f"Wrote `site` to {config}, and its secret to {secret_file}.")
    reload_bridge(settings, is_running=is_running)
    if is_running:
        _await_copy(settings, hub)


def _require_may_join(settings: Config, hub: str) -> None:
    require_other_bridge(settings, hub)
    if isinstance(settings.site, HubSettings):
        raise TapgateError(f"'{settings.id}' is a hub. Run `tapgate site leave` first.")
    if is_join_pending(settings.data_dir):
        raise TapgateError("An earlier join is not finished. Restart the bridge, which does that.")


def _pairs(flag: str, typed: list[str] | None) -> dict[str, str]:
    pairs = {}
    for pair in typed or ():
        try:
            old, new = map(checked_id, pair.split("="))
        except ValueError as error:
            raise TapgateError(f"{flag}: expected two ids like HERE=HUB, not {pair!r}.") from error
        pairs[old] = new
    return pairs


def _read_secret(settings: Config, hub: str) -> bytes:
    """Read the secret from the keyboard or a pipe. With none, the config's own is kept."""
    site = settings.site
    known = site.secret if isinstance(site, MemberSettings) and site.hub == hub else None
    if sys.stdin.isatty():
        hint = ", or Enter for the one in the config" if known else ""
        typed = getpass.getpass(f"The secret that `tapgate site add` has printed{hint}: ")
    else:
        typed = sys.stdin.readline()
    if not typed.strip():
        if known:
            return known
        raise TapgateError(f"The secret is missing. `tapgate site add {settings.id}` prints it.")
    try:
        return signing_secret_from(Path())(typed.strip())
    except vol.Invalid as invalid:
        raise TapgateError(f"The secret {invalid.msg}") from invalid


@contextlib.contextmanager
def _connect(settings: Config, hub: str, secret: bytes) -> Iterator[HubClient]:
    with Client(settings.mqtt, settings.id) as client:
        yield HubClient(client, SiteTopics(settings.mqtt.base_topic, hub, settings.id), secret)


def _plan(
    client: HubClient, own: RosterContents, settings: Config, hub: str, choices: JoinChoices
) -> _Merge:
    at_hub, position = client.fetch_roster()
    today = SYSTEM_CLOCK.local(settings.timezone).date()
    return _Merge(plan_join(own, at_hub, settings.id, hub, choices, today), own.digest(), position)


def _print_plan(plan: JoinPlan, *, show_all: bool) -> None:
    """Print the preview. Raises TapgateError if there are conflicts."""

    def shown(lines: list[str]) -> list[str]:
        limit = len(lines) if show_all else _MAX_LINES_SHOWN
        rest = (
            [f"and {len(lines) - limit} more, which --dry-run lists"] if len(lines) > limit else []
        )
        return [printable(f"  {line}") for line in lines[:limit] + rest]

    if plan.conflicts:
        lines = ["The two rosters conflict:", *shown(plan.conflicts), "Nothing has been changed."]
        raise TapgateError("\n".join(lines))
    at_hub = [*shown(plan.changes_at_hub), *shown(plan.additions_at_hub)]
    print("At the hub:", *at_hub or ["  Nothing changes."], sep="\n")
    if plan.unchanged_people:
        print(
            f"  People whom the hub has already, and who stay as they are: {plan.unchanged_people}"
        )
    new_ids = [
        f"The {kind} '{old}' becomes '{new}'."
        for kind, ids in plan.new_ids.items()
        for old, new in ids.items()
    ]
    if plan.changes_here or new_ids:
        print("Here:", *shown(plan.changes_here), *shown(new_ids), sep="\n")


def _merge(planned: _Merge, settings: Config, hub: str, secret: bytes) -> PendingJoin:
    """Make a backup, and send the hub its records."""
    from tapgate.store.backup.archive import back_up

    if read_own_roster(settings.data_dir, hub)[0].digest() != planned.own_digest:
        raise TapgateError("This bridge's roster has changed since the preview. Run this again.")
    backup = settings.backups.folder / f"before-join-{SYSTEM_CLOCK.local():%Y-%m-%d-%H%M%S}.zip"
    back_up(settings.data_dir, backup)
    print(f"Made the backup {backup}.")
    position = planned.hub_position
    if planned.plan.records:
        with _connect(settings, hub, secret) as client:
            position = client.merge(planned.plan.records, position)
    return PendingJoin(hub, position.epoch, position.head, planned.own_digest, planned.plan.new_ids)


def _leave_for_bridge(pending: PendingJoin, folder: Path) -> None:
    try:
        pending.write(folder)
    except OSError as error:
        raise TapgateError(f"Cannot write to {folder}: {error.strerror}. Join again.") from error


def _await_copy(settings: Config, hub: str) -> None:
    """Wait until the bridge has the hub's roster, or has a problem. It may restart meanwhile."""
    with Client(settings.mqtt, settings.id, settings.signer) as client:

        def fetch() -> Status | None:
            was_pending = is_join_pending(settings.data_dir)
            response = client.call("site/status", {}, _STATUS_TIMEOUT_SECONDS) or {}
            if was_pending or "data" not in response:
                return None
            member: Status = response["data"]["members"][0]
            return member

        member = await_member(fetch, lambda each: bool(each["in_sync"] or each["problem"]))
    if member["problem"] == SiteProblemCode.NEEDS_CONFIRMATION:
        raise TapgateError(printable(f"One step is left. {member['message']}"))
    if member["problem"]:
        raise TapgateError(printable(member["message"]))
    print(f"'{settings.id}' has joined '{hub}', and has its roster.")
