"""The records of the wallets' ledger: orders to move money, and the entries that they leave.

An `Order` is what a client asked for. A `LedgerEntry` is a change to a balance, with a state
that says whether it took place. An order that is refused before its command is sent has no entry.
Amounts and balances are in minor units, such as cents.
"""

from dataclasses import dataclass

from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.events.enums import OrderState, WalletOperation
from tapgate.events.records import PaymentFields


@dataclass(frozen=True, slots=True)
class Order:
    """A request to init, credit or debit a wallet. A repeat of its `id` must be the same order.

    The ledger stores the fields by name, so renaming one changes the stored format.
    """

    id: str | int
    operation: WalletOperation
    wallet: str
    reader: str
    amount: int
    uid: str | None = None
    """The only card that the order may use, if it names one."""
    force: bool = False
    """Whether an init may replace an existing wallet or other data."""

    @property
    def key(self) -> str:
        """The id as the ledger stores it. The ids 7 and "7" are the same."""
        return str(self.id)


@dataclass(frozen=True, slots=True)
class LedgerEntry:
    """One row of the ledger: an attempt to change a card's balance, and what came of it.

    The fields from `time` to `state` have the names of the ledger's SQL columns.
    """

    time: int
    """Milliseconds since 1970."""
    wallet: str
    uid: str
    reader: str
    block: int
    operation: WalletOperation
    amount: int
    """By how much the entry changes the ledger's balance. It is negative for a debit."""
    before: int | None
    """The balance before the entry, or None if there was no wallet."""
    after: int
    """The balance if the entry is applied."""
    state: OrderState
    order: Order | None
    """None for an adjustment, by which the ledger accepts a balance that it did not expect."""
    number: int = 0
    """The row's number. It is 0 unless the entry has been read from the ledger."""

    @property
    def request_id(self) -> str | int | None:
        return self.order.id if self.order else None

    @property
    def balance(self) -> int | None:
        """The balance that the card was left with, or None if that is not known."""
        if self.state is OrderState.APPLIED:
            return self.after
        if self.state is OrderState.NOT_APPLIED:
            return self.before
        return None

    def payment_fields(self) -> PaymentFields:
        """Return the fields that the entry's events have in common with its row in a response."""
        return {
            "reader": self.reader,
            "wallet": self.wallet,
            "uid": self.uid,
            "operation": self.operation,
            "amount": self.amount,
            "balance": self.balance,
        }

    def to_json(self) -> dict[str, object]:
        """Return the entry as `wallet/ledger` and `wallet/transaction` give it."""
        return {
            "entry": self.number,
            "time": json_codec.timestamp(self.time),
            "state": self.state,
            "request_id": self.request_id,
            **self.payment_fields(),
        }

    def result_or_raise(self) -> dict[str, object]:
        """Return the data of the order's response. Raises its error if it was not applied."""
        if self.state is not OrderState.APPLIED:
            code, problem = _ERRORS_BY_STATE[self.state]
            raise RequestError(code, problem.format(uid=self.uid))
        return {"uid": self.uid, "amount": self.amount, "balance": self.after}


_ERRORS_BY_STATE = {
    OrderState.NOT_APPLIED: (
        Code.NOT_APPLIED,
        "No money has moved on card {uid}. Try with a new id.",
    ),
    OrderState.UNKNOWN: (
        Code.OUTCOME_UNKNOWN,
        "It is not known whether the money has moved. Put card {uid} on a reader again.",
    ),
    OrderState.CONFLICT: (
        Code.CONFLICT,
        "Card {uid} has been changed elsewhere, and no longer tells whether the money moved.",
    ),
}
