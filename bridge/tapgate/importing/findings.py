"""What an import collects from a file: its entries, and the problems and notes for the report.

A problem in one row is recorded, and reading goes on, so that the user sees all of them at once.
Any problem stops the import from being applied. A note only informs.
"""

from dataclasses import dataclass, field
from typing import Any

from tapgate.common.errors import TapgateError

DOOR_GROUP_PREFIX = "door-"
"""The start of a door group's id.

Some other systems give a person rights to doors directly, and Tapgate gives rights only to groups.
An import from such a system makes a "door group" for each door, and puts the person in it.
"""
NO_KEYPAD_NOTE = "Tapgate's readers have no keypad, so a card with a PIN will open without it."

Remark = tuple[int | None, str]
"""A problem or a note: its row's number, or None if it is not about one row, and its text."""


class FileError(TapgateError):
    """The file as a whole cannot be imported."""


@dataclass(slots=True)
class Entry:
    """What one row says about a person or a lesson. A field that it lacks keeps its old value."""

    row: int
    fields: dict[str, Any]
    keeps_other_groups: bool = False
    """True if the entry's groups are door groups, which replace only the person's door groups."""


@dataclass(slots=True)
class Findings:
    """All that has been found in one file. Each step of the import adds to it."""

    entries: list[Entry] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    rows_with_bad_cards: set[int] = field(default_factory=set)
    """The rows in which a card number was skipped. Their people keep the cards that they have."""
    door_groups: dict[str, str | None] = field(default_factory=dict)
    """The door groups to create if they do not exist, each with the door that it opens, if any."""
    _general_notes: set[str] = field(default_factory=set)

    def add_problem(self, row: int | None, text: str) -> None:
        self.problems.append((row, text))

    def add_note(self, row: int | None, text: str) -> None:
        self.notes.append((row, text))

    def add_general_note(self, text: str) -> None:
        """Add a note on the whole file. It appears only once, and ahead of the other notes."""
        if text not in self._general_notes:
            self.notes.insert(len(self._general_notes), (None, text))
            self._general_notes.add(text)
