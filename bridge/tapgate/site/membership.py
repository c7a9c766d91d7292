"""What a member's roster remembers of its site, and what leaving or a promotion does to that."""

from dataclasses import asdict, dataclass
from typing import Self

from tapgate.site.pages import RECORD_KINDS, Position, PositionFields
from tapgate.site.places import translate_record
from tapgate.store.roster.notes import MEMBER_NOTE_PREFIX, MEMBERSHIP_NOTE
from tapgate.store.roster.tables import RosterTables


@dataclass(frozen=True, slots=True)
class Membership:
    """The state of the hub's roster that this one is a copy of. The fields are a stored format."""

    hub: str
    epoch: str | None = None
    """None once the bridge has left the site, because its roster may have been changed since."""
    revision: int = 0
    is_copied: bool = False
    """False just after a join: the hub has this roster's records, and its own are still to come."""
    is_restored: bool = False
    """True after a restore, which may have changed the copy without the hub's knowledge."""

    @classmethod
    def read(cls, tables: RosterTables) -> Self | None:
        note = tables.notes.get(MEMBERSHIP_NOTE)
        return cls(**note) if note else None

    @classmethod
    def read_for(cls, tables: RosterTables, hub: str) -> Self | None:
        """As `read`. A former hub of which `hub` was a member counts as a member that has left."""
        membership = cls.read(tables)
        if not membership and tables.notes.get(MEMBER_NOTE_PREFIX + hub):
            return cls(hub)
        return membership

    def write(self, tables: RosterTables) -> None:
        tables.notes.set(MEMBERSHIP_NOTE, asdict(self))

    def position_at(self, hub: str) -> Position | None:
        """Return where copying from that hub goes on, or None if this is no copy of its roster."""
        if hub != self.hub or not self.epoch:
            return None
        is_complete = self.is_copied and not self.is_restored
        return Position(self.epoch, self.revision, self.revision if is_complete else 0)

    def shares_ids_with(self, hub: str) -> bool:
        """Return whether this roster began as a copy of that hub's, or of the one that it replaces.

        A bridge that changes its hub without leaving is taken to stay in the same site.
        """
        return hub == self.hub or self.epoch is not None


def applied_position(tables: RosterTables, hub: str) -> PositionFields | None:
    """Return the state of the hub's roster of which this one is a whole copy, if it is one."""
    membership = Membership.read(tables)
    position = membership.position_at(hub) if membership else None
    return position.to_json() if position and position.is_complete else None


def is_roster_empty(tables: RosterTables) -> bool:
    has_records = any(tables.records_of(kind).page("", 1) for kind in RECORD_KINDS)
    return tables.people.is_empty() and not has_records


def leave_site(tables: RosterTables) -> None:
    """Keep the copy as this bridge's own roster."""
    if membership := Membership.read(tables):
        Membership(membership.hub).write(tables)
        tables.staged.clear()
        tables.hub_records.clear()
        tables.activity_log.stop_tracking()


def take_over_as_hub(tables: RosterTables, bridge: str) -> None:
    """If the roster is a member's copy, give it the doors and lessons of all other bridges too."""
    membership = Membership.read(tables)
    if not membership:
        return
    for kind in RECORD_KINDS:
        for record in tables.hub_records.all(kind):
            tables.records_of(kind).put(translate_record(kind, record, membership.hub, bridge))
    leave_site(tables)
    tables.notes.delete(MEMBERSHIP_NOTE)
