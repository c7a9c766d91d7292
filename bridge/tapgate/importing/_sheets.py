"""The rows of a CSV, TSV or XLSX file, below whatever stands above its header."""

import csv
import io
import itertools
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from tapgate._errors import suggest
from tapgate.importing._options import FileError

Row = tuple[int, list[str]]
"""Its number as a spreadsheet shows it, and its cells."""
Score = Callable[[Sequence[str]], int]
"""How much a row looks like the header. 0 is not at all."""

_SEPARATORS = ",;\t|\uff0c"
_ROWS_ABOVE_HEADER = 50
_MOST_COLUMNS = 1000
_EXACT_DIGITS = 15


@dataclass(frozen=True, slots=True)
class Table:
    header: list[str]
    rows: Iterator[Row]
    size: int
    """About how many rows there are."""
    is_text: bool


def is_workbook(raw: bytes) -> bool:
    if raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise FileError("This is an old .xls file, or has a password. Save it as XLSX or CSV.")
    return raw.startswith(b"PK\x03\x04")


def text_table(text: str, score: Score) -> Table | None:
    """None if it has no header."""
    named = re.match(r'"?sep=(.)"?\n', text)
    separator = named[1] if named else max(_SEPARATORS, key=lambda each: _fit(text, each, score))
    try:
        rows = _text_rows(text, separator)
    except FileError:
        # It may only have spaces after its closing quotes.
        rows = _text_rows(re.sub(f'(?m)" +(?={re.escape(separator)}|$)', '"', text), separator)
    return _below_header(iter(rows), score, len(rows), is_text=True)


def _fit(text: str, separator: str, score: Score) -> int:
    reader = csv.reader(io.StringIO(text[:100_000]), delimiter=separator, skipinitialspace=True)
    return max(map(score, itertools.islice(reader, _ROWS_ABOVE_HEADER)), default=0)


def _text_rows(text: str, separator: str) -> list[Row]:
    # Strict, or a quote that is never closed would take in the rows below it.
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    try:
        rows.extend(enumerate(reader, 1))
    except csv.Error as error:
        advice = "A cell that starts with a quote must end with one."
        raise FileError(f"Row {len(rows) + 1} is broken ({error}). {advice}") from error
    return rows


def _below_header(rows: Iterator[Row], score: Score, size: int, *, is_text: bool) -> Table | None:
    top = list(itertools.islice(rows, _ROWS_ABOVE_HEADER))
    scores = [score(cells) for _, cells in top]
    if not any(scores):
        return None
    at = scores.index(max(scores))
    return Table(top[at][1], itertools.chain(top[at + 1 :], rows), size, is_text)


def workbook_table(raw: bytes, name: str | None, score: Score) -> Table | None:
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")
    try:
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    except Exception as error:  # Whatever a broken file makes of the library.
        raise FileError(f"This is not an XLSX workbook ({error}). Save it as one.") from error
    sheets = {sheet.title: sheet for sheet in book.worksheets}
    if name and name not in sheets:
        raise FileError(f"There is no sheet '{name}'. {suggest(name, sheets)}")
    tables = {}
    for title, sheet in sheets.items():
        if title == name or (not name and sheet.sheet_state == "visible"):
            size = sheet.max_row or 0
            if table := _below_header(_sheet_rows(sheet), score, size, is_text=False):
                tables[title] = table
    if len(tables) > 1:
        raise FileError(f"Several sheets have such a table: {', '.join(tables)}. Give `--sheet`.")
    return next(iter(tables.values()), None)


def _sheet_rows(sheet: Any) -> Iterator[Row]:
    # Some programs write a wrong size, and rows beyond it would be left out.
    sheet.reset_dimensions()
    try:
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield number, [_cell_text(cell) for cell in cells[:_MOST_COLUMNS]]
    except MemoryError:
        raise
    except Exception as error:  # Whatever a broken file makes of the library.
        raise FileError(f"The sheet '{sheet.title}' is broken ({error}).") from error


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
