"""Takes wallet requests, and makes sure that each order moves money at most once.

An order (a debit, a credit and so on) has the id of its request. That id is written to the ledger
before the card is touched. If the order is sent again with the same id, the sender gets the first
order's result, and no money moves.

Requests are accepted one at a time on a worker thread, which looks the id up. The work on the card
then runs on the thread of the reader's port, as a `WalletTransaction`.
"""

import contextlib
import logging
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from dataclasses import replace
from functools import partial
from typing import Any

from tapgate.cards.classic import AccessBits, Right, sector_of
from tapgate.cards.keys import NamedKey
from tapgate.cards.uid import Uid
from tapgate.common.errors import Code, RequestError, configured
from tapgate.common.wall_clock import WallClock
from tapgate.events.enums import OrderState, WalletOperation
from tapgate.readers.card_session import CardSession
from tapgate.readers.readers import Readers, Target
from tapgate.runtime.worker import Worker
from tapgate.wallet.entries import LedgerEntry, Order
from tapgate.wallet.ledger import Ledger, StoredOrder
from tapgate.wallet.settings import WalletSettings
from tapgate.wallet.settler import WalletSettler
from tapgate.wallet.transaction import WalletTransaction
from tapgate.wallet.value_blocks import ValueBlocks

Data = dict[str, object]
"""The `data` of a response."""

# The worker only looks an id up and hands the order on, so this holds a burst from every till.
_MAX_QUEUED = 1000

_LOGGER = logging.getLogger(__name__)


class Wallets:
    """The wallets of a bridge. Any thread may call. Methods that return futures never block."""

    def __init__(
        self,
        readers: Readers,
        ledger: Ledger,
        settler: WalletSettler,
        check_payer: Callable[[str], None],
        wall_clock: WallClock,
    ) -> None:
        """`check_payer` gets a card's UID, and raises RequestError if that card may not pay."""
        self.blocks: dict[int, str] = {}
        """For each block of a card that a wallet uses, the id of that wallet."""
        self._readers = readers
        self._ledger = ledger
        self._settler = settler
        self._check_payer = check_payer
        self._wall_clock = wall_clock
        self._wallets: dict[str, WalletSettings] = {}
        self._worker = Worker("wallets", _MAX_QUEUED)
        self._running: dict[str, tuple[Order, Future[Data]]] = {}
        """By id, the orders whose outcome is not in the ledger yet."""

    def configure(self, wallets: Sequence[WalletSettings]) -> None:
        self._wallets = {wallet.id: wallet for wallet in wallets}
        self.blocks = {
            block: each.id for each in wallets for block in (each.block, each.backup_block)
        }

    def stop(self) -> None:
        self._worker.stop()

    def settings(self, wallet: str) -> WalletSettings:
        """Raises `not_found` for an id that is not in the config."""
        return configured("wallet", wallet, self._wallets)

    def check_new_trailer(self, sector: int, key: NamedKey, access: bytes | None) -> None:
        """Raise `protected_block` if this key or these access bits would lock a wallet out.

        The trailer is the block of a MIFARE Classic sector that holds its keys and access bits.
        """
        bits = AccessBits.decode(access) if access else None
        for wallet in self._wallets.values():
            if sector_of(wallet.block) != sector:
                continue
            place = f"Sector {sector} holds the wallet '{wallet.id}'"
            if key.name != wallet.key.name:
                message = f"{place}, and may only get its key '{wallet.key.name}'."
                raise RequestError(Code.PROTECTED_BLOCK, message)
            if bits and not _is_usable(wallet, key, bits):
                message = f"{place}, which its key could not use with these access bits."
                raise RequestError(Code.PROTECTED_BLOCK, message)

    def has_card(self, uid: Uid) -> bool:
        """Whether the ledger has an entry for this card."""
        return bool(self._wallets) and self._ledger.has_card(str(uid))

    def entries(
        self, after: int, limit: int, wallet: str | None, uid: Uid | None, times: range | None
    ) -> list[LedgerEntry]:
        """A page of the ledger. `wallet` may also be one that has left the config."""
        if wallet is not None:
            is_in_ledger = wallet.isprintable() and self._ledger.page(0, 1, wallet)
            if not is_in_ledger:
                self.settings(wallet)  # Raises unless it is in the config.
        return self._ledger.page(after, limit, wallet, str(uid) if uid else None, times)

    def balance(self, wallet: str, target: Target) -> Future[Data]:
        """Read a card's balance. This goes through the worker, so it follows earlier orders."""

        def read(transaction: WalletTransaction, uid: Uid) -> Data:
            return {"uid": str(uid), "balance": transaction.read_balance()}

        return self._on_worker(lambda: self._on_card(self.settings(wallet), target, read))

    def submit(self, order: Order, target: Target) -> Future[Data]:
        """Carry an order out, or give its first result if its id has been used."""
        return self._on_worker(partial(self._accept, order, replace(target, spends_tap=True)))

    def cancel(self, request_id: str) -> Future[Data]:
        """Cancel the request with this id, if it is still waiting for a card."""

        def cancel_on_reader() -> Future[Data] | Data:
            outcomes = self._readers.cancel(request_id)
            if not outcomes:
                return {"cancelled": False}
            # A request that is searching at this moment may still find a card, so its end decides.
            answer: Future[Data] = Future()
            outcomes[0].add_done_callback(lambda done: answer.set_result(_cancellation(done)))
            return answer

        return self._on_worker(cancel_on_reader)

    def transaction(self, request_id: str) -> Future[Data]:
        """Report what has become of the order with this id."""

        def describe() -> Data:
            is_waiting = request_id in self._running
            stored = self._ledger.find_order(request_id)
            if not stored:
                message = f"No wallet request has had the id '{request_id}'."
                raise RequestError(Code.NOT_FOUND, message)
            data: Data = {
                "request_id": stored.order.id,
                "state": OrderState.UNKNOWN if is_waiting else OrderState.NOT_APPLIED,
                "wallet": stored.order.wallet,
                "reader": stored.order.reader,
                "operation": stored.order.operation,
            }
            if stored.entry:
                data.update(stored.entry.to_json())
            data["waiting"] = is_waiting
            return data

        return self._worker.submit(describe)

    def _on_worker(self, start: Callable[[], Future[Data] | Data]) -> Future[Data]:
        """Run `start` on the worker. If it returns a future, the result is that future's."""
        outcome: Future[Data] = Future()
        self._worker.submit(start).add_done_callback(partial(_copy_outcome, outcome))
        return outcome

    def _accept(self, order: Order, target: Target) -> Future[Data] | Data:
        # `_running` is asked first. An order leaves it only once its outcome is in the ledger.
        if running := self._running.get(order.key):
            first_order, first_outcome = running
            _require_same(order, first_order)
            return first_outcome
        if stored := self._ledger.find_order(order.key):
            _require_same(order, stored.order)
            _LOGGER.debug("order %.80r: repeated, so it gets the first result", order.id)
            return _stored_outcome(stored)
        self._ledger.accept(order)
        outcome: Future[Data] = Future()
        self._running[order.key] = (order, outcome)
        try:
            work = self._start(order, target)
        except RequestError as error:
            work = Future()
            work.set_exception(error)
        work.add_done_callback(partial(self._finish, order, outcome))
        return outcome

    def _start(self, order: Order, target: Target) -> Future[Data]:
        wallet = self.settings(order.wallet)
        is_debit = order.operation is WalletOperation.DEBIT
        limit = wallet.max_debit if is_debit else wallet.max_balance
        if limit is not None and order.amount > limit:
            what = "A debit from" if is_debit else "The balance of"
            message = f"{what} '{wallet.id}' may be {wallet.format_with_unit(limit)} at most."
            raise RequestError(Code.LIMIT_EXCEEDED, message)

        def carry_out(transaction: WalletTransaction, uid: Uid) -> Data:
            # Checked only now, because the card may be reported lost while the order waits for it.
            if is_debit:
                self._check_payer(str(uid))
            return transaction.execute(order)

        return self._on_card(wallet, target, carry_out)

    def _finish(self, order: Order, outcome: Future[Data], work: Future[Data]) -> None:
        error = work.exception()
        if isinstance(error, RequestError) and error.code is not Code.OUTCOME_UNKNOWN:
            # If the refusal cannot be stored, a repeat is told that the order was interrupted. That
            # is safe, because it also means that no money has moved.
            with contextlib.suppress(RequestError):
                self._ledger.refuse(order, error)
        del self._running[order.key]
        _copy_outcome(outcome, work)

    def _on_card(
        self,
        wallet: WalletSettings,
        target: Target,
        action: Callable[[WalletTransaction, Uid], Data],
    ) -> Future[Data]:
        """Run `action` on the port's thread, once the target's card is on its reader."""

        def work(session: CardSession[Any]) -> Data:
            with self._settler.settled_card(session, wallet):
                blocks = ValueBlocks(session, wallet)
                transaction = WalletTransaction(self._ledger, blocks, self._wall_clock)
                return action(transaction, session.card.uid)

        self._readers.require_capability(target.reader, "classic")
        return self._readers.with_card(target, work)


