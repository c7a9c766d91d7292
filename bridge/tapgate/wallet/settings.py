"""What the config says about one wallet, and amounts as people write them."""

import re
from dataclasses import dataclass

from tapgate.cards.keys import FACTORY, NamedKey


@dataclass(frozen=True, slots=True)
class WalletSettings:
    """Amounts are in minor units."""

    id: str
    block: int
    backup_block: int
    key: NamedKey = FACTORY
    name: str | None = None
    decimals: int = 0
    unit: str | None = None
    max_balance: int | None = None
    max_debit: int | None = None
    refuse_unexplained: bool = False

    def show(self, amount: int) -> str:
        return format_amount(amount, self.decimals) + (f" {self.unit}" if self.unit else "")


def format_amount(amount: int, decimals: int) -> str:
    whole, part = divmod(abs(amount), 10**decimals)
    return f"{'-' * (amount < 0)}{whole}" + (f".{part:0{decimals}}" if decimals else "")


def parse_amount(typed: str, decimals: int) -> int:
    """Minor units from a number such as 2.50. Raises ValueError, and never rounds."""
    number = re.fullmatch(r"([0-9]{1,18})(?:\.([0-9]+))?", typed.strip())
    if not number or len(part := (number[2] or "").rstrip("0")) > decimals:
        example = format_amount(25 * 10**decimals, decimals)
        raise ValueError(f"expected an amount like {example}, not {typed!r}.")
    return int(number[1] + part.ljust(decimals, "0"))
