"""Verbs for the registers of lessons, for visits, and for the reports on both.

A sitting is one lesson on one date. Its register has a mark, such as `present`, for each pupil. In
a room without lessons, a visit lasts from a person's check-in to their check-out.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from datetime import date, datetime
from typing import Any, Literal, TypedDict, cast

import voluptuous as vol

from tapgate.access.people import to_seconds
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.api.arguments import UNBOUNDED, Choice, Date, Number, Text
from tapgate.api.roster_arguments import DATE_OR_TIME, RecordId
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.lessons import today
from tapgate.api.verbs.paging import LIMIT, MAX_ROWS, PAGING, read_page
from tapgate.api.verbs.registry import Effect, verb
from tapgate.attendance.register import Register
from tapgate.attendance.visits import Visits
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError, configured
from tapgate.events.enums import MarkStatus
from tapgate.events.json_types import DateString, TimeString
from tapgate.events.records import SittingRecord, VisitFlag
from tapgate.store.roster.reports import MARK_GROUPINGS, VISIT_GROUPINGS
from tapgate.store.roster.sittings import Sitting

_WHICH_SITTING = {
    vol.Optional("room"): Text(),
    vol.Optional("lesson"): RecordId(),
    vol.Optional("date"): Date(),
}
_NOTE_AND_AUTHOR = {vol.Optional("note"): Text(500), vol.Optional("by"): Text()}
_REPORT_PERIOD = {vol.Required("from"): Date(), vol.Required("to"): Date()}
_REPORT_FILTERS = {vol.Optional("room"): Text(), vol.Optional("person"): RecordId()}
_REPORT_PAGING = {vol.Optional("after", default=""): Text(1000), **LIMIT}
_CORRECTED_STATUSES = (MarkStatus.PRESENT, MarkStatus.LATE, MarkStatus.ABSENT, MarkStatus.EXCUSED)
_AS_TAPPED = "as_tapped"


def _find_sitting(
    context: RequestContext,
    room: str | None = None,
    lesson: str | None = None,
    date: date | None = None,
) -> Sitting | None:
    """Return the sitting that `_WHICH_SITTING` names, or None if its room has no lesson now."""
    queries = context.attendance.queries
    now = context.wall_clock.seconds()
    if lesson:
        day = date or today(context)
        sitting = queries.sitting(lesson, day, now)
        if not sitting:
            raise RequestError(Code.NOT_FOUND, f"No lesson '{lesson}' is held on {day}.")
        return sitting
    if not room or date:
        raise invalid("Give a `lesson`, or for the one that it has now, only a `room`.")
    return queries.current(now).get(configured("room", room, queries.rooms).id)


class Mark(TypedDict):
    """A person's line in a register. `tapped` is the status before any correction."""

    person: str
    name: str
    status: MarkStatus
    tapped: MarkStatus | None
    tapped_at: TimeString | None
    corrected: bool
    note: str | None
    by: str | None


# A time in which taps could be missed. `reader` is null if the bridge itself was not running.
Outage = TypedDict("Outage", {"reader": str | None, "from": TimeString, "to": TimeString})


class RegisterResult(TypedDict):
    lesson: SittingRecord | None
    marks: Sequence[Mark]
    outages: Sequence[Outage]
    time: TimeString


@verb(
    "attendance/register",
    "Returns a [register](attendance.md#the-register): that of a `lesson` on a `date`, by default "
    "today, or that of the lesson that a `room` has now.",
    _WHICH_SITTING,
    Effect.READS,
)
def _register(context: RequestContext, **which_sitting: Any) -> Future[RegisterResult]:
    def read() -> RegisterResult:
        register: dict[str, object] = {"lesson": None, "marks": [], "outages": []}
        if sitting := _find_sitting(context, **which_sitting):
            register = context.attendance.queries.register(sitting)
        register["time"] = json_codec.timestamp_from_seconds(context.wall_clock.seconds())
        return cast(RegisterResult, register)

    return context.worker.submit(read)


@verb(
    "attendance/mark",
    "[Corrects](attendance.md#corrections) a person's mark in a register, which is chosen as for "
    f"`attendance/register`. The status `{_AS_TAPPED}` takes a correction back.",
    {
        **_WHICH_SITTING,
        vol.Required("person"): RecordId(),
        vol.Required("status"): Choice((*_CORRECTED_STATUSES, _AS_TAPPED)),
        **_NOTE_AND_AUTHOR,
    },
    Effect.ACTS,
)
def _correct_mark(
    context: RequestContext,
    person: str,
    status: str,
    note: str | None = None,
    by: str | None = None,
    **which_sitting: Any,
) -> Future[None]:
    def edit(transaction: RosterTransaction) -> None:
        sitting = _find_sitting(context, **which_sitting)
        if not sitting:
            message = f"The room {which_sitting['room']} has no lesson now."
            raise RequestError(Code.NOT_FOUND, message)
        correction = None if status == _AS_TAPPED else status
        Register(transaction).correct(sitting, person, correction, note or None, by)

    return context.access.roster_writer.change(edit)


