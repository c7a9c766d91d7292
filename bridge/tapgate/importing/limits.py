"""Limits on the size of an imported file, so that one is refused before it takes much memory."""

from datetime import timedelta

from tapgate.importing.findings import FileError

MAX_FILE_BYTES = 2**28
"""The limit on a file, on all that a workbook unpacks to, and on the text in its cells."""
MAX_MEMORY_BYTES = 2 * 10**9
"""The limit on the importing process's address space."""
MAX_ROWS = 2**20
MAX_COLUMNS = 1000
MAX_CELLS = 20_000_000
MAX_TITLE_LENGTH = 200
"""A column's title is cut to this length, because each problem in the column repeats it."""
LOOKAHEAD = timedelta(days=730)
"""How far ahead the dates of a repeating event are worked out."""
_MAX_EXCERPT_LENGTH = 40


def check_size(*, rows: int = 0, cells: int = 0, characters: int = 0) -> None:
    """Raise FileError if one of a table's counts is over its limit."""
    if rows > MAX_ROWS:
        raise too_many(MAX_ROWS, "rows")
    if cells > MAX_CELLS:
        raise too_many(MAX_CELLS, "cells, counting empty ones")
    if characters > MAX_FILE_BYTES:
        raise too_many(MAX_FILE_BYTES, "characters in its cells")


def too_many(limit: int, things: str) -> FileError:
    return FileError(f"The file has more than {limit:,} {things}. Split it, or leave some out.")


def excerpt(cell: str) -> str:
    """Shorten a cell to what an error message may repeat."""
    return cell[:_MAX_EXCERPT_LENGTH]
