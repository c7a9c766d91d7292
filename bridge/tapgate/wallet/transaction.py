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
from dataclasses import replace

from tapgate.cards.classic import LARGEST_VALUE
from tapgate.common.errors import Code, RequestError, TapgateError
from tapgate.common.wall_clock import WallClock
from tapgate.events.enums import OrderState, WalletOperation
from tapgate.events.event import PendingEvent
from tapgate.readers.errors import RefusedError
from tapgate.wallet.entries import Entry, Order
from tapgate.wallet.ledger import Ledger
from tapgate.wallet.value_blocks import Block, ValueBlocks


class WalletTransaction:
    def __init__(self, ledger: Ledger, purse: ValueBlocks, wall_clock: WallClock) -> None:
        self._wall_clock = wall_clock
        self._ledger = ledger
        self._purse = purse
        self._wallet = purse.wallet
        self._reader = purse.session.reader.id

    def balance(self) -> int:
        if (balance := self._put_in_order(*self._purse.read())) is None:
            problem = f"has no wallet '{self._wallet.id}'. `tapgate wallet init` makes one."
            raise self._purse.session.refusal(Code.NO_WALLET, problem)
        self._explain(balance)
        return balance

    def carry_out(self, order: Order) -> dict[str, object]:
        entry = (
            self._plan_init(order) if order.operation is WalletOperation.INIT else self._plan(order)
        )
        self._purse.prepare(order.operation)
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
        if entry.state is OrderState.NOT_APPLIED and was_refused:
            self._raise_if_forbidden(order.operation)
        return entry.outcome()

    def settle(self, entry: Entry, *, is_late: bool) -> Entry:
        """Late means that the card may have been anywhere since."""
        entry = replace(entry, state=self._judge(entry, is_late))
        here = entry.fields() | {"reader": self._reader, "state": entry.state}
        notices = [PendingEvent("wallet_settled", self._reader, here)] * is_late
        if entry.state is OrderState.APPLIED:
            notices.append(
                PendingEvent("wallet_changed", entry.reader, entry.fields() | {"late": is_late})
            )
        self._ledger.settle(entry, notices)
        if entry.state is OrderState.APPLIED:
            # If this fails, it is made up for before the next order.
            with contextlib.suppress(TapgateError):
                self._purse.back_up(entry.after)
        return entry

    def _judge(self, entry: Entry, is_late: bool) -> OrderState:
        block = self._purse.read_value()
        if block.value == entry.after:
            # Only another bridge can have moved the backup on, perhaps for a payment of its own.
            is_moved = is_late and entry.operation is not WalletOperation.INIT
            is_moved = is_moved and self._purse.read_backup().value == entry.after
            return OrderState.CONFLICT if is_moved else OrderState.APPLIED
        if block.value == entry.before:
            is_torn = block.value is None and block.is_part_of(entry.after, entry.block)
            if is_torn and not (block.is_blank or (entry.order and entry.order.force)):
                self._purse.erase()
            return OrderState.NOT_APPLIED
        # A line without a checksum may have garbled the amount. That is undone like a torn write.
        is_ours = block.value is None or block.value < 0 or not is_late
        if is_ours and entry.before is not None and self._purse.read_backup().value == entry.before:
            self._purse.restore(entry.before)
            self._tell_of_repair(self._wallet.block, entry.before)
            return OrderState.NOT_APPLIED
        return OrderState.CONFLICT

    def _plan(self, order: Order) -> Entry:
        wallet, refusal = self._wallet, self._purse.session.refusal
        balance = self.balance()
        if order.operation is WalletOperation.DEBIT:
            if order.amount > balance:
                problem = f"has {wallet.show(balance)}, less than {wallet.show(order.amount)}."
                raise refusal(Code.INSUFFICIENT_FUNDS, problem)
            return self._entry(order, balance, balance, balance - order.amount)
        if balance + order.amount > (most := wallet.max_balance or LARGEST_VALUE):
            problem = f"has {wallet.show(balance)}, and may hold {wallet.show(most)} at most."
            raise refusal(Code.LIMIT_EXCEEDED, problem)
        return self._entry(order, balance, balance, balance + order.amount)

    def _plan_init(self, order: Order) -> Entry:
        """The balance that it replaces is not taken over: the order may yet fail."""
        blocks = self._purse.read()
        if not order.force and not all(block.is_blank for block in blocks):
            what = "other data" if all(block.value is None for block in blocks) else "a wallet"
            problem = f"has {what} where '{self._wallet.id}' goes. Only `force` replaces that."
            raise self._purse.session.refusal(Code.PROTECTED_BLOCK, problem)
        balance = self._put_in_order(*blocks)
        expected = self._ledger.balance(self._wallet.id, self._purse.uid)
        if (balance or 0) != (expected or 0):
            self._ledger.tell(self._mismatch(balance, expected, is_refused=False))
        return self._entry(order, expected, balance, order.amount)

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

    def _explain(self, balance: int) -> None:
        wallet = self._wallet
        expected = self._ledger.balance(wallet.id, self._purse.uid)
        if balance == expected:
            return
        # No bridge makes a balance outside these limits.
        is_possible = 0 <= balance <= (wallet.max_balance or LARGEST_VALUE)
        is_refused = wallet.refuse_unexplained or not is_possible
        notice = self._mismatch(balance, expected, is_refused)
        if not is_refused:
            self._ledger.add(self._entry(None, expected, expected, balance), [notice])
            return
        self._ledger.tell(notice)
        known = "does not know it" if expected is None else f"expects {wallet.show(expected)}"
        problem = f"has {wallet.show(balance)}, and the ledger {known}."
        raise self._purse.session.refusal(Code.UNEXPLAINED_BALANCE, problem)

    def _raise_if_forbidden(self, operation: WalletOperation) -> None:
        error: RequestError | None = None
        with contextlib.suppress(TapgateError):
            error = self._purse.why_forbidden(operation)
        if error:
            raise error

    def _entry(
        self, order: Order | None, expected: int | None, before: int | None, after: int
    ) -> Entry:
        """An order's intent, or without one, an adjustment. `expected` is the ledger's balance."""
        where = (self._wallet.id, self._purse.uid, self._reader, self._wallet.block)
        operation = order.operation if order else WalletOperation.ADJUSTMENT
        state = OrderState.UNKNOWN if order else OrderState.APPLIED
        change = (after - (expected or 0), before, after)
        return Entry(self._wall_clock.milliseconds(), *where, operation, *change, state, order)

    def _mismatch(
        self, balance: int | None, expected: int | None, is_refused: bool
    ) -> PendingEvent:
        return self._notice(
            "wallet_mismatch", balance=balance, expected=expected, refused=is_refused
        )

    def _tell_of_repair(self, block: int, balance: int) -> None:
        self._ledger.tell(self._notice("wallet_repaired", block=block, balance=balance))

    def _notice(self, kind: str, **fields: object) -> PendingEvent:
        head = {"reader": self._reader, "wallet": self._wallet.id, "uid": self._purse.uid}
        return PendingEvent(kind, self._reader, head | fields)
