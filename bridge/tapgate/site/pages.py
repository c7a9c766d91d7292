"""The pages in which a hub's roster travels to a member: how they are made, and how they are read.

A page has `rows`, in the order of their revisions. Each row has a `revision`, a `kind`, an `id` and
a `record`, which is null if the record has been removed. `store.roster.changes` has the kinds. The
page's `position` is what the member sends to get the next page, and `more` says whether one waits.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self, TypedDict

from tapgate.access.people import Group, Person
from tapgate.access.roster_transaction import RecordKind
from tapgate.access.schedule import Holiday
from tapgate.attendance.timetable import Lesson
from tapgate.store.roster.changes import ERASURE, Change, ChangeRepository
from tapgate.store.roster.repository import Record, to_json_text

RECORD_KINDS: tuple[RecordKind, ...] = ("group", "holiday", "lesson")
"""The kinds of record other than people."""
PAGE_BYTES = 64 * 1024

_MAX_ROWS = 250
_ENVELOPE_BYTES = 1024
"""Room in a packet for all of a message but its rows."""


class PositionFields(TypedDict):
    epoch: str
    head: int
    cursor: int


class Page(TypedDict, total=False):
    """Either `unknown_position`, or the other three fields."""

    unknown_position: bool
    position: PositionFields
    more: bool
    rows: Sequence[Mapping[str, Any]]


@dataclass(frozen=True, slots=True)
class Position:
    """How far a copy of the hub's roster goes."""

    epoch: str
    head: int
    """The hub's latest revision at the time of the last page. With the epoch, it names a state."""
    cursor: int
    """The revision of the last row that the copy has."""

    @classmethod
    def from_json(cls, fields: Mapping[str, Any]) -> Self:
        return cls(str(fields["epoch"]), int(fields["head"]), int(fields["cursor"]))

    def to_json(self) -> PositionFields:
        return {"epoch": self.epoch, "head": self.head, "cursor": self.cursor}

    @property
    def is_complete(self) -> bool:
        return self.cursor == self.head


class Row(NamedTuple):
    """A row of a page, as a member has read it."""

    revision: int
    kind: str
    id: str
    record: Record | None


def page_bytes_within(max_packet_bytes: int | None) -> int:
    """Return how large a page's rows may be, given the broker's limit if it has one."""
    return min(PAGE_BYTES, max_packet_bytes - _ENVELOPE_BYTES) if max_packet_bytes else PAGE_BYTES


def revision_at(changes: ChangeRepository, position: Position | None) -> int | None:
    """Return the revision of a member's position, or None if this roster has never been there."""
    if position and changes.has_passed_through(position.epoch, position.head):
        return position.head
    return None


def read_page(
    changes: ChangeRepository, epoch: str, position: Position | None, max_bytes: int
) -> tuple[Page, str]:
    """Return the fields of the page that follows a position, and its rows as a JSON array.

    Without a position, that is the first page of the whole roster. If the roster has never been at
    that position, the only field is `unknown_position`. A page has at least one row, if any waits.
    """
    if position and not changes.has_passed_through(position.epoch, position.head):
        return {"unknown_position": True}, ""
    cursor = position.cursor if position else 0
    waiting = changes.page(cursor, _MAX_ROWS + 1)
    rows: list[str] = []
    size = 0
    for change in waiting[:_MAX_ROWS]:
        row = _row_as_json(change)
        size += len(row.encode())
        if rows and size > max_bytes:
            break
        rows.append(row)
        cursor = change.revision
    has_more = len(rows) < len(waiting)
    reached = Position(epoch, changes.head() if has_more else cursor, cursor)
    return {"position": reached.to_json(), "more": has_more}, f"[{','.join(rows)}]"


def rows_of(page: Mapping[str, Any]) -> Iterator[Row]:
    """Yield a page's rows, except those of kinds that a member does not use. Raises ValueError."""
    for fields in page["rows"]:
        try:
            row = Row(int(fields["revision"]), fields["kind"], str(fields["id"]), fields["record"])
            if row.kind == ERASURE:
                bytes.fromhex(row.id)
            elif row.kind not in ("person", *RECORD_KINDS):
                continue
            elif row.record is not None or row.kind == "person":
                check_record(row.kind, row.record)
        except (ValueError, LookupError, TypeError) as error:
            cause = "The hub has sent a record that this bridge cannot read. Upgrade this bridge."
            raise ValueError(cause) from error
        yield row


def check_record(kind: str, record: Any) -> None:
    """Raise ValueError unless a record from another bridge can be used like a stored one."""
    try:
        if kind == "person":
            person = Person.from_json(record)
            person.validity(None)
            texts = [person.name, *person.all_cards, *person.groups]
            is_valid = isinstance(person.enabled, bool) and isinstance(person.uses, int | None)
        elif kind == "group":
            texts = list(Group.from_json(record).doors)
            is_valid = True
        elif kind == "lesson":
            lesson = Lesson.from_json(record)
            texts = [lesson.name, lesson.room, lesson.group]
            is_valid = isinstance(lesson.late_after_minutes, int)
        else:
            texts = [Holiday.from_json(record).id]
            is_valid = kind == "holiday"
        texts += [record["id"], *record.get("restricts", ())]
    except (LookupError, TypeError, AttributeError) as error:
        raise ValueError("a field is missing, or has the wrong type.") from error
    if not is_valid or not all(isinstance(text, str) for text in texts):
        raise ValueError("a field has the wrong type.")


def _row_as_json(change: Change) -> str:
    """The record is stored as JSON, and is put in without being parsed."""
    return (
        f'{{"revision":{change.revision},"kind":"{change.kind}","id":{to_json_text(change.id)},'
        f'"record":{change.record or "null"}}}'
    )
