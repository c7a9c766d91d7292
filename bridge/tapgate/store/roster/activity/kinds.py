"""The kinds of row that a member sends to its hub.

The names of the kinds and of their columns are the fields of those messages, so none may change.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

from tapgate.store.roster.sittings import IS_UNENDED

Key = tuple[Any, ...]
"""The values of a row's primary key."""


@dataclass(frozen=True, slots=True)
class ActivityKind:
    """One table of a bridge's activity."""

    name: str
    table: str
    key: tuple[str, ...]
    """The columns of the primary key, of which there are at most three."""
    values: tuple[str, ...]
    has_removals: bool = True
    """Whether a row can be deleted other than by an erasure, which the hub makes by itself."""

    @property
    def columns(self) -> tuple[str, ...]:
        return self.key + self.values


class ActivityRow(NamedTuple):
    """A row as it is now. The `fields` of one that has been removed are only those of its key."""

    kind: str
    fields: dict[str, Any]
    is_removal: bool = False


class ScanStage(NamedTuple):
    """The rows of one kind that meet an SQL condition."""

    kind: ActivityKind
    condition: str = "1"


def _kind(name: str, key: str, values: str, *, has_removals: bool = True) -> ActivityKind:
    return ActivityKind(name, f"{name}s", tuple(key.split()), tuple(values.split()), has_removals)


_KINDS = (
    _kind("passage", "person zone", "direction time"),
    _kind(
        "visit",
        "visit",
        "room person date tapped_in tapped_out came went is_open flag note corrected_by"
        " corrected_at",
        has_removals=False,
    ),
    _kind(
        "sitting",
        "date lesson",
        "name room grp opens starts late_at ends cancelled unavailable phase",
    ),
    _kind(
        "mark",
        "date lesson person",
        "status tapped tapped_at corrected note corrected_by corrected_at",
    ),
    _kind("outage", "room reader since", "until"),
)
ACTIVITY_KINDS = {kind.name: kind for kind in _KINDS}

SCAN_STAGES = {
    "passages": ScanStage(ACTIVITY_KINDS["passage"]),
    "open_visits": ScanStage(ACTIVITY_KINDS["visit"], "is_open"),
    "unended_sittings": ScanStage(ACTIVITY_KINDS["sitting"], IS_UNENDED),
    "unended_marks": ScanStage(
        ACTIVITY_KINDS["mark"],
        f"(date, lesson) IN (SELECT date, lesson FROM sittings WHERE {IS_UNENDED})",
    ),
    "visits": ScanStage(ACTIVITY_KINDS["visit"]),
    "sittings": ScanStage(ACTIVITY_KINDS["sitting"]),
    "marks": ScanStage(ACTIVITY_KINDS["mark"]),
    "outages": ScanStage(ACTIVITY_KINDS["outage"]),
}
"""The order in which a member sends all its rows. Those that a roll call needs come first."""
