"""The roster's table `sittings`: lessons on particular dates.

A lesson gets a row when it opens for taps. The row is a copy of what the timetable said, so a past
register does not change with the timetable. Its key is the date and the lesson's id.
"""

from dataclasses import astuple, dataclass
from enum import IntEnum

from tapgate.common.json_codec import timestamp_from_seconds
from tapgate.store.roster.repository import Repository

# The index `unended` has this condition. SQLite uses that index only for a query that spells the
# condition in the same way, so it cannot be a parameter, or be implied by a narrower one.
IS_UNENDED = "phase < 2"
HAS_KEY = "date = ? AND lesson = ?"
"""The SQL condition for the rows of one sitting, whose values are `Sitting.key`."""

SITTING_COLUMNS = (
    "date, lesson, name, room, grp, opens, starts, late_at, ends, cancelled, unavailable"
)
_HAS_TAP = """EXISTS (SELECT 1 FROM marks WHERE marks.date = sittings.date
    AND marks.lesson = sittings.lesson AND tapped_at IS NOT NULL)"""


class Phase(IntEnum):
    """The values of the column `phase`."""

    OPEN = 0
    """Taps count, but the lesson has not started."""
    STARTED = 1
    ENDED = 2


class Cancellation(IntEnum):
    """The values of the column `cancelled`. Only NONE is false."""

    NONE = 0
    CANCELLED = 1
    """A teacher has cancelled the lesson for this date."""
    SET_ASIDE = 2
    """A change of the timetable or the clock has stopped the sitting after it had a tap. It opens
    again if the timetable comes to it."""


@dataclass(frozen=True, slots=True)
class Sitting:
    """A lesson on one date, either stored or still only planned."""

    date: str
    lesson: str
    name: str
    room: str
    group: str
    opens: float
    """From when a tap counts. This and the other times are in seconds since 1970."""
    starts: float
    late_at: float
    """A first tap after this time is late."""
    ends: float
    cancelled: int = Cancellation.NONE
    """A value of `Cancellation`."""
    unavailable_seconds: int = 0
    """For how long the room could not take attendance, between `opens` and `ends`."""

    @property
    def key(self) -> tuple[str, str]:
        return self.date, self.lesson

    @property
    def bridge(self) -> str:
        """At a hub, the member whose room it is, as in `annex/lab`. Otherwise `OWN_BRIDGE`."""
        return self.room.rpartition("/")[0]

    def to_json(self) -> dict[str, object]:
        return {
            "date": self.date,
            "lesson": self.lesson,
            "name": self.name,
            "room": self.room,
            "group": self.group,
            "starts": timestamp_from_seconds(self.starts),
            "late_at": timestamp_from_seconds(self.late_at),
            "ends": timestamp_from_seconds(self.ends),
            "cancelled": bool(self.cancelled),
            "unavailable_seconds": self.unavailable_seconds,
        }


class SittingReader(Repository):
    """The queries that serve for one bridge's sittings, and with another `table` for a site's."""

    table = "sittings"

    def exists(self, sitting: Sitting) -> bool:
        return bool(self._select(HAS_KEY, *sitting.key))

    def find_unless_set_aside(self, date: str, lesson: str) -> Sitting | None:
        found = self._select(f"{HAS_KEY} AND cancelled != ?", date, lesson, Cancellation.SET_ASIDE)
        return found[0] if found else None

    def between(self, first_date: str, last_date: str, room: str | None) -> list[Sitting]:
        """Return the sittings of those dates in one room, or with None, in all rooms."""
        condition = "date BETWEEN ? AND ? AND room = coalesce(?, room)"
        return self._select(condition, first_date, last_date, room)

    def current(self, now: float) -> list[Sitting]:
        """Return the sittings that are open or under way, with the latest start first."""
        condition = f"{IS_UNENDED} AND NOT cancelled AND ends > ?"
        return self._select(f"{condition} ORDER BY starts DESC", now)

    def _select(self, condition: str, *values: object) -> list[Sitting]:
        query = f"SELECT {SITTING_COLUMNS} FROM {self.table} WHERE {condition}"
        return self._sql.query(query, *values, parse=Sitting)


