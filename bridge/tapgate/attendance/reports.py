"""Pages the reports on marks and visits. The queries themselves are in `store.roster.reports`.

A result has a page of `rows`, whether there are `more`, and the cursor
`after` for the next page. A cursor is a JSON array. For single marks or visits it is the sort key
of the last row, and for sums it is the number of rows so far.
"""

import json
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.store.roster.database import RosterDatabase
from tapgate.store.roster.reports import ReportPage, Selection

_CACHE_SECONDS = 60
_MAX_CURSOR_NUMBER = 2**53


@dataclass(frozen=True, slots=True)
class _CachedSums:
    """The rows of the latest report of sums, each as JSON text.

    Its later pages are cut from these, so that they cost nothing and match the first. If this has
    expired, or another report has replaced it, the query is run again.
    """

    request: tuple[object, ...]
    expires_at: float
    rows: list[str]


class Reports:
    """Runs reports, for one thread at a time. Any method may raise `roster_unavailable`.

    `by` says how to sum the rows. Without it, a report lists them all.
    """

    def __init__(self, database: RosterDatabase) -> None:
        self._reports = database.read_for_reports.reports
        self._cached: _CachedSums | None = None

    def marks(self, selection: Selection, by: str | None, after: str, limit: int) -> ReportPage:
        if by:
            return self._page_of_sums(self._reports.mark_sums, selection, by, after, limit)
        return self._reports.marks(selection, _parse_cursor(after, start=["", "", ""]), limit)

    def visits(self, selection: Selection, by: str | None, after: str, limit: int) -> ReportPage:
        if by:
            return self._page_of_sums(self._reports.visit_sums, selection, by, after, limit)
        return self._reports.visits(selection, _parse_cursor(after, start=["", "", 0, 0]), limit)

    def _page_of_sums(
        self,
        query: Callable[[Selection, str], list[str]],
        selection: Selection,
        by: str,
        after: str,
        limit: int,
    ) -> ReportPage:
        (offset,) = _parse_cursor(after, start=[0])
        if offset < 0:
            raise _invalid_cursor()
        request = (query, selection, by)
        cached = self._cached
        # A first page is always read afresh.
        if offset and cached and cached.request == request and time.monotonic() < cached.expires_at:
            rows = cached.rows
        else:
            rows = query(selection, by)
        end = offset + limit
        page = ",".join(rows[offset:end]).encode()
        if end >= len(rows):
            self._cached = None
            return ReportPage(page, cursor=None)
        self._cached = _CachedSums(request, time.monotonic() + _CACHE_SECONDS, rows)
        return ReportPage(page, cursor=json.dumps([end]))


def _parse_cursor(after: str, start: list[Any]) -> list[Any]:
    """Return the cursor's values, which must have the types of `start`, or `start` if empty."""
    if not after:
        return start
    try:
        cursor = json.loads(after)
    except (ValueError, RecursionError):
        cursor = None
    expected_types = [type(value) for value in start]
    if not isinstance(cursor, list) or [type(value) for value in cursor] != expected_types:
        raise _invalid_cursor()
    if any(isinstance(value, int) and abs(value) > _MAX_CURSOR_NUMBER for value in cursor):
        raise _invalid_cursor()
    return cursor


def _invalid_cursor() -> RequestError:
    return RequestError(Code.INVALID_REQUEST, "after: expected the `after` of the page before.")


def encode_page(page: ReportPage, other_fields: Mapping[str, object]) -> json_codec.Raw:
    """Return a report's result. The rows are JSON already, and are put in without being parsed."""
    fields = {"more": page.cursor is not None, "after": page.cursor, **other_fields}
    rest = json_codec.encode(fields).removeprefix(b"{")
    return json_codec.Raw(b'{"rows":[%s],%s' % (page.rows, rest))
