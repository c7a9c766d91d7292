"""How large a file and its table may be. What is past a limit is refused before it takes memory."""

from tapgate.importing.findings import FileError

MOST_BYTES = 2**28
"""Of a file, and of all that a workbook unpacks to."""
MOST_MEMORY_BYTES = 2 * 10**9
MOST_ROWS = 2**20
MOST_COLUMNS = 1000
MOST_CELLS = 20_000_000
LONGEST_TITLE = 200
"""A column's title is cut to this, because each fault in the column repeats it."""


def check_size(*, rows: int = 0, cells: int = 0, characters: int = 0) -> None:
    if rows > MOST_ROWS:
        raise too_many(MOST_ROWS, "rows")
    if cells > MOST_CELLS:
        raise too_many(MOST_CELLS, "cells, counting empty ones")
    if characters > MOST_BYTES:
        raise too_many(MOST_BYTES, "characters in its cells")


def too_many(most: int, things: str) -> FileError:
    return FileError(f"The file has more than {most:,} {things}. Split it, or leave some out.")
