"""Text in exported tables never becomes a formula, and reads back as it was.

The panel's tests use the same vectors, from `tests/support/csv_cells.json`.
"""

import csv
import json

import openpyxl
import pytest

from tapgate.cli.output import write_table
from tapgate.common.spreadsheet_cells import cell_text
from tests.support.processes import REPOSITORY

VECTORS = json.loads((REPOSITORY / "tests/support/csv_cells.json").read_text())


def write_and_read_back(file, text, separator=","):
    """Write a table with this text, and return its data rows as split on `separator`."""
    write_table(file, "People", ["id", "name"], [["ana", text]])
    with file.open(encoding="utf-8-sig", newline="") as lines:
        return list(csv.reader(lines, delimiter=separator))[1:]


@pytest.mark.parametrize(("text", "cell"), VECTORS)
def test_text_is_escaped_and_reads_back(tmp_path, text, cell):
    assert write_and_read_back(tmp_path / "people.csv", text) == [["ana", cell]]
    assert cell_text(cell) == text.strip()


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("kind", ["csv", "tsv"])
def test_no_separator_makes_a_formula(tmp_path, kind, separator):
    all_texts = "\n".join(text for text, _ in VECTORS)
    rows = write_and_read_back(tmp_path / f"people.{kind}", all_texts, separator)
    cells = [cell for row in rows for cell in row]
    formulas = [cell for cell in cells if cell.lstrip(" ").startswith(("=", "+", "-", "@"))]
    assert formulas == []


def test_characters_that_xml_forbids_become_spaces_in_a_workbook(tmp_path):
    forbidden = [*range(9), 11, 12, *range(14, 32), 0xD800, 0xDFFF, 0xFFFE, 0xFFFF]
    allowed_note = "a\t\n\ufffd\U0001f600b"
    notes = [f"a{chr(code)}b" for code in forbidden] + [allowed_note]
    write_table(tmp_path / "report.xlsx", "Attendance", ["note"], [[note] for note in notes])
    _header, *cells = next(openpyxl.load_workbook(tmp_path / "report.xlsx").active.columns)
    assert [cell.value for cell in cells] == ["a b"] * len(forbidden) + [allowed_note]


def test_half_a_surrogate_pair_does_not_stop_a_csv_file(tmp_path):
    assert write_and_read_back(tmp_path / "report.csv", "a\ud800b") == [["ana", "a?b"]]
