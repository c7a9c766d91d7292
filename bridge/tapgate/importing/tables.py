"""Finds the header in an imported table, and picks out the rows of data below it.

Office files often have a title or blank lines above the header, and may repeat the header further
down. The rows come from `text_table` for CSV, and from `workbook` for XLSX.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from tapgate.importing.findings import Findings
from tapgate.importing.limits import MAX_TITLE_LENGTH

Row = tuple[int, list[str]]
"""A row's number as a spreadsheet shows it, and its cells."""
HeaderScorer = Callable[[Sequence[str]], int]
"""A function that counts the known column titles in a row, or gives 0 if it is no header."""

HEADER_SEARCH_ROWS = 50
"""The header must be among this many rows at the top."""


@dataclass(frozen=True, slots=True)
class Table:
    """A header, and the rows below it, which can be iterated once."""

    header: list[str]
    rows: Iterator[Row]
    estimated_rows: int
    is_text: bool
    """True for CSV and the like, and False for a workbook."""

    @property
    def titles(self) -> list[str]:
        """The header's cells, stripped and cut to a length that messages can repeat."""
        return [title.strip()[:MAX_TITLE_LENGTH] for title in self.header]


def find_table(
    rows: Iterator[Row], score: HeaderScorer, estimated_rows: int, *, is_text: bool
) -> Table | None:
    """Find the header among the first rows, and return the table below it. None if there is none.

    The header is the first row with several known titles, or failing that, the first with one.
    """
    top_rows = list(itertools.islice(rows, HEADER_SEARCH_ROWS))
    scores = [score(cells) for _, cells in top_rows]
    with_several_titles = [index for index, count in enumerate(scores) if count > 1]
    with_one_title = [index for index, count in enumerate(scores) if count == 1]
    candidates = with_several_titles or with_one_title
    if not candidates:
        return None
    header_index = candidates[0]
    _, header = top_rows[header_index]
    rows_below = itertools.chain(top_rows[header_index + 1 :], rows)
    return Table(header, rows_below, estimated_rows, is_text)


def data_rows(
    table: Table, rows: Iterable[Row], score: HeaderScorer, findings: Findings
) -> list[Row]:
    """Return the rows that hold data, each padded to have a cell for every column.

    Blank rows and exact repeats of the header are skipped. A different header is a problem, and so
    is a row of text with more cells than the header.
    """
    titles = {title.strip() for title in table.header} - {""}
    width = len(table.header)
    data = []
    for number, cells in rows:
        filled = [cell.strip() for cell in cells if cell.strip()]
        if not filled or cells == table.header:
            continue
        # Another header shares a title with the first, and most of its cells are known titles.
        if titles.intersection(filled) and score(cells) > max(len(filled) / 2, 1):
            findings.add_problem(number, "It is another header. Give each table its own file.")
        elif table.is_text and any(cell.strip() for cell in cells[width:]):
            advice = "Put quotes round a cell that holds the separator."
            findings.add_problem(number, f"It has more cells than the header. {advice}")
        else:
            padding = [""] * (width - len(cells))
            data.append((number, cells + padding))
    return data
