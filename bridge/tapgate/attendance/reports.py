"""Reports. SQLite adds up and writes the JSON, and meanwhile leaves the interpreter to the taps.

Any method may raise `roster_unavailable`. One thread at a time may call.
"""

import json
import time
from collections.abc import Mapping, Sequence
from typing import Any

from tapgate.attendance.queries import NAME
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.store.roster.database import RosterDatabase

Filters = Mapping[str, str]

_KEPT_SECONDS = 60
_TESTS = {
    "from": "date >= ?",
    "to": "date <= ?",
    "lesson": "lesson = ?",
    "room": "room = ?",
    "group": "grp = ? COLLATE NOCASE",
    "person": "person = ?",
    "status": "status = ?",
}
_MARKS = "sittings CROSS JOIN marks USING (date, lesson)"
_COUNTS = {
    **{name: f"sum(status = '{name}')" for name in ("present", "late", "absent", "excused")},
    "unsure": "sum(status = 'absent' AND unavailable > 0 AND corrected IS NULL)",
    "rate": "round(1.0 * sum(status IN ('present', 'late')) / sum(status != 'excused'), 4)",
}
_HOURS = {
    "visits": "count(*)",
    "hours": "round(total(went - came) / 3600, 2)",
    "flagged": "count(flag)",
}
_PERSON = {"person": "person", "name": f"(SELECT {NAME} FROM people WHERE id = person)"}
# The first of each is what the rows are grouped by.
MARKS_BY = {
    "day": {"date": "date"},
    "lesson": {"lesson": "lesson", "name": "max(sittings.name)"},
    "group": {"group": "grp"},
    "person": _PERSON,
}
VISITS_BY = {"day": {"date": "date"}, "person": _PERSON}


def _time(column: str) -> str:
    return f"strftime('%Y-%m-%dT%H:%M:%fZ', {column}, 'unixepoch')"


def _object(members: Mapping[str, str]) -> str:
    return "json_object({})".format(
        ", ".join(f"'{name}', {value}" for name, value in members.items())
    )


_MARK = _object(
    {"date": "date", "lesson": "lesson", "room": "room", "group": "grp", **_PERSON}
    | {"status": "status", "tapped_at": _time("tapped_at"), "note": "note"}
    | {"corrected": "json(iif(corrected IS NULL, 'false', 'true'))"}
    | {"unavailable_seconds": "unavailable"}
)
_VISIT = _object(
    {"visit": "visit", "date": "date", "room": "room", **_PERSON}
    | {"from": _time("came"), "to": _time("went"), "hours": "round((went - came) / 3600, 2)"}
    | {"flag": "flag", "tapped_in": _time("tapped_in"), "tapped_out": _time("tapped_out")}
    | {"note": "note"}
)


class Reports:
    def __init__(self, file: RosterDatabase) -> None:
        self._file = file
        self._kept: tuple[object, float, list[str]] = (None, 0, [])
        """The latest summary, so that its further pages cost nothing and agree with the first."""

    def marks(self, filters: Filters, by: str | None, after: str, limit: int) -> json_codec.Raw:
        if by:
            source = f"{_MARKS} WHERE NOT cancelled AND status NOT IN ('visitor', 'expected')"
            return self._summary(source, MARKS_BY[by], _COUNTS, filters, after, limit)
        start = _place(after, ["", "", ""])
        # The first test lets SQLite skip the lessons before that place.
        beyond = "(date, lesson) >= (?, ?) AND (date, lesson, person) > (?, ?, ?)"
        source = f"{_MARKS} WHERE {beyond} AND NOT cancelled"
        rest = {**filters, "from": max(filters["from"], start[0])}
        order = "sittings.date, sittings.lesson, person"
        return self._rows(_MARK, source, [*start[:2], *start], order, rest, limit)

    def visits(self, filters: Filters, by: str | None, after: str, limit: int) -> json_codec.Raw:
        if by:
            return self._summary("visits WHERE 1", VISITS_BY[by], _HOURS, filters, after, limit)
        source = "visits WHERE (date, visit) > (?, ?)"
        return self._rows(_VISIT, source, _place(after, ["", 0]), "date, visit", filters, limit)

    def _rows(
        self,
        row: str,
        source: str,
        start: Sequence[object],
        order: str,
        filters: Filters,
        limit: int,
    ) -> json_codec.Raw:
        query = (
            f"WITH page AS (SELECT {row} AS line, json_array({order}) AS place"
            f" FROM {source}{_tests(filters)} ORDER BY {order} LIMIT ?)"
            " SELECT (SELECT CAST(group_concat(line) AS BLOB) FROM (SELECT * FROM page LIMIT ?)),"
            " (SELECT place FROM page LIMIT 1 OFFSET ?), (SELECT count(*) FROM page)"
        )
        values = (*start, *filters.values(), limit + 1, limit, limit - 1)
        ((rows, place, count),) = self._file.report(query, *values, parse=lambda *row: row)
        return _page(rows or b"", place if count > limit else None)

    def _summary(
        self,
        source: str,
        keys: Mapping[str, str],
        sums: Mapping[str, str],
        filters: Filters,
        after: str,
        limit: int,
    ) -> json_codec.Raw:
        key, (start,) = next(iter(keys.values())), _place(after, [0])
        query = f"SELECT {_object({**keys, **sums})} FROM {source}{_tests(filters)}"
        query += f" GROUP BY {key} ORDER BY {key}"
        asked, until, lines = self._kept
        if not (start and asked == (query, filters) and time.monotonic() < until):
            lines = self._file.report(query, *filters.values(), parse=str)
        has_more = start + limit < len(lines)
        self._kept = (
            (query, filters),
            time.monotonic() + _KEPT_SECONDS * has_more,
            lines * has_more,
        )
        page = ",".join(lines[start : start + limit]).encode()
        return _page(page, json.dumps([start + limit]) if has_more else None)


def _tests(filters: Filters) -> str:
    return "".join(f" AND {_TESTS[name]}" for name in filters)


def _place(after: str, first: list[Any]) -> list[Any]:
    try:
        place = json.loads(after) if after else first
    except (ValueError, RecursionError):
        place = None
    if not isinstance(place, list) or list(map(type, place)) != list(map(type, first)):
        raise RequestError(Code.INVALID_REQUEST, "after: expected the `after` of the page before.")
    return place


def _page(rows: bytes, after: str | None) -> json_codec.Raw:
    rest = json_codec.encode({"more": after is not None, "after": after})
    return json_codec.Raw(b'{"rows":[' + rows + b"]," + rest[1:])
