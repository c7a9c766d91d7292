"""The rules of a site's lockdown. They know no broker, thread or clock.

Each `site/lockdown` request makes a `SiteCommand` with a new id. Every bridge carries out a command
once, and remembers its id. So a bridge at which someone has ended the lockdown stays that way until
the next command.
"""

import os
from collections.abc import Mapping, Sequence
from typing import TypedDict

from tapgate.access.access_control import AccessControl
from tapgate.common.errors import Code, RequestError
from tapgate.site.urgent.messages import CommandFields, LockdownReport
from tapgate.store.lockdown_file import SiteCommand

_MAX_EARLIER_IDS = 50


class SiteLockdownResult(TypedDict):
    on: bool
    confirmed: Sequence[str]
    pending: Sequence[str]
    locked_down: Sequence[str]
    not_saved: Sequence[str]
    unreachable_doors: Sequence[str]


def next_command(latest: SiteCommand | None, *, is_on: bool) -> SiteCommand:
    earlier_ids = (latest.id, *latest.earlier_ids) if latest else ()
    return SiteCommand(os.urandom(8).hex(), is_on, earlier_ids[:_MAX_EARLIER_IDS])


def is_due(command: SiteCommand, carried_out: CommandFields | None, *, is_new: bool) -> bool:
    """Return whether a member is to carry out the hub's command.

    `is_new` if this run of the hub has made the command while that member was in the site. Any
    other end may be older than the member's lockdown: the hub may have been put back to an older
    state, or the member may come from another site. So it applies only to a lockdown that it is
    known to follow.
    """
    if not carried_out:
        return True
    if carried_out["id"] == command.id:
        return False
    if carried_out["on"] and not command.is_on:
        return is_new or carried_out["id"] in command.earlier_ids
    return True


def reversed_error(*, was_on: bool) -> RequestError:
    """Return the error for a request that a later one has reversed before it was confirmed."""
    if was_on:
        return RequestError(Code.CANCELLED, "The lockdown began, but another request has ended it.")
    return RequestError(Code.LOCKDOWN, "The lockdown ended, but another has begun since.")


def command_fields(command: SiteCommand) -> CommandFields:
    return {"id": command.id, "on": command.is_on}


def report_lockdown(access: AccessControl) -> LockdownReport:
    lockdown = access.lockdown.current
    return {
        "on": lockdown.is_on,
        "command": command_fields(lockdown.site_command) if lockdown.site_command else None,
        "saved": access.lockdown.wait_until_saved(0),
        "unreachable_doors": access.doors.with_unreachable_output() if lockdown.is_on else [],
    }


def summarize(
    hub: str, reports: Mapping[str, LockdownReport], pending: Sequence[str], *, is_on: bool
) -> SiteLockdownResult:
    """`reports` has those of the bridges that have carried out the command, by their ids."""
    unreachable_doors: list[str] = []
    for bridge, report in reports.items():
        prefix = "" if bridge == hub else f"{bridge}/"
        unreachable_doors += [prefix + door for door in report["unreachable_doors"]]
    return {
        "on": is_on,
        "confirmed": list(reports),
        "pending": pending,
        "locked_down": [bridge for bridge, report in reports.items() if report["on"]],
        "not_saved": [bridge for bridge, report in reports.items() if not report["saved"]],
        "unreachable_doors": unreachable_doors if is_on else [],
    }
