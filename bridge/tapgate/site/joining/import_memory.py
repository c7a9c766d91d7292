"""Takes along to the hub what a joining bridge remembers of imported lists of people.

Without that, the next import of the same list would bring back whoever has been erased or disabled
by hand. The memory travels as records of two further kinds, which only a join has.
"""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from tapgate.site.joining.contents import RosterContents, key_of
from tapgate.store.roster.imported import DIGEST_BYTES, ImportedPerson
from tapgate.store.roster.repository import Record, to_json_text
from tapgate.store.roster.tables import RosterTables

MEMORY_KINDS = ("removal", "imported_person")


def memory_records(own: RosterContents, new_ids: Mapping[str, str]) -> Iterator[tuple[str, Record]]:
    """Yield the records, with their kinds. `new_ids` has the people whose ids change."""
    # At the hub, an id that this bridge has made up stands for somebody else.
    generated = {key_of(f"p{number}") for number in range(1, own.last_id + 1)} if own.erased else ()
    for key in sorted(own.erased.difference(generated)):
        yield "removal", {"digests": [key.hex()]}
    for person_id, imported in own.imported.items():
        record = {
            "id": new_ids.get(person_id, person_id),
            "fields": json.loads(imported.record),
            "digests": [digest.hex() for digest in imported.digests],
        }
        yield "imported_person", record


def check_memory(kind: str, record: Any) -> None:
    """Raise ValueError unless `store_memory` can take the record."""
    try:
        is_valid = all(len(bytes.fromhex(digest)) == DIGEST_BYTES for digest in record["digests"])
        if kind == "imported_person":
            is_valid &= isinstance(record["id"], str) and isinstance(record["fields"], dict)
    except (LookupError, TypeError):
        is_valid = False
    if not is_valid:
        raise ValueError("What the bridge remembers of imports cannot be read.")


def store_memory(tables: RosterTables, kind: str, record: Record) -> None:
    """Add a record to the hub's memory. What the hub remembers itself goes first."""
    digests = tuple(map(bytes.fromhex, record["digests"]))
    if kind == "removal":
        for digest in digests:
            tables.removals.add_unless_known(digest)
    elif tables.people.find(record["id"]) and not tables.imported_people.find(record["id"]):
        fields = to_json_text(record["fields"])
        tables.imported_people.put(record["id"], ImportedPerson(fields, digests))
