"""Verbs that set, list and remove the roster's groups and holidays.

A group gives its members the right to open some doors at some hours. A record's `revision` changes
whenever the record does, so a client can have its change refused if another came first.
"""

from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any, TypedDict, cast

import voluptuous as vol

from tapgate.access.people import Group
from tapgate.access.revisions import with_revision
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.access.schedule import Holiday
from tapgate.api.arguments import Flag
from tapgate.api.roster_arguments import GROUP, HOLIDAY, IF_UNCHANGED, RecordId
from tapgate.api.verbs.context import RequestContext
from tapgate.api.verbs.paging import PAGING, read_page
from tapgate.api.verbs.registry import Effect, verb
from tapgate.events.records import GroupFields, HolidayFields


class GroupRecord(GroupFields):
    """A group: the doors that its members may open, and when."""

    id: str
    revision: str


class GroupSaved(TypedDict):
    group: GroupRecord


@verb(
    "group/set",
    "Adds or replaces a group. With `merge`, the fields that are not given stay as they are. "
    "Returns the `group`.",
    {vol.Required("group"): GROUP, vol.Optional("merge", default=False): Flag(), **IF_UNCHANGED},
    Effect.CHANGES_ROSTER,
)
def _set_group(
    context: RequestContext, group: dict[str, Any], merge: bool, revision: str | None = None
) -> Future[GroupSaved]:
    def checked_doors(stored: Group | None) -> tuple[str, ...]:
        """A group may keep a door of a bridge that the hub has yet to hear from, or has lost."""
        kept = [door for door in stored.doors if "/" in door] if stored else []
        doors = [
            door if door in kept else context.require_site_door(door) for door in group["doors"]
        ]
        return tuple(dict.fromkeys(doors))

    def edit(transaction: RosterTransaction) -> GroupSaved:
        stored = transaction.find_group(group["id"])
        fields = group | {"doors": checked_doors(stored)} if "doors" in group else group
        transaction.require_revision("group", group["id"], revision)
        base = stored if stored and merge else Group(group["id"])
        saved = transaction.set_group(replace(base, **fields))
        return {"group": cast(GroupRecord, with_revision(saved.to_json()))}

    return context.access.roster_writer.change(edit)


class ListedGroup(GroupRecord):
    """A group, with the number of its members."""

    members: int


class GroupPage(TypedDict):
    groups: Sequence[ListedGroup]
    more: bool


@verb(
    "group/list",
    "Returns the `groups`, each with its number of `members`, and whether there are `more`.",
    PAGING,
    Effect.READS,
)
def _list_groups(context: RequestContext, after: str, limit: int) -> Future[GroupPage]:
    def read() -> GroupPage:
        groups, more = read_page(partial(context.access.roster.groups, after), limit)
        return {"groups": cast(Sequence[ListedGroup], groups), "more": more}

    return context.worker.submit(read)


@verb(
    "group/remove",
    "Removes a group, and takes its members out of it.",
    {vol.Required("group"): RecordId()},
    Effect.CHANGES_ROSTER,
)
def _remove_group(context: RequestContext, group: str) -> Future[None]:
    return context.access.roster_writer.change(lambda transaction: transaction.remove_group(group))


class HolidayRecord(HolidayFields):
    """A holiday: its first and last day, and whether it comes again each year."""

    id: str
    revision: str


class HolidaySaved(TypedDict):
    holiday: HolidayRecord


@verb(
    "holiday/set",
    "Adds or replaces a holiday. Returns the `holiday`.",
    {vol.Required("holiday"): HOLIDAY, **IF_UNCHANGED},
    Effect.CHANGES_ROSTER,
)
def _set_holiday(
    context: RequestContext, holiday: Holiday, revision: str | None = None
) -> Future[HolidaySaved]:
    def edit(transaction: RosterTransaction) -> HolidaySaved:
        transaction.require_revision("holiday", holiday.id, revision)
        saved = transaction.set_holiday(holiday)
        return {"holiday": cast(HolidayRecord, with_revision(saved.to_json()))}

    return context.access.roster_writer.change(edit)


class HolidayPage(TypedDict):
    holidays: Sequence[HolidayRecord]
    more: bool


@verb("holiday/list", "Returns the `holidays`, and whether there are `more`.", PAGING, Effect.READS)
def _list_holidays(context: RequestContext, after: str, limit: int) -> Future[HolidayPage]:
    def read() -> HolidayPage:
        holidays, more = read_page(partial(context.access.roster.records, "holidays", after), limit)
        return {"holidays": cast(Sequence[HolidayRecord], holidays), "more": more}

    return context.worker.submit(read)


@verb(
    "holiday/remove",
    "Removes a holiday.",
    {vol.Required("holiday"): RecordId()},
    Effect.CHANGES_ROSTER,
)
def _remove_holiday(context: RequestContext, holiday: str) -> Future[None]:
    def edit(transaction: RosterTransaction) -> None:
        transaction.remove_record("holiday", holiday)

    return context.access.roster_writer.change(edit)
