"""Validates the rows that a member sends, so that none can break a report or name another's room.

There may be millions, so each field has a plain function, and no Voluptuous schema. The functions
raise ValueError.
"""

import re
from collections.abc import Callable, Collection
from datetime import date
from typing import Any

from tapgate.events.enums import Direction, MarkStatus
from tapgate.site.activity.messages import RowFields
from tapgate.store.roster.activity.kinds import ACTIVITY_KINDS
from tapgate.store.roster.sittings import Cancellation, Phase
from tapgate.store.roster.visits import NO_CHECK_IN, NO_CHECK_OUT

_Test = Callable[[Any], bool]

_PLACE_ID = re.compile(r"[a-z0-9_-]{1,64}")
_MAX_TEXT_LENGTH = 500
# These are within the years 1 to 9999 in every time zone, so that each time can be shown.
_EARLIEST_TIME = -6.2e10
_LATEST_TIME = 2.53e11


def _is_time(value: Any) -> bool:
    return type(value) in (int, float) and _EARLIEST_TIME <= value <= _LATEST_TIME


def _is_count(value: Any) -> bool:
    return type(value) is int and 0 <= value <= 2**53


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and len(value) <= _MAX_TEXT_LENGTH


def _is_place(value: Any) -> bool:
    return isinstance(value, str) and _PLACE_ID.fullmatch(value) is not None


def _is_date(value: Any) -> bool:
    return isinstance(value, str) and str(date.fromisoformat(value)) == value


def _is_one_of(choices: Collection[object]) -> _Test:
    return lambda value: value in choices


def _or_null(test: _Test) -> _Test:
    return lambda value: value is None or test(value)


_is_status = _is_one_of(list(MarkStatus))
_TESTS: dict[str, _Test] = {
    "date": _is_date,
    "room": _is_place,
    "zone": _is_place,
    "reader": lambda value: value == "" or _is_place(value),
    "status": _is_status,
    "direction": _is_one_of(list(Direction)),
    "cancelled": _is_one_of(list(Cancellation)),
    "phase": _is_one_of(list(Phase)),
    "flag": _is_one_of([None, NO_CHECK_IN, NO_CHECK_OUT]),
    **dict.fromkeys(("person", "lesson", "name", "grp"), _is_text),
    **dict.fromkeys(("note", "corrected_by"), _or_null(_is_text)),
    **dict.fromkeys(("tapped", "corrected"), _or_null(_is_status)),
    "is_open": _is_one_of([0, 1]),
    "corrected_at": _or_null(_is_time),
    **dict.fromkeys(("visit", "unavailable"), _is_count),
    **dict.fromkeys(("time", "opens", "starts", "late_at", "ends", "since", "until"), _is_time),
    **dict.fromkeys(("tapped_at", "tapped_in", "tapped_out", "came", "went"), _or_null(_is_time)),
}
"""The test of each column, by its name, which means the same in every kind of row."""


def checked_time(value: Any) -> float:
    if not _is_time(value):
        raise ValueError("expected a time")
    return float(value)


def checked_row(row: Any) -> RowFields:
    """Return a row with only the fields that this version knows. One of a new kind has none."""
    if not (
        isinstance(row, dict) and _is_text(row.get("kind")) and type(row.get("fields")) is dict
    ):
        raise ValueError("expected a row")
    kind = ACTIVITY_KINDS.get(row["kind"])
    if not kind:
        return {"kind": row["kind"], "fields": {}}
    is_removal = row.get("removed") is True and kind.has_removals
    fields = {name: row["fields"].get(name) for name in (kind.key if is_removal else kind.columns)}
    for name, value in fields.items():
        if not _TESTS[name](value):
            raise ValueError(f"a {kind.name} has a wrong `{name}`")
    if fields.get("is_open") and fields["came"] is None:
        raise ValueError("an open visit has no start")
    return {"kind": kind.name, "fields": fields, "removed": is_removal}
