"""The query for who is inside, which draws on visits, registers and passages through doors."""

from dataclasses import dataclass

from tapgate.store.roster.people import PERSON_NAME
from tapgate.store.roster.repository import Repository
from tapgate.store.roster.sittings import IS_UNENDED

# Beside max(), SQLite takes the other columns from the row that has the maximum. So someone who is
# in several places at once is listed where they were last seen.
_INSIDE = f"""
    SELECT people.id, {PERSON_NAME}, place, kind, max(since) FROM (
        SELECT person, room AS place, 'visit' AS kind, came AS since FROM visits WHERE is_open
        UNION ALL SELECT person, room, 'lesson', coalesce(tapped_at, starts)
            FROM sittings JOIN marks USING (date, lesson)
            WHERE {IS_UNENDED} AND status IN ('present', 'late', 'visitor')
        UNION ALL SELECT person, zone, 'door', time FROM passages
            WHERE direction = 'in' AND time > ?1
    ) JOIN people ON people.id = person
    WHERE people.id > ?2 AND place = coalesce(?3, place)
    GROUP BY people.id ORDER BY people.id LIMIT ?4
"""


@dataclass(frozen=True, slots=True)
class PersonInside:
    """A person, and where they were last seen."""

    person_id: str
    name: str
    place: str
    """A room, or the zone of a door."""
    kind: str
    """How that is known: `visit`, `lesson` or `door`."""
    since: float


class RollCallRepository(Repository):
    """The people who are on an open visit, are at an unended lesson, or have come in by a door."""

    def page(
        self, after: str, limit: int, *, place: str | None, entered_after: float
    ) -> list[PersonInside]:
        """Return those whose ids come after `after`, in order, in one place or in any.

        An entry through a door counts only if it was later than `entered_after`.
        """
        return self._sql.query(_INSIDE, entered_after, after, place, limit, parse=PersonInside)
