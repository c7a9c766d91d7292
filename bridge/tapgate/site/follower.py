"""The rules by which a member follows its hub's roster. They know no broker, thread or clock.

The member asks for the page after its position, and stages it. What it does with the last page
depends on its own roster:

- If that is empty and has never joined, it applies the hub's whole roster.
- If that has data and has never joined, it has asked for nothing.
- If the hub knows its position, it applies what has changed since. Just after a join or a restore
  of the member, that is the whole roster.
- If the hub does not know its position, or the member has left or has had another hub, it has asked
  for the whole roster. It applies that if nothing differs, or once its preview is confirmed.
"""

from collections.abc import Callable

from tapgate.access.roster_transaction import RosterTransaction
from tapgate.runtime.scheduling import yielding_gil
from tapgate.site import problems
from tapgate.site.membership import Membership, is_roster_empty
from tapgate.site.messages import CopyRequest, Reply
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
        self._is_closed = False

    def close(self) -> None:
        """Write nothing more, even if a change is queued. Any thread may call this.

        Another follower may be about to stage rows of its own, which this one must not apply.
        """
        self._is_closed = True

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

    def request(self) -> CopyRequest:
        if self.needs_join:
            return {}
        stored = self._stored_position
        wanted = self._staged_to or stored
        fields: CopyRequest = {"wanted": wanted.to_json() if wanted else None}
        if stored and stored.is_complete:
            fields["applied"] = stored.to_json()
        if self._preview:
            fields["preview"] = self._preview
            fields["last_id"] = self._database.read_for_lists.notes.last_id_number()
        return fields

    def take(self, reply: Reply) -> None:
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
        stored = self._stored_position
        if reply["more"]:
            with self._database.writing() as tables:
                self._stage(tables, rows)
            self._staged_to = position
        elif self.has_joined and not stored:
            self._preview_or_apply(rows, position, reply)
        elif rows or self._staged_to or not (stored and stored.is_complete):
            self._apply(rows, position, reply)

    @property
    def _membership(self) -> Membership | None:
        return Membership.read_for(self._database.read_for_lists, self._hub)

    @property
    def _stored_position(self) -> Position | None:
        """The stored position, unless it is of no use with this hub."""
        membership = self._membership
        if not membership or self._is_position_unknown:
            return None
        return membership.position_at(self._hub)

    def _stage(self, tables: RosterTables, rows: list[Row]) -> None:
        if self._is_closed:
            raise ValueError("The bridge has stopped following that hub.")
        if not self._staged_to:
            tables.staged.clear()
        self._copy.stage(tables, rows)

    def _preview_or_apply(self, rows: list[Row], position: Position, reply: Reply) -> None:
        """Take the last page of a roster that does not continue the stored one."""
        if rows or not self._preview or position != self._staged_to:
            with self._database.writing() as tables:
                self._stage(tables, rows)
                preview = make_preview(tables, self._copy)
            self._staged_to = position
            self._preview = preview
        if not self._preview or self._preview["plan"] == reply.get("confirmed"):
            self._apply([], position, reply)

    def _apply(self, rows: list[Row], position: Position, reply: Reply) -> None:
        stored = self._stored_position
        has_joined = self.has_joined

        def edit(transaction: RosterTransaction) -> None:
            tables = transaction.tables
            if not has_joined and not is_roster_empty(tables):
                return  # An import has filled the roster since the first page was asked for.
            self._stage(tables, rows)
            self._copy.apply(transaction, stored)
            tables.notes.raise_last_id_number(reply["last_id"])
            Membership(self._hub, position.epoch, position.head, is_copied=True).write(tables)

        self._change_roster(edit)
        self._staged_to = None
        self._is_position_unknown = False
        self._preview = None
