"""Verbs for groups and holidays."""

from dataclasses import replace
from functools import partial
from typing import Any

import voluptuous as vol

from tapgate.access.people import Group
from tapgate.access.revisions import with_revision
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.access.schedule import Holiday
from tapgate.api.arguments import Flag
from tapgate.api.roster_arguments import GROUP, HOLIDAY, IF_UNCHANGED, Reference
from tapgate.api.verbs.context import Outcome, RequestContext
from tapgate.api.verbs.paging import PAGING, page
from tapgate.api.verbs.table import verb


@verb(
    "group/set",
    "Adds or replaces a group. With `merge`, the fields that are not given stay as they are. "
    "Gives the `group`.",
    {vol.Required("group"): GROUP, vol.Optional("merge", default=False): Flag(), **IF_UNCHANGED},
)
def _group_set(
    services: RequestContext, group: dict[str, Any], merge: bool, revision: str | None = None
) -> Outcome:
    for door in group.get("doors", ()):
        services.access.doors.settings(door)

    def edit(editor: RosterTransaction) -> dict[str, object]:
        editor.require_revision("group", group["id"], revision)
        stored = editor.stored("groups", group["id"])
        base = Group.from_json(stored) if stored and merge else Group(group["id"])
        return {"group": with_revision(editor.set_group(replace(base, **group)).to_json())}

    return services.access.roster_writer.change(edit)


@verb(
    "group/list",
    "Gives the `groups`, each with its number of `members`, and whether there are `more`.",
    PAGING,
)
def _group_list(services: RequestContext, after: str, limit: int) -> Outcome:
    return page(services, "groups", limit, partial(services.access.roster.groups, after))


@verb(
    "group/remove",
    "Removes a group, and takes its members out of it.",
    {vol.Required("group"): Reference()},
)
def _group_remove(services: RequestContext, group: str) -> Outcome:
    return services.access.roster_writer.change(lambda editor: editor.remove_group(group))


@verb(
    "holiday/set",
    "Adds or replaces a holiday. Gives the `holiday`.",
    {vol.Required("holiday"): HOLIDAY, **IF_UNCHANGED},
)
def _holiday_set(
    services: RequestContext, holiday: Holiday, revision: str | None = None
) -> Outcome:
    def edit(editor: RosterTransaction) -> dict[str, object]:
        editor.require_revision("holiday", holiday.id, revision)
        return {"holiday": with_revision(editor.set_holiday(holiday).to_json())}

    return services.access.roster_writer.change(edit)


@verb("holiday/list", "Gives the `holidays`, and whether there are `more`.", PAGING)
def _holiday_list(services: RequestContext, after: str, limit: int) -> Outcome:
    read = partial(services.access.roster.records, "holidays", after)
    return page(services, "holidays", limit, read)


@verb("holiday/remove", "Removes a holiday.", {vol.Required("holiday"): Reference()})
def _holiday_remove(services: RequestContext, holiday: str) -> Outcome:
    return services.access.roster_writer.change(lambda editor: editor.remove_holiday(holiday))
