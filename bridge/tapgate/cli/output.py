"""Writes the files that commands export: tables as CSV, TSV or XLSX.

An exported file never replaces an existing one, and only its owner can read it. A spreadsheet may
run a cell as a formula or turn it into a number, so `write_table` escapes text as
`tapgate.common.spreadsheet_cells` describes. The import undoes that escaping.
"""

import contextlib
import csv
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from tapgate.common.errors import TapgateError
from tapgate.common.spreadsheet_cells import cell_text, plain_number, text_cell

_FORBIDDEN_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ROWS_SAMPLED_FOR_WIDTH = 200
_COLUMN_PADDING = 2
_MAX_COLUMN_WIDTH = 50


class SafeText(str):
    """Text that Tapgate has formatted itself, such as a date. `write_table` does not escape it."""


def require_new_file(file: Path) -> None:
    if file.exists():
        raise TapgateError(f"{file} exists. Choose another name.")


def require_new_table_file(file: Path) -> None:
    """Raise unless `write_table` accepts this name. Call it before fetching many rows."""
    if file.suffix.lower() not in (".csv", ".tsv", ".xlsx"):
        raise TapgateError(f"{file} must end in .csv, .tsv or .xlsx.")
    require_new_file(file)


def open_privately(path: str, flags: int) -> int:
    """An `opener` for `open`, which creates a file that only its owner can read."""
    return os.open(path, flags, 0o600)


def write_table(
    file: Path, title: str, header: Sequence[str], rows: Sequence[Sequence[object]]
) -> None:
    """Write a table in the format that the file's suffix names. `title` names an XLSX sheet."""
    require_new_table_file(file)
    suffix = file.suffix.lower()
    escape = _escape_for_workbook if suffix == ".xlsx" else text_cell
    table: list[Sequence[object]] = [header]
    for row in rows:
        # Not `isinstance`, which would escape SafeText too.
        table.append([escape(cell) if type(cell) is str else cell for cell in row])
    if suffix == ".xlsx":
        _write_workbook(file, title, table)
    else:
        write_csv(file, table, "\t" if suffix == ".tsv" else ",")
    print(f"Wrote {len(rows)} rows to {file}.")


def write_csv(file: Path, rows: Sequence[Sequence[object]], separator: str = ",") -> None:
    """Write the rows as they are. The caller must have escaped their text."""
    # The byte order mark of utf-8-sig tells Excel that the file is UTF-8.
    with _create(file, "x", encoding="utf-8-sig", errors="replace", newline="") as output:
        csv.writer(output, delimiter=separator).writerows(rows)


def _escape_for_workbook(text: str) -> str:
    """Escape only text that the import would misread. A workbook's text cells are never run."""
    with contextlib.suppress(ValueError):
        if cell_text(plain_number(text)) == text:
            return text
    return text_cell(text)


def _write_workbook(file: Path, title: str, rows: Sequence[Sequence[object]]) -> None:
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"  # The header stays in view.
    columns = zip(*rows[:_ROWS_SAMPLED_FOR_WIDTH], strict=True)
    for number, column in enumerate(columns, start=1):
        sheet.column_dimensions[get_column_letter(number)].width = _column_width(column)

    def to_cell(value: object) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, _FORBIDDEN_IN_XML.sub(" ", value))
        cell.data_type = "s"  # It is a string, even if it looks like a formula.
        cell.number_format = "@"  # What the user types over it later is text too.
        return cell

    with _create(file, "xb") as output:
        for row in rows:
            sheet.append([to_cell(value) for value in row])
        book.save(output)


def _column_width(cells: Sequence[object]) -> int:
    """Estimate a width from UTF-8 lengths, which leaves room for wide characters."""
    longest = max(len(str(cell).encode(errors="replace")) for cell in cells)
    return min(longest + _COLUMN_PADDING, _MAX_COLUMN_WIDTH)


@contextlib.contextmanager
def _create(file: Path, mode: str, **options: Any) -> Iterator[IO[Any]]:
    """Open a new, private file, and remove it again if it cannot be written completely."""
    try:
        # This is outside the inner `try`, so that a file that already exists is not removed.
        output = open(file, mode, opener=open_privately, **options)  # noqa: SIM115
        try:
            with output:
                yield output
        except BaseException:
            file.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise TapgateError(f"Cannot write {file}: {error.strerror}.") from error
