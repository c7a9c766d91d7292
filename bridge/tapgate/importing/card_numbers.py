"""Card numbers as spreadsheets hold them. Both functions raise ValueError."""

import re
import unicodedata

from tapgate.access.people import SEPARATORS, checked_card
from tapgate.cards.uid import Uid
from tapgate.common.spreadsheet_cells import SCIENTIFIC, plain_number

SAY_DECIMAL = "give `--cards decimal-be` or `decimal-le`"
_WIEGAND = re.compile(r"\d{1,3} ?[,/:] ?\d{1,5}")
_DECIMAL_SIZES = (4, 7, 10)


def split_cards(cell: str) -> list[str]:
    cell = unicodedata.normalize("NFKC", cell)
    if any(SCIENTIFIC.fullmatch(part.strip()) for part in cell.split(";")):
        raise ValueError(
            f"a spreadsheet has turned the card into {cell[:40]}, and its digits are lost. Format "
            "the column as text, and enter the numbers again."
        )
    if _WIEGAND.fullmatch(cell):
        raise ValueError(f"'{cell}' looks like Wiegand-26, which holds only three bytes of a UID.")
    cell = plain_number(cell)
    parts = [part.strip() for part in re.split(f"[{SEPARATORS}/\n]", cell)]
    # Spaces part two cards, or else the bytes of one.
    return [
        card
        for part in parts
        if part not in ("", "-")
        for card in (part.split() if min(map(len, part.split())) >= 7 else [part])
    ]


def parse_card(typed: str, form: str | None) -> str:
    """With colons between its bytes it is hex, whatever the `form`."""
    if form and form != "hex" and ":" not in typed:
        return checked_card(_from_decimal(typed, form))
    try:
        uid = Uid.parse(re.sub("0[xX]", "", typed))
    except ValueError:
        advice = "Expected 8, 14, 16 or 20 hex digits."
        if typed.isdigit():
            advice += f" Has it lost leading zeros? If it is decimal, {SAY_DECIMAL}."
        raise ValueError(f"'{typed[:40]}' is not a whole UID. {advice}") from None
    return checked_card(uid)


def _from_decimal(typed: str, form: str) -> Uid:
    number = int(typed) if re.fullmatch("[0-9]{1,25}", typed) else 0
    for size in _DECIMAL_SIZES:
        if 0 < number < 256**size:
            return Uid(number.to_bytes(size, "big" if form == "decimal-be" else "little"))
    raise ValueError(f"'{typed[:40]}' is not a decimal card number.")
