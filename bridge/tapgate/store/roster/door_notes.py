"""What `access.db` remembers of each door, in the note `door/<id>`.

A note has the door's own `mode`, and `hours`: null, or the start and end of some open hours, and
whether a first card has begun them (true) or a request has ended them (false).
"""

from collections.abc import Mapping
from typing import Any

PREFIX = "door/"


def without_unlocks(note: Mapping[str, Any]) -> dict[str, Any]:
    """Drop what would unlock the door, and keep what holds it locked."""
    mode = "normal" if note["mode"] == "open" else note["mode"]
    hours = note["hours"]
    if hours:
        _start, _end, is_begun_by_card = hours
        if is_begun_by_card:
            hours = None
    return {"mode": mode, "hours": hours}
