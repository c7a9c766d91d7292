"""The format of the note `door/<id>`, in which the roster remembers a door through a restart.

The note is a JSON object with two fields:

- `mode`: the door's own mode.
- `hours`: null, or `[start, end, is_begun_by_card]` for one period of the door's open hours. The
  last item is true if a first card has begun that period, and false if a request has ended it.
"""

from collections.abc import Mapping
from typing import Any

from tapgate.store.roster.notes import NoteRepository

DOOR_NOTE_PREFIX = "door/"


def read_door_notes(notes: NoteRepository) -> dict[str, dict[str, Any]]:
    """Return the note of each door, by the door's id. This needs a transaction."""
    items = notes.items_with_prefix(DOOR_NOTE_PREFIX)
    return {name.removeprefix(DOOR_NOTE_PREFIX): note for name, note in items}


def without_unlocks(note: Mapping[str, Any]) -> dict[str, Any]:
    """Return the note without what would unlock the door, but with what holds it locked."""
    mode = "normal" if note["mode"] == "open" else note["mode"]
    hours = note["hours"]
    if hours:
        _start, _end, is_begun_by_card = hours
        if is_begun_by_card:
            hours = None
    return {"mode": mode, "hours": hours}
