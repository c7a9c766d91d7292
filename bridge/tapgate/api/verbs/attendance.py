"""Verbs for the registers of lessons, and for correcting marks and visits.

A sitting is one lesson on one date. Its register has a mark, such as `present`, for each pupil. In
a room without lessons, a visit lasts from a person's check-in to their check-out.

A site's hub reads its members' registers from its copies, and passes corrections on to them.
"""

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future
from datetime import date, datetime
from typing import Any, TypedDict, cast

import voluptuous as vol

from tapgate.access.people import to_seconds
from tapgate.access.roster_transaction import RosterTransaction
from tapgate.api.arguments import Choice, Date, Text, VisitNumber
from tapgate.api.roster_arguments import DATE_OR_TIME, RecordId
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.coverage import Coverage, Freshness, coverage_of
from tapgate.api.verbs.lessons import today
from tapgate.api.verbs.registry import Effect, verb
from tapgate.api.verbs.site_places import require_room, rooms_with_id
from tapgate.attendance.queries import AttendanceQueries
from tapgate.attendance.register import Register
from tapgate.attendance.visits import Visits
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError, configured
from tapgate.events.enums import MarkStatus
from tapgate.events.json_types import TimeString
from tapgate.events.records import SittingRecord
from tapgate.runtime.futures import then
from tapgate.site.activity.freshness import RowsState
from tapgate.store.roster.activity.sources import OWN_BRIDGE
from tapgate.store.roster.sittings import Sitting

_WHICH_SITTING = {
    vol.Optional("room"): Text(),
    vol.Optional("lesson"): RecordId(),
    vol.Optional("date"): Date(),
}
_NOTE_AND_AUTHOR = {vol.Optional("note"): Text(500), vol.Optional("by"): Text()}
_CORRECTED_STATUSES = (MarkStatus.PRESENT, MarkStatus.LATE, MarkStatus.ABSENT, MarkStatus.EXCUSED)
_AS_TAPPED = "as_tapped"


def _find_sitting(
    context: RequestContext,
    queries: AttendanceQueries,
    room: str | None = None,
    lesson: str | None = None,
    date: date | None = None,
) -> Sitting | None:
    """Return the sitting that `_WHICH_SITTING` names, or None if its room has no lesson now."""
    now = context.wall_clock.seconds()
    if lesson:
        day = date or today(context)
        sitting = queries.sitting(lesson, day, now)
        if not sitting:
            message = f"No lesson '{lesson}' is held on {day}."
            if rooms := rooms_with_id(context, lesson):
                message += f" For the room, give {' or '.join(rooms)}."
            raise RequestError(Code.NOT_FOUND, message)
        return sitting
    if not room or date:
        raise invalid("Give a `lesson`, or for the one that it has now, only a `room`.")
    if context.site.is_in_site:
        require_room(context, room)
    else:
        configured("room", context.own_name(room), queries.rooms)
    return queries.current(now).get(context.own_name(room))


def _require_sitting(
    context: RequestContext, queries: AttendanceQueries, which_sitting: Mapping[str, Any]
) -> Sitting:
    sitting = _find_sitting(context, queries, **which_sitting)
    if not sitting:
        raise RequestError(Code.NOT_FOUND, f"The room {which_sitting['room']} has no lesson now.")
    return sitting


def _coverage_of_sitting(context: RequestContext, which_sitting: Mapping[str, Any]) -> Coverage:
    """A lesson may be held at any bridge, whatever room comes with it."""
    place = None if "lesson" in which_sitting else which_sitting.get("room")
    return coverage_of(context, place=place)


def _only_bridges_of(sitting: Sitting, context: RequestContext, freshness: Freshness) -> Freshness:
    """A register is not in doubt because a bridge is silent that has nothing to do with it."""
    if not context.site.hub:
        return freshness
    holders = context.access.database.read_for_lists.site_sittings.bridges_holding(sitting)
    bridge_ids = set(map(context.site.published_id, holders))
    return {"bridges": [each for each in freshness.get("bridges", ()) if each["id"] in bridge_ids]}


@contextlib.contextmanager
def _naming_missing_bridges(freshness: Freshness) -> Iterator[None]:
    """Say so if a sitting that is not found may be at a bridge whose rows the hub lacks."""
    try:
        yield
    except RequestError as error:
        bridges = freshness.get("bridges", ())
        missing = [each["id"] for each in bridges if each["state"] is not RowsState.CURRENT]
        if error.code is Code.NOT_FOUND and missing:
            message = f"{error} The latest registers of these are missing: {', '.join(missing)}."
            raise RequestError(error.code, message) from error
        raise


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


class RegisterResult(Freshness):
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
    coverage = _coverage_of_sitting(context, which_sitting)

    def read(freshness: Freshness) -> RegisterResult:
        queries = coverage.queries()
        with _naming_missing_bridges(freshness):
            sitting = _find_sitting(context, queries, **which_sitting)
        register: dict[str, object] = {"lesson": None, "marks": [], "outages": []}
        if sitting:
            register = queries.register(sitting)
            freshness = _only_bridges_of(sitting, context, freshness)
        register["time"] = json_codec.timestamp_from_seconds(context.wall_clock.seconds())
        return cast(RegisterResult, {**register, **freshness})

    return coverage.run(context.worker, read)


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
    def correct_here(which: Mapping[str, Any]) -> Future[None]:
        def edit(transaction: RosterTransaction) -> None:
            sitting = _require_sitting(context, context.attendance.queries, which)
            correction = None if status == _AS_TAPPED else status
            Register(transaction).correct(sitting, person, correction, note or None, by)

        return context.access.roster_writer.change(edit)

    coverage = _coverage_of_sitting(context, which_sitting)
    if not coverage.hub:
        return correct_here(which_sitting)

    def find_mark(freshness: Freshness) -> tuple[Sitting, str]:
        with _naming_missing_bridges(freshness):
            sitting = _require_sitting(context, coverage.queries(), which_sitting)
        site_marks = context.access.database.read_for_lists.site_marks
        return sitting, site_marks.bridge_of_mark(sitting, person)

    def correct_at_its_bridge(found: tuple[Sitting, str]) -> Future[None]:
        sitting, bridge = found
        if bridge == OWN_BRIDGE:
            return correct_here(
                {"lesson": sitting.lesson, "date": date.fromisoformat(sitting.date)}
            )
        which = {"lesson": sitting.lesson, "date": sitting.date}
        correction = {"person": person, "status": status, "note": note, "by": by}
        return context.site.order(bridge, "attendance/mark", {**which, **correction})

    return then(coverage.run(context.worker, find_mark), correct_at_its_bridge)


@verb(
    "visit/correct",
    "Changes the start or the end of a visit. The times of its taps are kept too.",
    {
        vol.Required("visit"): VisitNumber(),
        vol.Optional("from"): DATE_OR_TIME,
        vol.Optional("to"): DATE_OR_TIME,
        **_NOTE_AND_AUTHOR,
    },
    Effect.ACTS,
)
def _correct_visit(
    context: RequestContext,
    visit: tuple[str | None, int],
    note: str | None = None,
    by: str | None = None,
    **from_and_to: str,
) -> Future[None]:
    bridge, number = visit
    if bridge and bridge != context.site.bridge:
        correction = {"visit": number, **from_and_to, "note": note, "by": by}
        return context.site.order(bridge, "visit/correct", correction)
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
        Visits(transaction).correct(number, seconds.get("from"), seconds.get("to"), note, by)

    return context.access.roster_writer.change(edit)
