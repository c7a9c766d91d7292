"""Reads card numbers from a cell of an imported file, and returns them as UIDs in hex.

A number that may have lost digits is refused, because it would match no card or the wrong one.
`card_columns` works out in which form a table's numbers are written.
"""

import functools
import operator
import re
import unicodedata
from dataclasses import dataclass

from tapgate.access.people import SEPARATORS, checked_card
from tapgate.cards.uid import ALL_UID_SIZES, CASCADE_TAG, Uid
from tapgate.common.spreadsheet_cells import SCIENTIFIC_NOTATION, plain_number
from tapgate.importing.findings import Findings, NeedsOptionError
from tapgate.importing.limits import excerpt
from tapgate.importing.options import DECIMAL_FORMS

THREE_BYTE_LIMIT = 2**24
"""The number that is printed on a card, or that a Wiegand-26 reader sends, is below this."""

# A facility code and a card number, like 123,45678.
_WIEGAND_26 = re.compile(r"\d{1,3} ?[,/:] ?\d{1,5}")
# A UID as Python prints a list, with or without its brackets: [196, 90, 25, 231].
_BYTE = "(?:0|[1-9][0-9]{0,2})"
_DECIMAL_BYTES = re.compile(rf"[\[(]?({_BYTE}(?:(?:, ?| ){_BYTE}){{3,9}})[\])]?")
# Without its separators, a date would pass for eight hex digits.
_DATE = re.compile(r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4})( \d\d?:[\d:]+)?")
_WORDS_FOR_NO_CARD = ("", "-", "无")
# The RC522 libraries of the Raspberry Pi give four bytes of a UID, and then the XOR of those.
_SIZE_WITH_CHECK_BYTE = 5
# Between spaces, anything shorter than this is part of a card number and not a whole one.
_MIN_CARD_NUMBER_LENGTH = 7


@dataclass(frozen=True, slots=True)
class CardFormat:
    """How the card numbers of a column are written."""

    form: str | None = None
    """One of `CARD_FORMS`. None is hex."""
    has_short_numbers: bool = False
    """True if a number that fits into three bytes is part of a UID, and not a UID with a zero."""

    @property
    def is_decimal(self) -> bool:
        return self.form in DECIMAL_FORMS


def looks_like_card_number(cell: str) -> bool:
    """Return whether a cell may hold card numbers, in any form."""
    if _DATE.fullmatch(cell):
        return False
    return bool(re.fullmatch(r"[\dA-Fa-fxX\W]{4,}", cell) and re.search(r"\d|[A-Fa-f]{8}", cell))


def looks_like_uid(cell: str) -> bool:
    """Return whether a cell is a UID in hex, and cannot be mistaken for an ordinary number."""
    return bool(Uid.parse(cell) and re.search("[A-Fa-f:]", cell))


def read_cards(
    cell: str, row: int, card_format: CardFormat, findings: Findings, *, skips_bad: bool
) -> list[str]:
    """Return the UIDs in a cell.

    A bad number raises ValueError. With `skips_bad`, it is left out with a note instead.
    """

    def skip_or_raise(error: ValueError) -> None:
        if not skips_bad:
            raise error
        findings.add_note(row, f"Left without that card: {error}")
        findings.rows_with_bad_cards.add(row)

    try:
        numbers = split_cards(cell, is_decimal=card_format.is_decimal)
    except ValueError as error:
        skip_or_raise(error)
        return []
    uids = []
    for number in numbers:
        try:
            if card_format.has_short_numbers and is_short_number(number):
                raise _only_part_of_uid(number, "a number printed on a card has three of its bytes")
            uids.append(parse_card(number, card_format.form))
        except ValueError as error:
            skip_or_raise(error)
    return uids


def is_short_number(typed: str) -> bool:
    return bool(re.fullmatch("[0-9]{1,25}", typed)) and int(typed) < THREE_BYTE_LIMIT


def split_cards(cell: str, *, is_decimal: bool = False) -> list[str]:
    """Split a cell into its card numbers. Raises ValueError if digits are missing from it."""
    if cell.isascii() and cell.isalnum():
        return [cell]
    cell = unicodedata.normalize("NFKC", cell)
    if any(SCIENTIFIC_NOTATION.fullmatch(part.strip()) for part in cell.split(";")):
        raise ValueError(
            f"a spreadsheet has turned the card into {excerpt(cell)}, and its digits are lost. "
            "Format the column as text, and enter the numbers again."
        )
    if _DATE.fullmatch(cell):
        raise ValueError(f"'{cell}' is a date, and not a card.")
    if _WIEGAND_26.fullmatch(cell):
        raise _only_part_of_uid(cell, "Wiegand-26 has three of its bytes")

    numbers = []
    for part in map(str.strip, re.split("[;|\n]", cell)):
        if as_hex := _decimal_bytes_as_hex(part, is_decimal=is_decimal):
            numbers.append(as_hex)
        else:
            numbers += _split_list(plain_number(part))
    return numbers


