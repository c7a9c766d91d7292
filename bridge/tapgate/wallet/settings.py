"""The settings of one wallet, and the conversion of amounts to and from text.

Inside the bridge and over MQTT, an amount is a whole number of *minor units*: 250 for 2.50 in a
wallet with two decimals. People write amounts with a decimal point.
"""

import re
from dataclasses import dataclass

from tapgate.cards.keys import FACTORY, NamedKey

_AMOUNT_PATTERN = r"(?P<whole>[0-9]{1,18})(?:\.(?P<fraction>[0-9]+))?"


@dataclass(frozen=True, slots=True)
class WalletSettings:
    """One entry under `wallets` in the config. The two limits are in minor units."""

    id: str
    block: int
    """The MIFARE Classic block that holds the balance."""
    backup_block: int
    key: NamedKey = FACTORY
    name: str | None = None
    decimals: int = 0
    unit: str | None = None
    max_balance: int | None = None
    max_debit: int | None = None
    refuse_unexplained: bool = False
    """Whether to refuse a card whose balance is not the ledger's, in place of adopting it."""

    def format_with_unit(self, amount: int) -> str:
        """Format minor units with this wallet's decimals and unit, such as "2.50 EUR"."""
        number = format_amount(amount, self.decimals)
        return f"{number} {self.unit}" if self.unit else number


def format_amount(amount: int, decimals: int) -> str:
    """Format minor units as a number such as "2.50"."""
    sign = "-" if amount < 0 else ""
    whole, fraction = divmod(abs(amount), 10**decimals)
    if decimals == 0:
        return f"{sign}{whole}"
    return f"{sign}{whole}.{fraction:0{decimals}}"


def parse_amount(text: str, decimals: int) -> int:
    """Convert a number such as "2.50" to minor units. Raises ValueError, and never rounds."""
    match = re.fullmatch(_AMOUNT_PATTERN, text.strip())
    if match:
        fraction = (match["fraction"] or "").rstrip("0")
        if len(fraction) <= decimals:
            return int(match["whole"] + fraction.ljust(decimals, "0"))
    example = format_amount(25 * 10**decimals, decimals)
    raise ValueError(f"expected an amount like {example}, not {text!r}.")
