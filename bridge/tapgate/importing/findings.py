"""What an import collects from a file: its columns, its entries, and the problems and notes.

A problem in one row is recorded, and reading goes on, so that the user sees all of them at once.
Any problem stops the import from being applied. A note only informs.

No remark names a flag or a field of a form. A remark that an option would settle has that
option's name, and each client gives the advice in its own words.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from tapgate.common.errors import TapgateError

DOOR_GROUP_PREFIX = "door-"
"""The start of a door group's id.

Some other systems give a person rights to doors directly, and Tapgate gives rights only to groups.
An import from such a system makes a "door group" for each door, and puts the person in it.
"""
NO_KEYPAD_NOTE = "Tapgate's readers have no keypad, so a card with a PIN will open without it."
_MAX_LISTED_ITEMS = 10


class Remark(NamedTuple):
    """A problem or a note."""

    row: int | None
    """None if it is not about one row."""
    text: str
    option: str | None = None
    """The field of `Options` by which the user can settle it."""


class FileError(TapgateError):
    """The file as a whole cannot be imported. `option` is as in `Remark`."""

    def __init__(self, text: str, option: str | None = None) -> None:
        super().__init__(text)
        self.option = option


class NeedsOptionError(ValueError):
    """A cell or a row cannot be imported unless the user gives `option`."""

    def __init__(self, text: str, option: str) -> None:
        super().__init__(text)
        self.option = option


@dataclass(slots=True)
class Column:
    """A column of a table, and the field that it is imported as."""

    index: int
    title: str
    samples: list[str]
    """Some of its cells that are not empty, from the top down."""
    field: str | None = None
    """None if the column is not imported."""
    source: str = "title"
    """What has decided that: the `title`, the `values`, a user's `choice` or `earlier_choice`."""
    rank: int = 0
    """How certain the title is, as in `vocabulary.Match`."""
    is_secret: bool = False
    """True if the column holds PINs or passwords, of which no sample may be shown."""
    was_chosen_earlier: bool = False
    """True if the user gave it a field in a file that had only some of these titles."""
    in_question: bool = False
    """True if the import is refused until the user chooses a field for it, or leaves it out."""

    @property
    def is_chosen(self) -> bool:
        return self.source in ("choice", "earlier_choice")

    @property
    def is_not_understood(self) -> bool:
        """Whether the column has values, and is left out only because of its title."""
        return not self.field and bool(self.samples) and self.source == "title"


@dataclass(slots=True)
class Entry:
    """What one row says about a person or a lesson. A field that it lacks keeps its old value."""

    row: int
    fields: dict[str, Any]
    keeps_other_groups: bool = False
    """True if the entry's groups are door groups, which replace only the person's door groups."""
    person_id: str = ""
    """Whom the entry is about, once `person_matching` has decided that."""
    keeps_other_cards: bool = False
    """True if the entry may add cards, but take none away."""
    has_bad_card: bool = False
    """True if a card number in the row has been skipped."""
    status_text: str = ""
    """The words by which the row disables its person, such as `on leave`."""


@dataclass(slots=True)
class Findings:
    """All that has been found in one file. Each step of the import adds to it."""

    columns: list[Column] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    problems: list[Remark] = field(default_factory=list)
    notes: list[Remark] = field(default_factory=list)
    called_off: list[Entry] = field(default_factory=list)
    """The events that a timetable has, but marks as cancelled."""
    rows_with_bad_cards: set[int] = field(default_factory=set)
    """The rows in which a card number was skipped. Their people keep the cards that they have."""
    door_groups: dict[str, str | None] = field(default_factory=dict)
    """The door groups to create if they do not exist, each with the door that it opens, if any."""
    _general_notes: set[str] = field(default_factory=set)

    def add_problem(self, row: int | None, text: str, option: str | None = None) -> None:
        self.problems.append(Remark(row, text, option))

    def add_error(self, row: int | None, error: Exception, subject: str = "") -> None:
        """Add an exception as a problem, with its option. `subject` is what it is about."""
        text = f"{subject}: {error}" if subject else str(error)
        option = error.option if isinstance(error, FileError | NeedsOptionError) else None
        self.add_problem(row, text, option)

    def add_note(self, row: int | None, text: str, option: str | None = None) -> None:
        self.notes.append(Remark(row, text, option))

    def add_general_note(self, text: str, option: str | None = None) -> None:
        """Add a note on the whole file. It appears only once, and ahead of the other notes."""
        if text not in self._general_notes:
            self.notes.insert(len(self._general_notes), Remark(None, text, option))
            self._general_notes.add(text)

    def note_kept_changes(self, records: Sequence[str]) -> None:
        """Name the people or lessons whose changes since the last import the file does not undo."""
        if records:
            note = f"What has been changed since the last import is kept: {list_some(records)}."
            self.add_general_note(note, "overwrite")


def list_some(items: Sequence[str]) -> str:
    """Join the first few items for a message, and say how many more there are."""
    listed = ", ".join(items[:_MAX_LISTED_ITEMS])
    more = len(items) - _MAX_LISTED_ITEMS
    return f"{listed} and {more} more" if more > 0 else listed
