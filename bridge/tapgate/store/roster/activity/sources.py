"""Pieces of SQL with which one query reads a hub's own activity and that of its members.

Both `Source`s have the same columns. In the hub's own rows, `bridge` is `OWN_BRIDGE`.

A lesson is *held twice* if two bridges have a sitting of it on one date. That happens when it moves
to another bridge's room after a tap, or while the first bridge is cut off. Each person still has
only one mark that counts: a correction, or else the earliest tap.
"""

from dataclasses import dataclass

OWN_BRIDGE = ""

_OWN_BRIDGE_COLUMN = f"'{OWN_BRIDGE}' AS bridge"


@dataclass(frozen=True, slots=True)
class Source:
    """What to write after FROM for each kind of row."""

    sittings: str
    marks: str
    visits: str
    passages: str


OWN = Source(
    sittings=f"(SELECT {_OWN_BRIDGE_COLUMN}, * FROM sittings)",
    marks=f"(SELECT {_OWN_BRIDGE_COLUMN}, * FROM marks)",
    visits=f"(SELECT {_OWN_BRIDGE_COLUMN}, 0 AS first_tap, 0 AS is_replaced, * FROM visits)",
    passages=f"(SELECT {_OWN_BRIDGE_COLUMN}, * FROM passages)",
)
COPIES = Source("member_sittings", "member_marks", "member_visits", "member_passages")
SOURCES = (OWN, COPIES)


def sittings_with_marks(source: Source, sitting: str = "sitting", mark: str = "mark") -> str:
    """Return the join of a source's sittings and marks, under those two aliases."""
    # CROSS JOIN makes SQLite go through the sittings first, and look up the marks of each.
    return (
        f"{source.sittings} AS {sitting}"
        f" CROSS JOIN {source.marks} AS {mark} USING (date, lesson, bridge)"
    )


def sittings_with_counted_marks(source: Source) -> tuple[str, str]:
    """Return a join like that of `sittings_with_marks`, and the condition for marks that count."""
    is_other = (
        "other.date = sitting.date AND other.lesson = sitting.lesson"
        " AND other.bridge != sitting.bridge AND NOT other.cancelled"
    )
    is_held_twice = " OR ".join(
        f"EXISTS (SELECT 1 FROM {each.sittings} AS other WHERE {is_other})" for each in SOURCES
    )
    is_overruled = " OR ".join(
        f"EXISTS (SELECT 1 FROM {sittings_with_marks(each, 'other', 'rival')}"
        f" WHERE {is_other} AND rival.person = mark.person"
        f" AND ({rank_of('rival')}) < ({rank_of('mark')}))"
        for each in SOURCES
    )
    # The LEFT JOIN adds a column to each sitting: 1 if it is held twice, and otherwise NULL. SQLite
    # thus works that out once for a sitting, where a condition would be tested for every mark.
    tables = (
        f"{source.sittings} AS sitting LEFT JOIN (SELECT 1 AS is_held_twice) ON {is_held_twice}"
        f" CROSS JOIN {source.marks} AS mark USING (date, lesson, bridge)"
    )
    return tables, f"(is_held_twice IS NULL OR NOT ({is_overruled}))"


def rank_of(mark: str) -> str:
    """Return the sort key that is lowest for the one of a person's marks that counts."""
    return (
        f"{mark}.corrected IS NULL, {mark}.tapped_at IS NULL, coalesce({mark}.tapped_at, 0),"
        f" {mark}.bridge"
    )
