"""Reads an imported table from an XLSX workbook, with each cell as the text that a user sees.

openpyxl reads the sheet in its read-only mode, which streams the rows. That mode leaves out merged
cells and cannot tell a formula without a result from an empty cell, so both are found in the
sheet's XML. openpyxl is slow to import, and is imported only for a workbook.
"""

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any

from tapgate.common.errors import suggest
from tapgate.common.spreadsheet_cells import NO_RESULT
from tapgate.importing.archive import check_archive
from tapgate.importing.findings import FileError
from tapgate.importing.limits import MAX_COLUMNS, check_size
from tapgate.importing.tables import HeaderScorer, Row, Table, find_table

_ZIP_SIGNATURE = b"PK\x03\x04"
# The container of old .xls files, and of workbooks that have a password.
_OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
# A spreadsheet keeps only this many digits of a number.
_MAX_EXACT_DIGITS = 15
# The groups are the range's first column, its first row and its last row.
_MERGED_RANGE = re.compile(rb'mergeCell ref="([A-Z]{1,2})(\d+):[A-Z]+(\d+)"')
# The groups are the cell's column and row. With t="str", an empty value is a result: empty text.
_FORMULA_WITHOUT_RESULT = re.compile(
    rb'<c r="([A-Z]{1,2})(\d+)"(?![^<>]*t="str")[^<>]*>'
    rb"<f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>"
)


def is_workbook(raw: bytes) -> bool:
    """Return whether a file is XLSX. Raises FileError for a workbook that cannot be read."""
    if raw.startswith(_OLE_SIGNATURE):
        raise FileError("This is an old .xls file, or has a password. Save it as XLSX or CSV.")
    return raw.startswith(_ZIP_SIGNATURE)


def read_workbook_table(raw: bytes, sheet_name: str | None, score: HeaderScorer) -> Table | None:
    """Return the table on the named sheet, or else on the only visible sheet that has one.

    Returns None if no header is found. Raises FileError.
    """
    sheets = {sheet.title: sheet for sheet in _open_workbook(raw).worksheets}
    if not sheet_name:
        candidates = [sheet for sheet in sheets.values() if sheet.sheet_state == "visible"]
    elif sheet_name in sheets:
        candidates = [sheets[sheet_name]]
    else:
        raise FileError(f"There is no sheet '{sheet_name}'. {suggest(sheet_name, sheets)}")

    tables = {}
    for sheet in candidates:
        estimated_rows = sheet.max_row or 0
        if table := find_table(_read_rows(sheet), score, estimated_rows, is_text=False):
            tables[sheet.title] = table
    if len(tables) > 1:
        raise FileError(f"Several sheets have such a table: {', '.join(tables)}.", "sheet")
    return next(iter(tables.values()), None)


def _open_workbook(raw: bytes) -> Any:
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        check_archive(raw)
        return openpyxl.load_workbook(
            io.BytesIO(raw), read_only=True, data_only=True, keep_links=False
        )
    except (FileError, MemoryError):
        raise
    except Exception as error:  # A broken file can make openpyxl raise anything.
        raise FileError(f"This is not an XLSX workbook ({error}). Save it as one.") from error


def _read_rows(sheet: Any) -> Iterator[Row]:
    """Yield the rows that are not empty. A cell that is merged downwards is in each of its rows."""
    # Some programs write a wrong size, and openpyxl would leave out the rows beyond it.
    sheet.reset_dimensions()
    try:
        merges_by_first_row, uncalculated_columns_by_row = _scan_sheet_xml(sheet)
        # For each column, the last row and the text of the latest merged cell in it.
        merged_cells: dict[int, tuple[int, str]] = {}
        cell_count = 0
        character_count = 0
        for number, cells in enumerate(sheet.iter_rows(), start=1):
            texts = {column: _format_cell(cell) for column, cell in enumerate(cells[:MAX_COLUMNS])}
            for column in uncalculated_columns_by_row.get(number, ()):
                texts[column] = NO_RESULT
            for column, last_row in merges_by_first_row.get(number, ()):
                merged_cells[column] = (last_row, texts.get(column, ""))
            texts |= {
                column: text
                for column, (last_row, text) in merged_cells.items()
                if number <= last_row
            }
            width = max(texts, default=-1) + 1
            row = [texts.get(column, "") for column in range(width)]

            # Count all that this row has made the loop go through, which bounds its time too.
            cell_count += max(len(cells), len(row), len(merged_cells))
            character_count += sum(map(len, row))
            check_size(rows=number, cells=cell_count, characters=character_count)
            if any(row):
                yield number, row
    except (FileError, MemoryError):
        raise
    except Exception as error:  # A broken file can make openpyxl raise anything.
        raise FileError(f"The sheet '{sheet.title}' is broken ({error}).") from error


def _scan_sheet_xml(sheet: Any) -> tuple[dict[int, list[tuple[int, int]]], dict[int, list[int]]]:
    """Find what openpyxl leaves out. Both results are by row number, and count columns from 0.

    The first has the column and the last row of each merged cell that starts in a row. The second
    has the columns whose formula was saved without its result.
    """
    from openpyxl.utils import column_index_from_string

    def index_of(letters: bytes) -> int:
        return column_index_from_string(letters.decode()) - 1

    with sheet._get_source() as source:
        xml = source.read()
    merges = defaultdict(list)
    for column, first_row, last_row in _MERGED_RANGE.findall(xml):
        merges[int(first_row)].append((index_of(column), int(last_row)))
    uncalculated_columns = defaultdict(list)
    for column, row in _FORMULA_WITHOUT_RESULT.findall(xml):
        uncalculated_columns[int(row)].append(index_of(column))
    return merges, uncalculated_columns


def _format_cell(cell: Any) -> str:
    """Return a cell as the spreadsheet shows it, except that a date is always in ISO 8601."""
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime):
        return _format_datetime(value, cell.number_format)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _format_number(value, cell.number_format)
    return str(value)


def _format_datetime(value: datetime, number_format: str) -> str:
    """Leave out a time of midnight, unless the cell's format shows hours."""
    format_codes = re.sub(r'\[.*?\]|".*?"', "", number_format)  # Without colours and literal text.
    if value.time() == time.min and "h" not in format_codes.lower():
        return str(value.date())
    return value.isoformat(timespec="seconds")


def _format_number(value: float, number_format: str) -> str:
    # The spreadsheet has taken a UID like 1234E5 for a number, or a long number has lost its last
    # digits. Scientific notation makes the import refuse either as a card or an id.
    is_exact = abs(value) < 10**_MAX_EXACT_DIGITS
    if "E+" in number_format.upper() or not is_exact:
        return f"{value:.2E}"
    if value % 1:
        return str(value)
    # A format like 00000000 shows leading zeros.
    width = len(number_format) if set(number_format) == {"0"} else 0
    return str(int(value)).zfill(width)
