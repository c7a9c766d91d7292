"""The roster's table `passages`: each person's last way through the doors of each zone.

Anti-passback uses it to refuse a second entry without an exit.
"""

from tapgate.events.enums import Direction
from tapgate.store.roster.repository import Repository

Passage = tuple[Direction, float]
"""Which way a person went, and when."""


class PassageRepository(Repository):
    """The last passage of each person in each zone."""

    def last(self, person_id: str, zone: str) -> Passage | None:
        query = "SELECT direction, time FROM passages WHERE person = ? AND zone = ?"
        return self._sql.first(query, person_id, zone, parse=_parse_passage)

    def put(self, person_id: str, zone: str, direction: Direction, at: float) -> None:
        """Store a passage, unless the person has been removed since their tap."""
        insert = "INSERT OR REPLACE INTO passages SELECT id, ?, ?, ? FROM people WHERE id = ?"
        self._sql.execute(insert, zone, direction.value, at, person_id)

    def delete(self, zone: str, person_id: str | None) -> None:
        """Forget one person's passage in a zone, or with None, everyone's."""
        delete = "DELETE FROM passages WHERE zone = ? AND person = coalesce(?, person)"
        self._sql.execute(delete, zone, person_id)


def _parse_passage(direction: str, at: float) -> Passage:
    return Direction(direction), at
