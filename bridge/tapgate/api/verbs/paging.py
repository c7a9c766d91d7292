"""Arguments and helpers for the verbs that return a long list a page at a time.

A request gives a `limit` and a cursor, usually `after`. The result says whether there are `more`.
"""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time, timedelta, tzinfo
from typing import TypeVar

import voluptuous as vol

from tapgate.api.arguments import MAX_SQLITE_INTEGER, Date, Number, Text
from tapgate.api.verbs.context import invalid

RowT = TypeVar("RowT")

MAX_ROWS = 1000
"""A larger `limit` is no error, but gets only this many rows."""
LIMIT = {vol.Optional("limit", default=100): Number(1, MAX_SQLITE_INTEGER, whole=True)}
PAGING = {vol.Optional("after", default=""): Text(), **LIMIT}


def read_page(
    read_rows: Callable[[int], Sequence[RowT]], limit: int
) -> tuple[Sequence[RowT], bool]:
    """Return a page of rows, and whether there are more. `read_rows` takes how many it may read."""
    limit = min(limit, MAX_ROWS)
    rows = read_rows(limit + 1)
    return rows[:limit], len(rows) > limit


def time_range(days: Mapping[str, date], zone: tzinfo | None) -> range | None:
    """Return the times from the start of the day `from` to the end of the day `to`.

    The times are milliseconds since 1970. Either day may be missing. Without both, the result is
    None.
    """
    if not days:
        return None
    first = days.get("from", Date.EARLIEST)
    last = days.get("to", Date.LATEST)
    if first > last:
        raise invalid("`from` is later than `to`.")
    return range(_start_of_day(first, zone), _start_of_day(last + timedelta(days=1), zone))


def _start_of_day(day: date, zone: tzinfo | None) -> int:
    return round(datetime.combine(day, time(), zone).timestamp() * 1000)
