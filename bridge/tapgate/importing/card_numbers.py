"""Reads card numbers from a cell of an imported file, and returns them as UIDs in hex.

A number that may have lost digits is refused, because it would match no card or the wrong one.
"""

import re
import unicodedata

from tapgate.access.people import SEPARATORS, checked_card
from tapgate.cards.uid import Uid
from tapgate.common.spreadsheet_cells import SCIENTIFIC_NOTATION, plain_number
from tapgate.importing.findings import Findings
from tapgate.importing.limits import excerpt
from tapgate.importing.options import Options

DECIMAL_ADVICE = "give `--cards decimal-be` or `decimal-le`"

# A facility code and a card number, like 123,45678.
_WIEGAND_26 = re.compile(r"\d{1,3} ?[,/:] ?\d{1,5}")
_UID_SIZES = (4, 7, 10)
# Between spaces, anything shorter than this is part of a card number and not a whole one.
_MIN_CARD_NUMBER_LENGTH = 7


def read_cards(cell: str, row: int, options: Options, findings: Findings) -> list[str]:
    """Return the UIDs in a cell.

    A bad number raises ValueError. With `skip_bad_cards`, it is left out with a note instead.
    """

    def skip_or_raise(error: ValueError) -> None:
        if not options.skip_bad_cards:
            raise error
        findings.add_note(row, f"Left without that card: {error}")
        findings.rows_with_bad_cards.add(row)

    try:
        numbers = split_cards(cell)
    except ValueError as error:
        skip_or_raise(error)
        return []
    uids = []
    for number in numbers:
        try:
            uids.append(parse_card(number, options.cards))
        except ValueError as error:
            skip_or_raise(error)
    return uids


def split_cards(cell: str) -> list[str]:
    """Split a cell into its card numbers. Raises ValueError if digits are missing from it."""
    cell = unicodedata.normalize("NFKC", cell)
    if any(SCIENTIFIC_NOTATION.fullmatch(part.strip()) for part in cell.split(";")):
        raise ValueError(
            f"a spreadsheet has turned the card into {excerpt(cell)}, and its digits are lost. "
            "Format the column as text, and enter the numbers again."
        )
    if _WIEGAND_26.fullmatch(cell):
        raise ValueError(f"'{cell}' looks like Wiegand-26, which holds only three bytes of a UID.")

    numbers = []
    for part in map(str.strip, re.split(f"[{SEPARATORS}/\n]", plain_number(cell))):
        if part in ("", "-"):
            continue
        # Spaces may separate several cards, or the bytes of one.
        words = part.split()
        if all(len(word) >= _MIN_CARD_NUMBER_LENGTH for word in words):
            numbers += words
        else:
            numbers.append(part)
    return numbers


def parse_card(typed: str, card_format: str | None) -> str:
    """Return the UID that one card number stands for. Raises ValueError.

    A number with colons between its bytes is hex, whatever the `card_format`.
    """
    if card_format and card_format != "hex" and ":" not in typed:
        return checked_card(_uid_from_decimal(typed, card_format))
    try:
        uid = Uid.parse(re.sub("0[xX]", "", typed))
    except ValueError:
        advice = "Expected 8, 14, 16 or 20 hex digits."
        if typed.isdigit():
            advice += f" Has it lost leading zeros? If it is decimal, {DECIMAL_ADVICE}."
        raise ValueError(f"'{excerpt(typed)}' is not a whole UID. {advice}") from None
    return checked_card(uid)


def _uid_from_decimal(typed: str, card_format: str) -> Uid:
    """Return the shortest UID that can hold the number."""
    if re.fullmatch("[0-9]{1,25}", typed):
        number = int(typed)
        for size in _UID_SIZES:
            if 0 < number < 256**size:
                return Uid(
                    number.to_bytes(size, "big" if card_format == "decimal-be" else "little")
                )
    raise ValueError(f"'{excerpt(typed)}' is not a decimal card number.")
