"""Converts amounts of money between a wallet's unit and minor units.

People type amounts in the wallet's unit, such as 2.50 EUR. The bridge and the card count whole
minor units, such as 250 cents. A wallet's `decimals` says how far apart the two are.
"""

from decimal import Decimal, InvalidOperation

# A card stores its balance as a signed 32-bit number.
MAX_MINOR_UNITS = 2**31 - 1
# A float is read to this many significant digits. That is more than any balance has, and few enough
# to drop the float's own noise: 1.1 * 3 is meant as 3.3.
_FLOAT_DIGITS = 13


def to_minor_units(amount: object, decimals: int) -> int | None:
    """Convert a typed amount without rounding it.

    Returns None unless the amount is a whole number of minor units that a card can hold.
    """
    text = f"{amount:.{_FLOAT_DIGITS}g}" if isinstance(amount, float) else str(amount)
    try:
        number = Decimal(text)
        if not 0 <= number <= MAX_MINOR_UNITS or number != round(number, decimals):
            return None
    except InvalidOperation:
        return None
    minor_units = int(number.scaleb(decimals))
    return minor_units if minor_units <= MAX_MINOR_UNITS else None


def to_decimal(minor_units: int, decimals: int) -> Decimal:
    return Decimal(minor_units).scaleb(-decimals)


def to_number(minor_units: int | None, decimals: int) -> float | None:
    """Convert to a number for JSON and templates, which prints as the exact amount."""
    if minor_units is None or not decimals:
        return minor_units
    return float(to_decimal(minor_units, decimals))
