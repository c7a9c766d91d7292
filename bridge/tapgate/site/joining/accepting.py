"""The hub's side of a join: it collects a member's records, and stores them in the roster."""

import json
from collections.abc import Sequence
from typing import Any

from tapgate.access.people import GENERATED_ID, Person
from tapgate.access.roster_transaction import MAX_PERSON_EVENTS, RosterTransaction
from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.runtime.scheduling import yielding_gil
from tapgate.site.joining.import_memory import MEMORY_KINDS, check_memory, store_memory
from tapgate.site.pages import Position, check_record

_MAX_UPLOAD_BYTES = 96 * 2**20


class Upload:
    """The records that `tapgate site join` has sent so far, each with its `kind`."""

    def __init__(self) -> None:
        self._items: list[bytes] = []
        self._received_bytes = 0

    def add(self, offset: int, items: Sequence[Any]) -> None:
        """Take a piece, which may repeat an earlier one. Raises ValueError."""
        for item in items:
            if not isinstance(item, dict):
                raise ValueError("The upload has an item that is no record.")
            kind = str(item.get("kind"))
            check = check_memory if kind in MEMORY_KINDS else check_record
            check(kind, item.get("record"))
        encoded = [json_codec.encode(item) for item in items]
        size = sum(map(len, encoded)) + (self._received_bytes if offset else 0)
        if offset > len(self._items) or size > _MAX_UPLOAD_BYTES:
            raise ValueError("The upload has a gap, or is too large.")
        self._received_bytes = size
        self._items[offset:] = encoded

    def commit(self, planned_at: Position, transaction: RosterTransaction) -> int:
        """Store the records, and return the roster's revision after that.

        Raises `conflict` if the roster has changed since the join was planned.
        """
        changes = transaction.tables.changes
        is_known = changes.has_passed_through(planned_at.epoch, planned_at.head)
        if not is_known or changes.head() != planned_at.head:
            raise RequestError(
                Code.CONFLICT, "Its roster has changed since the preview. Try again."
            )
        if len(self._items) > MAX_PERSON_EVENTS:
            transaction.omit_person_events()
        for item in yielding_gil(map(json.loads, self._items)):
            if item["kind"] == "person":
                _store_person(transaction, Person.from_json(item["record"]))
            elif item["kind"] in MEMORY_KINDS:
                store_memory(transaction.tables, item["kind"], item["record"])
            else:
                transaction.set_record(item["kind"], item["record"])
        return changes.head()


def _store_person(transaction: RosterTransaction, person: Person) -> None:
    stored = transaction.find_person(person.id)
    if stored and not set(stored.lost_cards).issubset(person.lost_cards):
        raise RequestError(Code.CONFLICT, "A join may not make a lost card work again.")
    transaction.set_person(person.to_json())
    if generated := GENERATED_ID.fullmatch(person.id):
        transaction.tables.notes.raise_last_id_number(int(generated[1]))
