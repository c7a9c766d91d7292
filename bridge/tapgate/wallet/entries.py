"""Orders, and the entries that they leave in the ledger."""

from dataclasses import dataclass

from tapgate.common import json_codec
from tapgate.common.errors import Code, RequestError
from tapgate.events.enums import OrderState, WalletOperation


@dataclass(frozen=True, slots=True)
class Order:
    """A request to move money. Two with the same `id` must be equal."""

    id: str | int
    operation: WalletOperation
    wallet: str
    reader: str
    amount: int
    uid: str | None = None
    force: bool = False

    @property
    def key(self) -> str:
        return str(self.id)


@dataclass(frozen=True, slots=True)
class Entry:
    time: int
    wallet: str
    uid: str
    reader: str
    block: int
    operation: WalletOperation
    amount: int
    """By how much it changes the ledger's balance."""
    before: int | None
    """What the card had. None where it had no wallet."""
    after: int
    """The balance if the entry is applied."""
    state: OrderState
    order: Order | None
    number: int = 0

    @property
    def balance(self) -> int | None:
        """What the card was left with, where that is known."""
        return {OrderState.APPLIED: self.after, OrderState.NOT_APPLIED: self.before}.get(self.state)

    def fields(self) -> dict[str, object]:
        return {
            "request_id": self.order.id if self.order else None,
            "reader": self.reader,
            "wallet": self.wallet,
            "uid": self.uid,
            "operation": self.operation,
            "amount": self.amount,
            "balance": self.balance,
        }

    def row(self) -> dict[str, object]:
        head = {"entry": self.number, "time": json_codec.timestamp(self.time), "state": self.state}
        return head | self.fields()

    def outcome(self) -> dict[str, object]:
        """The data of the order's response. Raises its error."""
        if self.state is not OrderState.APPLIED:
            code, problem = _FAILURES[self.state]
            raise RequestError(code, problem.format(uid=self.uid))
        return {"uid": self.uid, "amount": self.amount, "balance": self.after}


_FAILURES = {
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
