"""Verbs for the timetable."""

from datetime import date
from functools import partial
from typing import Any

import voluptuous as vol

from tapgate.access.revisions import with_revision
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.api.arguments import Date, Flag, Text
from tapgate.api.roster_arguments import IF_UNCHANGED, LESSON, Reference
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.paging import PAGING, page
from tapgate.api.verbs.table import verb
from tapgate.attendance.settings import RoomMode
from tapgate.attendance.timetable import Lesson
from tapgate.attendance.timetable_changes import cancel_lesson, set_lesson
from tapgate.common.errors import configured
from tapgate.runtime.worker import yielding_gil

WHICH = {vol.Required("lesson"): Reference()}
_MOST_DAYS = 400
_MOST_SITTINGS = 3000


def today(services: RequestContext) -> date:
    return services.attendance.reading.today(services.wall_clock.seconds())


@verb(
    "lesson/set",
    "Adds or replaces a lesson. Gives the `lesson`, and any `new_groups` that had to be made.",
    {vol.Required("lesson"): LESSON, **IF_UNCHANGED},
)
def _set(
    services: RequestContext, lesson: tuple[Lesson, bool], revision: str | None = None
) -> Outcome:
    given, keeps_cancelled = lesson
    if configured("room", given.room, services.attendance.reading.rooms).mode is RoomMode.VISITS:
        raise invalid(f"The room {given.room} is for visits.")

    def edit(editor: RosterTransaction) -> dict[str, Any]:
        editor.require_revision("lesson", given.id, revision)
        stored = set_lesson(editor, given, today(services), keeps_cancelled=keeps_cancelled)
        return {"lesson": with_revision(stored.to_json()), "new_groups": editor.new_groups}

    return services.access.roster_writer.change(edit)


@verb("lesson/list", "Gives the `lessons`, and whether there are `more`.", PAGING)
def _list(services: RequestContext, after: str, limit: int) -> Outcome:
    return page(
        services, "lessons", limit, partial(services.access.roster.records, "lessons", after)
    )


@verb("lesson/remove", "Removes a lesson from the timetable. Its registers stay.", WHICH)
def _remove(services: RequestContext, lesson: str) -> Outcome:
    def edit(editor: RosterTransaction) -> None:
        editor.remove_record("lesson", lesson)

    return services.access.roster_writer.change(edit)


@verb(
    "lesson/cancel",
    "Cancels it on one date, which may be past. With `cancelled` false, it takes that back.",
    {**WHICH, vol.Required("date"): Date(), vol.Optional("cancelled", default=True): Flag()},
)
def _cancel(services: RequestContext, lesson: str, date: date, cancelled: bool) -> Outcome:
    return services.access.roster_writer.change(
        lambda editor: cancel_lesson(editor, lesson, date, today(services), cancelled)
    )


@verb(
    "lesson/calendar",
    f"Gives the `sittings` of up to {_MOST_DAYS} days, and whether there are `more` than it gives.",
    {vol.Required("from"): Date(), vol.Required("to"): Date(), vol.Optional("room"): Text()},
)
def _calendar(services: RequestContext, room: str | None = None, **days: date) -> Outcome:
    reading = services.attendance.reading
    if room:
        configured("room", room, reading.rooms)
    if not 0 <= (days["to"] - days["from"]).days < _MOST_DAYS:
        raise invalid(f"`to` must be from 0 to {_MOST_DAYS - 1} days after `from`.")

    def read() -> dict[str, object]:
        found = reading.calendar(days["from"], days["to"], room, services.wall_clock.seconds())
        sittings = [each.to_json() for each in yielding_gil(found[:_MOST_SITTINGS])]
        return {"sittings": sittings, "more": len(found) > _MOST_SITTINGS}

    return services.attendance.worker.submit(read)
