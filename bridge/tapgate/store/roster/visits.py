"""The roster's table `visits`: each stay of a person in a room that counts hours.

`tapped_in` and `tapped_out` are the times of the taps. `came` and `went` are the times that count.
They start as copies of the first two, and a correction changes only them. A visit that lacks one of
its taps has a `flag` that says which.
"""

from dataclasses import dataclass

from tapgate.store.roster.repository import NEXT_CORRECTED_AT, Repository, as_tuple

NO_CHECK_IN = "no_check_in"
NO_CHECK_OUT = "no_check_out"

_COLUMNS = "visit, room, person, tapped_in, tapped_out, came, went, is_open, flag"
_INSERT = (
    "INSERT INTO visits (room, person, date, tapped_in, came, tapped_out, went, is_open, flag)"
)


@dataclass(frozen=True, slots=True)
class Visit:
    """A row of `visits`. An open visit always has `came`."""

    id: int
    room: str
    person_id: str
    tapped_in: float | None
    tapped_out: float | None
    came: float | None
    went: float | None
    is_open: bool
    flag: str | None


class VisitRepository(Repository):
    """Visits. A visit's `date` is the local date on which reports count it."""

    def find(self, visit_id: int) -> Visit | None:
        query = f"SELECT {_COLUMNS} FROM visits WHERE visit = ?"
        return self._sql.first(query, visit_id, parse=Visit)

    def latest(self, person_id: str, room: str) -> Visit | None:
        query = (
            f"SELECT {_COLUMNS} FROM visits"
            " WHERE person = ? AND room = ? ORDER BY visit DESC LIMIT 1"
        )
        return self._sql.first(query, person_id, room, parse=Visit)

    def rooms_with_open_visits(self) -> list[str]:
        return self._sql.query("SELECT DISTINCT room FROM visits WHERE is_open", parse=str)

    def count_open_by_room(self) -> dict[str, int]:
        query = "SELECT room, count(*) FROM visits WHERE is_open GROUP BY room"
        return dict(self._sql.query(query, parse=as_tuple))

    def overdue(self, room: str, max_seconds: float, now: float) -> list[tuple[int, float]]:
        """Return the id of each open visit that has lasted `max_seconds`, and when it got there."""
        query = (
            "SELECT visit, came + ?1 FROM visits WHERE is_open AND room = ?2 AND came + ?1 <= ?3"
        )
        return self._sql.query(query, max_seconds, room, now, parse=as_tuple)

    def add_open(self, room: str, person_id: str, date: str, came: float) -> int:
        """Store a visit that has just begun, and return its id."""
        insert = f"{_INSERT} VALUES (?1, ?2, ?3, ?4, ?4, NULL, NULL, 1, NULL)"
        return self._insert(insert, room, person_id, date, came)

    def add_without_check_in(self, room: str, person_id: str, date: str, went: float) -> int:
        """Store a closed visit of which only the end is known, and return its id."""
        insert = f"{_INSERT} VALUES (?1, ?2, ?3, NULL, NULL, ?4, ?4, 0, ?5)"
        return self._insert(insert, room, person_id, date, went, NO_CHECK_IN)

    def close(self, visit_id: int, went: float | None) -> None:
        """Close a visit. Without `went`, it is flagged as NO_CHECK_OUT."""
        update = (
            "UPDATE visits SET is_open = 0, tapped_out = ?1, went = ?1, flag = ?2 WHERE visit = ?3"
        )
        self._sql.execute(update, went, None if went else NO_CHECK_OUT, visit_id)

    def correct(
        self,
        visit_id: int,
        *,
        came: float | None,
        went: float | None,
        date: str,
        note: str | None,
        corrected_by: str | None,
        now: float,
    ) -> None:
        """Store corrected times. An end closes the visit, and both times clear its flag."""
        values = {
            "visit": visit_id,
            "came": came,
            "went": went,
            "date": date,
            "note": note,
            "by": corrected_by,
            "now": now,
        }
        self._sql.execute(
            "UPDATE visits SET came = :came, went = :went, date = :date, note = :note,"
            f" corrected_by = :by, corrected_at = {NEXT_CORRECTED_AT},"
            " is_open = is_open AND :went IS NULL, flag = iif(:came AND :went, NULL, flag)"
            " WHERE visit = :visit",
            values,
        )

    def _insert(self, sql: str, *values: object) -> int:
        visit_id = self._sql.execute(sql, *values).lastrowid
        assert visit_id is not None
        return visit_id
