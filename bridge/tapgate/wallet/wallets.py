"""The wallets of a bridge: from a request to a reader, once for each id."""

import contextlib
import threading
from collections.abc import Callable, Iterator, Sequence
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
from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.worker import Worker
from tapgate.wallet.entries import Entry, Order
from tapgate.wallet.ledger import Ledger, StoredOrder
from tapgate.wallet.settings import WalletSettings
from tapgate.wallet.transaction import WalletTransaction
from tapgate.wallet.value_blocks import ValueBlocks

Data = dict[str, object]

# It only looks an id up and hands the order on, so this is room for a burst from every till.
_MOST_WAITING = 1000


class Wallets:
    def __init__(
        self,
        readers: Readers,
        ledger: Ledger,
        check_payer: Callable[[str], None],
        wall_clock: WallClock,
    ) -> None:
        """`check_payer` gets a card's UID, and raises RequestError if that card may not pay."""
        self._check_payer = check_payer
        self._ledger = ledger
        self._wall_clock = wall_clock
        self.blocks: dict[int, str] = {}
        """The wallet in each block that has one."""
        self._wallets: dict[str, WalletSettings] = {}
        self._readers = readers
        self._worker = Worker("wallets", _MOST_WAITING)
        self._running: dict[str, tuple[Order, Future[Data]]] = {}
        self._cards_in_use: set[Uid] = set()
        self._lock = threading.Lock()
        self._log = FaultLog("wallets")
        readers.attendant.is_unsettled = self._is_unsettled
        readers.attendant.settle = self._settle

    def configure(self, wallets: Sequence[WalletSettings]) -> None:
        self._wallets = {wallet.id: wallet for wallet in wallets}
        self.blocks = {
            block: each.id for each in wallets for block in (each.block, each.backup_block)
        }

    def stop(self) -> None:
        self._worker.stop()

    def settings(self, wallet: str) -> WalletSettings:
        return configured("wallet", wallet, self._wallets)

    def check_new_trailer(self, sector: int, key: NamedKey, access: bytes | None) -> None:
        """A wallet's sector may get only the wallet's own key, and bits that leave it working."""
        bits = AccessBits.decode(access) if access else None
        for wallet in (each for each in self._wallets.values() if sector_of(each.block) == sector):
            place = f"Sector {sector} holds the wallet '{wallet.id}'"
            if key.name != wallet.key.name:
                message = f"{place}, and may only get its key '{wallet.key.name}'."
                raise RequestError(Code.PROTECTED_BLOCK, message)
            needs = [(wallet.block, right) for right in Right]
            needs += [(wallet.backup_block, right) for right in (Right.READ, Right.DECREMENT)]
            if bits and not all(
                any(bits.allows(*need, each.type) for each in key.classic) for need in needs
            ):
                message = f"{place}, which its key could not use with these access bits."
                raise RequestError(Code.PROTECTED_BLOCK, message)

    def has_card(self, uid: Uid) -> bool:
        return bool(self._wallets) and self._ledger.has_card(str(uid))

    def entries(
        self, after: int, limit: int, wallet: str | None, uid: Uid | None, times: range | None
    ) -> list[Entry]:
        """Also those of a wallet that has left the config."""
        if wallet is not None and not (wallet.isprintable() and self._ledger.page(0, 1, wallet)):
            self.settings(wallet)
        return self._ledger.page(after, limit, wallet, str(uid) if uid else None, times)

    def balance(self, wallet: str, target: Target) -> Future[Data]:
        def read(cashier: WalletTransaction, uid: Uid) -> Data:
            return {"uid": str(uid), "balance": cashier.balance()}

        # By way of the same thread as orders, so that it comes after those sent before it.
        return self._in_turn(lambda: self._with_cashier(self.settings(wallet), target, read))

    def submit(self, order: Order, target: Target) -> Future[Data]:
        return self._in_turn(partial(self._accept, order, replace(target, spends_tap=True)))

    def cancel(self, key: str) -> Future[Data]:
        def end() -> Future[Data] | Data:
            if not (outcomes := self._readers.cancel(key)):
                return {"cancelled": False}
            # One that is at work may still meet a card.
            answer: Future[Data] = Future()
            outcomes[0].add_done_callback(lambda done: answer.set_result(_cancellation(done)))
            return answer

        return self._in_turn(end)

    def transaction(self, key: str) -> Future[Data]:
        def describe() -> Data:
            is_waiting = key in self._running
            if not (known := self._ledger.known(key)):
                raise RequestError(Code.NOT_FOUND, f"No wallet request has had the id '{key}'.")
            order = known.order
            state = OrderState.UNKNOWN if is_waiting else OrderState.NOT_APPLIED
            plain = {"request_id": order.id, "state": state, "wallet": order.wallet}
            plain |= {"reader": order.reader, "operation": order.operation}
            return {**plain, **(known.entry.row() if known.entry else {}), "waiting": is_waiting}

        return self._worker.submit(describe)

    def _in_turn(self, start: Callable[[], Future[Data] | Data]) -> Future[Data]:
        outcome: Future[Data] = Future()
        self._worker.submit(start).add_done_callback(partial(_pass_on, outcome))
        return outcome

    def _accept(self, order: Order, target: Target) -> Future[Data] | Data:
        # An order leaves `_running` only once its outcome is in the ledger.
        if running := self._running.get(order.key):
            _require_same(order, running[0])
            return running[1]
        if known := self._ledger.known(order.key):
            _require_same(order, known.order)
            return _first_outcome(known)
        self._ledger.accept(order)
        outcome: Future[Data] = Future()
        self._running[order.key] = order, outcome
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
        most = wallet.max_debit if is_debit else wallet.max_balance
        if most is not None and order.amount > most:
            what = "A debit from" if is_debit else "The balance of"
            message = f"{what} '{wallet.id}' may be {wallet.show(most)} at most."
            raise RequestError(Code.LIMIT_EXCEEDED, message)

        def carry_out(cashier: WalletTransaction, uid: Uid) -> Data:
            # Checked only now, because the card may be reported lost while the order waits for it.
            if is_debit:
                self._check_payer(str(uid))
            return cashier.carry_out(order)

        return self._with_cashier(wallet, target, carry_out)

    def _finish(self, order: Order, outcome: Future[Data], work: Future[Data]) -> None:
        error = work.exception()
        if isinstance(error, RequestError) and error.code is not Code.OUTCOME_UNKNOWN:
            # Unrecorded, it counts as interrupted, which has moved no money either.
            with contextlib.suppress(RequestError):
                self._ledger.refuse(order, error)
        del self._running[order.key]
        _pass_on(outcome, work)

    def _with_cashier(
        self,
        wallet: WalletSettings,
        target: Target,
        action: Callable[[WalletTransaction, Uid], Data],
    ) -> Future[Data]:
        def work(session: CardSession[Any]) -> Data:
            with self._alone_with(session):
                # If this wallet's entry could not be settled just now, that must stop the request.
                if self._ledger.may_be_unsettled(uid := str(session.card.uid)):
                    for entry in self._ledger.unsettled(uid):
                        if entry.wallet == wallet.id:
                            self._settle_entry(session, entry)
                cashier = WalletTransaction(
                    self._ledger, ValueBlocks(session, wallet), self._wall_clock
                )
                return action(cashier, session.card.uid)

        self._readers.capable(target.reader, "classic")
        return self._readers.with_card(target, work)

    def _is_unsettled(self, uid: Uid) -> bool:
        with contextlib.suppress(RequestError):
            return bool(self._wallets) and self._ledger.may_be_unsettled(str(uid))
        return False

    def _settle(self, session: CardSession[Any]) -> None:
        with self._alone_with(session):
            for entry in self._ledger.unsettled(str(session.card.uid)):
                try:
                    self._settle_entry(session, entry)
                except RequestError as error:
                    if error.code not in (Code.AUTH_FAILED, Code.UNSUPPORTED, Code.CARD_ERROR):
                        raise
                    self._log.failed(f"cannot settle entry {entry.number} of the ledger. {error}")
        session.start_afresh()

    def _settle_entry(self, session: CardSession[Any], entry: Entry) -> None:
        wallet = self._wallets.get(entry.wallet)
        if wallet and wallet.block == entry.block:
            cashier = WalletTransaction(
                self._ledger, ValueBlocks(session, wallet), self._wall_clock
            )
            cashier.settle(entry, is_late=True)
        else:
            self._log.failed(
                f"cannot settle entry {entry.number} of the ledger, until the config has the "
                f"wallet '{entry.wallet}' in block {entry.block} again."
            )

    @contextlib.contextmanager
    def _alone_with(self, session: CardSession[Any]) -> Iterator[None]:
        """A copied card can be on two readers at once."""
        uid = session.card.uid
        with self._lock:
            if uid in self._cards_in_use:
                raise session.refusal(Code.BUSY, "is in use on another reader.")
            self._cards_in_use.add(uid)
        try:
            yield
        finally:
            self._cards_in_use.discard(uid)


def _cancellation(done: Future[Any]) -> Data:
    return {"cancelled": getattr(done.exception(), "code", None) is Code.CANCELLED}


def _require_same(order: Order, first: Order) -> None:
    if replace(order, id=first.id) != first:
        message = f"The id '{order.id}' belongs to an earlier request, with other arguments."
        raise RequestError(Code.ID_REUSED, message)


def _first_outcome(known: StoredOrder) -> Data:
    if known.entry and not (known.entry.state is OrderState.NOT_APPLIED and known.error):
        return known.entry.outcome()
    interrupted = "The request was interrupted before it moved any money. Try with a new id."
    raise known.error or RequestError(Code.CANCELLED, interrupted)


def _pass_on(outcome: Future[Data], done: Future[Any]) -> None:
    """A result that is itself a future is waited for."""
    if error := done.exception():
        outcome.set_exception(error)
    elif isinstance(result := done.result(), Future):
        result.add_done_callback(partial(_pass_on, outcome))
    else:
        outcome.set_result(result)
