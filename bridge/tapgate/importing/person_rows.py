"""Reads an imported table of people, and turns each row into an entry with a person's fields.

Nothing here looks at the roster's people. `person_matching` later decides whom each entry is about.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from tapgate.access.people import MAX_USES, SEPARATORS, checked_id, checked_name, folded
from tapgate.common.spreadsheet_cells import cell_text, plain_number
from tapgate.importing import uhppoted, yes_no
from tapgate.importing.card_columns import find_card_formats
from tapgate.importing.card_numbers import CardFormat, read_cards
from tapgate.importing.columns import MappedTable, read_mapped_table
from tapgate.importing.dates import find_date_order, parse_date
from tapgate.importing.findings import Column, Entry
from tapgate.importing.job import Job
from tapgate.importing.limits import excerpt
from tapgate.importing.person_columns import (
    DOOR_FIELD,
    LIST_FIELDS,
    NAME_FIELDS,
    PEOPLE_TABLE,
    TICKED_GROUP,
    field_of_entry,
    review_unused_columns,
    settle_columns,
)
from tapgate.importing.person_names import join_name_parts

_DATE_FIELDS = ("valid_from", "valid_until")
_NUMERIC_FIELDS = ("id", "uses")
# A start in a year like 98 is long ago, although an end in that year is far ahead.
_FIRST_UNLIKELY_START_YEAR = "2060"
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\ufffe\uffff]")
_LINE_BREAK_OR_TAB = re.compile(r" *[\t\n]\s*")
# How the last rows of a list start: "Total", "prepared by" or "12 people in all".
_TOTALS_LABEL = re.compile(r"((grand )?totals?|summe|gesamt|合计|总计|制表人?)(:.*)?|共 ?\d+ ?人")
_MIN_UID_DIGITS = 8


def read_people(job: Job) -> None:
    """Add an entry or a problem to the job's findings for each row. Raises FileError."""
    findings = job.findings
    table = read_mapped_table(job, PEOPLE_TABLE)
    settle_columns(table, findings)
    door_columns = uhppoted.find_door_columns(table, job)
    card_formats = find_card_formats(table, job.options.cards, findings)
    if door_columns:
        # Such a list is worth importing for its rights, even if its cards must be enrolled again.
        card_formats = dict.fromkeys(card_formats, CardFormat(job.options.cards))
    review_unused_columns(table, job.today, findings)
    if any(problem.row is None for problem in findings.problems):
        return  # The rows cannot be judged until the columns are settled.
    _fill_in_unticked_cells(table)

    reader = _RowReader(table, card_formats, job)
    has_id_column = bool(table.having("id"))
    for number, cells in job.track_progress("checking", table.rows):
        if _is_totals_row(cells, table):
            findings.add_note(number, "Left out, as a row of totals.")
            continue
        entry = reader.read(number, cells)
        if entry is None:
            continue
        if door_columns:
            uhppoted.add_door_groups(entry, cells, door_columns, findings)
        if has_id_column and sum(1 for cell in cells if cell.strip()) == 1:
            findings.add_note(number, "It has one cell only. Is it a person, or a title?")
        findings.entries.append(entry)


def _fill_in_unticked_cells(table: MappedTable) -> None:
    """If an `enabled` column is filled with ticks, make its empty cells say no."""
    for column in table.having("enabled"):
        if not any(map(yes_no.is_tick, set(table.cells_in(column)))):
            continue
        for _, cells in table.rows:
            if not _is_totals_row(cells, table):
                cells[column.index] = cells[column.index].strip() or "no"


def _is_totals_row(cells: Sequence[str], table: MappedTable) -> bool:
    """Return whether a row starts with a word like "Total", and has no card or name after that."""
    first_index = next(index for index, cell in enumerate(cells) if cell.strip())
    if not _TOTALS_LABEL.fullmatch(folded(cells[first_index])):
        return False
    others = [column for column in table.columns if column.index != first_index]
    rest = {column.field: cells[column.index].strip() for column in others}
    # Those columns may hold counts, which are shorter than a UID and have only digits.
    has_card = len(rest.get("cards", "")) >= _MIN_UID_DIGITS
    has_name = any(rest.get(field, "").strip("0123456789") for field in NAME_FIELDS)
    return not has_card and not has_name


