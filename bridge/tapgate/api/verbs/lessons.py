"""Verbs for the timetable. A lesson comes again each week, and a sitting is one date of it."""

from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import replace
from datetime import date
from functools import partial
from typing import TypedDict, cast

import voluptuous as vol

from tapgate.access.revisions import with_revision
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.api.arguments import Date, Flag, Text
from tapgate.api.roster_arguments import IF_UNCHANGED, LESSON, LessonArgument, RecordId
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.coverage import Freshness, coverage_of
from tapgate.api.verbs.paging import PAGING, read_page
from tapgate.api.verbs.registry import Effect, verb
from tapgate.attendance.settings import RoomMode
from tapgate.attendance.timetable_changes import cancel_lesson, find_lesson, set_lesson
from tapgate.common.errors import configured
from tapgate.events.records import LessonFields, SittingRecord
from tapgate.runtime.futures import completed, then
from tapgate.runtime.scheduling import yielding_gil
from tapgate.store.roster.activity.sources import OWN_BRIDGE

_LESSON_ID = {vol.Required("lesson"): RecordId()}
_MAX_CALENDAR_DAYS = 400
_MAX_CALENDAR_SITTINGS = 3000


def today(context: RequestContext) -> date:
    """Return the date in the bridge's time zone."""
    return context.attendance.queries.today(context.wall_clock.seconds())


class LessonRecord(LessonFields):
    """A lesson of the timetable: when and where it is held each week, and for which group."""

    id: str
    revision: str


class LessonSaved(TypedDict):
    lesson: LessonRecord
    new_groups: Sequence[str]


@verb(
    "lesson/set",
    "Adds or replaces a lesson. Returns the `lesson`, and any `new_groups` that had to be made.",
    {vol.Required("lesson"): LESSON, **IF_UNCHANGED},
    Effect.CHANGES_ROSTER,
)
def _set_lesson(
    context: RequestContext, lesson: LessonArgument, revision: str | None = None
) -> Future[LessonSaved]:
    new, keeps_cancelled = lesson
    new = replace(new, room=context.own_name(new.room))
    members_rooms = context.site.members_places("rooms")
    if members_rooms and "/" in new.room:
        configured("room", new.room, members_rooms)
    elif configured("room", new.room, context.attendance.queries.rooms).mode is RoomMode.VISITS:
        raise invalid(f"The room {new.room} is for visits.")

    def edit(transaction: RosterTransaction) -> LessonSaved:
        transaction.require_revision("lesson", new.id, revision)
        saved = set_lesson(transaction, new, today(context), keeps_cancelled=keeps_cancelled)
        record = cast(LessonRecord, with_revision(saved.to_json()))
        return {"lesson": record, "new_groups": transaction.new_groups}

    return context.access.roster_writer.change(edit)


class LessonPage(TypedDict):
    lessons: Sequence[LessonRecord]
    more: bool


@verb("lesson/list", "Returns the `lessons`, and whether there are `more`.", PAGING, Effect.READS)
def _list_lessons(context: RequestContext, after: str, limit: int) -> Future[LessonPage]:
    def read() -> LessonPage:
        lessons, more = read_page(partial(context.access.roster.records, "lessons", after), limit)
        return {"lessons": cast(Sequence[LessonRecord], lessons), "more": more}

    return context.worker.submit(read)


@verb(
    "lesson/remove",
    "Removes a lesson from the timetable. Its registers stay.",
    _LESSON_ID,
    Effect.CHANGES_ROSTER,
)
def _remove_lesson(context: RequestContext, lesson: str) -> Future[None]:
    def edit(transaction: RosterTransaction) -> None:
        transaction.remove_record("lesson", lesson)

    return context.access.roster_writer.change(edit)


@verb(
    "lesson/cancel",
    "Cancels a lesson on one `date`, which may be in the past. With `cancelled` false, it takes "
    "the cancellation back.",
    {**_LESSON_ID, vol.Required("date"): Date(), vol.Optional("cancelled", default=True): Flag()},
    Effect.CHANGES_ROSTER,
)
def _cancel_lesson(
    context: RequestContext, lesson: str, date: date, cancelled: bool
) -> Future[None]:
    hub = context.site.hub

    def is_in_timetable(transaction: RosterTransaction) -> bool:
        found = find_lesson(transaction, lesson)
        return found is not None and found.has_date(date)

    def edit(transaction: RosterTransaction) -> str | None:
        """Return the member that must be told, if the timetable cannot tell it."""
        tables = transaction.tables
        held = tables.site_sittings.find_unless_set_aside(str(date), lesson) if hub else None
        if not held or held.bridge == OWN_BRIDGE or is_in_timetable(transaction):
            cancel_lesson(transaction, lesson, date, today(context), cancelled)
        elif hub and held.bridge in hub.members:
            # The lesson has been removed or moved to another day since the member has held it.
            return held.bridge
        # The copy follows at once, because its member may be cut off, or may have left the site.
        tables.activity_copies.set_cancelled(str(date), lesson, cancelled)
        return None

    def tell(member: str | None) -> Future[None]:
        if not member:
            return completed(None)
        request = {"lesson": lesson, "date": str(date), "cancelled": cancelled}
        return context.site.order(member, "lesson/cancel", request)

    return then(context.access.roster_writer.change(edit), tell)


class CalendarResult(Freshness):
    sittings: Sequence[SittingRecord]
    more: bool


@verb(
    "lesson/calendar",
    f"Returns the `sittings` of a period of up to {_MAX_CALENDAR_DAYS} days, and whether there are "
    "`more` than fit into the response.",
    {vol.Required("from"): Date(), vol.Required("to"): Date(), vol.Optional("room"): Text()},
    Effect.READS,
)
def _calendar(
    context: RequestContext, room: str | None = None, **days: date
) -> Future[CalendarResult]:
    coverage = coverage_of(context, place=room)
    queries = coverage.queries()
    if room:
        room = context.own_name(room)
        configured("room", room, queries.rooms)  # Raises if the config has no such room.
    first, last = days["from"], days["to"]
    if not 0 <= (last - first).days < _MAX_CALENDAR_DAYS:
        raise invalid(f"`to` must be from 0 to {_MAX_CALENDAR_DAYS - 1} days after `from`.")

    def read(freshness: Freshness) -> CalendarResult:
        sittings = queries.calendar(first, last, room, context.wall_clock.seconds())
        records = [each.to_json() for each in yielding_gil(sittings[:_MAX_CALENDAR_SITTINGS])]
        more = len(sittings) > _MAX_CALENDAR_SITTINGS
        return {"sittings": cast(list[SittingRecord], records), "more": more, **freshness}

    return coverage.run(context.attendance.worker, read)
