"""The queries behind attendance reports: every mark or visit, or their sums.

A report may have hundreds of thousands of rows. So SQLite itself adds them up and writes each row
as JSON. It releases the GIL while it works, and taps are not held up.

At a site's hub, a report has two parts: the hub's own rows, and the copies of its members'. Each is
read in the order of its own index, and the two are then merged or added up.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tapgate.store.roster.activity.sources import (
    OWN,
    OWN_BRIDGE,
    SOURCES,
    Source,
    sittings_with_counted_marks,
    sittings_with_marks,
)
from tapgate.store.roster.people import PERSON_NAME
from tapgate.store.roster.repository import Repository, as_tuple

_Fields = Mapping[str, str]
"""The fields of a JSON row, or the columns of a query, each with its SQL expression."""

_CONDITIONS = {
    "from": "date >= :from",
    "to": "date <= :to",
    "bridge": "bridge = :bridge",
    "lesson": "lesson = :lesson",
    "room": "room = :room",
    "group": "grp = :group COLLATE NOCASE",
    "person": "person = :person",
    "status": "status = :status",
}


def _timestamp(column: str) -> str:
    return f"strftime('%Y-%m-%dT%H:%M:%fZ', {column}, 'unixepoch')"


_BRIDGE_FIELD = {"bridge": f"iif(bridge = '{OWN_BRIDGE}', :hub, bridge)"}
_PERSON_FIELDS = {
    "person": "person",
    "name": f"(SELECT {PERSON_NAME} FROM people WHERE id = person)",
}
_MARK_ORDER = "date, lesson, person"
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
_VISIT_ORDER = "date, bridge, visit, first_tap"
_VISIT_FIELDS = {
    "visit": (
        f"CASE WHEN bridge = '{OWN_BRIDGE}' THEN visit"
        " WHEN NOT is_replaced THEN bridge || '/' || visit END"
    ),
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
# Each part of a report has its `..._SUBTOTALS`, from which the `..._SUMS` are worked out.
_MARK_SUBTOTALS = {
    "lesson_name": "max(name)",
    "present": "sum(status = 'present')",
    "late": "sum(status = 'late')",
    "absent": "sum(status = 'absent')",
    "excused": "sum(status = 'excused')",
    # These absences fell in an outage, so the pupil may have been there.
    "unsure": "sum(status = 'absent' AND unavailable > 0 AND corrected IS NULL)",
}
_MARK_SUMS = {
    **{name: f"sum({name})" for name in ("present", "late", "absent", "excused", "unsure")},
    "rate": "round(1.0 * sum(present + late) / sum(present + late + absent), 4)",
}
_VISIT_SUBTOTALS = {"visits": "count(*)", "seconds": "total(went - came)", "flagged": "count(flag)"}
_VISIT_SUMS = {
    "visits": "sum(visits)",
    "hours": "round(total(seconds) / 3600, 2)",
    "flagged": "sum(flagged)",
}

# The ways of summing, each with the fields that name a sum. Rows are grouped by the first field.
MARK_GROUPINGS: Mapping[str, _Fields] = {
    "day": {"date": "date"},
    "lesson": {"lesson": "lesson", "name": "max(lesson_name)"},
    "group": {"group": "grp"},
    "person": _PERSON_FIELDS,
}
VISIT_GROUPINGS: Mapping[str, _Fields] = {"day": {"date": "date"}, "person": _PERSON_FIELDS}


@dataclass(frozen=True, slots=True)
class Selection:
    """Which rows a report has."""

    filters: Mapping[str, str]
    """The conditions, by the keys of `_CONDITIONS`. `from` must be among them. A `bridge` is a
    member's id or `OWN_BRIDGE`, and selects all its marks, even those that another's overrule."""
    hub: str | None = None
    """This bridge's id if it is a hub. The report then covers the site, and rows have `bridge`."""

    @property
    def sources(self) -> Sequence[Source]:
        return SOURCES if self.hub else [OWN]

    @property
    def conditions(self) -> str:
        return " AND ".join(_CONDITIONS[name] for name in self.filters)


@dataclass(frozen=True, slots=True)
class ReportPage:
    """One page of a report."""

    rows: bytes
    """JSON objects, with commas between them."""
    cursor: str | None
    """A JSON array that says where the next page starts, or None if this page is the last."""


