"""The options that a user gives with a file to import."""

from collections.abc import Mapping
from dataclasses import dataclass, field

KINDS = ("people", "lessons")
DECIMAL_FORMS = ("decimal-be", "decimal-le")
CARD_FORMS = ("hex", *DECIMAL_FORMS)
DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True, slots=True)
class Options:
    """How to read a file, and what to do with it.

    Do not rename or remove a field. These are the arguments of `import/start`, and a bridge sends
    all of them to the importing process, which may be newer than itself.
    """

    kind: str = "people"
    """Whether the file holds people or lessons."""
    dry_run: bool = False
    remove_missing: bool = False
    """Remove the people or lessons that are not in the file."""
    disable_missing: bool = False
    """Disable the people who are not in the file, and enable those who are in it again."""
    within: str | None = None
    """The group to which `remove_missing` and `disable_missing` are limited."""
    yes: bool = False
    """Go ahead, even if `disable_missing` would disable unusually many people."""
    overwrite: bool = False
    """Apply every cell, even one that is as in the last import, and so undo any later change."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """The field of a column, by its title, where that is not to be worked out."""
    ignore_columns: tuple[str, ...] = ()
    """The titles of the columns to leave out."""
    without_names: bool = False
    """Add people from a table that has no names. Each is called by their id."""
    skip_bad_cards: bool = False
    """Import a person without a card number that cannot be read, and do not refuse the file."""
    cards: str | None = None
    """How card numbers are written: in hex, or in decimal with either byte order. None is hex."""
    dates: str | None = None
    """The order of day, month and year. Without it, the file's dates must show the order."""
    encoding: str | None = None
    """The encoding of a text file. Without it, the encoding is detected."""
    sheet: str | None = None
    """The sheet of a workbook to read, if several have a table."""
    doors: tuple[str, ...] = ()
    """The door that each of esp-rfid's relays stands for, in the order of the relays."""
    room: str | None = None
    """The room of the lessons that name none."""
    group: str | None = None
    """The group of the lessons that name none."""
    skip_other_rooms: bool = False
    """Leave out lessons in rooms that this bridge does not have, and do not refuse the file."""
    plan: str | None = None
    """The digest that a dry run gave. If the import would now do anything else, it does nothing."""
    bridge: str | None = None
    """At a site's hub, the member whose doors and rooms the file means by their plain names."""
