"""The hub's side of a join: it collects a member's records, and adds them to the roster."""

from collections.abc import Sequence
from typing import Any

from tapgate.access.people import GENERATED_ID, Person
from tapgate.access.roster_transaction import MAX_PERSON_EVENTS, RosterTransaction
from tapgate.common.errors import Code, RequestError
from tapgate.runtime.scheduling import yielding_gil
from tapgate.site.known_member import KnownMember
from tapgate.site.pages import Position, check_record

_MAX_RECORDS = 250_000


def add_to_upload(member: KnownMember, offset: int, records: Sequence[Any]) -> None:
    """Take a piece of the upload, which may repeat an earlier one. Raises ValueError."""
    if not member.may_merge:
        raise ValueError(
            f"'{member.id}' has joined before, and may not add to the roster again. To allow that, "
            f"run `tapgate site add {member.id} --new-secret` on the hub."
        )
    if offset > len(member.uploaded) or offset + len(records) > _MAX_RECORDS:
        raise ValueError("The upload has a gap, or is too large.")
    for item in records:
        if not isinstance(item, dict):
            raise ValueError("The upload has an item that is no record.")
        check_record(str(item.get("kind")), item.get("record"))
    member.uploaded[offset:] = records


def merge_records(
    items: Sequence[Any], planned_at: Position, transaction: RosterTransaction
) -> int:
    """Store the uploaded records, and return the roster's revision after that.

    Raises `conflict` if the roster has changed since the join was planned.
    """
    changes = transaction.tables.changes
    is_known = changes.has_passed_through(planned_at.epoch, planned_at.revision)
    if not is_known or changes.head() != planned_at.revision:
        raise RequestError(Code.CONFLICT, "Its roster has changed since the preview. Try again.")
    if len(items) > MAX_PERSON_EVENTS:
        transaction.omit_person_events()
    for item in yielding_gil(items):
        if item["kind"] != "person":
            transaction.set_record(item["kind"], item["record"])
            continue
        person = transaction.set_person(Person.from_json(item["record"]).to_json())
        if generated := GENERATED_ID.fullmatch(person.id):
            transaction.tables.notes.raise_last_id_number(int(generated[1]))
    return changes.head()
