"""What a member's roster remembers of its site, and what leaving or a promotion does to that."""

from dataclasses import asdict, dataclass
from typing import Self

from tapgate.site.pages import RECORD_KINDS, Position
from tapgate.site.places import translate_record
from tapgate.store.roster.notes import MEMBERSHIP_NOTE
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

    @classmethod
    def read(cls, tables: RosterTables) -> Self | None:
        note = tables.notes.get(MEMBERSHIP_NOTE)
        return cls(**note) if note else None

    def write(self, tables: RosterTables) -> None:
        tables.notes.set(MEMBERSHIP_NOTE, asdict(self))

    def position_at(self, hub: str) -> Position | None:
        """Return where copying from that hub goes on, or None if this is no copy of its roster."""
        if hub != self.hub or not self.epoch:
            return None
        return Position(self.epoch, self.revision, self.revision if self.is_copied else 0)


def is_roster_empty(tables: RosterTables) -> bool:
    has_records = any(tables.records(f"{kind}s").page("", 1) for kind in RECORD_KINDS)
    return tables.people.is_empty() and not has_records


def leave_site(tables: RosterTables) -> None:
    """Keep the copy as this bridge's own roster."""
    if membership := Membership.read(tables):
        Membership(membership.hub).write(tables)
        tables.staged.clear()
        tables.hub_records.clear()


def take_over_as_hub(tables: RosterTables, bridge: str) -> None:
    """If the roster is a member's copy, give it the doors and lessons of all other bridges too."""
    membership = Membership.read(tables)
    if not membership:
        return
    for kind in RECORD_KINDS:
        for record in tables.hub_records.all(kind):
            tables.records(f"{kind}s").put(translate_record(kind, record, membership.hub, bridge))
    leave_site(tables)
    tables.notes.delete(MEMBERSHIP_NOTE)
