"""The rules by which a member follows its hub's roster. They know no broker, thread or clock.

The member asks for the page after its position, stages it, and applies all that is staged when a
page says that no more wait. Two things keep it from doing so:

- It has a roster of its own, and has never joined. It then asks for nothing.
- The hub does not know its position, because the hub has been restored or replaced. The member then
  stages the whole roster, and applies it only if nothing differs, or its preview is confirmed.
"""

from collections.abc import Callable, Mapping
from dataclasses import asdict
from typing import Any

from tapgate.access.roster_transaction import RosterTransaction
from tapgate.runtime.scheduling import yielding_gil
from tapgate.site import problems
from tapgate.site.membership import Membership, is_roster_empty
from tapgate.site.pages import Position, Row, rows_of
from tapgate.site.preview import Preview, make_preview
from tapgate.site.problems import Problem
from tapgate.site.roster_copy import RosterCopy
from tapgate.store.roster.database import RosterDatabase
from tapgate.store.roster.tables import RosterTables

ChangeRoster = Callable[[Callable[[RosterTransaction], None]], None]
"""Runs a function in a transaction of the roster, and returns when all that follows is done."""


class Follower:
    """Keeps one member's copy up to date. For one thread. Its methods may raise RequestError."""

    def __init__(
        self, hub: str, member: str, database: RosterDatabase, change_roster: ChangeRoster
    ) -> None:
        self._hub = hub
        self._member = member
        self._database = database
        self._change_roster = change_roster
        self._copy = RosterCopy(hub, member)
        self._staged_to: Position | None = None
        """How far the staged rows go. With None, any rows in the table are left over."""
        self._is_position_unknown = False
        """Whether the hub has said that it does not know the stored position."""
        self._preview: Preview | None = None

    @property
    def problem(self) -> Problem | None:
        if self.needs_join:
            return problems.needs_join(self._hub, self._member)
        if self._preview:
            return problems.needs_confirmation(self._hub, self._member)
        return None

    @property
    def has_joined(self) -> bool:
        return self._membership is not None

    @property
    def needs_join(self) -> bool:
        return not self.has_joined and not is_roster_empty(self._database.read_for_lists)

    def request(self) -> dict[str, object]:
        """Return the fields of the next request: what has been `applied`, and what is `wanted`."""
        if self.needs_join:
            return {}
        stored = self._stored_position
        wanted = self._staged_to or stored
        fields: dict[str, object] = {"wanted": asdict(wanted) if wanted else None}
        if stored and self._is_copied:
            fields["applied"] = asdict(stored)
        if self._preview:
            fields["preview"] = self._preview
            fields["last_id"] = self._database.read_for_lists.notes.last_id_number()
        return fields

    def take(self, reply: Mapping[str, Any]) -> None:
        """Take the reply to the latest `request`. May raise ValueError. A failure loses nothing."""
        if reply.get("unknown_position"):
            # If it was a staged position, the hub may still know the stored one.
            self._is_position_unknown = self._staged_to is None
            self._staged_to = None
            self._preview = None
            return
        if "position" not in reply:
            return
        position = Position.from_json(reply["position"])
        rows = list(yielding_gil(rows_of(reply)))
        if reply["more"]:
            self._stage(rows, position)
        elif self.has_joined and not self._stored_position:
            self._take_other_history(rows, position, reply)
        elif rows or self._staged_to or not self._is_copied:
            self._apply(rows, position, reply)

    @property
    def _membership(self) -> Membership | None:
        return Membership.read(self._database.read_for_lists)

    @property
    def _stored_position(self) -> Position | None:
        """The stored position, unless it is of no use with this hub."""
        membership = self._membership
        if not membership or self._is_position_unknown:
            return None
        return membership.position_at(self._hub)

    @property
    def _is_copied(self) -> bool:
        membership = self._membership
        return membership is not None and membership.is_copied

    def _stage(self, rows: list[Row], position: Position) -> None:
        with self._database.writing() as tables:
            self._add_to_staged(tables, rows)
        self._staged_to = position

    def _add_to_staged(self, tables: RosterTables, rows: list[Row]) -> None:
        if not self._staged_to:
            tables.staged.clear()
        self._copy.stage(tables, rows)

    def _take_other_history(
        self, rows: list[Row], position: Position, reply: Mapping[str, Any]
    ) -> None:
        """Take the last page of a roster that does not continue the stored one."""
        if rows or not self._preview or position != self._staged_to:
            with self._database.writing() as tables:
                self._add_to_staged(tables, rows)
                tables.staged.drop_superseded()
                preview = make_preview(tables, self._copy.record_changes(tables, is_whole=True))
            self._staged_to = position
            self._preview = preview
        if not self._preview or self._preview["plan"] == reply.get("confirmed"):
            self._apply([], position, reply)

    def _apply(self, rows: list[Row], position: Position, reply: Mapping[str, Any]) -> None:
        stored = self._stored_position
        is_whole = not (stored and self._is_copied)
        has_joined = self.has_joined
        erasures_after = None if has_joined else 0
        if stored:
            erasures_after = stored.revision

        def edit(transaction: RosterTransaction) -> None:
            tables = transaction.tables
            if not has_joined and not is_roster_empty(tables):
                return  # An import has filled the roster since the first page was asked for.
            self._add_to_staged(tables, rows)
            self._copy.apply(transaction, is_whole=is_whole, erasures_after=erasures_after)
            tables.notes.raise_last_id_number(int(reply.get("last_id", 0)))
            Membership(self._hub, position.epoch, position.revision, is_copied=True).write(tables)

        self._change_roster(edit)
        self._staged_to = None
        self._is_position_unknown = False
        self._preview = None
