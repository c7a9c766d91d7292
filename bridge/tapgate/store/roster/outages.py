"""The roster's table `outages`: the times at which a room could not take attendance."""

from dataclasses import astuple, dataclass

from tapgate.store.roster.repository import Repository, as_tuple


@dataclass(frozen=True, slots=True)
class Outage:
    """A span of time in which a room's reader, or the whole bridge, was not working."""

    room: str
    reader: str
    """Empty for the bridge itself."""
    since: float
    until: float


class OutageReader(Repository):
    """The query that serves for one bridge's outages, and with another `table` for a site's."""

    table = "outages"

    def clipped_to(self, room: str, start: float, end: float, limit: int) -> list[Outage]:
        """Return the parts of a room's outages that lie between `start` and `end`, oldest first."""
        query = (
            f"SELECT room, reader, max(since, ?2), min(until, ?3) FROM {self.table}"
            " WHERE room = ?1 AND until > ?2 AND since < ?3 ORDER BY since LIMIT ?4"
        )
        return self._sql.query(query, room, start, end, limit, parse=Outage)


class OutageRepository(OutageReader):
    """Outages. One that is still going on is stored again and again, with a later `until`."""

    def put(self, outage: Outage) -> None:
        """Add an outage, or replace the one with the same room, reader and start."""
        self._sql.execute("INSERT OR REPLACE INTO outages VALUES (?, ?, ?, ?)", *astuple(outage))

    def spans_ending_after(self, room: str, at: float) -> list[tuple[float, float]]:
        """Return the start and the end of each of a room's outages that ends after `at`."""
        query = "SELECT since, until FROM outages WHERE outages.room = ? AND until > ?"
        return self._sql.query(query, room, at, parse=as_tuple)

    def delete_after(self, at: float) -> None:
        """Delete the outages that start after `at`, and cut the others off there."""
        self._sql.execute("DELETE FROM outages WHERE since > ?", at)
        self._sql.execute("UPDATE outages SET until = ?1 WHERE until > ?1", at)
