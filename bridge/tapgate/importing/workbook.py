"""The table in an XLSX workbook."""

import io
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from tapgate.common.errors import suggest
from tapgate.common.spreadsheet_cells import NO_RESULT
from tapgate.importing.archive import check_archive
from tapgate.importing.findings import FileError
from tapgate.importing.limits import MOST_COLUMNS, check_size
from tapgate.importing.tables import Row, Score, Table, below_header

_EXACT_DIGITS = 15
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,2})(\d+):[A-Z]+(\d+)"')
_UNWORKED = re.compile(
    rb'<c r="([A-Z]{1,2})(\d+)"(?![^<>]*t="str")[^<>]*>'
    rb"<f[^<>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>"
)


def is_workbook(raw: bytes) -> bool:
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError("This is an old .xls file, or has a password. Save it as XLSX or CSV.")
    return raw.startswith(b"PK\x03\x04")


def workbook_table(raw: bytes, name: str | None, score: Score) -> Table | None:
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        check_archive(raw)
        book = openpyxl.load_workbook(
            io.BytesIO(raw), read_only=True, data_only=True, keep_links=False
        )
    except (FileError, MemoryError):
        raise
    except Exception as error:  # Whatever a broken file makes of the library.
        raise FileError(f"This is not an XLSX workbook ({error}). Save it as one.") from error
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if name and name not in sheets:
        raise FileError(f"There is no sheet '{name}'. {suggest(name, sheets)}")
    tables = {}
    for title, sheet in sheets.items():
        if title == name or (not name and sheet.sheet_state == "visible"):
            size = sheet.max_row or 0
            if table := below_header(_sheet_rows(sheet), score, size, is_text=False):
                tables[title] = table
    if len(tables) > 1:
        raise FileError(f"Several sheets have such a table: {', '.join(tables)}. Give `--sheet`.")
    return next(iter(tables.values()), None)


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    # Some programs write a wrong size, and rows beyond it would be left out.
    sheet.reset_dimensions()
    try:
        merged, unworked = _what_the_library_omits(sheet)
        spread: dict[int, tuple[int, str]] = {}
        all_cells = characters = 0
        for number, cells in enumerate(sheet.iter_rows(), 1):
            texts = dict(enumerate(_cell_text(cell) for cell in cells[:MOST_COLUMNS]))
            texts |= dict.fromkeys(unworked.get(number, ()), NO_RESULT)
            spread |= {at: (last, texts.get(at, "")) for at, last in merged.get(number, ())}
            texts |= {at: text for at, (last, text) in spread.items() if number <= last}
            row = [texts.get(at, "") for at in range(max(texts, default=-1) + 1)]
            all_cells += max(len(cells), len(row), len(spread))
            characters += sum(map(len, row))
            check_size(rows=number, cells=all_cells, characters=characters)
            if any(row):
                yield number, row
    except (FileError, MemoryError):
        raise
    except Exception as error:  # Whatever a broken file makes of the library.
        raise FileError(f"The sheet '{sheet.title}' is broken ({error}).") from error


def _what_the_library_omits(
    sheet: Any,
) -> tuple[dict[int, list[tuple[int, int]]], dict[int, list[int]]]:
    """By row: the columns merged downwards, with their last rows; and formulas without a result."""
    from openpyxl.utils import column_index_from_string

    with sheet._get_source() as source:
        xml = source.read()
    merged, unworked = defaultdict(list), defaultdict(list)
    for column, first, last in _MERGED.findall(xml):
        merged[int(first)].append((column_index_from_string(column.decode()) - 1, int(last)))
    for column, row in _UNWORKED.findall(xml):
        unworked[int(row)].append(column_index_from_string(column.decode()) - 1)
    return merged, unworked


def _cell_text(cell: Any) -> str:
    """As the spreadsheet shows it, except that a date cannot be mistaken."""
    value = cell.value
    if isinstance(value, datetime):
        shows_time = "h" in re.sub(r'\[.*?\]|".*?"', "", cell.number_format).lower()
        is_day = not shows_time and value.time() == datetime.min.time()
        return str(value.date()) if is_day else value.isoformat(timespec="seconds")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    # 1234E5 has become a number, or a long one has lost its last digits.
    if "E+" in cell.number_format.upper() or not abs(value) < 10**_EXACT_DIGITS:
        return f"{value:.2E}"
    width = len(cell.number_format) if set(cell.number_format) == {"0"} else 0
    return str(value) if value % 1 else str(int(value)).zfill(width)
