"""The query for who is inside, which draws on visits, registers and passages through doors."""

import json
from collections.abc import Sequence
from dataclasses import dataclass

from tapgate.store.roster.activity.sources import (
    OWN,
    OWN_BRIDGE,
    SOURCES,
    Source,
    sittings_with_marks,
)
from tapgate.store.roster.people import PERSON_NAME
from tapgate.store.roster.repository import Repository
from tapgate.store.roster.sittings import IS_UNENDED


def _sightings(source: Source) -> str:
    return f"""
        SELECT person, bridge, room AS place, 'visit' AS kind, came AS since
            FROM {source.visits} WHERE is_open
        UNION ALL SELECT person, bridge, room, 'lesson', coalesce(tapped_at, starts)
            FROM {sittings_with_marks(source)}
            WHERE {IS_UNENDED} AND status IN ('present', 'late', 'visitor')
        UNION ALL SELECT person, bridge, zone, 'door', time
            FROM {source.passages} WHERE direction = 'in' AND time > :entered_after
    """


def _inside(sources: Sequence[Source]) -> str:
    # Beside max(), SQLite takes the other columns from the row that has the maximum. So someone who
    # is in several places at once is listed where they were last seen.
    return f"""
        SELECT people.id, {PERSON_NAME}, bridge, place, kind, max(since)
        FROM ({" UNION ALL ".join(map(_sightings, sources))}) JOIN people ON people.id = person
        WHERE people.id > :after AND place = coalesce(:place, place)
            AND bridge IN (SELECT value FROM json_each(:bridges))
        GROUP BY people.id ORDER BY people.id LIMIT :limit
    """


@dataclass(frozen=True, slots=True)
class PersonInside:
    """A person, and where they were last seen."""

    person_id: str
    name: str
    bridge: str
    """A member's id, or `OWN_BRIDGE`."""
    place: str
    """A room, or the zone of a door."""
    kind: str
    """How that is known: `visit`, `lesson` or `door`."""
    since: float


class RollCallRepository(Repository):
    """The people who are on an open visit, are at an unended lesson, or have come in by a door."""

    def page(
        self,
        after: str,
        limit: int,
        *,
        bridges: Sequence[str],
        place: str | None,
        entered_after: float,
    ) -> list[PersonInside]:
        """Return those whose ids come after `after`, in order, in one place or in any.

        `bridges` has members' ids and `OWN_BRIDGE`. An entry through a door counts only if it was
        later than `entered_after`.
        """
        values = {
            "after": after,
            "limit": limit,
            "bridges": json.dumps(bridges),
            "place": place,
            "entered_after": entered_after,
        }
        # A roster that a full disk has kept from being upgraded has no tables for copies.
        sources = [OWN] if list(bridges) == [OWN_BRIDGE] else SOURCES
        return self._sql.query(_inside(sources), values, parse=PersonInside)
