"""What would change at a member if it took over a roster that does not continue its own.

That is so after the hub has been restored or replaced. The member works the preview out from the
staged rows and sends it to the hub, where an administrator confirms it.
"""

import hashlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Literal, TypedDict

from tapgate.common import json_codec
from tapgate.site.differences import describe_differences
from tapgate.site.roster_copy import RecordChange, RosterCopy
from tapgate.store.erasure import removal_key
from tapgate.store.roster.repository import Record
from tapgate.store.roster.tables import RosterTables

ChangeKind = Literal["returning", "removed", "changed", "added"]
CHANGE_KINDS: tuple[ChangeKind, ...] = ("returning", "removed", "changed", "added")
MAX_LINES_OF_A_KIND = 20
MAX_LOST_CARDS = 100


class PreviewLine(TypedDict):
    """One record that would change. A `returning` person had been erased, and would be back.

    `fields` has a text for each field that differs, such as `enabled false -> true`.
    """

    change: ChangeKind
    kind: str
    id: str
    name: str
    fields: Sequence[str]


class Preview(TypedDict):
    """What a member would change to take over the hub's roster.

    `counts` has the number of changes of each kind, and `lines` the first few. `lost_cards` are
    lost at the member, and would work again. `plan` is a digest of all changes.
    """

    plan: str
    counts: Mapping[str, int]
    lines: Sequence[PreviewLine]
    lost_cards: Sequence[str]


def make_preview(tables: RosterTables, copy: RosterCopy) -> Preview | None:
    """Compare a whole staged roster with the stored one. Returns None if the two are the same."""
    tables.staged.drop_superseded()
    digest = hashlib.sha256()
    counts: dict[str, int] = dict.fromkeys(CHANGE_KINDS, 0)
    lines: list[PreviewLine] = []
    lost_cards: list[str] = []
    for changes in (_person_changes(tables, copy), copy.record_changes(tables, is_whole=True)):
        for kind, before, after in changes:
            digest.update(json_codec.encode([kind, after or (before or {})["id"]]))
            line = _describe(tables, kind, before, after)
            counts[line["change"]] += 1
            if counts[line["change"]] <= MAX_LINES_OF_A_KIND:
                lines.append(line)
            if kind == "person" and after:
                lost_cards += [uid for uid in after["cards"] if _is_lost(tables, uid)]
    if not lines:
        return None
    lines.sort(key=lambda line: CHANGE_KINDS.index(line["change"]))
    plan = digest.hexdigest()[:16]
    return {
        "plan": plan,
        "counts": counts,
        "lines": lines,
        "lost_cards": lost_cards[:MAX_LOST_CARDS],
    }


def _person_changes(tables: RosterTables, copy: RosterCopy) -> Iterator[RecordChange]:
    erased_ids = copy.people_to_erase(tables, None)
    for person_id in erased_ids:
        yield "person", tables.people.find(person_id), None
    replaced_ids = set(erased_ids)
    for before, after in tables.staged.changed_people():
        yield "person", None if before["id"] in replaced_ids else before, after
    for after in tables.staged.new_people():
        yield "person", None, after


def _describe(
    tables: RosterTables, kind: str, before: Record | None, after: Record | None
) -> PreviewLine:
    record = before or after or {}
    change: ChangeKind = "added"
    fields = []
    if before and after:
        change = "changed"
        fields = describe_differences(before, after)
    elif before:
        change = "removed"
    elif kind == "person" and tables.removals.has(removal_key(record["id"])):
        change = "returning"
    name = record.get("name", "")
    return {"change": change, "kind": kind, "id": record["id"], "name": name, "fields": fields}


def _is_lost(tables: RosterTables, uid: str) -> bool:
    holder_id = tables.cards.holder_id(uid)
    holder = tables.people.find(holder_id) if holder_id else None
    return holder is not None and uid in holder["lost_cards"]
