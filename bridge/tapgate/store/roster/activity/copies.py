"""The roster's tables `member_...`, in which a hub has copies of its members' activity.

Each has the columns of the member's own table. The member's id is in `bridge`, and in front of each
room, reader and zone, as in `annex/lab`. One of the two is part of every key, so no member can
write another's rows. Erasing a person deletes their rows here too.

A member may lose rows, to a dead SD card or a restore, and the hub then has the only copy. So rows
are deleted only when the member says so, and a row that the member sends does not take away a tap,
a correction or a visit's time that it merely lacks.
"""

import json
from typing import Any, NamedTuple

from tapgate.store.roster.activity.kinds import ActivityRow
from tapgate.store.roster.repository import Repository, to_json_text
from tapgate.store.roster.sittings import IS_UNENDED, Cancellation, Phase
from tapgate.store.roster.visits import NO_CHECK_OUT

_PLACE_FIELDS = ("room", "reader", "zone")
_KNOWS_CORRECTION = "(:was_corrected OR :corrected IS NOT NULL)"
# A visit is known by its number and its first tap, because a member that has lost visits gives
# their numbers to new ones. The older visit then `is_replaced`, and can no longer be corrected.
_FIRST_TAP = "CAST(coalesce(:tapped_in, :tapped_out, 0) AS INTEGER)"
# The statements select from `people`, which skips the row of someone whom the hub does not have.
_PUT = {
    "sitting": [
        """INSERT OR REPLACE INTO member_sittings VALUES (:date, :lesson, :bridge, :name, :room,
            :grp, :opens, :starts, :late_at, :ends, :cancelled, :unavailable, :phase)"""
    ],
    "mark": [
        f"""INSERT INTO member_marks SELECT :date, :lesson, :bridge, id, :status, :tapped,
            :tapped_at, :corrected, :note, :corrected_by FROM people WHERE id = :person
        ON CONFLICT (date, lesson, bridge, person) DO UPDATE SET
            status = coalesce(
                iif({_KNOWS_CORRECTION}, :corrected, corrected), :tapped, tapped, :status
            ),
            tapped = coalesce(:tapped, tapped),
            tapped_at = coalesce(:tapped_at, tapped_at),
            corrected = iif({_KNOWS_CORRECTION}, :corrected, corrected),
            note = iif({_KNOWS_CORRECTION}, :note, note),
            corrected_by = iif({_KNOWS_CORRECTION}, :corrected_by, corrected_by)"""
    ],
    "outage": ["INSERT OR REPLACE INTO member_outages VALUES (:room, :reader, :since, :until)"],
    "visit": [
        f"""INSERT INTO member_visits SELECT :bridge, :visit, {_FIRST_TAP}, 0, :room, id, :date,
            :tapped_in, :tapped_out, :came, :went, :is_open, :flag, :note, :corrected_by
            FROM people WHERE id = :person
        ON CONFLICT (bridge, visit, first_tap) DO UPDATE SET
            date = :date, tapped_out = :tapped_out, came = :came, went = :went, is_open = :is_open,
            flag = :flag, note = :note, corrected_by = :corrected_by
        WHERE (:came IS NOT NULL OR came IS NULL) AND (:went IS NOT NULL OR went IS NULL)""",
        f"""UPDATE member_visits SET is_replaced = first_tap != {_FIRST_TAP}
        WHERE bridge = :bridge AND visit = :visit""",
    ],
    "passage": [
        """INSERT OR REPLACE INTO member_passages
        SELECT id, :zone, :bridge, :direction, :time FROM people WHERE id = :person"""
    ],
}
_HAS_SITTING_KEY = "date = :date AND lesson = :lesson AND bridge = :bridge"
_REMOVE = {
    "sitting": [f"DELETE FROM member_sittings WHERE {_HAS_SITTING_KEY}"],
    "mark": [f"DELETE FROM member_marks WHERE {_HAS_SITTING_KEY} AND person = :person"],
    "outage": [
        "DELETE FROM member_outages WHERE room = :room AND reader = :reader AND since = :since"
    ],
    "passage": ["DELETE FROM member_passages WHERE person = :person AND zone = :zone"],
}


class CopiedTo(NamedTuple):
    """How far the hub's copy of one member's activity goes."""

    position: Any
    """A JSON value that only the member interprets."""
    complete_at: float | None
    """When rows were last stored after which the member had no more to send."""


class ActivityCopyRepository(Repository):
    """Stores the members' rows. The caller must have validated them."""

    def apply(self, bridge: str, row: ActivityRow) -> None:
        values = {**row.fields, "bridge": bridge}
        for field in _PLACE_FIELDS:
            if values.get(field):
                values[field] = f"{bridge}/{values[field]}"
        for statement in (_REMOVE if row.is_removal else _PUT)[row.kind]:
            self._sql.execute(statement, values)

    def set_cancelled(self, date: str, lesson: str, cancelled: bool) -> None:
        """Follow a cancellation at once, which a member that is cut off does only later."""
        cancellation = Cancellation.CANCELLED if cancelled else Cancellation.NONE
        update = "UPDATE member_sittings SET cancelled = ? WHERE date = ? AND lesson = ?"
        self._sql.execute(update, cancellation, date, lesson)

    def end_all_under_way(self, bridge: str) -> None:
        """Leave nobody inside at a member, before it sends all its rows again.

        It sends those that are still under way too. Any others would stay in the roll call.
        """
        unended = f"member_sittings WHERE {IS_UNENDED} AND bridge = ?"
        self._sql.execute(
            "DELETE FROM member_marks WHERE status = 'expected'"
            f" AND (date, lesson, bridge) IN (SELECT date, lesson, bridge FROM {unended})",
            bridge,
        )
        self._sql.execute(
            f"UPDATE member_sittings SET phase = {Phase.ENDED} WHERE {IS_UNENDED} AND bridge = ?",
            bridge,
        )
        self._sql.execute(
            "UPDATE member_visits SET is_open = 0, flag = ? WHERE is_open AND bridge = ?",
            NO_CHECK_OUT,
            bridge,
        )
        self._sql.execute("DELETE FROM member_passages WHERE bridge = ?", bridge)

    def copied_to(self, bridge: str) -> CopiedTo | None:
        def parse(position: str, complete_at: float | None) -> CopiedTo:
            return CopiedTo(json.loads(position), complete_at)

        query = "SELECT position, complete_at FROM member_positions WHERE bridge = ?"
        return self._sql.first(query, bridge, parse=parse)

    def set_copied_to(self, bridge: str, copied_to: CopiedTo, person_id: str | None) -> None:
        """`person_id` is any id in the position. Erasing that person deletes the position."""
        self._sql.execute(
            "INSERT OR REPLACE INTO member_positions"
            " VALUES (?, ?, (SELECT id FROM people WHERE id = ?), ?)",
            bridge,
            to_json_text(copied_to.position),
            person_id,
            copied_to.complete_at,
        )

    def forget_positions(self) -> None:
        """Make every member send all its rows again."""
        self._sql.execute("DELETE FROM member_positions")
