"""Verbs for wallets: balances that are kept on cards, in minor units such as cents.

An order is a request that moves money: `wallet/init`, `wallet/credit` or `wallet/debit`. If an
order is sent again with the same `id`, it gets the first one's result, and no money moves.
That must hold even if the reader has gone meanwhile, so orders are declared with `needs=None`, and
`Wallets` checks the reader once it knows that the order is new.
"""

from collections.abc import Sequence
from concurrent.futures import Future
from datetime import date
from typing import Required, TypedDict, cast

import voluptuous as vol

from tapgate.api.arguments import (
    MAX_SQLITE_INTEGER,
    Amount,
    Date,
    Number,
    RequestId,
    Text,
    UidText,
)
from tapgate.api.verbs.card_arguments import FORCE
from tapgate.api.verbs.cards import CancelResult, cancel_request
from tapgate.api.verbs.context import RequestContext, invalid
from tapgate.api.verbs.paging import LIMIT, read_page, time_range
from tapgate.api.verbs.registry import Effect, card_verb, verb
from tapgate.cards.uid import Uid
from tapgate.events.enums import OrderState, WalletOperation
from tapgate.events.json_types import TimeString, UidString
from tapgate.events.records import PaymentFields
from tapgate.readers.readers import Target
from tapgate.wallet.entries import Order

_WALLET = {vol.Required("wallet"): Text()}
_REQUEST_ID = {vol.Required("request_id"): RequestId()}


class BalanceResult(TypedDict):
    balance: int


class OrderResult(BalanceResult):
    amount: int


def _submit_order(
    context: RequestContext,
    operation: WalletOperation,
    target: Target,
    wallet: str,
    amount: int,
    force: bool = False,
) -> Future[OrderResult]:
    try:
        request_id = RequestId()(context.request_id)
    except vol.Invalid:
        problem = "A request that moves money needs an `id` of its own, so that it happens once"
        raise invalid(f"{problem}: {RequestId()}.") from None
    uid = str(target.uid) if target.uid else None
    order = Order(request_id, operation, wallet, target.reader, amount, uid, force)
    return cast(Future[OrderResult], context.wallets.submit(order, target))


@card_verb(
    "wallet/init",
    "Makes a wallet on the card, with `amount` in it. Returns the `balance`.",
    {**_WALLET, vol.Optional("amount", default=0): Amount(0), **FORCE},
    needs=None,
)
def _init(
    context: RequestContext, target: Target, wallet: str, amount: int, force: bool
) -> Future[OrderResult]:
    return _submit_order(context, WalletOperation.INIT, target, wallet, amount, force)


@card_verb("wallet/balance", "Returns the `balance` on the card.", _WALLET, needs="classic")
def _balance(context: RequestContext, target: Target, wallet: str) -> Future[BalanceResult]:
    return cast(Future[BalanceResult], context.wallets.balance(wallet, target))


@card_verb(
    "wallet/credit",
    "Adds `amount` to the balance. Returns the new `balance`.",
    {**_WALLET, vol.Required("amount"): Amount(1)},
    needs=None,
)
def _credit(
    context: RequestContext, target: Target, wallet: str, amount: int
) -> Future[OrderResult]:
    return _submit_order(context, WalletOperation.CREDIT, target, wallet, amount)


@card_verb(
    "wallet/debit",
    "Takes `amount` from the balance. Returns the new `balance`.",
    {**_WALLET, vol.Required("amount"): Amount(1)},
    needs=None,
)
def _debit(
    context: RequestContext, target: Target, wallet: str, amount: int
) -> Future[OrderResult]:
    return _submit_order(context, WalletOperation.DEBIT, target, wallet, amount)


@verb("wallet/cancel", "Does the same as `card/cancel`.", _REQUEST_ID, Effect.ACTS)
def _cancel(context: RequestContext, request_id: str | int) -> CancelResult | Future[CancelResult]:
    return cancel_request(context, request_id)


class OrderStatus(TypedDict, total=False):
    waiting: Required[bool]
    request_id: str | int | None
    state: OrderState
    wallet: str
    reader: str
    operation: WalletOperation
    # The rest are there only if the order has an entry in the ledger.
    entry: int
    time: TimeString
    uid: UidString
    amount: int
    balance: int | None


@verb(
    "wallet/transaction",
    "Returns the `state` of an earlier order, whether it is still `waiting`, and the fields of its "
    "ledger entry if it has one.",
    _REQUEST_ID,
    Effect.READS,
)
def _order_status(context: RequestContext, request_id: str | int) -> Future[OrderStatus]:
    return cast(Future[OrderStatus], context.wallets.transaction(str(request_id)))


class LedgerEntry(PaymentFields):
    """An entry of the ledger. `entry` is its number. An adjustment has no `request_id`."""

    entry: int
    time: TimeString
    state: OrderState
    request_id: str | int | None


class LedgerPage(TypedDict):
    entries: Sequence[LedgerEntry]
    more: bool


@verb(
    "wallet/ledger",
    "Returns the matching `entries` of the ledger whose numbers are above `after`, oldest first, "
    "and whether there are `more`.",
    {
        vol.Optional("wallet"): Text(),
        vol.Optional("uid"): UidText(),
        vol.Optional("from"): Date(),
        vol.Optional("to"): Date(),
        vol.Optional("after", default=0): Number(0, MAX_SQLITE_INTEGER, whole=True),
        **LIMIT,
    },
    Effect.READS,
)
def _list_ledger(
    context: RequestContext,
    after: int,
    limit: int,
    wallet: str | None = None,
    uid: Uid | None = None,
    **days: date,
) -> Future[LedgerPage]:
    times = time_range(days, context.timezone)

    def read_rows(count: int) -> list[LedgerEntry]:
        entries = context.wallets.entries(after, count, wallet, uid, times)
        return [cast(LedgerEntry, entry.to_json()) for entry in entries]

    def read() -> LedgerPage:
        entries, more = read_page(read_rows, limit)
        return {"entries": entries, "more": more}

    return context.worker.submit(read)
