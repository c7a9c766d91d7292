"""The roster's tables `member_...`, in which a hub has copies of its members' activity.

Each has the columns of the member's own table. The member's id is in `bridge`, and in front of each
room, reader and zone, as in `annex/lab`. One of the two is part of every key, so no member can
write another's rows. Erasing a person deletes their rows here too.

A member may lose rows, to a dead SD card or a restore, and the hub then has the only copy. So a row
that the member sends is merged with the hub's, and takes away no tap and no later correction.
"""

import functools
import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from tapgate.store.roster.activity.kinds import ACTIVITY_KINDS, ActivityKind, ActivityRow
from tapgate.store.roster.repository import Repository, to_json_text
from tapgate.store.roster.sittings import IS_UNENDED, Cancellation, Phase
from tapgate.store.roster.visits import NO_CHECK_OUT

_PLACE_FIELDS = ("room", "reader", "zone")
_IS_SITTING = "date = :date AND lesson = :lesson AND bridge = :bridge"
_IS_MARK = f"{_IS_SITTING} AND person = :person"
# A visit is known by its first tap, in milliseconds. A restored member may number it differently.
_FIRST_TAP = "CAST(1000 * coalesce(:tapped_in, :tapped_out, 0) AS INTEGER)"
_IS_VISIT = f"person = :person AND room = :room AND first_tap = {_FIRST_TAP}"
_SENT_CORRECTION = "coalesce(:corrected_at, 0)"
_STORED_CORRECTION = "coalesce(corrected_at, 0)"

_MERGE_MARK = (
    # The earliest tap counts.
    f"""UPDATE member_marks SET tapped = :tapped, tapped_at = :tapped_at
        WHERE {_IS_MARK} AND (tapped_at IS NULL OR :tapped_at <= tapped_at)""",
    # The latest correction counts, or its withdrawal.
    f"""UPDATE member_marks SET corrected = :corrected, note = :note,
            corrected_by = :corrected_by, corrected_at = :corrected_at
        WHERE {_IS_MARK} AND {_SENT_CORRECTION} >= {_STORED_CORRECTION}""",
    f"UPDATE member_marks SET status = coalesce(corrected, tapped, :status) WHERE {_IS_MARK}",
)
_MERGE_VISIT = (
    # The latest correction counts. Between equals, a visit with an end beats one without, and then
    # the earliest check-out counts. SQLite reads 9e999 as infinity.
    f"""UPDATE member_visits SET date = :date, tapped_out = :tapped_out, came = :came, went = :went,
            is_open = :is_open, flag = :flag, note = :note, corrected_by = :corrected_by,
            corrected_at = :corrected_at
        WHERE {_IS_VISIT}
            AND ({_SENT_CORRECTION}, :went IS NOT NULL, -coalesce(:tapped_out, 9e999))
            >= ({_STORED_CORRECTION}, went IS NOT NULL, -coalesce(tapped_out, 9e999))""",
    f"UPDATE member_visits SET visit = :visit WHERE {_IS_VISIT}",
)
# A member that has lost a visit gives its number to another. The lost one then `is_replaced`.
_GIVE_NUMBER_TO_VISIT = f"""UPDATE member_visits SET is_replaced = NOT ({_IS_VISIT})
    WHERE bridge = :bridge AND visit = :visit"""
# A member removes only a mark or a sitting that has no tap. If the hub's has one, it is kept.
_REMOVE = {
    "mark": f"DELETE FROM member_marks WHERE {_IS_MARK} AND tapped_at IS NULL",
    "sitting": f"""DELETE FROM member_sittings WHERE {_IS_SITTING} AND NOT EXISTS (
        SELECT 1 FROM member_marks WHERE {_IS_SITTING} AND tapped_at IS NOT NULL)""",
    "outage": """DELETE FROM member_outages
        WHERE room = :room AND reader = :reader AND since = :since""",
    "passage": "DELETE FROM member_passages WHERE person = :person AND zone = :zone",
}


class CopiedTo(NamedTuple):
    """How far the hub's copy of one member's activity goes."""

    position: Any
    """The JSON value that the member has sent with its last page."""
    complete_at: float | None
    """When rows were last stored after which the member had no more to send."""


class ActivityCopyRepository(Repository):
    """Stores the members' rows. The caller must have validated them."""

    def apply(self, bridge: str, row: ActivityRow) -> None:
        values = {**row.fields, "bridge": bridge}
        for field in _PLACE_FIELDS:
            if values.get(field):
                values[field] = f"{bridge}/{values[field]}"
        kind = ACTIVITY_KINDS[row.kind]
        if row.is_removal:
            self._sql.execute(_REMOVE[kind.name], values)
        elif kind.name == "mark":
            self._add_or_merge(kind, values, _MERGE_MARK)
        elif kind.name == "visit":
            self._add_or_merge(kind, values, _MERGE_VISIT)
            self._sql.execute(_GIVE_NUMBER_TO_VISIT, values)
        else:
            self._sql.execute(f"INSERT OR REPLACE {_insert_into(kind)}", values)

    def set_cancelled(self, date: str, lesson: str, cancelled: bool) -> None:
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

    def _add_or_merge(
        self, kind: ActivityKind, values: dict[str, Any], merge: Sequence[str]
    ) -> None:
        if self._sql.execute(f"INSERT OR IGNORE {_insert_into(kind)}", values).rowcount == 0:
            for statement in merge:
                self._sql.execute(statement, values)


@functools.cache
def _insert_into(kind: ActivityKind) -> str:
    """Return an INSERT from its INTO on. It skips a row about someone whom the hub lacks."""
    values = {column: f":{column}" for column in kind.columns}
    if kind.name != "outage":
        values["bridge"] = ":bridge"
    if kind.name == "visit":
        values["first_tap"] = _FIRST_TAP
    source = ""
    if "person" in values:
        values["person"] = "id"
        source = "FROM people WHERE id = :person"
    columns = ", ".join(values)
    return f"INTO member_{kind.table} ({columns}) SELECT {', '.join(values.values())} {source}"
