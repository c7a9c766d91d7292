"""The roster's tables `erasures` and `removals`, which get a row when a person is removed.

`erasures` is a queue: it holds the id until the person has been erased from the journal's events.
`removals` is permanent, and holds only digests. With that of the id, a journal which is restored
later can be erased again. With those from `imported_people`, an import leaves the person out.
"""

from collections.abc import Iterable, Iterator

from tapgate.store.roster.repository import Repository


class ErasureRepository(Repository):
    """The ids of the people who have yet to be erased from the journal."""

    def add(self, person_id: str) -> None:
        self._sql.execute("INSERT OR IGNORE INTO erasures VALUES (?)", person_id)

    def is_empty(self) -> bool:
        return self._sql.first("SELECT 1 FROM erasures LIMIT 1", parse=int) is None

    def all(self) -> list[str]:
        return self._sql.query("SELECT person FROM erasures", parse=str)

    def delete(self, person_ids: Iterable[str]) -> None:
        for person_id in person_ids:
            self._sql.execute("DELETE FROM erasures WHERE person = ?", person_id)


class RemovalRepository(Repository):
    """When each person was last removed, by their `erasure.removal_key` and imported digests."""

    def put(self, key: bytes, at: float) -> None:
        self._sql.execute("INSERT OR REPLACE INTO removals VALUES (?, ?)", key, at)

    def add_unless_known(self, key: bytes) -> None:
        """Remember an erasure that has not hit anyone here. Its time is 0, before every event."""
        self._sql.execute("INSERT OR IGNORE INTO removals VALUES (?, 0)", key)

    def delete(self, key: bytes) -> None:
        self._sql.execute("DELETE FROM removals WHERE key = ?", key)

    def has(self, key: bytes) -> bool:
        return self._sql.first("SELECT 1 FROM removals WHERE key = ?", key, parse=int) is not None

    def all(self) -> Iterator[tuple[bytes, float]]:
        return self._sql.execute("SELECT key, time FROM removals")