def parse_card(typed: str, form: str | None) -> str:
    """Return the UID that one card number stands for. Raises ValueError.

    A number with colons between its bytes is hex, whatever the `form`.
    """
    if form in DECIMAL_FORMS and ":" not in typed:
        return checked_card(_uid_from_decimal(typed, form))
    digits = re.sub(r"0[xX]|[\s:-]", "", typed)
    # Ten digits without a letter are far more likely to be a decimal number.
    is_surely_hex = ":" in typed or not digits.isdecimal()
    if is_surely_hex and len(digits) == 2 * _SIZE_WITH_CHECK_BYTE and _is_hex(digits):
        return checked_card(_without_check_byte(bytes.fromhex(digits), typed))
    try:
        uid = Uid.parse(digits)
    except ValueError:
        problem = f"'{excerpt(typed)}' is not a whole UID. Expected 8, 14, 16 or 20 hex digits."
        if typed.isdigit():
            problem += " It may have lost leading zeros, or be decimal."
            raise NeedsOptionError(problem, "cards") from None
        raise ValueError(problem) from None
    return checked_card(uid)


def _is_hex(digits: str) -> bool:
    return bool(re.fullmatch("[0-9A-Fa-f]+", digits))


def _split_list(text: str) -> list[str]:
    numbers = []
    for part in map(str.strip, re.split(f"[{SEPARATORS}/]", text)):
        if part in _WORDS_FOR_NO_CARD:
            continue
        # Spaces may separate several cards, or the bytes of one.
        words = part.split()
        if all(len(word) >= _MIN_CARD_NUMBER_LENGTH for word in words):
            numbers += words
        else:
            numbers.append(part)
    return numbers


def _decimal_bytes_as_hex(text: str, *, is_decimal: bool) -> str | None:
    """Rewrite `196, 90, 25, 231` as `C4:5A:19:E7`. Return None if the text is no list of bytes."""
    listed = _DECIMAL_BYTES.fullmatch(text)
    if not listed:
        return None
    values = [int(value) for value in re.findall("[0-9]+", listed[1])]
    if max(values) > 255 or len(values) not in (*ALL_UID_SIZES, _SIZE_WITH_CHECK_BYTE):
        return None
    if not is_decimal:
        if re.fullmatch("[0-9]{2}( [0-9]{2})+", text):
            return None  # These are hex bytes that happen to have no letter.
        raise NeedsOptionError(f"'{excerpt(text)}' looks like bytes in decimal.", "cards")
    number = plain_number(text)
    if number.isdecimal() and int(number) < 2**32:
        raise ValueError(
            f"'{text}' may be four bytes, or one number with its thousands set apart. "
            "Put brackets round bytes, or write the number as digits alone."
        )
    return bytes(values).hex(":")


def _uid_from_decimal(typed: str, form: str) -> Uid:
    """Return the shortest UID that can hold the number."""
    if not re.fullmatch("[0-9]{1,25}", typed) or not 0 < int(typed) < 256 ** max(ALL_UID_SIZES):
        raise NeedsOptionError(f"'{excerpt(typed)}' is not a decimal card number.", "cards")
    number = int(typed)
    length = (number.bit_length() + 7) // 8
    if length == _SIZE_WITH_CHECK_BYTE:
        return _without_check_byte(number.to_bytes(length), typed)
    size = min(size for size in ALL_UID_SIZES if size >= length)
    if form == "decimal-le":
        return Uid(number.to_bytes(size, "little"))
    # The first byte of a long UID names the chip's maker, and is never zero.
    if size > length > min(ALL_UID_SIZES):
        raise _only_part_of_uid(typed, f"it has {length} bytes")
    return Uid(number.to_bytes(size, "big"))


def _without_check_byte(raw: bytes, typed: str) -> Uid:
    if functools.reduce(operator.xor, raw) != 0:
        problem = "It has five bytes, and the last is not the check byte of the other four."
        raise ValueError(f"'{excerpt(typed)}' is not a whole UID. {problem}")
    if raw[0] == CASCADE_TAG:
        raise _only_part_of_uid(typed, "the RC522's library has read three of the card's 7 bytes")
    return Uid(raw[:-1])


def _only_part_of_uid(typed: str, reason: str) -> ValueError:
    problem = f"'{excerpt(typed)}' is only part of a UID: {reason}. Enrol the card by tapping it."
    return NeedsOptionError(problem, "skip_bad_cards")
