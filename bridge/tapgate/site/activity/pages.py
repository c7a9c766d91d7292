"""The pages in which a member's activity travels to its hub: how they are read, and stored."""

from collections.abc import Iterator

from tapgate.common import json_codec
from tapgate.runtime.scheduling import yielding_gil
from tapgate.site.activity.messages import MAX_ROWS, ActivityPage, ActivityPosition, RowFields, Scan
from tapgate.site.pages import Position, revision_at
from tapgate.store.roster.activity.copies import CopiedTo
from tapgate.store.roster.activity.kinds import ACTIVITY_KINDS, SCAN_STAGES, ActivityRow
from tapgate.store.roster.activity.log import ActivityLogRepository, LogEntry
from tapgate.store.roster.tables import RosterTables

_STAGE_NAMES = list(SCAN_STAGES)

_Step = tuple[ActivityRow | None, ActivityPosition]
"""A row to send, if there is one, and the position that the hub has after it."""


# At the member


def next_page(
    log: ActivityLogRepository, latest: LogEntry, at_hub: ActivityPosition | None, max_bytes: int
) -> ActivityPage:
    """Return the page that follows the hub's position. It has at least one row, if any waits.

    `latest` is the log's latest entry. Changes go ahead of a scan, so that what happens now does
    not wait for years of history.
    """
    after = at_hub if at_hub and log.has_entry(at_hub["revision"], at_hub["token"]) else None
    position: ActivityPosition = after or {
        "revision": latest.revision,
        "token": latest.token,
        "scan": {"stage": _STAGE_NAMES[0], "before": None},
    }
    rows: list[RowFields] = []
    size = 0
    for count, (row, reached) in enumerate(yielding_gil(_steps_after(log, position))):
        fields = _row_as_json(row) if row else None
        size += len(json_codec.encode(fields))
        if count == MAX_ROWS or (rows and size > max_bytes):
            return {"after": after, "rows": rows, "position": position, "more": True}
        if fields:
            rows.append(fields)
        position = reached
    return {"after": after, "rows": rows, "position": position, "more": False}


def _steps_after(log: ActivityLogRepository, position: ActivityPosition) -> Iterator[_Step]:
    """Yield the steps that follow a position: all of them, or more than fit into a page."""
    for entry in log.entries_after(position["revision"], MAX_ROWS + 1):
        position = {**position, "revision": entry.revision, "token": entry.token}
        yield log.row_of(entry), position
    while scan := position["scan"]:
        stage = SCAN_STAGES[scan["stage"]]
        before = tuple(scan["before"]) if scan["before"] else None
        for row in log.rows_before(stage, before, MAX_ROWS + 1):
            key = [row.fields[column] for column in stage.kind.key]
            yield row, {**position, "scan": {**scan, "before": key}}
        position = {**position, "scan": _scan_after(scan["stage"])}
        yield None, position


def _scan_after(stage: str) -> Scan | None:
    later_stages = _STAGE_NAMES[_STAGE_NAMES.index(stage) + 1 :]
    return {"stage": later_stages[0], "before": None} if later_stages else None


def _row_as_json(row: ActivityRow) -> RowFields:
    fields: RowFields = {"kind": row.kind, "fields": row.fields}
    if row.is_removal:
        fields["removed"] = True
    return fields


# At the hub


def takes_rows(tables: RosterTables, applied: Position | None) -> bool:
    """Return whether each person's id means the same at the hub and in that copy of its roster."""
    revision = revision_at(tables.changes, applied)
    return revision is not None and not tables.changes.has_erasure_after(revision)


def store_page(
    tables: RosterTables, member: str, applied: Position | None, page: ActivityPage, now: float
) -> None:
    """Store a validated page, if it continues the hub's copy. This needs a transaction."""
    copies = tables.activity_copies
    stored = copies.copied_to(member) or CopiedTo(None, None)
    if not takes_rows(tables, applied) or page["after"] not in (None, stored.position):
        return
    complete_at = stored.complete_at
    if not page["after"]:
        copies.end_all_under_way(member)
        complete_at = None
    for row in yielding_gil(page["rows"]):
        if row["kind"] in ACTIVITY_KINDS:
            copies.apply(member, ActivityRow(row["kind"], row["fields"], row.get("removed", False)))
    reached = CopiedTo(page["position"], complete_at if page["more"] else now)
    copies.set_copied_to(member, reached, _person_in(page["position"]))


def _person_in(position: ActivityPosition) -> str | None:
    scan = position["scan"]
    if not scan or not scan["before"] or scan["stage"] not in SCAN_STAGES:
        return None
    key = dict(zip(SCAN_STAGES[scan["stage"]].kind.key, scan["before"], strict=False))
    return key.get("person")
