"""Cells that a spreadsheet opens as they were meant, and the way back.

The panel has the same guard in `csv.ts`. Both are tested with `tests/support/csv_cells.json`.
"""

import re
import unicodedata

_FORMULA_SIGN = r"[=+\-@\uff1d\uff0b\uff0d\uff20]"
# What a spreadsheet would run as a formula, or turn into a number or a date.
_NOT_PLAIN = re.compile(rf"[\s\ufeff'#]|{_FORMULA_SIGN}|[.,/:%eE+\-' ]*\d[\d.,/:%eE+\-' ]*$")
_SMALL_NUMBER = re.compile("[1-9][0-9]{0,9}")
# A spreadsheet that splits on another separator than the file's starts a cell inside the text.
_SEPARATOR = r"(?<=[,;\t\r\n])"
_BEFORE_FORMULA = rf"""(?='*[ "]*{_FORMULA_SIGN})"""
_INNER_FORMULA = re.compile(f"{_SEPARATOR}{_BEFORE_FORMULA}")
_INNER_GUARD = re.compile(f"{_SEPARATOR}'{_BEFORE_FORMULA}")
_WHOLE_NUMBER = re.compile(r"([1-9][0-9]{0,2}(?:[,. '][0-9]{3})+)|([0-9]+)(?:[.,]00?)?")
NO_RESULT = "#FORMULA!"
SCIENTIFIC = re.compile(r"\d([.,]\d+)?E\+\d+|\d[.,]\d{1,5}E\d{1,2}", re.IGNORECASE)
_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|##+)")


def text_cell(value: object) -> str:
    """Puts an apostrophe wherever a spreadsheet would run or convert the text."""
    text = _INNER_FORMULA.sub("'", "" if value is None else str(value))
    needs_guard = _NOT_PLAIN.match(text) and not _SMALL_NUMBER.fullmatch(text)
    return f"'{text}" if needs_guard else text


def cell_text(cell: str) -> str:
    """Undoes `text_cell`, and the like. Raises ValueError where a formula has failed."""
    text = cell.strip().strip("\ufeff\u200b")
    if text == NO_RESULT:
        raise ValueError("the formula has no result. Open the file in a spreadsheet, and save it.")
    if _ERROR.fullmatch(text):
        raise ValueError(f"the cell shows the error {text}")
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    if text.startswith("'") and _NOT_PLAIN.match(text, 1):
        text = text[1:].strip()
    return _INNER_GUARD.sub("", text)


def plain_number(cell: str) -> str:
    """The digits of a whole number that a spreadsheet has dressed up. Other text stays as it is.

    Raises ValueError where the digits are lost.
    """
    if SCIENTIFIC.fullmatch(cell.strip()):
        raise ValueError(f"a spreadsheet has turned it into {cell}. Format the column as text.")
    found = _WHOLE_NUMBER.fullmatch(unicodedata.normalize("NFKC", cell).strip())
    return re.sub("[^0-9]", "", found[1] or found[2]) if found else cell


def uid_cell(uid: str) -> str:
    """With colons, or 00123456 would lose its zeros and 1234E567 become a number."""
    return bytes.fromhex(uid).hex(":").upper()
