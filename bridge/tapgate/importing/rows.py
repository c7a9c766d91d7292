"""From a table to what it says of each person."""

import contextlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from tapgate.access.people import MOST_USES, SEPARATORS, checked_id, checked_name, folded
from tapgate.common.spreadsheet_cells import cell_text, plain_number
from tapgate.importing import uhppoted
from tapgate.importing.card_numbers import parse_card, split_cards
from tapgate.importing.columns import LISTS, columns_of, field_of, score
from tapgate.importing.dates import parse_limit
from tapgate.importing.findings import Entry, Findings
from tapgate.importing.options import Options
from tapgate.importing.tables import Row, Table, body_of

_YES = "yes y true 1 on x ✓ √ enabled active 是 启用 正常 有效 在职 在读"
_NO = "no n false 0 off disabled inactive blocked suspended left 否 禁用 停用 无效 离职 注销 挂失"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_TICKS = ("x", "✓", "√")
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1b\x7f\ufffe\uffff]")
_TOTAL = re.compile(r"((grand )?totals?|合计|总计|制表人?)(:.*)?|共 ?\d+ ?人")


def read_people(
    table: Table,
    rows: Sequence[Row],
    options: Options,
    doors: Mapping[str, str],
    findings: Findings,
    counted: Callable[[Iterable[Row]], Iterable[Row]],
) -> None:
    """`doors` has each door's name by its id."""
    header = table.titles
    rows, columns = body_of(table, rows, score, findings), columns_of(header, field_of, LISTS)
    rights = uhppoted.door_columns(header, columns, rows, options, doors, findings)
    if unread := [h for at, h in enumerate(header) if h and at not in columns and at not in rights]:
        findings.note(f"These columns are not imported: {', '.join(unread)}.")
    reader = _RowReader(header, columns, options, findings)
    for at in (at for at, field in columns.items() if field == "enabled"):
        if any(folded(cells[at]) in _TICKS for _, cells in rows):
            for _, cells in (row for row in rows if not _is_total(row[1], columns)):
                cells[at] = cells[at].strip() or "no"
    for number, cells in counted(rows):
        if _is_total(cells, columns):
            findings.notes.append((number, "Left out, as a row of totals."))
        elif entry := reader.read(number, cells):
            if rights:
                uhppoted.grant(entry, cells, header, rights, findings)
            if "id" in columns.values() and sum(map(bool, map(str.strip, cells))) == 1:
                findings.notes.append((number, "It has one cell only. Is it a person, or a title?"))
            findings.entries.append(entry)


def _is_total(cells: Sequence[str], columns: Mapping[int, str]) -> bool:
    at, first = next((at, cell) for at, cell in enumerate(cells) if cell.strip())
    if not _TOTAL.fullmatch(folded(first)):
        return False
    others = {field: cells[k].strip() for k, field in columns.items() if k != at}
    return len(others.get("cards", "")) < 8 and not others.get("name", "").strip("0123456789")


def read_cards(cell: str, row: int, options: Options, findings: Findings) -> list[str]:
    """Raises ValueError, unless bad cards are to be left out."""

    @contextlib.contextmanager
    def skipping() -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            if not options.skip_bad_cards:
                raise
            findings.notes.append((row, f"Left without that card: {error}"))
            findings.rows_with_bad_cards.add(row)

    cards = []
    with skipping():
        for typed in split_cards(cell):
            with skipping():
                cards.append(parse_card(typed, options.cards))
    return cards


class _RowReader:
    def __init__(
        self,
        header: Sequence[str],
        columns: Mapping[int, str],
        options: Options,
        findings: Findings,
    ) -> None:
        self._header = header
        self._columns = columns
        self._options = options
        self._findings = findings

    def read(self, row: int, cells: Sequence[str]) -> Entry | None:
        fields: dict[str, Any] = {}
        problems = self._findings.problems
        known = len(problems)
        for at, field in self._columns.items():
            try:
                cell = plain_number(cells[at]) if field in ("id", "uses") else cells[at]
                value = self._value(field, cell_text(cell), row)
            except ValueError as error:
                problems.append((row, f"{self._header[at]}: {error}"))
                continue
            if field in LISTS:
                fields[field] = tuple(dict.fromkeys((*fields.get(field, ()), *value)))
            elif value is not None or field in ("valid_from", "valid_until", "uses"):
                fields[field] = value
        _combine(fields)
        has_names = {"name", "last_name"} & set(self._columns.values())
        is_someone = fields.get("name") or fields.get("cards") or ("id" in fields and not has_names)
        if len(problems) == known and not is_someone:
            problems.append((row, "It has neither a name nor a card."))
        return Entry(row, fields) if len(problems) == known else None

    def _value(self, field: str, cell: str, row: int) -> Any:
        if found := _CONTROL_CHARACTER.search(cell):
            code = f"U+{ord(found[0]):04X}"
            raise ValueError(f"the cell holds the invisible character {code}. Type it again.")
        if field in ("cards", "lost_cards"):
            return read_cards(cell, row, self._options, self._findings)
        if field == "groups":
            parts = re.split(f"[{SEPARATORS}\n]", cell)
            return [checked_id(part) for part in parts if part.strip()]
        if not cell:
            return None
        if field in ("valid_from", "valid_until"):
            return parse_limit(cell, self._options.dates)
        if field in ("enabled", "disabled"):
            if folded(cell) not in _FLAGS:
                raise ValueError(f"expected yes or no, not '{cell[:40]}'.")
            return _FLAGS[folded(cell)]
        if field == "uses":
            if not re.fullmatch("[0-9]{1,7}", cell) or int(cell) > MOST_USES:
                raise ValueError(f"expected a whole number up to {MOST_USES}, not '{cell[:40]}'.")
            return int(cell)
        return (checked_id if field == "id" else checked_name)(re.sub(r" *[\t\n]\s*", " ", cell))


def _combine(fields: dict[str, Any]) -> None:
    first, last = fields.pop("first_name", ""), fields.pop("last_name", "")
    # Beside one half of a name, a column called Name holds the other.
    if bool(first) != bool(last) and (first or last) not in fields.get("name", first + last):
        first, last = first or fields.pop("name"), last or fields.pop("name")
    is_chinese = re.fullmatch("[\u4e00-\u9fff]+", first + last)
    if first or last:
        fields.setdefault("name", last + first if is_chinese else f"{first} {last}".strip())
    if "disabled" in fields:
        fields["enabled"] = not fields.pop("disabled") and fields.get("enabled", True)