def _run_report(
    context: RequestContext,
    report: Callable[[dict[str, str], str | None, str, int], json_codec.Raw],
    after: str,
    limit: int,
    by: str | None = None,
    **filters: Any,
) -> Future[Any]:
    """Run a report on attendance's own thread. SQLite writes its JSON, which is sent as it is."""
    if filters["from"] > filters["to"]:
        raise invalid("`from` is later than `to`.")
    as_text = {name: str(value) for name, value in filters.items()}
    return context.attendance.worker.submit(
        lambda: report(as_text, by, after, min(limit, MAX_ROWS))
    )


class AttendanceRow(TypedDict, total=False):
    """One mark, or in a report with `by`, the counts and rate of a day, lesson, group or person."""

    date: DateString
    lesson: str
    room: str
    group: str
    person: str
    name: str
    status: MarkStatus
    tapped_at: TimeString | None
    note: str | None
    corrected: bool
    unavailable_seconds: int
    present: int
    late: int
    absent: int
    excused: int
    unsure: int
    rate: float | None


class AttendanceReport(TypedDict):
    rows: Sequence[AttendanceRow]
    more: bool
    after: str | None


@verb(
    "attendance/report",
    "Returns [`rows`](attendance.md#reports) of marks, or with `by`, of their sums. It also "
    "returns whether there are `more`, and the `after` of the next page.",
    {
        **_REPORT_PERIOD,
        vol.Optional("by"): Choice(tuple(MARK_GROUPINGS)),
        **_REPORT_FILTERS,
        vol.Optional("lesson"): RecordId(),
        vol.Optional("group"): RecordId(),
        vol.Optional("status"): Choice(tuple(MarkStatus)),
        **_REPORT_PAGING,
    },
    Effect.READS,
)
def _report_marks(context: RequestContext, **arguments: Any) -> Future[AttendanceReport]:
    return _run_report(context, context.attendance.reports.marks, **arguments)


_VisitTimes = TypedDict(
    "_VisitTimes", {"from": TimeString | None, "to": TimeString | None}, total=False
)


class VisitRow(_VisitTimes, total=False):
    """One visit, or in a report with `by`, the sums of a day or a person."""

    visit: int
    date: DateString
    room: str
    person: str
    name: str
    hours: float | None
    flag: VisitFlag | None
    tapped_in: TimeString | None
    tapped_out: TimeString | None
    note: str | None
    visits: int
    flagged: int


class VisitReport(TypedDict):
    rows: Sequence[VisitRow]
    more: bool
    after: str | None


@verb(
    "visit/report",
    "Returns `rows` of visits, or with `by`, of their sums. It also returns whether there are "
    "`more`, and the `after` of the next page.",
    {
        **_REPORT_PERIOD,
        vol.Optional("by"): Choice(tuple(VISIT_GROUPINGS)),
        **_REPORT_FILTERS,
        **_REPORT_PAGING,
    },
    Effect.READS,
)
def _report_visits(context: RequestContext, **arguments: Any) -> Future[VisitReport]:
    return _run_report(context, context.attendance.reports.visits, **arguments)


@verb(
    "visit/correct",
    "Changes the start or the end of a visit. The times of its taps are kept too.",
    {
        vol.Required("visit"): Number(1, UNBOUNDED, whole=True),
        vol.Optional("from"): DATE_OR_TIME,
        vol.Optional("to"): DATE_OR_TIME,
        **_NOTE_AND_AUTHOR,
    },
    Effect.ACTS,
)
def _correct_visit(
    context: RequestContext,
    visit: int,
    note: str | None = None,
    by: str | None = None,
    **from_and_to: str,
) -> Future[None]:
    advice = "Give `from`, `to` or both, as times like 2026-12-21T17:00."
    if not from_and_to:
        raise invalid(advice)
    seconds: dict[str, float] = {}
    for name, text in from_and_to.items():
        seconds[name] = to_seconds(datetime.fromisoformat(text), context.timezone)
        is_only_a_date = "T" not in text
        if is_only_a_date or math.isinf(seconds[name]):
            raise invalid(advice)

    def edit(transaction: RosterTransaction) -> None:
        Visits(transaction).correct(visit, seconds.get("from"), seconds.get("to"), note, by)

    return context.access.roster_writer.change(edit)


class PersonInside(TypedDict):
    """Someone who is inside. `kind` says how that is known, and `place` where they are."""

    person: str
    name: str
    place: str
    kind: Literal["lesson", "visit", "door"]
    since: TimeString


class InsidePage(TypedDict):
    people: Sequence[PersonInside]
    more: bool


@verb(
    "attendance/inside",
    "Returns the [`people`](attendance.md#who-is-inside) who are inside, and whether there are "
    "`more`.",
    {vol.Optional("place"): Text(), **PAGING},
    Effect.READS,
)
def _list_inside(
    context: RequestContext, after: str, limit: int, place: str | None = None
) -> Future[InsidePage]:
    def read_rows(count: int) -> list[PersonInside]:
        now = context.wall_clock.seconds()
        return cast(list[PersonInside], context.attendance.queries.inside(place, now, after, count))

    def read() -> InsidePage:
        # The latest passages through doors may be only in memory, where the query cannot see them.
        context.access.write_behind.save()
        people, more = read_page(read_rows, limit)
        return {"people": people, "more": more}

    return context.worker.submit(read)
