"""The roster's table `marks`: one row for each person on the register of a sitting.

A row keeps what the person's first tap made them (`tapped`) apart from a teacher's correction
(`corrected`), so that a correction can be taken back. `status` is what counts: the correction if
there is one, or else the tap, or else `expected`, which becomes `absent` when the sitting ends.
A mark with neither a tap nor a correction is called blank. `corrected_at` is when it was last
corrected, or a correction was taken back.

A mark may exist without a row in `sittings`, because a teacher can correct a lesson still to come.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

from tapgate.events.enums import MarkStatus
from tapgate.store.roster.people import PERSON_NAME
from tapgate.store.roster.repository import NEXT_CORRECTED_AT, Repository, as_tuple
from tapgate.store.roster.sittings import HAS_KEY, IS_UNENDED, Sitting

_IS_BLANK = "tapped_at IS NULL AND corrected IS NULL"
MARK_COLUMNS = "status, tapped, tapped_at, corrected, note, corrected_by"


@dataclass(frozen=True, slots=True)
class Mark:
    """One person's mark. `status`, `tapped` and `corrected` are values of `MarkStatus`."""

    status: str
    tapped: str | None = None
    tapped_at: float | None = None
    corrected: str | None = None
    note: str | None = None
    corrected_by: str | None = None


@dataclass(frozen=True, slots=True)
class RegisterLine:
    """A person on a register, with their mark."""

    person_id: str
    name: str
    mark: Mark


@dataclass(frozen=True, slots=True)
class FirstTap:
    """A person's first tap for a sitting, and the `MarkStatus` that it was given."""

    person_id: str
    status: str
    at: float


class MarkRepository(Repository):
    """The marks on all registers."""

    def find(self, sitting: Sitting, person_id: str) -> Mark | None:
        query = f"SELECT {MARK_COLUMNS} FROM marks WHERE {HAS_KEY} AND person = ?"
        return self._sql.first(query, *sitting.key, person_id, parse=Mark)

    def register(self, sitting: Sitting, limit: int) -> list[RegisterLine]:
        query = (
            f"SELECT person, {PERSON_NAME}, {MARK_COLUMNS}"
            f" FROM marks JOIN people ON id = person WHERE {HAS_KEY} LIMIT ?"
        )
        return self._sql.query(query, *sitting.key, limit, parse=parse_line)

    def blankness_by_person(self, sitting: Sitting) -> dict[str, bool]:
        """Return whether the mark is blank, for the id of each person on the register."""
        query = f"SELECT person, {_IS_BLANK} FROM marks WHERE {HAS_KEY}"
        rows = self._sql.query(query, *sitting.key, parse=as_tuple)
        return {person_id: bool(is_blank) for person_id, is_blank in rows}

    def expected_people(self, sitting: Sitting) -> list[tuple[str, str]]:
        """Return the id and the name of each person whose status is still `expected`."""
        query = (
            f"SELECT id, {PERSON_NAME} FROM marks JOIN people ON id = person"
            f" WHERE {HAS_KEY} AND status = 'expected'"
        )
        return self._sql.query(query, *sitting.key, parse=as_tuple)

    def late_and_visitor_taps(self, sitting: Sitting) -> list[FirstTap]:
        query = (
            "SELECT person, tapped, tapped_at FROM marks"
            f" WHERE {HAS_KEY} AND tapped IN ('late', 'visitor')"
        )
        return self._sql.query(query, *sitting.key, parse=FirstTap)

    def count_by_status(self, sitting: Sitting) -> Counter[str]:
        query = f"SELECT status, count(*) FROM marks WHERE {HAS_KEY} GROUP BY status"
        return Counter(dict(self._sql.query(query, *sitting.key, parse=as_tuple)))

    def count_unended_by_status(self) -> dict[tuple[str, str], Counter[str]]:
        """Return the counts of each unended sitting that has marks, by `Sitting.key`."""
        # The index and CROSS JOIN make SQLite start from the few unended sittings.
        query = (
            "SELECT date, lesson, status, count(*) FROM sittings INDEXED BY unended"
            f" CROSS JOIN marks USING (date, lesson) WHERE {IS_UNENDED} GROUP BY 1, 2, 3"
        )
        counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        for date, lesson, status, count in self._sql.query(query, parse=as_tuple):
            counts[date, lesson][status] = count
        return dict(counts)

    def add_expected(self, sitting: Sitting, person_id: str) -> None:
        insert = "INSERT INTO marks (date, lesson, person, status) VALUES (?, ?, ?, 'expected')"
        self._sql.execute(insert, *sitting.key, person_id)

    def put_tap(self, sitting: Sitting, person_id: str, status: MarkStatus, at: float) -> None:
        """Store a first tap. A correction stays in force."""
        self._sql.execute(
            "INSERT INTO marks (date, lesson, person, status, tapped, tapped_at)"
            " VALUES (?1, ?2, ?3, ?4, ?4, ?5) ON CONFLICT (date, lesson, person)"
            " DO UPDATE SET status = coalesce(corrected, ?4), tapped = ?4, tapped_at = ?5",
            *sitting.key,
            person_id,
            status.value,
            at,
        )

    def set_tap_status(self, sitting: Sitting, person_id: str, status: MarkStatus) -> None:
        """Change what a stored tap counts as. A correction stays in force."""
        self._sql.execute(
            "UPDATE marks SET status = coalesce(corrected, ?), tapped = ?"
            f" WHERE {HAS_KEY} AND person = ?",
            status.value,
            status.value,
            *sitting.key,
            person_id,
        )

    def put_correction(
        self,
        sitting: Sitting,
        person_id: str,
        *,
        status: str,
        corrected: str | None,
        note: str | None,
        corrected_by: str | None,
        now: float,
    ) -> None:
        """Store a correction, or with `corrected` None, its withdrawal. The tap is kept."""
        values = {
            "date": sitting.date,
            "lesson": sitting.lesson,
            "person": person_id,
            "status": status,
            "corrected": corrected,
            "note": note,
            "by": corrected_by,
            "now": now,
        }
        self._sql.execute(
            "INSERT INTO marks"
            " (date, lesson, person, status, corrected, note, corrected_by, corrected_at)"
            " VALUES (:date, :lesson, :person, :status, :corrected, :note, :by, :now)"
            " ON CONFLICT (date, lesson, person) DO UPDATE SET status = :status, note = :note,"
            f" corrected = :corrected, corrected_by = :by, corrected_at = {NEXT_CORRECTED_AT}",
            values,
        )

    def set_expected_to_absent(self, sitting: Sitting) -> None:
        update = f"UPDATE marks SET status = 'absent' WHERE {HAS_KEY} AND status = 'expected'"
        self._sql.execute(update, *sitting.key)

    def set_blank_to_expected(self, sitting: Sitting) -> None:
        update = f"UPDATE marks SET status = 'expected' WHERE {HAS_KEY} AND {_IS_BLANK}"
        self._sql.execute(update, *sitting.key)

    def delete(self, sitting: Sitting, person_id: str) -> None:
        delete = f"DELETE FROM marks WHERE {HAS_KEY} AND person = ?"
        self._sql.execute(delete, *sitting.key, person_id)

    def delete_blank(self, sitting: Sitting) -> None:
        self._sql.execute(f"DELETE FROM marks WHERE {HAS_KEY} AND {_IS_BLANK}", *sitting.key)

    def delete_of_person(self, person_id: str) -> None:
        self._sql.execute("DELETE FROM marks WHERE person = ?", person_id)


def parse_line(person_id: str, name: str, *mark_columns: Any) -> RegisterLine:
    return RegisterLine(person_id, name, Mark(*mark_columns))
