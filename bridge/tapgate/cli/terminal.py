"""Prints text and tables to the terminal.

Text from the broker or from a card may hold escape sequences that would control the terminal. Pass
such text through `printable` before printing it. `print_table` does that for every cell.
"""

import json
from collections.abc import Iterable, Sequence

# `str.isprintable` rejects these, but ordinary names have them: the no-break space, the
# ideographic space, and the zero-width non-joiner and joiner.
_HARMLESS_CHARACTERS = "\xa0\u3000\u200c\u200d"


def printable(value: object) -> str:
    """Return the value as text, with each control character replaced by its backslash escape."""
    text = str(value)
    if text.isprintable():
        return text
    return "".join(map(_escape_character, text))


def _escape_character(character: str) -> str:
    if character.isprintable() or character in _HARMLESS_CHARACTERS:
        return character
    return ascii(character)[1:-1]  # Without the quotes.


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print rows in aligned columns. None is printed as an empty cell."""
    # Unlike `len`, this counts a Chinese character as two columns.
    from rich.cells import cell_len

    table = []
    for row in (header, *rows):
        table.append(["" if cell is None else printable(cell) for cell in row])
    widths = [max(map(cell_len, column)) for column in zip(*table, strict=True)]
    for cells in table:
        padded = []
        for cell, width in zip(cells, widths, strict=True):
            padded.append(cell + " " * (width - cell_len(cell)))
        print("  ".join(padded).rstrip())


def print_json_lines(rows: Iterable[object]) -> None:
    print("".join(f"{json.dumps(row)}\n" for row in rows), end="")


def print_whole_line(line: str) -> None:
    """Print a line and its newline in one write, so that another thread cannot split them."""
    print(f"{line}\n", end="")


def print_reader_activity(reader: str, activity: str) -> None:
    """Print what a simulated reader has done, such as a beep. Each port's thread calls this."""
    print_whole_line(f"{reader}: {activity}")
