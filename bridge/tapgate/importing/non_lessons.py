"""Recognises the events in a calendar program's export that are no lessons.

These rules hold for iCalendar files and for tables alike.
"""

import re

from tapgate.access.people import folded
from tapgate.common.durations import MINUTES_PER_DAY
from tapgate.importing.vocabulary import load_vocabulary

LASTS_ALL_DAY = "lasts all day, and is left out. It may be a holiday."

# Some programs end a whole day at 23:59.
_MIN_MINUTES_OF_WHOLE_DAY = MINUTES_PER_DAY - 1


def name_if_called_off(name: str) -> str | None:
    """Return `Maths` for Outlook's `Canceled: Maths`, and None for a name without such a start."""
    prefix, *rest = re.split("[:\uff1a]", name, maxsplit=1)
    if rest and says_cancelled(prefix):
        return rest[0].strip() or name
    return None


def says_cancelled(text: str) -> bool:
    return folded(text) in load_vocabulary("lessons").values("cancelled")


def reason_to_leave_out(minutes: int) -> str | None:
    """Return the end of a sentence about an event of that length, or None if it may be a lesson."""
    if minutes == 0:
        return "has no length, and is left out. It may be a deadline."
    return LASTS_ALL_DAY if minutes >= _MIN_MINUTES_OF_WHOLE_DAY else None
