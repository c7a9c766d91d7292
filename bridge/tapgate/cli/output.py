"""Tables, on the terminal and in files."""

import contextlib
import csv
import json
import os
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

from tapgate.cli.terminal import printable
from tapgate.common.errors import TapgateError
from tapgate.common.spreadsheet_cells import cell_text, plain_number, text_cell

_FORBIDDEN_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Plain(str):
    """Text of our own making, which needs no guard against a spreadsheet."""


def print_json_lines(rows: Iterable[object]) -> None:
    print("".join(f"{json.dumps(row)}\n" for row in rows), end="")


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    from rich.cells import cell_len

    table = [[printable("" if cell is None else cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
    for cells in table:
        padded = (cell + " " * (w - cell_len(cell)) for cell, w in zip(cells, widths, strict=True))
        print("  ".join(padded).rstrip())


def check_new(file: Path) -> None:
    if file.exists():
        raise TapgateError(f"{file} exists. Choose another name.")


def check_table_file(file: Path) -> None:
    if file.suffix.lower() not in (".csv", ".tsv", ".xlsx"):
        raise TapgateError(f"{file} must end in .csv, .tsv or .xlsx.")
    check_new(file)


def write_table(
    file: Path, title: str, header: Sequence[str], rows: Sequence[Sequence[object]]
) -> None:
    """In the form that the file's name asks for. Users' text stays text in each."""
    check_table_file(file)
    kind = file.suffix.lower()
    keep = _kept_in_workbook if kind == ".xlsx" else text_cell
    table = [header, *([keep(cell) if type(cell) is str else cell for cell in row] for row in rows)]
    if kind == ".xlsx":
        _write_workbook(file, title, table)
    else:
        write_csv(file, table, "\t" if kind == ".tsv" else ",")
    print(f"Wrote {len(rows)} rows to {file}.")


def _kept_in_workbook(text: str) -> str:
    """A cell of text needs no mark, unless the import would read it as something else."""
    with contextlib.suppress(ValueError):
        if cell_text(plain_number(text)) == text:
            return text
    return text_cell(text)


@contextlib.contextmanager
def new_file(file: Path, mode: str, **options: Any) -> Iterator[IO[Any]]:
    """Only its owner can read it. One that cannot be finished is removed."""
    try:
        output = open(file, mode, opener=_private, **options)  # noqa: SIM115
        try:
            with output:
                yield output
        except BaseException:
            file.unlink(missing_ok=True)
            raise
    except OSError as error:
        raise TapgateError(f"Cannot write {file}: {error.strerror}.") from error


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def write_csv(file: Path, rows: Sequence[Sequence[object]], separator: str = ",") -> None:
    # The byte order mark tells Excel that it is UTF-8.
    with new_file(file, "x", encoding="utf-8-sig", errors="replace", newline="") as output:
        csv.writer(output, delimiter=separator).writerows(rows)


def _write_workbook(file: Path, title: str, rows: Sequence[Sequence[object]]) -> None:
    """Text stays text, whatever it looks like, and so does what is typed over it."""
    import openpyxl
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, column in enumerate(zip(*rows[:200], strict=True), 1):
        width = min(max(len(str(cell).encode(errors="replace")) for cell in column) + 2, 50)
        sheet.column_dimensions[get_column_letter(number)].width = width

    def kept(value: object) -> object:
        if not isinstance(value, str):
            return value
        cell = WriteOnlyCell(sheet, _FORBIDDEN_IN_XML.sub(" ", value))
        cell.data_type, cell.number_format = "s", "@"
        return cell

    with new_file(file, "xb") as output:
        for row in rows:
            sheet.append(list(map(kept, row)))
        book.save(output)
