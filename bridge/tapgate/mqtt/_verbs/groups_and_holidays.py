"""Verbs for groups and holidays."""

from functools import partial

import voluptuous as vol

from tapgate.access._people import Group
from tapgate.access._schedule import Holiday
from tapgate.mqtt._roster_arguments import GROUP, HOLIDAY, Reference
from tapgate.mqtt._verbs.pages import PAGING, page
from tapgate.mqtt._verbs.services import Outcome, Services
from tapgate.mqtt._verbs.table import verb


@verb("group/set", "Adds or replaces a group. Gives the `group`.", {vol.Required("group"): GROUP})
def _group_set(services: Services, group: Group) -> Outcome:
    for door in group.doors:
        services.access.doors.settings(door)
    return services.access.office.change(
        lambda editor: {"group": editor.set_group(group).to_json()}
    )


@verb(
    "group/list",
    "Gives the `groups`, each with its number of `members`, and whether there are `more`.",
    PAGING,
)
def _group_list(services: Services, after: str, limit: int) -> Outcome:
    return page(services, "groups", limit, partial(services.access.roster.groups, after))


@verb(
    "group/remove",
    "Removes a group, and takes its members out of it.",
    {vol.Required("group"): Reference()},
)
def _group_remove(services: Services, group: str) -> Outcome:
    return services.access.office.change(lambda editor: editor.remove_group(group))


@verb(
    "holiday/set",
    "Adds or replaces a holiday. Gives the `holiday`.",
    {vol.Required("holiday"): HOLIDAY},
)
def _holiday_set(services: Services, holiday: Holiday) -> Outcome:
    office = services.access.office
    return office.change(lambda editor: {"holiday": editor.set_holiday(holiday).to_json()})


@verb("holiday/list", "Gives the `holidays`, and whether there are `more`.", PAGING)
def _holiday_list(services: Services, after: str, limit: int) -> Outcome:
    read = partial(services.access.roster.records, "holidays", after)
    return page(services, "holidays", limit, read)


@verb("holiday/remove", "Removes a holiday.", {vol.Required("holiday"): Reference()})
def _holiday_remove(services: Services, holiday: str) -> Outcome:
    return services.access.office.change(lambda editor: editor.remove_holiday(holiday))