class SittingRepository(SittingReader):
    """The sittings that have opened. A method that takes a sitting finds its row by the key."""

    def has_ended(self, sitting: Sitting) -> bool:
        return bool(self._select(f"{HAS_KEY} AND phase = {Phase.ENDED}", *sitting.key))

    def has_tap(self, sitting: Sitting) -> bool:
        return bool(self._select(f"{HAS_KEY} AND {_HAS_TAP}", *sitting.key))

    def is_set_aside(self, sitting: Sitting) -> bool:
        condition = f"{HAS_KEY} AND cancelled = ?"
        return bool(self._select(condition, *sitting.key, Cancellation.SET_ASIDE))

    def group_has_tapped(self, room: str, group: str, at: float) -> bool:
        """Return whether a sitting of that group in that room spans `at`, and has a tap."""
        condition = "room = ?1 AND grp = ?2 AND starts < ?3 AND ends > ?3 AND NOT cancelled"
        return bool(self._select(f"{condition} AND {_HAS_TAP}", room, group, at))

    def open_for_taps(self, room: str, at: float) -> list[Sitting]:
        return self._select("room = ? AND ends > ? AND opens <= ? AND NOT cancelled", room, at, at)

    def lesson_ids(self) -> list[str]:
        """Return the id of each lesson that has been held, even if it has been removed since."""
        return self._sql.query("SELECT DISTINCT lesson FROM sittings", parse=str)

    def opening_after(self, at: float) -> list[Sitting]:
        return self._select("opens > ?", at)

    def unended(self) -> list[Sitting]:
        """Return the sittings that have not reached the phase ENDED, including cancelled ones."""
        return self._select(IS_UNENDED)

    def unended_with_outage(self) -> list[Sitting]:
        """Return the unended sittings whose room has had an outage since they opened."""
        has_outage = (
            "EXISTS (SELECT 1 FROM outages WHERE outages.room = sittings.room AND until > opens)"
        )
        return self._select(f"{IS_UNENDED} AND {has_outage}")

    def due_to_start(self, now: float) -> list[Sitting]:
        condition = f"{IS_UNENDED} AND phase < {Phase.STARTED} AND starts <= ? AND NOT cancelled"
        return self._select(condition, now)

    def due_to_end(self, now: float) -> list[Sitting]:
        return self._select(f"{IS_UNENDED} AND ends <= ?", now)

    def add(self, sitting: Sitting) -> None:
        """Store a sitting, in the phase OPEN."""
        values = astuple(sitting)
        placeholders = ", ".join("?" * len(values))
        self._sql.execute(
            f"INSERT INTO sittings ({SITTING_COLUMNS}) VALUES ({placeholders})", *values
        )

    def reschedule(self, planned: Sitting) -> None:
        """Give a row the planned name, room, group and times, and clear its cancellation."""
        self._sql.execute(
            "UPDATE sittings SET name = ?, room = ?, grp = ?, opens = ?, starts = ?,"
            f" late_at = ?, ends = ?, cancelled = 0 WHERE {HAS_KEY}",
            planned.name,
            planned.room,
            planned.group,
            planned.opens,
            planned.starts,
            planned.late_at,
            planned.ends,
            *planned.key,
        )

    def set_phase(self, sitting: Sitting, phase: Phase) -> None:
        self._sql.execute(f"UPDATE sittings SET phase = ? WHERE {HAS_KEY}", phase, *sitting.key)

    def set_unavailable_seconds(self, sitting: Sitting, seconds: int) -> None:
        update = f"UPDATE sittings SET unavailable = ? WHERE {HAS_KEY}"
        self._sql.execute(update, seconds, *sitting.key)

    def set_cancelled(self, date: str, lesson: str, cancelled: bool) -> bool:
        """Store a teacher's cancellation, or take it back. Return whether the row exists."""
        cancellation = Cancellation.CANCELLED if cancelled else Cancellation.NONE
        update = f"UPDATE sittings SET cancelled = ? WHERE {HAS_KEY}"
        return self._sql.execute(update, cancellation, date, lesson).rowcount > 0

    def set_aside(self, sitting: Sitting) -> None:
        """Mark a sitting as SET_ASIDE, unless a teacher has cancelled it."""
        update = f"UPDATE sittings SET cancelled = ? WHERE {HAS_KEY} AND NOT cancelled"
        self._sql.execute(update, Cancellation.SET_ASIDE, *sitting.key)

    def delete(self, sitting: Sitting) -> None:
        """Delete a sitting's row, but not its marks."""
        self._sql.execute(f"DELETE FROM sittings WHERE {HAS_KEY}", *sitting.key)
