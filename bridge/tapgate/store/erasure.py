"""What erasing a person does to their events, and how the roster remembers that it has happened."""

import hashlib

ERASE_EVENT = """
    UPDATE events SET record = json_set(
        json_replace(record, '$.person', NULL, '$.name', NULL, '$.note', NULL),
        '$.erased', json('true')
    ) WHERE seq = ?
"""
"""The statement that takes the person out of one event."""

NAMES_A_PERSON = """instr(record, '"person":"') AND type != 'person_removed'"""
"""The condition for events that an erasure must look at. The event of the removal keeps the id."""


def removal_key(person: str) -> bytes:
    """The key of a person's row in `removals`. It is a digest, because an id may be a name."""
    return hashlib.sha256(person.encode().lower()).digest()[:16]