def _is_usable(wallet: WalletSettings, key: NamedKey, bits: AccessBits) -> bool:
    """Whether key A or key B would have each right that the wallet's two blocks need."""
    needs = [(wallet.block, right) for right in Right]
    needs += [(wallet.backup_block, right) for right in (Right.READ, Right.DECREMENT)]
    for block, right in needs:
        if not any(bits.allows(block, right, each.type) for each in key.classic):
            return False
    return True


def _cancellation(done: Future[Any]) -> Data:
    error = done.exception()
    return {"cancelled": isinstance(error, RequestError) and error.code is Code.CANCELLED}


def _require_same(order: Order, first: Order) -> None:
    """Raise unless a repeated id comes with the same arguments. The id 7 is the same as "7"."""
    if replace(order, id=first.id) != first:
        message = f"The id '{order.id}' belongs to an earlier request, with other arguments."
        raise RequestError(Code.ID_REUSED, message)


def _stored_outcome(stored: StoredOrder) -> Data:
    """Return the result that an order had the first time, or raise the error that it had."""
    entry = stored.entry
    if entry and not (entry.state is OrderState.NOT_APPLIED and stored.error):
        return entry.result_or_raise()
    if stored.error:
        raise stored.error
    message = "The request was interrupted before it moved any money. Try with a new id."
    raise RequestError(Code.CANCELLED, message)


def _copy_outcome(outcome: Future[Data], done: Future[Any]) -> None:
    """Give `outcome` the result of `done`. A result that is itself a future is waited for."""
    if error := done.exception():
        outcome.set_exception(error)
    elif isinstance(result := done.result(), Future):
        result.add_done_callback(partial(_copy_outcome, outcome))
    else:
        outcome.set_result(result)
