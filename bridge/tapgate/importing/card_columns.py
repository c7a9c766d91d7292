"""Works out how each column of card numbers in an imported table is written.

The import's option `cards` holds for a column unless the table itself shows otherwise. A title may
say hex or decimal. Two columns may also have the same cards, one in hex and one in decimal, and
then the decimal one is left out.
"""

from collections.abc import Iterable, Sequence

from tapgate.common.spreadsheet_cells import cell_text
from tapgate.importing.card_numbers import (
    THREE_BYTE_LIMIT,
    CardFormat,
    is_short_number,
    looks_like_uid,
    parse_card,
    split_cards,
)
from tapgate.importing.columns import MappedTable, mostly
from tapgate.importing.findings import Column, FileError, Findings
from tapgate.importing.options import DECIMAL_FORMS
from tapgate.importing.person_columns import PEOPLE_TABLE
from tapgate.importing.tables import Row

# One real UID in 256 has a zero as its highest byte, and so looks like a short number.
_MAX_SHARE_OF_SHORT_UIDS = 0.1
# That share also holds for each run of this many numbers, such as one class in a long list.
_RUN_LENGTH = 50

# One real UID in 43 has no letter in hex, so this many together are hardly an accident.
_MIN_NUMBERS_WITHOUT_LETTERS = 2
_MAX_COMPARED_COLUMNS = 10


def find_card_formats(
    table: MappedTable, form: str | None, findings: Findings
) -> dict[int, CardFormat]:
    """Return the format of each column of cards, by its index. Raises FileError.

    `form` is the import's option `cards`.
    """
    hex_twins = _drop_decimal_twins(table, findings)
    has_facility_codes = any("facility" in _hints(column) for column in table.not_understood())
    formats = {}
    columns = table.having("cards", "lost_cards")
    has_decimal_title = any("decimal" in _hints(column) for column in columns)
    for column in columns:
        is_hex_beside_decimal = has_decimal_title and mostly(looks_like_uid, column)
        is_hex = column.index in hex_twins or "hex" in _hints(column) or is_hex_beside_decimal
        if not is_hex and not form:
            _check_not_decimal(column, findings)
        is_decimal = not is_hex and form in DECIMAL_FORMS
        is_short = has_facility_codes or (
            is_decimal and _has_many_short_numbers(table.cells_in(column))
        )
        formats[column.index] = CardFormat("hex") if is_hex else CardFormat(form, is_short)
    return formats


def _hints(column: Column) -> set[str]:
    return PEOPLE_TABLE.vocabulary.hints(column.title)


def _check_not_decimal(column: Column, findings: Findings) -> None:
    """Eight decimal digits are valid hex too, so only the title can show that they are decimal."""
    if "decimal" in _hints(column) and column.samples:
        problem = f"The cards under '{column.title}' are decimal, and their byte order is unknown."
        raise FileError(problem, "cards")
    samples = column.samples
    if len(samples) >= _MIN_NUMBERS_WITHOUT_LETTERS and all(map(str.isdecimal, samples)):
        note = f"'{column.title}' is read as hex, but has no letters. It may be decimal."
        findings.add_general_note(note, "cards")


def _has_many_short_numbers(cells: Iterable[str]) -> bool:
    numbers = [number for cell in cells if cell.strip() for number in _numbers_in(cell)]
    places = [place for place, number in enumerate(numbers) if is_short_number(number)]
    if len(places) > _MAX_SHARE_OF_SHORT_UIDS * len(numbers):
        return True
    allowed_in_run = int(_MAX_SHARE_OF_SHORT_UIDS * _RUN_LENGTH)
    spans = zip(places, places[allowed_in_run:], strict=False)
    return any(last - first < _RUN_LENGTH for first, last in spans)


def _numbers_in(cell: str) -> list[str]:
    try:
        return split_cards(cell_text(cell), is_decimal=True)
    except ValueError:
        return []


def _drop_decimal_twins(table: MappedTable, findings: Findings) -> set[int]:
    """Leave out each column that repeats another in decimal. Return the indexes of those others."""
    hex_twins = set()
    columns = table.having("cards")[:_MAX_COMPARED_COLUMNS]
    for column in columns:
        for other in columns:
            if other is column or not other.field or not _repeats(table.rows, column, other):
                continue
            note = f"'{column.title}' has the same cards as '{other.title}', in decimal."
            findings.add_general_note(note)
            column.field = None
            column.source = "values"
            hex_twins.add(other.index)
            break
    return hex_twins


def _repeats(rows: Sequence[Row], decimal: Column, in_hex: Column) -> bool:
    """Return whether each number in one column is the card that its row has in the other."""
    for _, cells in rows:
        number = cells[decimal.index].strip()
        if number and not _is_same_card(number, cells[in_hex.index]):
            return False
    return bool(decimal.samples)


def _is_same_card(decimal_cell: str, hex_cell: str) -> bool:
    try:
        (number,) = _numbers_in(decimal_cell)
        uid = parse_card(cell_text(hex_cell), "hex")
        if is_short_number(number):
            wholes = [int.from_bytes(bytes.fromhex(uid)[:4], order) for order in ("big", "little")]
            return any(whole % THREE_BYTE_LIMIT == int(number) for whole in wholes)
        return any(parse_card(number, form) == uid for form in DECIMAL_FORMS)
    except ValueError:
        return False
