"""What comes of reading a file."""

from dataclasses import dataclass, field
from typing import Any

from tapgate.common.errors import TapgateError


class FileError(TapgateError):
    """The file as a whole cannot be read."""


@dataclass(slots=True)
class Entry:
    """What one row says of a person. A field that it lacks stays as it is."""

    row: int
    fields: dict[str, Any]
    keeps_other_groups: bool = False
    """Its groups stand for doors, and take the place only of others that do."""


@dataclass(slots=True)
class Findings:
    entries: list[Entry] = field(default_factory=list)
    problems: list[tuple[int | None, str]] = field(default_factory=list)
    notes: list[tuple[int | None, str]] = field(default_factory=list)
    rows_with_bad_cards: set[int] = field(default_factory=set)
    door_groups: dict[str, str | None] = field(default_factory=dict)
    """Groups to make if they are not there, each with the door that it opens."""
    _said: set[str] = field(default_factory=set)

    def note(self, text: str) -> None:
        """Once, and ahead of the notes on single rows."""
        if text not in self._said:
            self.notes.insert(len(self._said), (None, text))
            self._said.add(text)


DOOR_GROUP = "door-"
"""How the id of a group starts that stands for another system's right to a door."""
