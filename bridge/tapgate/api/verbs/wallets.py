"""Verbs for wallets. Amounts are in minor units."""

from datetime import date
from functools import partial

import voluptuous as vol

from tapgate.api.arguments import Amount, Date, Number, RequestId, Text, UidText
from tapgate.api.verbs.cards import cancel
from tapgate.api.verbs.context import Outcome, RequestContext, invalid
from tapgate.api.verbs.paging import LIMIT, page, times_of
from tapgate.api.verbs.table import FORCE, card_verb, verb
from tapgate.cards.uid import Uid
from tapgate.events.enums import WalletOperation
from tapgate.readers.readers import Target
from tapgate.wallet.entries import Order

_WALLET = {vol.Required("wallet"): Text()}
_REQUEST = {vol.Required("request_id"): RequestId()}


def _order(
    operation: WalletOperation,
    services: RequestContext,
    target: Target,
    wallet: str,
    amount: int,
    force: bool = False,
) -> Outcome:
    try:
        request_id = RequestId()(services.request_id)
    except vol.Invalid:
        problem = "A request that moves money needs an `id` of its own, so that it happens once"
        raise invalid(f"{problem}: {RequestId()}.") from None
    uid = str(target.uid) if target.uid else None
    order = Order(request_id, operation, wallet, target.reader, amount, uid, force)
    return services.wallets.submit(order, target)


# A repeat gets its first outcome whatever has become of the reader, so these check that later.
card_verb(
    "wallet/init",
    "Makes a wallet on the card, with `amount` in it. Gives the `balance`.",
    {
        **_WALLET,
        vol.Optional("amount", default=0): Amount(0),
        **FORCE,
    },
    needs=None,
)(partial(_order, WalletOperation.INIT))


@card_verb("wallet/balance", "Gives the `balance`.", _WALLET, needs="classic")
def _balance(services: RequestContext, target: Target, wallet: str) -> Outcome:
    return services.wallets.balance(wallet, target)


for _operation, _deed in ((WalletOperation.CREDIT, "Adds"), (WalletOperation.DEBIT, "Takes")):
    card_verb(
        f"wallet/{_operation}",
        f"{_deed} `amount`. Gives the new `balance`.",
        {**_WALLET, vol.Required("amount"): Amount(1)},
        needs=None,
    )(partial(_order, _operation))

verb("wallet/cancel", "The same as `card/cancel`.", _REQUEST)(cancel)


@verb(
    "wallet/transaction",
    "Gives the `state` of an earlier request, whether it is still `waiting`, and its ledger entry.",
    _REQUEST,
)
def _transaction(services: RequestContext, request_id: str | int) -> Outcome:
    return services.wallets.transaction(str(request_id))


@verb(
    "wallet/ledger",
    "Gives the `entries` past the number `after`, oldest first, and whether there are `more`.",
    {
        vol.Optional("wallet"): Text(),
        vol.Optional("uid"): UidText(),
        vol.Optional("from"): Date(),
        vol.Optional("to"): Date(),
        vol.Optional("after", default=0): Number(0, 2**63 - 1, whole=True),
        **LIMIT,
    },
)
def _ledger(
    services: RequestContext,
    after: int,
    limit: int,
    wallet: str | None = None,
    uid: Uid | None = None,
    **days: date,
) -> Outcome:
    times = times_of(days, services.timezone)

    def read(most: int) -> list[object]:
        return [entry.row() for entry in services.wallets.entries(after, most, wallet, uid, times)]

    return page(services, "entries", limit, read)
