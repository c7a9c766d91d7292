"""The rows of a table, below whatever stands above its header. CSV and TSV."""

import csv
import itertools
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from tapgate.importing.findings import FileError, Findings
from tapgate.importing.limits import LONGEST_TITLE, MOST_COLUMNS, check_size, too_many

Row = tuple[int, list[str]]
"""Its number as a spreadsheet shows it, and its cells."""
Score = Callable[[Sequence[str]], int]
"""How much a row looks like the header. 0 is not at all."""

_SEPARATORS = ",;\t|\uff0c"
_ROWS_ABOVE_HEADER = 50


@dataclass(frozen=True, slots=True)
class Table:
    header: list[str]
    rows: Iterator[Row]
    size: int
    """About how many rows there are."""
    is_text: bool

    @property
    def titles(self) -> list[str]:
        return [title.strip()[:LONGEST_TITLE] for title in self.header]


def text_table(text: str, score: Score) -> Table | None:
    """None if it has no header."""
    check_size(rows=text.count("\n") + (not text.endswith("\n")))
    named = re.match(r'"?sep=([^"\n])"?\n', text)
    separator = named[1] if named else max(_SEPARATORS, key=lambda each: _fit(text, each, score))
    check_size(cells=text.count(separator))
    try:
        rows = _text_rows(text, separator)
    except FileError:
        # It may only have spaces after its closing quotes.
        rows = _text_rows(re.sub(f'(?m)" +(?={re.escape(separator)}|$)', '"', text), separator)
    return below_header(iter(rows), score, len(rows), is_text=True)


def _fit(text: str, separator: str, score: Score) -> int:
    reader = csv.reader(_lines(text[:100_000]), delimiter=separator, skipinitialspace=True)
    top = itertools.islice(reader, _ROWS_ABOVE_HEADER)
    return max((score(cells[:MOST_COLUMNS]) for cells in top), default=0)


def _lines(text: str) -> Iterator[str]:
    """StringIO would make a copy, with four bytes for each character."""
    return (line[0] for line in re.finditer(".+\n?|\n", text))


def _text_rows(text: str, separator: str) -> list[Row]:
    # Strict, or a quote that is never closed would take in the rows below it.
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if any(map(str.strip, cells[MOST_COLUMNS:])):
                raise too_many(MOST_COLUMNS, f"columns in row {number}")
            if any(cells):
                rows.append((number, cells[:MOST_COLUMNS]))
    except csv.Error as error:
        advice = "A cell that starts with a quote must end with one."
        raise FileError(f"Row {number + 1} is broken ({error}). {advice}") from error
    return rows


def below_header(rows: Iterator[Row], score: Score, size: int, *, is_text: bool) -> Table | None:
    top = list(itertools.islice(rows, _ROWS_ABOVE_HEADER))
    scores = [score(cells) for _, cells in top]
    if not any(scores):
        return None
    at = next((at for at, each in enumerate(scores) if each > 1), scores.index(max(scores)))
    return Table(top[at][1], itertools.chain(top[at + 1 :], rows), size, is_text)


def body_of(table: Table, rows: Iterable[Row], score: Score, findings: Findings) -> list[Row]:
    """The rows that hold something and fit the header, each with a cell for every column."""
    body, titles = [], {title.strip() for title in table.header} - {""}
    width = len(table.header)
    for number, cells in rows:
        filled = [cell.strip() for cell in cells if cell.strip()]
        if not filled or cells == table.header:
            continue
        if titles.intersection(filled) and score(cells) > max(len(filled) / 2, 1):
            findings.problems.append(
                (number, "It is another header. Give each table its own file.")
            )
        elif table.is_text and any(map(str.strip, cells[width:])):
            advice = "Put quotes round a cell that holds the separator."
            findings.problems.append((number, f"It has more cells than the header. {advice}"))
        else:
            body.append((number, cells + [""] * (width - len(cells))))
    return body
