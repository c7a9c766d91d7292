"""What the journal and the roster share about erasing a person.

When a person is removed, their id, their name and any note are blanked in the journal's events. The
roster keeps a digest of the id, so that a journal which is restored later can be erased again.
"""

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


def removal_key(person_id: str) -> bytes:
    """Return the key of a person's row in `removals`: a digest, because an id may be a name."""
    # Lowering bytes changes only ASCII letters, which is how SQLite's NOCASE compares ids.
    return hashlib.sha256(person_id.encode().lower()).digest()[:16]
