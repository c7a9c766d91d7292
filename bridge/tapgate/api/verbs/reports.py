"""Verbs for reports on marks and visits, and for the roll call. At a hub they cover the site."""

from collections.abc import Callable, Sequence
from concurrent.futures import Future
from typing import Any, Literal, NotRequired, TypedDict, cast

import voluptuous as vol

from tapgate.api.arguments import Choice, Date, ListOf, Text
from tapgate.api.roster_arguments import RecordId
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.coverage import Freshness, coverage_of
from tapgate.api.verbs.paging import LIMIT, MAX_ROWS, PAGING, read_page
from tapgate.api.verbs.registry import Effect, verb
from tapgate.api.verbs.site_places import require_room, require_room_or_zone
from tapgate.attendance.reports import encode_page
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.events.enums import MarkStatus
from tapgate.events.json_types import DateString, TimeString
from tapgate.events.records import VisitFlag
from tapgate.store.roster import roll_call
from tapgate.store.roster.activity.sources import OWN_BRIDGE
from tapgate.store.roster.reports import MARK_GROUPINGS, VISIT_GROUPINGS, ReportPage, Selection

_REPORT_PERIOD = {vol.Required("from"): Date(), vol.Required("to"): Date()}
_REPORT_FILTERS = {
    vol.Optional("room"): Text(),
    vol.Optional("person"): RecordId(),
    vol.Optional("bridge"): Text(),
}
_MAX_MEMBERS = 1000
_REPORT_PAGING = {vol.Optional("after", default=""): Text(1000), **LIMIT}


def _run_report(
    context: RequestContext,
    report: Callable[[Selection, str | None, str, int], ReportPage],
    after: str,
    limit: int,
    by: str | None = None,
    **given: Any,
) -> Future[Any]:
    """Run a report on attendance's own thread. SQLite writes its JSON, which is sent as it is."""
    if given["from"] > given["to"]:
        raise invalid("`from` is later than `to`.")
    filters = {name: str(value) for name, value in given.items()}
    coverage = coverage_of(context, bridge=filters.get("bridge"), place=filters.get("room"))
    if "room" in filters:
        filters["room"] = context.own_name(filters["room"])
    if filters.get("bridge") == context.site.bridge:
        filters["bridge"] = OWN_BRIDGE
    selection = Selection(filters, hub=context.site.bridge if coverage.hub else None)

    def read(freshness: Freshness) -> json_codec.Raw:
        page = report(selection, by, after, min(limit, MAX_ROWS))
        # A room that has been removed from the config may still have rows.
        if "room" in filters and not (page.rows or after):
            require_room(context, filters["room"])
        return encode_page(page, freshness)

    return coverage.run(context.attendance.worker, read, is_first_page=not after)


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
    bridge: str
    present: int
    late: int
    absent: int
    excused: int
    unsure: int
    rate: float | None


class AttendanceReport(Freshness):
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
    """One visit, or in a report with `by`, the sums of a day or a person.

    At a hub, a member's `visit` is like `annex/17`, or null if that member has lost the visit.
    """

    visit: int | str | None
    date: DateString
    room: str
    person: str
    name: str
    hours: float | None
    flag: VisitFlag | None
    tapped_in: TimeString | None
    tapped_out: TimeString | None
    note: str | None
    bridge: str
    visits: int
    flagged: int


class VisitReport(Freshness):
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


class PersonInside(TypedDict):
    """Someone who is inside. `kind` says how that is known, and `place` where they are."""

    person: str
    name: str
    place: str
    kind: Literal["lesson", "visit", "door"]
    since: TimeString
    bridge: NotRequired[str]


class InsidePage(Freshness):
    people: Sequence[PersonInside]
    more: bool


@verb(
    "attendance/inside",
    "Returns the [`people`](attendance.md#who-is-inside) who are inside, and whether there are "
    "`more`.",
    {
        vol.Optional("place"): Text(),
        vol.Optional("bridge"): Text(),
        vol.Optional("without"): ListOf(Text(), _MAX_MEMBERS),
        **PAGING,
    },
    Effect.READS,
)
def _list_inside(
    context: RequestContext,
    after: str,
    limit: int,
    place: str | None = None,
    bridge: str | None = None,
    without: Sequence[str] = (),
) -> Future[InsidePage]:
    coverage = coverage_of(context, bridge=bridge, place=place).without(without)
    if not coverage.stored_ids:
        raise RequestError(
            Code.NOT_FOUND, "The hub does not know who is inside at a former member."
        )
    own_place = context.own_name(place) if place else place

    def read_rows(count: int) -> list[roll_call.PersonInside]:
        now = context.wall_clock.seconds()
        return context.attendance.queries.inside(coverage.stored_ids, own_place, now, after, count)

    def to_json(person: roll_call.PersonInside) -> PersonInside:
        row = {
            "person": person.person_id,
            "name": person.name,
            "place": person.place,
            "kind": person.kind,
            "since": json_codec.timestamp_from_seconds(person.since),
        }
        if coverage.hub:
            row["bridge"] = context.site.published_id(person.bridge)
        return cast(PersonInside, row)

    def read(freshness: Freshness) -> InsidePage:
        # The latest passages through doors may be only in memory, where the query cannot see them.
        # In a site, they have been saved just now, or `freshness` says that they could not be.
        if not freshness:
            context.access.write_behind.save()
        people, more = read_page(read_rows, limit)
        if place and not (people or after):
            require_room_or_zone(context, place)
        return {"people": [to_json(person) for person in people], "more": more, **freshness}

    return coverage.run(context.worker, read, is_first_page=not after)
