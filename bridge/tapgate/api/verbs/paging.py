"""Lists that are given a page at a time."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time, timedelta, tzinfo

import voluptuous as vol

from tapgate.api.arguments import Date, Number, Text
from tapgate.api.verbs.context import Outcome, RequestContext, invalid

LIMIT = {vol.Optional("limit", default=100): Number(1, 2**63 - 1, whole=True)}
PAGING = {vol.Optional("after", default=""): Text(), **LIMIT}
MOST_ROWS = 1000


def page(
    services: RequestContext, name: str, limit: int, read: Callable[[int], Sequence[object]]
) -> Outcome:
    """`read` gives up to so many rows."""
    limit = min(limit, MOST_ROWS)

    def answer() -> dict[str, object]:
        rows = read(limit + 1)
        return {name: rows[:limit], "more": len(rows) > limit}

    return services.worker.submit(answer)


def times_of(days: Mapping[str, date], zone: tzinfo | None) -> range | None:
    """The milliseconds of the days `from` and `to` and those between, if either is given."""
    first, last = days.get("from", Date.EARLIEST), days.get("to", Date.LATEST)
    if first > last:
        raise invalid("`from` is later than `to`.")
    ends = (datetime.combine(day, time(), zone) for day in (first, last + timedelta(days=1)))
    return range(*(round(end.timestamp() * 1000) for end in ends)) if days else None
