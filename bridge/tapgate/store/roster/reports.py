"""The queries behind attendance reports: every mark or visit, or their sums.

A report may have hundreds of thousands of rows. So SQLite itself adds them up and writes each row
as JSON. It releases the GIL while it works, and taps are not held up.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tapgate.store.roster.people import PERSON_NAME
from tapgate.store.roster.repository import Repository, as_tuple

Filters = Mapping[str, str]
"""The conditions of a report, by the keys of `_CONDITIONS`. `from` must be among them."""
_Fields = Mapping[str, str]
"""The fields of a JSON row, each with its SQL expression."""

_CONDITIONS = {
    "from": "date >= ?",
    "to": "date <= ?",
    "lesson": "lesson = ?",
    "room": "room = ?",
    "group": "grp = ? COLLATE NOCASE",
    "person": "person = ?",
    "status": "status = ?",
}
# CROSS JOIN makes SQLite go through the sittings first, and look up the marks of each.
_MARKS = "sittings CROSS JOIN marks USING (date, lesson)"


def _timestamp(column: str) -> str:
    return f"strftime('%Y-%m-%dT%H:%M:%fZ', {column}, 'unixepoch')"


_PERSON_FIELDS = {
    "person": "person",
    "name": f"(SELECT {PERSON_NAME} FROM people WHERE id = person)",
}
_MARK_FIELDS = {
    "date": "date",
    "lesson": "lesson",
    "room": "room",
    "group": "grp",
    **_PERSON_FIELDS,
    "status": "status",
    "tapped_at": _timestamp("tapped_at"),
    "note": "note",
    "corrected": "json(iif(corrected IS NULL, 'false', 'true'))",
    "unavailable_seconds": "unavailable",
}
_VISIT_FIELDS = {
    "visit": "visit",
    "date": "date",
    "room": "room",
    **_PERSON_FIELDS,
    "from": _timestamp("came"),
    "to": _timestamp("went"),
    "hours": "round((went - came) / 3600, 2)",
    "flag": "flag",
    "tapped_in": _timestamp("tapped_in"),
    "tapped_out": _timestamp("tapped_out"),
    "note": "note",
}
_MARK_SUMS = {
    "present": "sum(status = 'present')",
    "late": "sum(status = 'late')",
    "absent": "sum(status = 'absent')",
    "excused": "sum(status = 'excused')",
    # These absences fell in an outage, so the pupil may have been there.
    "unsure": "sum(status = 'absent' AND unavailable > 0 AND corrected IS NULL)",
    "rate": "round(1.0 * sum(status IN ('present', 'late')) / sum(status != 'excused'), 4)",
}
_VISIT_SUMS = {
    "visits": "count(*)",
    "hours": "round(total(went - came) / 3600, 2)",
    "flagged": "count(flag)",
}

# The ways of summing, each with the fields that name a sum. Rows are grouped by the first field.
MARK_GROUPINGS: Mapping[str, _Fields] = {
    "day": {"date": "date"},
    "lesson": {"lesson": "lesson", "name": "max(sittings.name)"},
    "group": {"group": "grp"},
    "person": _PERSON_FIELDS,
}
VISIT_GROUPINGS: Mapping[str, _Fields] = {"day": {"date": "date"}, "person": _PERSON_FIELDS}


@dataclass(frozen=True, slots=True)
class ReportPage:
    """One page of a report."""

    rows: bytes
    """JSON objects, with commas between them."""
    cursor: str | None
    """A JSON array that says where the next page starts, or None if this page is the last."""


class ReportRepository(Repository):
    """Reports on marks and visits. Cancelled sittings count in none of them."""

    def marks(self, filters: Filters, after: tuple[str, str, str], limit: int) -> ReportPage:
        """Return the marks that come after this date, lesson and person, in that order."""
        date, lesson, person = after
        # The second comparison is enough for the result. The first, and the later `from`, let
        # SQLite skip the earlier sittings.
        source = (
            f"{_MARKS} WHERE (date, lesson) >= (?, ?) AND (date, lesson, person) > (?, ?, ?)"
            " AND NOT cancelled"
        )
        return self._page(
            _MARK_FIELDS,
            source,
            source_values=(date, lesson, date, lesson, person),
            order="sittings.date, sittings.lesson, person",
            filters={**filters, "from": max(filters["from"], date)},
            limit=limit,
        )

    def visits(self, filters: Filters, after: tuple[str, int], limit: int) -> ReportPage:
        """Return the visits that come after this date and id, in that order."""
        return self._page(
            _VISIT_FIELDS,
            "visits WHERE (date, visit) > (?, ?)",
            source_values=after,
            order="date, visit",
            filters=filters,
            limit=limit,
        )

    def mark_sums(self, filters: Filters, grouping: str) -> list[str]:
        """Return all sums by one of `MARK_GROUPINGS`, each as the text of a JSON object."""
        source = f"{_MARKS} WHERE NOT cancelled AND status NOT IN ('visitor', 'expected')"
        return self._sums(source, MARK_GROUPINGS[grouping], _MARK_SUMS, filters)

    def visit_sums(self, filters: Filters, grouping: str) -> list[str]:
        """Return all sums by one of `VISIT_GROUPINGS`, each as the text of a JSON object."""
        return self._sums("visits WHERE 1", VISIT_GROUPINGS[grouping], _VISIT_SUMS, filters)

    def _page(
        self,
        fields: _Fields,
        source: str,
        *,
        source_values: Sequence[object],
        order: str,
        filters: Filters,
        limit: int,
    ) -> ReportPage:
        """Read a page as a single row. `source` is what follows FROM, and has a WHERE clause."""
        # `page` has one row more than is wanted, which shows whether another page follows. The
        # result is the wanted rows joined together, the sort key of the last, and the count.
        query = (
            f"WITH page AS (SELECT {_json_object(fields)} AS line, json_array({order}) AS place"
            f" FROM {source}{_and_conditions(filters)} ORDER BY {order} LIMIT ?)"
            " SELECT (SELECT CAST(group_concat(line) AS BLOB) FROM (SELECT * FROM page LIMIT ?)),"
            " (SELECT place FROM page LIMIT 1 OFFSET ?), (SELECT count(*) FROM page)"
        )
        values = (*source_values, *filters.values(), limit + 1, limit, limit - 1)
        rows, last_key, count = self._sql.query(query, *values, parse=as_tuple)[0]
        return ReportPage(rows or b"", last_key if count > limit else None)

    def _sums(self, source: str, names: _Fields, sums: _Fields, filters: Filters) -> list[str]:
        key = next(iter(names.values()))
        query = (
            f"SELECT {_json_object({**names, **sums})} FROM {source}{_and_conditions(filters)}"
            f" GROUP BY {key} ORDER BY {key}"
        )
        return self._sql.query(query, *filters.values(), parse=str)


def _json_object(fields: _Fields) -> str:
    arguments = ", ".join(f"'{name}', {expression}" for name, expression in fields.items())
    return f"json_object({arguments})"


def _and_conditions(filters: Filters) -> str:
    return "".join(f" AND {_CONDITIONS[name]}" for name in filters)
