"""Escapes text for the cells of an exported CSV file, and recovers the text of imported cells.

A spreadsheet that opens a CSV file runs `=1+1` as a formula, and turns `007` or `1E5` into a
number. An export puts an apostrophe before such text, which makes the spreadsheet leave it alone.
An import removes that apostrophe, and refuses a cell whose content a spreadsheet has destroyed.

The panel escapes its exports in the same way, in `csv.ts`. Both are tested with
`tests/support/csv_cells.json`.
"""

import re
import unicodedata

NO_RESULT = "#FORMULA!"
"""What the workbook reader puts in place of a formula that was saved without its result."""
SCIENTIFIC_NOTATION = re.compile(r"\d([.,]\d+)?E\+\d+|\d[.,]\d{1,5}E\d{1,2}", re.IGNORECASE)
"""A number like 1.23E+09, of which a spreadsheet has kept only the first digits."""

# The characters that start a formula, and their full-width forms.
_FORMULA_SIGN = r"[=+\-@\uff1d\uff0b\uff0d\uff20]"
_NUMBER_OR_DATE = r"[.,/:%eE+\-' ]*\d[\d.,/:%eE+\-' ]*$"
# The start of a text that would not come back from a spreadsheet and an import as it was.
_NEEDS_ESCAPE = re.compile(rf"[\s\ufeff'#]|{_FORMULA_SIGN}|{_NUMBER_OR_DATE}")
# A spreadsheet keeps a number of up to ten digits that has no leading zero.
_SAFE_NUMBER = re.compile("[1-9][0-9]{0,9}")

# A spreadsheet may split on another separator than the file's, and so start a cell in the middle
# of a text. A formula sign that follows any separator is therefore escaped too.
_AFTER_SEPARATOR = r"(?<=[,;\t\r\n])"
_BEFORE_FORMULA = rf"""(?='*[ "]*{_FORMULA_SIGN})"""
_INNER_FORMULA = re.compile(f"{_AFTER_SEPARATOR}{_BEFORE_FORMULA}")
_INNER_ESCAPE = re.compile(f"{_AFTER_SEPARATOR}'{_BEFORE_FORMULA}")

# A whole number with thousands separators (1,234,567), or with zero decimals (1234567.00).
_FORMATTED_NUMBER = re.compile(
    r"(?P<grouped>[1-9][0-9]{0,2}(?:[,. '][0-9]{3})+)|(?P<plain>[0-9]+)(?:[.,]00?)?"
)
_ERROR_VALUE = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!|SPILL!|##+)")
_ZERO_WIDTH_SPACES = "\ufeff\u200b"


def text_cell(value: object) -> str:
    """Escape a value with an apostrophe wherever a spreadsheet would run or convert it."""
    text = "" if value is None else str(value)
    text = _INNER_FORMULA.sub("'", text)
    if _NEEDS_ESCAPE.match(text) and not _SAFE_NUMBER.fullmatch(text):
        return f"'{text}"
    return text


def cell_text(cell: str) -> str:
    """Return a cell's text without its escapes: our apostrophes, or the `="007"` of other programs.

    Raises ValueError for a formula that has no result, or whose result is an error.
    """
    text = cell.strip().strip(_ZERO_WIDTH_SPACES)
    if text == NO_RESULT:
        raise ValueError("the formula has no result. Open the file in a spreadsheet, and save it.")
    if _ERROR_VALUE.fullmatch(text):
        raise ValueError(f"the cell shows the error {text}")
    if text.startswith('="') and text.endswith('"'):
        return text[2:-1].strip()
    # An apostrophe before text that needs no escape is part of the text, as in 't Hart.
    if text.startswith("'") and _NEEDS_ESCAPE.match(text, 1):
        text = text[1:].strip()
    return _INNER_ESCAPE.sub("", text)


def plain_number(cell: str) -> str:
    """Reduce a formatted whole number, like 1,234 or 1234.0, to its digits. Other text is kept.

    Raises ValueError for scientific notation, in which the digits are lost.
    """
    if SCIENTIFIC_NOTATION.fullmatch(cell.strip()):
        raise ValueError(f"a spreadsheet has turned it into {cell}. Format the column as text.")
    number = _FORMATTED_NUMBER.fullmatch(unicodedata.normalize("NFKC", cell).strip())
    if not number:
        return cell
    return re.sub("[^0-9]", "", number["grouped"] or number["plain"])


def uid_cell(uid: str) -> str:
    """Format a UID with colons between its bytes, so that a spreadsheet keeps it as text.

    Without them, 00123456 would lose its zeros and 1234E567 would become a number.
    """
    return bytes.fromhex(uid).hex(":").upper()
