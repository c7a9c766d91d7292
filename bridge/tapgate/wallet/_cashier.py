"""Moving money exactly once. All of this runs on the thread of the port that has the card.

1. The card is put in order: both blocks whole and equal, and explained by the ledger.
2. The entry goes to the disk, as `unknown`.
3. The value command is sent, once.
4. The value block is read, and decides the entry's state. That goes to the disk.
5. The backup follows.

So while an entry is unknown, the backup holds the balance from before it. Wherever this breaks
off, step 4 can be taken when the card is next seen.
"""

import contextlib
import time
from dataclasses import replace

from tapgate._errors import Code, RequestError, TapgateError
from tapgate.cards._classic import LARGEST_VALUE
from tapgate.readers._errors import RefusedError
from tapgate.store._event import Notice
from tapgate.wallet._entries import Entry, Operation, Order, State
from tapgate.wallet._ledger import Ledger
from tapgate.wallet._purse import Block, Purse


class Cashier:
    def __init__(self, ledger: Ledger, purse: Purse) -> None:
        self._ledger = ledger
        self._purse = purse
        self._wallet = purse.wallet
        self._reader = purse.session.reader.id

    def balance(self) -> int:
        if (balance := self._put_in_order(*self._purse.read())) is None:
            problem = f"has no wallet '{self._wallet.id}'. wallet/init makes one."
            raise self._purse.session.refusal(Code.NO_WALLET, problem)
        self._explain(balance, may_refuse=True)
        return balance

    def carry_out(self, order: Order) -> dict[str, object]:
        before, after = self._plan(order)
        self._purse.prepare(order.operation)
        entry = self._entry(order.operation, before, after, State.UNKNOWN, order)
        # From here on, a request that loses its card must not wait for another.
        self._purse.session.was_written_to = True
        self._ledger.add(entry)
        was_refused = False
        try:
            self._purse.send(entry)
        except TapgateError as error:
            was_refused = isinstance(error, RefusedError)
        with contextlib.suppress(TapgateError):
            entry = self.settle(entry, is_late=False)
        if entry.state is State.NOT_APPLIED and was_refused:
            self._raise_if_forbidden(order.operation)
        return entry.outcome()

    def settle(self, entry: Entry, *, is_late: bool) -> Entry:
        """Late means that the card may have been anywhere since."""
        entry = replace(entry, state=self._judge(entry, is_late))
        fields = entry.fields() | {"reader": self._reader}
        notices = [
            Notice("wallet_settled", self._reader, fields | {"state": entry.state})
        ] * is_late
        if entry.state is State.APPLIED:
            notices.append(Notice("wallet_changed", self._reader, fields | {"late": is_late}))
        self._ledger.settle(entry, notices)
        if entry.state is State.APPLIED:
            # If this fails, it is made up for before the next order.
            with contextlib.suppress(TapgateError):
                self._purse.back_up(entry.after)
        return entry

    def _judge(self, entry: Entry, is_late: bool) -> State:
        block = self._purse.read_value()
        if block.value == entry.after:
            # Only another bridge can have moved the backup on, perhaps for a payment of its own.
            is_moved = is_late and entry.operation is not Operation.INIT
            is_moved = is_moved and self._purse.read_backup().value == entry.after
            return State.CONFLICT if is_moved else State.APPLIED
        if block.value == entry.before:
            if block.value is None and not (block.is_blank or (entry.order and entry.order.force)):
                self._purse.erase()
            return State.NOT_APPLIED
        # A wrong balance straight after the command is the command's fault, like a torn one.
        is_ours = block.value is None or not is_late
        if is_ours and entry.before is not None and self._purse.read_backup().value == entry.before:
            self._purse.restore(entry.before)
            self._tell_of_repair(self._wallet.block, entry.before)
            return State.NOT_APPLIED
        return State.CONFLICT

    def _plan(self, order: Order) -> tuple[int | None, int]:
        """The balances before and after."""
        wallet, refusal = self._wallet, self._purse.session.refusal
        if order.operation is Operation.INIT:
            return self._make_way(order.force), order.amount
        balance = self.balance()
        if order.operation is Operation.DEBIT:
            if order.amount > balance:
                problem = f"has {wallet.show(balance)}, less than {wallet.show(order.amount)}."
                raise refusal(Code.INSUFFICIENT_FUNDS, problem)
            return balance, balance - order.amount
        if balance + order.amount > (most := wallet.max_balance or LARGEST_VALUE):
            problem = f"has {wallet.show(balance)}, and may hold {wallet.show(most)} at most."
            raise refusal(Code.LIMIT_EXCEEDED, problem)
        return balance, balance + order.amount

    def _make_way(self, force: bool) -> int | None:
        """The balance that a new wallet replaces."""
        blocks = self._purse.read()
        if not force and not all(block.is_blank for block in blocks):
            what = "other data" if all(block.value is None for block in blocks) else "a wallet"
            problem = f"has {what} where '{self._wallet.id}' goes. Only `force` replaces that."
            raise self._purse.session.refusal(Code.PROTECTED_BLOCK, problem)
        balance = self._put_in_order(*blocks)
        self._explain(balance, may_refuse=False)
        return balance

    def _put_in_order(self, block: Block, backup: Block) -> int | None:
        if block.value is None and backup.value is not None:
            self._purse.restore(backup.value)
            self._tell_of_repair(self._wallet.block, backup.value)
            return backup.value
        if block.value is not None and backup.value != block.value:
            self._purse.back_up(block.value)
            if backup.value is None and not backup.is_blank:
                self._tell_of_repair(self._wallet.backup_block, block.value)
        return block.value

    def _explain(self, balance: int | None, *, may_refuse: bool) -> None:
        wallet = self._wallet
        expected = self._ledger.balance(wallet.id, self._purse.uid)
        if balance == expected or (balance is None and not expected):
            return
        is_refused = may_refuse and wallet.refuse_unexplained
        notice = self._notice(
            "wallet_mismatch", balance=balance, expected=expected, refused=is_refused
        )
        if not is_refused:
            entry = self._entry(Operation.ADJUSTMENT, expected, balance or 0, State.APPLIED, None)
            self._ledger.add(entry, [notice])
            return
        self._ledger.tell(notice)
        known = "does not know it" if expected is None else f"expects {wallet.show(expected)}"
        problem = f"has {wallet.show(balance or 0)}, and the ledger {known}."
        raise self._purse.session.refusal(Code.UNEXPLAINED_BALANCE, problem)

    def _raise_if_forbidden(self, operation: Operation) -> None:
        error: RequestError | None = None
        with contextlib.suppress(TapgateError):
            error = self._purse.why_forbidden(operation)
        if error:
            raise error

    def _entry(
        self,
        operation: Operation,
        before: int | None,
        after: int,
        state: State,
        order: Order | None,
    ) -> Entry:
        where = (time.time_ns() // 1_000_000, self._wallet.id, self._purse.uid, self._reader)
        return Entry(*where, operation, before, after, state, order)

    def _tell_of_repair(self, block: int, balance: int) -> None:
        self._ledger.tell(self._notice("wallet_repaired", block=block, balance=balance))

    def _notice(self, kind: str, **fields: object) -> Notice:
        head = {"reader": self._reader, "wallet": self._wallet.id, "uid": self._purse.uid}
        return Notice(kind, self._reader, head | fields)
