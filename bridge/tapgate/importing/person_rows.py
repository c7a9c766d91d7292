"""Reads an imported table of people, and turns each row into an entry with a person's fields.

Nothing here looks at the roster. `person_matching` later decides whom each entry is about.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from tapgate.access.people import MAX_USES, SEPARATORS, checked_id, checked_name, folded
from tapgate.common.spreadsheet_cells import cell_text, plain_number
from tapgate.importing import uhppoted
from tapgate.importing.card_numbers import read_cards
from tapgate.importing.columns import map_columns, note_unused_columns
from tapgate.importing.dates import parse_date
from tapgate.importing.findings import Entry, Findings
from tapgate.importing.job import Job
from tapgate.importing.limits import excerpt
from tapgate.importing.options import Options
from tapgate.importing.person_columns import LIST_FIELDS, person_field_of, score_person_header
from tapgate.importing.tables import Row, data_rows

_YES = "yes y true 1 on x ✓ √ enabled active 是 启用 正常 有效 在职 在读"
_NO = "no n false 0 off disabled inactive blocked suspended left 否 禁用 停用 无效 离职 注销 挂失"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_TICKS = ("x", "✓", "√")
# An empty cell removes one of these limits. In a column like `name`, it keeps the old value.
_LIMIT_FIELDS = ("valid_from", "valid_until", "uses")
_NUMERIC_FIELDS = ("id", "uses")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\ufffe\uffff]")
_LINE_BREAK_OR_TAB = re.compile(r" *[\t\n]\s*")
_CHINESE_NAME = re.compile("[\u4e00-\u9fff]+")
# How the last rows of a list start: "Total", "prepared by" or "12 people in all".
_TOTALS_LABEL = re.compile(r"((grand )?totals?|合计|总计|制表人?)(:.*)?|共 ?\d+ ?人")
_MIN_UID_DIGITS = 8


def read_people(job: Job) -> None:
    """Add an entry or a problem to the job's findings for each row. Raises FileError."""
    findings = job.findings
    table, all_rows = job.read_table(score_person_header, "id, name, card, groups")
    titles = table.titles
    rows = data_rows(table, all_rows, score_person_header, findings)
    columns = map_columns(titles, person_field_of, repeatable=LIST_FIELDS)
    door_columns = uhppoted.find_door_columns(titles, columns, rows, job)
    for index in door_columns:
        columns.pop(index, None)  # A door may be called Staff, like a column of names.
    note_unused_columns(titles, {*columns, *door_columns}, findings)
    _fill_in_unticked_cells(rows, columns)

    reader = _RowReader(titles, columns, job.options, findings)
    has_id_column = "id" in columns.values()
    for number, cells in job.track_progress("checking", rows):
        if _is_totals_row(cells, columns):
            findings.add_note(number, "Left out, as a row of totals.")
            continue
        entry = reader.read(number, cells)
        if entry is None:
            continue
        if door_columns:
            uhppoted.add_door_groups(entry, cells, titles, door_columns, findings)
        if has_id_column and sum(1 for cell in cells if cell.strip()) == 1:
            findings.add_note(number, "It has one cell only. Is it a person, or a title?")
        findings.entries.append(entry)


def _fill_in_unticked_cells(rows: Sequence[Row], columns: Mapping[int, str]) -> None:
    """If the `enabled` column is filled with ticks, make its empty cells say no."""
    for index, field in columns.items():
        if field != "enabled" or not any(folded(cells[index]) in _TICKS for _, cells in rows):
            continue
        for _, cells in rows:
            if not _is_totals_row(cells, columns):
                cells[index] = cells[index].strip() or "no"


def _is_totals_row(cells: Sequence[str], columns: Mapping[int, str]) -> bool:
    """Return whether a row starts with a word like "Total", and has no card or name after that."""
    first_index = next(index for index, cell in enumerate(cells) if cell.strip())
    if not _TOTALS_LABEL.fullmatch(folded(cells[first_index])):
        return False
    rest = {field: cells[index].strip() for index, field in columns.items() if index != first_index}
    # Those columns may hold counts, which are shorter than a UID and have only digits.
    has_card = len(rest.get("cards", "")) >= _MIN_UID_DIGITS
    has_name = bool(rest.get("name", "").strip("0123456789"))
    return not has_card and not has_name


