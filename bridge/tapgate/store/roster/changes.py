"""The roster's tables `changes` and `epochs`, from which a site's hub serves its members.

`changes` has one row for each person, group, holiday and lesson, under the revision of its latest
change. Triggers write it, so it also follows the import's process. A group, holiday or lesson keeps
its row when it is removed. A person's row gives way to one of the kind `erasure`, which has the hex
of their `removal_key` in place of the id.

Each lost card also has a row, of the kind `loss` and with its UID as the id. That lets the hub find
the latest losses without reading the people. A member skips these rows in a page.

`epochs` has a row for each start of the hub, with the revision that the roster had then. So an
epoch and a revision name one state of the roster, and a roster that has been put back to an older
state does not know the states that followed it.

Both tables are empty, and the triggers do not exist, unless the bridge has been a hub.
"""

import os
from collections.abc import Collection
from typing import NamedTuple

from tapgate.store.erasure import removal_key
from tapgate.store.roster.repository import Repository

ERASURE = "erasure"
LOSS = "loss"
_TABLES = {"group": "groups", "holiday": "holidays", "person": "people", "lesson": "lessons"}
_OPERATIONS = ("insert", "update", "delete")
_HEAD = "SELECT coalesce(max(revision), 0) FROM changes"
_ADD_IF_TRACKING = "INSERT OR REPLACE INTO changes (kind, id) SELECT ?, ? FROM epochs LIMIT 1"
# This is one statement, so that a page shows the roster as it was at one moment.
_PAGE = """
    SELECT revision, kind, id, CASE kind
        WHEN 'person' THEN (
            SELECT json_set(record, '$.uses', uses, '$.allotment', allotment)
            FROM people WHERE id = changes.id
        )
        WHEN 'group' THEN (SELECT record FROM groups WHERE id = changes.id)
        WHEN 'holiday' THEN (SELECT record FROM holidays WHERE id = changes.id)
        WHEN 'lesson' THEN (SELECT record FROM lessons WHERE id = changes.id)
    END FROM changes WHERE revision > ? ORDER BY revision LIMIT ?
"""
_LAST_REVISION_OF_EPOCH = f"""
    SELECT coalesce(
        (SELECT revision FROM epochs WHERE number > this.number ORDER BY number LIMIT 1), ({_HEAD})
    ) FROM epochs AS this WHERE id = ?
"""


class Change(NamedTuple):
    """The latest change of one record."""

    revision: int
    kind: str
    id: str
    record: str | None
    """The record as JSON, or None if it has been removed. A person has `uses` and `allotment`."""


class ChangeRepository(Repository):
    """The revisions of the roster's records, and the epochs to which they belong."""

    def is_tracking(self) -> bool:
        return self._sql.first("SELECT 1 FROM epochs LIMIT 1", parse=int) is not None

    def begin_epoch(self) -> str:
        """Begin an epoch, and return its id. The first one also starts the tracking of changes."""
        if not self.is_tracking():
            self._start_tracking()
        return self._add_epoch()

    def forget_history(self) -> None:
        """Make every earlier state unknown, so that no member follows this roster unasked."""
        if self.is_tracking():
            self._sql.execute("DELETE FROM epochs")
            self._add_epoch()

    def stop_tracking(self) -> None:
        if not self.is_tracking():
            return
        for table in _TABLES.values():
            for operation in _OPERATIONS:
                self._sql.execute(f"DROP TRIGGER IF EXISTS track_{table}_{operation}")
        self._sql.execute("DELETE FROM changes")
        self._sql.execute("DELETE FROM epochs")

    def add_erasure(self, key: bytes) -> None:
        """Record that a person has been erased, if changes are tracked."""
        self._sql.execute(_ADD_IF_TRACKING, ERASURE, key.hex())

    def track_lost_cards(self, before: Collection[str], after: Collection[str]) -> None:
        """Record a change of one person's lost cards, if changes are tracked."""
        for uid in before:
            if uid not in after:
                self._sql.execute("DELETE FROM changes WHERE kind = ? AND id = ?", LOSS, uid)
        for uid in after:
            if uid not in before:
                self._sql.execute(_ADD_IF_TRACKING, LOSS, uid)

    def latest_losses(self, after: int, limit: int) -> list[str]:
        """Return the UIDs of the cards that have been lost after that revision, newest first."""
        # The plus signs make SQLite use the index on `kind`, and not read every later row.
        query = "SELECT id FROM changes WHERE kind = ? AND +revision > ? ORDER BY +revision DESC"
        return self._sql.query(f"{query} LIMIT ?", LOSS, after, limit, parse=str)

    def has_erasure_after(self, revision: int) -> bool:
        query = "SELECT 1 FROM changes WHERE kind = ? AND revision > ? LIMIT 1"
        return self._sql.first(query, ERASURE, revision, parse=int) is not None

    def head(self) -> int:
        """Return the revision of the latest change, or 0 if there is none."""
        return self._sql.query(_HEAD, parse=int)[0]

    def has_passed_through(self, epoch: str, revision: int) -> bool:
        """Return whether the roster is in that state, or has come from it."""
        last_revision = self._sql.first(_LAST_REVISION_OF_EPOCH, epoch, parse=int)
        return last_revision is not None and revision <= last_revision

    def page(self, after: int, limit: int) -> list[Change]:
        """Return the changes whose revisions come after `after`, in order."""
        return self._sql.query(_PAGE, after, limit, parse=Change)

    def _add_epoch(self) -> str:
        epoch = os.urandom(8).hex()
        self._sql.execute(f"INSERT INTO epochs (id, revision) VALUES (?, ({_HEAD}))", epoch)
        return epoch

    def _start_tracking(self) -> None:
        # Earlier erasures get rows too, so that a bridge that joins can be told of them.
        in_use = {
            removal_key(person_id) for (person_id,) in self._sql.execute("SELECT id FROM people")
        }
        for key in self._sql.query("SELECT key FROM removals", parse=bytes):
            if key not in in_use:
                self._sql.execute(
                    "INSERT INTO changes (kind, id) VALUES (?, ?)", ERASURE, key.hex()
                )
        self._sql.execute(
            "INSERT OR IGNORE INTO changes (kind, id)"
            " SELECT ?, value FROM people, json_each(record, '$.lost_cards')",
            LOSS,
        )
        for kind, table in _TABLES.items():
            self._sql.execute(f"INSERT INTO changes (kind, id) SELECT ?, id FROM {table}", kind)
            for operation in _OPERATIONS:
                self._sql.execute(_trigger(kind, table, operation))


def _trigger(kind: str, table: str, operation: str) -> str:
    row = "old" if operation == "delete" else "new"
    # `INSERT OR REPLACE` would not do: the statement that fires a trigger overrides that clause.
    body = f"DELETE FROM changes WHERE kind = '{kind}' AND id = {row}.id;"
    if (kind, operation) != ("person", "delete"):
        body += f"INSERT INTO changes (kind, id) VALUES ('{kind}', {row}.id);"
    # A tap that spends a use sets only `uses`, and is no change for the members.
    event = "update OF record" if operation == "update" else operation
    return f"CREATE TRIGGER track_{table}_{operation} AFTER {event} ON {table} BEGIN {body} END"
