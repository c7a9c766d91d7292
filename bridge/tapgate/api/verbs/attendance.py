"""Verbs for registers, visits and their reports."""

import math
from datetime import date, datetime
from functools import partial
from typing import Any

import voluptuous as vol

from tapgate.access.people import instant
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.api.arguments import Choice, Date, Number, Text
from tapgate.api.roster_arguments import LIMIT_IN_TIME, Reference
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.lessons import today
from tapgate.api.verbs.paging import LIMIT, MOST_ROWS, PAGING, page
from tapgate.api.verbs.table import verb
from tapgate.attendance.register import Register
from tapgate.attendance.reports import MARKS_BY, VISITS_BY
from tapgate.attendance.timetable import Sitting, stamp
from tapgate.attendance.visits import Visits
from tapgate.common.errors import Code, RequestError, configured
from tapgate.events.enums import MarkStatus

_SITTING = {
    vol.Optional("room"): Text(),
    vol.Optional("lesson"): Reference(),
    vol.Optional("date"): Date(),
}
_REMARK = {vol.Optional("note"): Text(500), vol.Optional("by"): Text()}
_PERIOD = {vol.Required("from"): Date(), vol.Required("to"): Date()}
_WHOSE = {vol.Optional("room"): Text(), vol.Optional("person"): Reference()}
_PAGE = {vol.Optional("after", default=""): Text(1000), **LIMIT}
_AS_TAPPED = "as_tapped"


def _sitting(
    services: RequestContext,
    room: str | None = None,
    lesson: str | None = None,
    date: date | None = None,
) -> Sitting | None:
    """None if the room has no lesson now."""
    reading, now = services.attendance.reading, services.wall_clock.seconds()
    if lesson:
        if not (found := reading.sitting(lesson, day := date or today(services), now)):
            raise RequestError(Code.NOT_FOUND, f"No lesson '{lesson}' is held on {day}.")
        return found
    if not room or date:
        raise invalid("Give a `lesson`, or for the one that it has now, only a `room`.")
    return reading.current(now).get(configured("room", room, reading.rooms).id)


@verb(
    "attendance/register",
    "Gives a [register](#the-register): of a `lesson` on a `date`, by default today, or of the "
    "lesson that a `room` has now.",
    _SITTING,
)
def _register(services: RequestContext, **which: Any) -> Outcome:
    def read() -> dict[str, object]:
        sitting = _sitting(services, **which)
        empty: dict[str, object] = {"lesson": None, "marks": [], "outages": []}
        found = services.attendance.reading.register(sitting) if sitting else empty
        return found | {"time": stamp(services.wall_clock.seconds())}

    return services.worker.submit(read)


@verb(
    "attendance/mark",
    f"[Corrects](#corrections) a mark on such a register. `{_AS_TAPPED}` takes a correction back.",
    {
        **_SITTING,
        vol.Required("person"): Reference(),
        vol.Required("status"): Choice((*list(MarkStatus)[:4], _AS_TAPPED)),
        **_REMARK,
    },
)
def _mark(
    services: RequestContext,
    person: str,
    status: str,
    note: str | None = None,
    by: str | None = None,
    **which: Any,
) -> Outcome:
    def edit(editor: RosterTransaction) -> None:
        if not (sitting := _sitting(services, **which)):
            raise RequestError(Code.NOT_FOUND, f"The room {which['room']} has no lesson now.")
        corrected = None if status == _AS_TAPPED else status
        Register(editor).correct(sitting, person, corrected, note or None, by)

    return services.access.roster_writer.change(edit)


def _report(kind: str, services: RequestContext, after: str, limit: int, **given: Any) -> Outcome:
    if given["from"] > given["to"]:
        raise invalid("`from` is later than `to`.")
    by, read = given.pop("by", None), getattr(services.attendance.reports, kind)
    filters = {name: str(value) for name, value in given.items()}
    return services.attendance.worker.submit(
        lambda: read(filters, by, after, min(limit, MOST_ROWS))
    )


verb(
    "attendance/report",
    "Gives [`rows`](#reports), whether there are `more`, and the `after` of the next page.",
    {
        **_PERIOD,
        vol.Optional("by"): Choice(tuple(MARKS_BY)),
        **_WHOSE,
        vol.Optional("lesson"): Reference(),
        vol.Optional("group"): Reference(),
        vol.Optional("status"): Choice(tuple(MarkStatus)),
        **_PAGE,
    },
)(partial(_report, "marks"))

verb(
    "visit/report",
    "Gives `rows` of visits or of their sums, whether there are `more`, and the next `after`.",
    {**_PERIOD, vol.Optional("by"): Choice(tuple(VISITS_BY)), **_WHOSE, **_PAGE},
)(partial(_report, "visits"))


@verb(
    "visit/correct",
    "Gives a visit another start or end. The times of its taps stay beside them.",
    {
        vol.Required("visit"): Number(1, 2**53, whole=True),
        vol.Optional("from"): LIMIT_IN_TIME,
        vol.Optional("to"): LIMIT_IN_TIME,
        **_REMARK,
    },
)
def _correct_visit(
    services: RequestContext,
    visit: int,
    note: str | None = None,
    by: str | None = None,
    **ends: str,
) -> Outcome:
    times = {
        end: instant(datetime.fromisoformat(at), services.timezone) for end, at in ends.items()
    }
    if (
        not ends
        or any("T" not in at for at in ends.values())
        or any(map(math.isinf, times.values()))
    ):
        raise invalid("Give `from`, `to` or both, as times like 2026-12-21T17:00.")
    return services.access.roster_writer.change(
        lambda editor: Visits(editor).correct(visit, times.get("from"), times.get("to"), note, by)
    )


@verb(
    "attendance/inside",
    "Gives the [`people`](#who-is-inside) who are inside, and whether there are `more`.",
    {vol.Optional("place"): Text(), **PAGING},
)
def _inside(services: RequestContext, after: str, limit: int, place: str | None = None) -> Outcome:
    def read(most: int) -> list[dict[str, object]]:
        services.access.memory.save()
        return services.attendance.reading.inside(place, services.wall_clock.seconds(), after, most)

    return page(services, "people", limit, read)
