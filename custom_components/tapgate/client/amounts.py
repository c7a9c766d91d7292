"""Amounts. The bridge counts in minor units, and people in the wallet's unit."""

from decimal import Decimal, InvalidOperation

LARGEST = 2**31 - 1
# More than any balance has, and fewer than a float's noise reaches: 1.1 * 3 is meant as 3.3.
_FLOAT_DIGITS = 13


def to_minor_units(amount: object, decimals: int) -> int | None:
    """None unless it is a whole number of them that a card can hold. Nothing is rounded."""
    text = f"{amount:.{_FLOAT_DIGITS}g}" if isinstance(amount, float) else str(amount)
    try:
        number = Decimal(text)
        if not 0 <= number <= LARGEST or number != round(number, decimals):
            return None
    except InvalidOperation:
        return None
    return minor if (minor := int(number.scaleb(decimals))) <= LARGEST else None


def to_decimal(minor_units: int, decimals: int) -> Decimal:
    return Decimal(minor_units).scaleb(-decimals)


def to_number(minor_units: int | None, decimals: int) -> float | None:
    """For JSON and templates. It prints as the exact amount."""
    if minor_units is None or not decimals:
        return minor_units
    return float(to_decimal(minor_units, decimals))
