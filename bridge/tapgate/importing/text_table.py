"""Reads an imported table from text: CSV, TSV, or the same with another separator.

The separator is the one that the file declares in a first line like `sep=;`. Without such a line,
each of the usual separators is tried, and the one that gives the best header wins.
"""

import csv
import itertools
import re
from collections.abc import Iterator, Sequence

from tapgate.importing.findings import FileError
from tapgate.importing.limits import MAX_COLUMNS, check_size, too_many
from tapgate.importing.tables import HEADER_SEARCH_ROWS, HeaderScorer, Row, Table, find_table

_SEPARATORS = ",;\t|\uff0c"  # The last is a full-width comma.
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^"\n])"?\n')
_SEPARATOR_SEARCH_CHARACTERS = 100_000
_ROWS_THAT_SHOW_THE_WIDTH = 3


def read_text_table(text: str, score: HeaderScorer) -> Table | None:
    """Return the table, or None if it has no header. Raises FileError."""
    line_count = text.count("\n")
    if not text.endswith("\n"):
        line_count += 1
    check_size(rows=line_count)
    separator = _find_separator(text, score)
    check_size(cells=text.count(separator))
    try:
        rows = _parse_rows(text, separator)
    except FileError:
        # Strict parsing also refuses spaces after a closing quote, so try again without those.
        without_spaces = re.sub(f'(?m)" +(?={re.escape(separator)}|$)', '"', text)
        rows = _parse_rows(without_spaces, separator)
    table = find_table(iter(rows), score, len(rows), is_text=True)
    if table and not text.endswith("\n"):
        _check_last_row_is_whole(rows, len(table.header))
    return table


def _check_last_row_is_whole(rows: Sequence[Row], width: int) -> None:
    """Refuse a download that has broken off. The missing cells would clear that person's limits."""
    *rows_above, (number, last_cells) = rows[-_ROWS_THAT_SHOW_THE_WIDTH - 1 :]
    full_rows = sum(len(cells) == width for _, cells in rows_above)
    if full_rows == _ROWS_THAT_SHOW_THE_WIDTH and len(last_cells) < width:
        advice = "If it is whole, end it with a line break."
        raise FileError(f"The file seems to be cut off in row {number}. {advice}")


def _find_separator(text: str, score: HeaderScorer) -> str:
    if declared := _DECLARED_SEPARATOR.match(text):
        return declared[1]
    sample = text[:_SEPARATOR_SEARCH_CHARACTERS]
    return max(_SEPARATORS, key=lambda separator: _best_header_score(sample, separator, score))


def _best_header_score(text: str, separator: str, score: HeaderScorer) -> int:
    reader = csv.reader(_iterate_lines(text), delimiter=separator, skipinitialspace=True)
    top_rows = itertools.islice(reader, HEADER_SEARCH_ROWS)
    return max((score(cells[:MAX_COLUMNS]) for cells in top_rows), default=0)


def _iterate_lines(text: str) -> Iterator[str]:
    """Yield lines with their ends. StringIO would copy the text, at four bytes a character."""
    return (line[0] for line in re.finditer(".+\n?|\n", text))


def _parse_rows(text: str, separator: str) -> list[Row]:
    """Return the rows that are not empty, with their numbers."""
    # Without `strict`, a quote that is never closed would swallow the rows below it.
    lines = _iterate_lines(text)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    rows: list[Row] = []
    number = 0
    try:
        for number, cells in enumerate(reader, start=1):
            if any(map(str.strip, cells[MAX_COLUMNS:])):
                raise too_many(MAX_COLUMNS, f"columns in row {number}")
            if any(cells):
                rows.append((number, cells[:MAX_COLUMNS]))
    except csv.Error as error:
        advice = "A cell that starts with a quote must end with one."
        raise FileError(f"Row {number + 1} is broken ({error}). {advice}") from error
    return rows