class _RowReader:
    """Turns the cells of a row into a person's fields."""

    def __init__(
        self,
        titles: Sequence[str],
        columns: Mapping[int, str],
        options: Options,
        findings: Findings,
    ) -> None:
        self._titles = titles
        self._columns = columns
        self._options = options
        self._findings = findings
        self._has_name_column = bool({"name", "last_name"} & set(columns.values()))

    def read(self, row: int, cells: Sequence[str]) -> Entry | None:
        """Return the row's entry, or else add all of its problems to the findings."""
        fields: dict[str, Any] = {}
        is_valid = True
        for index, field in self._columns.items():
            try:
                value = self._parse_cell(field, cells[index], row)
            except ValueError as error:
                self._findings.add_problem(row, f"{self._titles[index]}: {error}")
                is_valid = False
                continue
            if field in LIST_FIELDS:
                fields[field] = tuple(dict.fromkeys((*fields.get(field, ()), *value)))
            elif value is not None or field in _LIMIT_FIELDS:
                fields[field] = value
        if not is_valid:
            return None

        _join_name_parts(fields)
        if "disabled" in fields:
            is_disabled = fields.pop("disabled")
            fields["enabled"] = fields.get("enabled", True) and not is_disabled
        if not self._identifies_someone(fields):
            self._findings.add_problem(row, "It has neither a name nor a card.")
            return None
        return Entry(row, fields)

    def _identifies_someone(self, fields: Mapping[str, Any]) -> bool:
        """An id alone is enough only in a table that has no column for names."""
        if fields.get("name") or fields.get("cards"):
            return True
        return "id" in fields and not self._has_name_column

    def _parse_cell(self, field: str, cell: str, row: int) -> Any:
        """Return a list for a list field, and otherwise the value, or None for an empty cell."""
        text = _checked_text(plain_number(cell) if field in _NUMERIC_FIELDS else cell)
        if field in ("cards", "lost_cards"):
            return read_cards(text, row, self._options, self._findings)
        if field == "groups":
            parts = re.split(f"[{SEPARATORS}\n]", text)
            return [checked_id(part) for part in parts if part.strip()]
        if not text:
            return None
        if field in ("valid_from", "valid_until"):
            return parse_date(text, self._options.dates)
        if field in ("enabled", "disabled"):
            return _parse_flag(text)
        if field == "uses":
            return _parse_uses(text)
        one_line = _LINE_BREAK_OR_TAB.sub(" ", text)
        return checked_id(one_line) if field == "id" else checked_name(one_line)


def _checked_text(cell: str) -> str:
    text = cell_text(cell)
    if control_character := _CONTROL_CHARACTER.search(text):
        code = f"U+{ord(control_character[0]):04X}"
        raise ValueError(f"the cell holds the invisible character {code}. Type it again.")
    return text


def _parse_flag(text: str) -> bool:
    word = folded(text)
    if word not in _FLAGS:
        raise ValueError(f"expected yes or no, not '{excerpt(text)}'.")
    return _FLAGS[word]


def _parse_uses(text: str) -> int:
    if not re.fullmatch("[0-9]{1,7}", text) or int(text) > MAX_USES:
        raise ValueError(f"expected a whole number up to {MAX_USES}, not '{excerpt(text)}'.")
    return int(text)


def _join_name_parts(fields: dict[str, Any]) -> None:
    """Replace `first_name` and `last_name` with `name`, unless that is the whole name already."""
    first = fields.pop("first_name", "")
    last = fields.pop("last_name", "")
    if not first and not last:
        return
    if "name" in fields:
        # Beside only one part of a name, a column called Name may hold just the other part.
        is_whole_name = (first and last) or (first or last) in fields["name"]
        if is_whole_name:
            return
        other_part = fields.pop("name")
        first = first or other_part
        last = last or other_part
    if _CHINESE_NAME.fullmatch(first + last):
        fields["name"] = last + first
    else:
        fields["name"] = f"{first} {last}".strip()
