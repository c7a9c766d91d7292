"""Repositories that read the registers of a whole site at its hub.

A sitting's room says which bridge holds it: `lab` is the hub's, and `annex/lab` a member's.
"""

from collections.abc import Iterable
from typing import Any

from tapgate.store.roster.activity.sources import SOURCES, rank_of
from tapgate.store.roster.marks import MARK_COLUMNS, RegisterLine, parse_line
from tapgate.store.roster.outages import OutageReader
from tapgate.store.roster.people import PERSON_NAME
from tapgate.store.roster.repository import Repository
from tapgate.store.roster.sittings import (
    HAS_KEY,
    SITTING_COLUMNS,
    Cancellation,
    Sitting,
    SittingReader,
)


def _union(columns: str, tables: Iterable[str]) -> str:
    return f"({' UNION ALL '.join(f'SELECT {columns} FROM {table}' for table in tables)})"


_SITTINGS = _union(f"bridge, {SITTING_COLUMNS}, phase", (each.sittings for each in SOURCES))
_MARKS = _union(f"bridge, date, lesson, person, {MARK_COLUMNS}", (each.marks for each in SOURCES))
# Of the sittings of a lesson that is held twice, the one in the timetable's room stands for both.
_BEST_FIRST = """ORDER BY cancelled,
    room IS NOT (SELECT json_extract(record, '$.room') FROM lessons WHERE id = lesson), room"""
_MARKS_BEST_FIRST = f"""
    SELECT bridge, person, {PERSON_NAME}, {MARK_COLUMNS}
    FROM {_MARKS} AS mark JOIN people ON id = person
    WHERE date = :date AND lesson = :lesson AND (bridge = :bridge OR bridge IN (
        SELECT bridge FROM {_SITTINGS}
        WHERE date = :date AND lesson = :lesson AND cancelled = :cancelled
    )) ORDER BY {rank_of("mark")}
"""


class SiteSittingReader(SittingReader):
    """The sittings of all bridges. A lesson that is held twice is found once for each date."""

    table = _SITTINGS

    def find_unless_set_aside(self, date: str, lesson: str) -> Sitting | None:
        condition = f"{HAS_KEY} AND cancelled != ? {_BEST_FIRST}"
        found = self._select(condition, date, lesson, Cancellation.SET_ASIDE)
        return found[0] if found else None

    def bridges_holding(self, sitting: Sitting) -> set[str]:
        """Return each bridge that has that lesson on that date, the hub as `OWN_BRIDGE`."""
        return {sitting.bridge, *(each.bridge for each in self._select(HAS_KEY, *sitting.key))}

    def between(self, first_date: str, last_date: str, room: str | None) -> list[Sitting]:
        condition = f"date BETWEEN ? AND ? AND room = coalesce(?, room) {_BEST_FIRST}"
        by_key: dict[tuple[str, str], Sitting] = {}
        for sitting in self._select(condition, first_date, last_date, room):
            by_key.setdefault(sitting.key, sitting)
        return list(by_key.values())


class SiteMarkReader(Repository):
    """The marks of all bridges."""

    def register(self, sitting: Sitting, limit: int) -> list[RegisterLine]:
        return [line for _, line in self._counted_lines(sitting).values()][:limit]

    def bridge_of_mark(self, sitting: Sitting, person_id: str) -> str:
        """Return the bridge at which to correct a person's mark, or `OWN_BRIDGE`."""
        found = self._counted_lines(sitting).get(_folded(person_id))
        return found[0] if found else sitting.bridge

    def _counted_lines(self, sitting: Sitting) -> dict[bytes, tuple[str, RegisterLine]]:
        """Return the mark that counts for each person, with its bridge, by the `_folded` id."""

        def parse(bridge: str, *columns: Any) -> tuple[str, RegisterLine]:
            return bridge, parse_line(*columns)

        values = {
            "date": sitting.date,
            "lesson": sitting.lesson,
            "bridge": sitting.bridge,
            "cancelled": sitting.cancelled,
        }
        lines: dict[bytes, tuple[str, RegisterLine]] = {}
        for bridge, line in self._sql.query(_MARKS_BEST_FIRST, values, parse=parse):
            lines.setdefault(_folded(line.person_id), (bridge, line))
        return lines


class SiteOutageReader(OutageReader):
    """The outages of all bridges' rooms."""

    table = _union("room, reader, since, until", ("outages", "member_outages"))


def _folded(person_id: str) -> bytes:
    """Lowering bytes changes only ASCII letters, which is how SQLite's NOCASE compares ids."""
    return person_id.encode().lower()