class ReportRepository(Repository):
    """Reports on marks and visits. Cancelled sittings count in none of them."""

    def marks(self, selection: Selection, after: Sequence[str], limit: int) -> ReportPage:
        """Return the marks that come after this date, lesson and person, in that order."""
        # The second comparison is enough for the result. The first, and the later `from`, let
        # SQLite skip the earlier sittings.
        parts = [
            f"{part} AND (date, lesson) >= (:after0, :after1)"
            " AND (date, lesson, person) > (:after0, :after1, :after2)"
            for part in _parts_with_marks(selection)
        ]
        return self._page(selection, parts, _MARK_FIELDS, _MARK_ORDER, after, limit)

    def visits(self, selection: Selection, after: Sequence[object], limit: int) -> ReportPage:
        """Return the visits that come after this date, bridge, number and first tap."""
        parts = [
            f"{part} AND ({_VISIT_ORDER}) > (:after0, :after1, :after2, :after3)"
            for part in _parts_with_visits(selection)
        ]
        return self._page(selection, parts, _VISIT_FIELDS, _VISIT_ORDER, after, limit)

    def mark_sums(self, selection: Selection, grouping: str) -> list[str]:
        """Return all sums by one of `MARK_GROUPINGS`, each as the text of a JSON object."""
        parts = [
            f"{part} AND status NOT IN ('visitor', 'expected')"
            for part in _parts_with_marks(selection)
        ]
        subtotals = dict(_MARK_SUBTOTALS)
        if grouping != "lesson":
            del subtotals["lesson_name"]
        return self._sums(selection, parts, MARK_GROUPINGS[grouping], subtotals, _MARK_SUMS)

    def visit_sums(self, selection: Selection, grouping: str) -> list[str]:
        """Return all sums by one of `VISIT_GROUPINGS`, each as the text of a JSON object."""
        parts = _parts_with_visits(selection)
        names = VISIT_GROUPINGS[grouping]
        return self._sums(selection, parts, names, _VISIT_SUBTOTALS, _VISIT_SUMS)

    def _page(
        self,
        selection: Selection,
        parts: Sequence[str],
        fields: _Fields,
        order: str,
        after: Sequence[object],
        limit: int,
    ) -> ReportPage:
        """Read a page as a single row. Each part is what follows FROM, and has a WHERE clause."""
        if selection.hub:
            fields = {**fields, **_BRIDGE_FIELD}
        # `page` has one row more than is wanted, which shows whether another page follows. The
        # result is the wanted rows joined together, the sort key of the last, and the count.
        selects = [f"SELECT {order}, {_json_object(fields)} AS line FROM {part}" for part in parts]
        query = f"""
            WITH page AS ({" UNION ALL ".join(selects)} ORDER BY {order} LIMIT :limit + 1)
            SELECT (SELECT CAST(group_concat(line) AS BLOB) FROM (SELECT * FROM page LIMIT :limit)),
                (SELECT json_array({order}) FROM page LIMIT 1 OFFSET :limit - 1),
                (SELECT count(*) FROM page)
        """
        values: dict[str, object] = {**selection.filters, "hub": selection.hub, "limit": limit}
        values |= {f"after{index}": value for index, value in enumerate(after)}
        values["from"] = max(selection.filters["from"], str(after[0]))
        rows, last_key, count = self._sql.query(query, values, parse=as_tuple)[0]
        return ReportPage(rows or b"", last_key if count > limit else None)

    def _sums(
        self,
        selection: Selection,
        parts: Sequence[str],
        names: _Fields,
        subtotals: _Fields,
        sums: _Fields,
    ) -> list[str]:
        """The `parts` are as for `_page`."""
        key = next(iter(names.values()))
        columns = ", ".join(f"{expression} AS {name}" for name, expression in subtotals.items())
        selects = [f"SELECT {key}, {columns} FROM {part} GROUP BY {key}" for part in parts]
        query = (
            f"SELECT {_json_object({**names, **sums})} FROM ({' UNION ALL '.join(selects)})"
            f" GROUP BY {key} ORDER BY {key}"
        )
        return self._sql.query(query, dict(selection.filters), parse=str)


def _parts_with_marks(selection: Selection) -> list[str]:
    parts = []
    for source in selection.sources:
        tables, counts = sittings_with_marks(source), "1"
        if selection.hub and "bridge" not in selection.filters:
            tables, counts = sittings_with_counted_marks(source)
        parts.append(f"{tables} WHERE {counts} AND NOT cancelled AND {selection.conditions}")
    return parts


def _parts_with_visits(selection: Selection) -> list[str]:
    return [f"{source.visits} WHERE {selection.conditions}" for source in selection.sources]


def _json_object(fields: _Fields) -> str:
    arguments = ", ".join(f"'{name}', {expression}" for name, expression in fields.items())
    return f"json_object({arguments})"