class _RowReader:
    """Turns the cells of a row into a person's fields.

    An empty cell gives None for a limit, which removes it, and for `enabled`, which leaves it.
    """

    def __init__(
        self, table: MappedTable, card_formats: Mapping[int, CardFormat], job: Job
    ) -> None:
        self._card_formats = card_formats
        self._skips_bad_cards = job.options.skip_bad_cards
        self._findings = job.findings
        self._has_name_column = bool(table.having("name", "last_name"))
        self._status_indexes = [column.index for column in table.having("enabled", "disabled")]
        self._columns: list[tuple[Column, str]] = []
        """Each column to read, with the field under which its value is collected."""
        for column in table.columns:
            if column.field in ("disabled", TICKED_GROUP):
                self._columns.append((column, str(field_of_entry(column))))
            elif column.field and column.field != DOOR_FIELD:
                self._columns.append((column, column.field))
        dates = table.cells_of(*_DATE_FIELDS)
        self._date_order = job.options.dates or find_date_order(dates, job.findings)

    def read(self, row: int, cells: Sequence[str]) -> Entry | None:
        """Return the row's entry, or else add all of its problems to the findings."""
        fields: dict[str, Any] = {}
        is_valid = True
        for column, field in self._columns:
            try:
                value = self._parse_cell(column, cells[column.index], row)
            except ValueError as error:
                self._findings.add_error(row, error, column.title)
                is_valid = False
                continue
            fields[field] = _combine(field, fields[field], value) if field in fields else value
        if not is_valid:
            return None

        join_name_parts(fields)
        for field in ("id", "name"):
            if field in fields and fields[field] is None:
                del fields[field]
        if not self._identifies_someone(fields):
            self._findings.add_problem(row, "It has neither a name nor a card.")
            return None
        entry = Entry(row, fields)
        if fields.get("enabled") is False:
            entry.status_text = folded(" ".join(cells[index] for index in self._status_indexes))
        return entry

    def _identifies_someone(self, fields: Mapping[str, Any]) -> bool:
        """An id alone is enough only in a table that has no column for names."""
        if fields.get("name") or fields.get("cards"):
            return True
        return "id" in fields and not self._has_name_column

    def _parse_cell(self, column: Column, cell: str, row: int) -> Any:
        """Return a tuple for a list field, and otherwise the value, or None for an empty cell."""
        field = column.field
        text = _checked_text(plain_number(cell) if field in _NUMERIC_FIELDS else cell)
        if field in ("cards", "lost_cards"):
            return self._parse_cards(column, text, row)
        if field == "groups":
            parts = re.split(f"[{SEPARATORS}\n]", text)
            return tuple(dict.fromkeys(checked_id(part) for part in parts if part.strip()))
        if field == TICKED_GROUP:
            return yes_no.parse_yes_or_no(text)
        if not text:
            return None
        if field == "valid_from":
            return _parse_start(text, self._date_order)
        if field == "valid_until":
            return parse_date(text, self._date_order)
        if field in ("enabled", "disabled"):
            return yes_no.parse_enabled(text, yes_means=field == "enabled")
        if field == "uses":
            return _parse_uses(text)
        one_line = _LINE_BREAK_OR_TAB.sub(" ", text)
        return checked_id(one_line) if field == "id" else checked_name(one_line)

    def _parse_cards(self, column: Column, text: str, row: int) -> tuple[str, ...]:
        card_format = self._card_formats[column.index]
        uids = read_cards(text, row, card_format, self._findings, skips_bad=self._skips_bad_cards)
        return tuple(dict.fromkeys(uids))


def _combine(field: str, one: Any, other: Any) -> Any:
    """Make one value of two columns that hold the same field. Of two limits, the stricter wins."""
    if one is None or other is None:
        return other if one is None else one
    if field in LIST_FIELDS:
        return tuple(dict.fromkeys((*one, *other)))
    if field == "last_name":
        return f"{one} {other}"
    if field == "valid_from":
        return max(one, other)
    if field == "valid_until":
        # A date without a time includes that whole day.
        return min(one, other, key=lambda end: end if "T" in end else f"{end}T24")
    return one and other


def _checked_text(cell: str) -> str:
    text = cell_text(cell)
    if control_character := _CONTROL_CHARACTER.search(text):
        code = f"U+{ord(control_character[0]):04X}"
        raise ValueError(f"the cell holds the invisible character {code}. Type it again.")
    return text


def _parse_start(text: str, date_order: str | None) -> str | None:
    start = parse_date(text, date_order)
    if start and start >= _FIRST_UNLIKELY_START_YEAR and start[:4] not in text:
        return "19" + start[2:]
    return start


def _parse_uses(text: str) -> int:
    if not re.fullmatch("[0-9]{1,7}", text) or int(text) > MAX_USES:
        raise ValueError(f"expected a whole number up to {MAX_USES}, not '{excerpt(text)}'.")
    return int(text)
