"""The fields that the user has chosen for a table's columns, now or in an earlier import.

A choice is stored when its import is applied. It then holds for every file with the same titles,
in any order, until the user makes another.
"""

import hashlib
from collections.abc import Collection, Sequence

from tapgate.common.errors import suggest
from tapgate.importing.findings import Column, FileError
from tapgate.importing.names import normalize_name
from tapgate.importing.options import Options
from tapgate.store.roster.notes import NoteRepository

IGNORE = "ignore"
"""In place of a field, this leaves a column out."""
AUTOMATIC = "auto"
"""In place of a field, this takes back an earlier choice."""

_DIGEST_DIGITS = 16


class ColumnChoices:
    """The choices for one import. `notes` is where earlier ones are stored."""

    def __init__(self, options: Options, notes: NoteRepository) -> None:
        self._kind = options.kind
        self._notes = notes
        self._header: Sequence[str] = ()
        self._columns: Sequence[Column] = ()
        self._typed = {**options.columns, **dict.fromkeys(options.ignore_columns, IGNORE)}
        self._field_by_title = {
            normalize_name(title): field for title, field in self._typed.items()
        }

    def is_header(self, cells: Sequence[str]) -> bool:
        """Return whether the user has named one of these cells as a title, now or earlier."""
        if any(normalize_name(cell) in self._field_by_title for cell in cells if cell):
            return True
        return self._notes.get(self._note_name(cells)) is not None

    def apply(self, header: Sequence[str], columns: Sequence[Column]) -> None:
        """Set the `field` and `source` of each column for which there is a choice."""
        self._header = header
        self._columns = columns
        earlier = self._notes.get(self._note_name(header)) or {}
        for column in columns:
            title = normalize_name(column.title)
            field = self._field_by_title.get(title) or earlier.get(title, AUTOMATIC)
            if field != AUTOMATIC:
                column.field = None if field == IGNORE else field
                column.source = "choice" if title in self._field_by_title else "earlier_choice"
        if not earlier:
            self._mark_choices_for_shorter_headers(columns)

    def check(self, columns: Sequence[Column], fields: Collection[str]) -> None:
        """Raise FileError if the user has named a column or a field that does not exist."""
        titles = {normalize_name(column.title): column.title for column in columns}
        for title, field in self._typed.items():
            if normalize_name(title) not in titles:
                advice = suggest(title, titles.values())
                raise FileError(f"The file has no column '{title}'. {advice}")
            if field not in (*fields, IGNORE, AUTOMATIC):
                raise FileError(f"There is no field '{field}'. {suggest(field, fields)}")

    def store(self, notes: NoteRepository) -> None:
        """Keep the choices for the next file with this header. `notes` must be writable."""
        if self._typed and self._header:
            choices = {}
            for column in self._columns:
                field = (column.field or IGNORE) if column.is_chosen else AUTOMATIC
                choices[normalize_name(column.title)] = field
            notes.set(self._note_name(self._header), choices)

    def _mark_choices_for_shorter_headers(self, columns: Sequence[Column]) -> None:
        """A list that has gained a column must not silently lose one that the user has chosen."""
        by_title = {normalize_name(column.title): column for column in columns}
        for name in self._notes.names_with_prefix(f"columns/{self._kind}/"):
            choices = self._notes.get(name)
            if choices.keys() <= by_title.keys():
                for title, field in choices.items():
                    by_title[title].was_chosen_earlier |= field not in (IGNORE, AUTOMATIC)

    def _note_name(self, header: Sequence[str]) -> str:
        titles = sorted(normalize_name(cell) for cell in header if cell.strip())
        digest = hashlib.sha256("\n".join(titles).encode(errors="replace")).hexdigest()
        return f"columns/{self._kind}/{digest[:_DIGEST_DIGITS]}"
