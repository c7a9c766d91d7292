"""Moves money on a card at most once, and keeps the card and the ledger in agreement.

The card can be pulled away, a reply lost or the bridge killed at any moment. An order therefore
takes these steps:

1. The value block and its backup are read and made equal. The balance is checked against the
   ledger's.
2. The order's ledger entry is written to the disk, in the state `unknown`.
3. The value command is sent, once.
4. The entry is *settled*: the value block is read, and decides the entry's state, whatever the
   reply to the command was. That state is written to the disk.
5. The new balance is copied to the backup.

So while an entry is `unknown`, the backup holds the balance from before it. If the order breaks off
after step 2, step 4 is taken when the card is next seen, on any reader.

The debug log follows these steps. It has no balances, because those are the card's contents.
"""

import contextlib
import logging
from dataclasses import replace

from tapgate.cards.classic import MAX_BLOCK_VALUE
from tapgate.common.errors import Code, TapgateError
from tapgate.common.wall_clock import WallClock
from tapgate.events import catalogue
from tapgate.events.enums import OrderState, WalletOperation
from tapgate.events.event import PendingEvent
from tapgate.readers.errors import RefusedError
from tapgate.wallet.entries import LedgerEntry, Order
from tapgate.wallet.ledger import Ledger
from tapgate.wallet.value_blocks import BlockContents, ValueBlocks

_LOGGER = logging.getLogger(__name__)


class WalletTransaction:
    """Works on one wallet of one card. Use it on the thread of the port that has the card."""

    def __init__(self, ledger: Ledger, blocks: ValueBlocks, wall_clock: WallClock) -> None:
        self._ledger = ledger
        self._blocks = blocks
        self._wall_clock = wall_clock
        self._session = blocks.session
        self._wallet = blocks.wallet
        self._reader_id = blocks.session.reader_id

    def read_balance(self) -> int:
        """Return the card's balance, after repairing its blocks and checking it against the ledger.

        Raises `no_wallet` or `unexplained_balance`.
        """
        block, backup = self._blocks.read_both()
        balance = self._repair(block, backup)
        if balance is None:
            problem = f"has no wallet '{self._wallet.id}'. `tapgate wallet init` makes one."
            raise self._session.make_error(Code.NO_WALLET, problem)
        self._reconcile_with_ledger(balance)
        return balance

    def execute(self, order: Order) -> dict[str, object]:
        """Take an order through the five steps. Returns its response's data or raises its error."""
        self._log_step("%s for order %r started", order.operation, order.id)
        if order.operation is WalletOperation.INIT:
            entry = self._plan_init(order)
        else:
            entry = self._plan_credit_or_debit(order)
        self._blocks.authenticate_for(order.operation)

        # From here on, an order that loses its card must not wait for another.
        self._session.was_written_to = True
        self._ledger.add(entry)
        self._log_step("order %r recorded as unknown", order.id)

        was_refused = False
        try:
            self._blocks.send_once(entry)
        except TapgateError as error:
            was_refused = isinstance(error, RefusedError)
            self._log_step("value command not confirmed: %s", type(error).__name__)
        else:
            self._log_step("value command confirmed")

        try:
            entry = self.settle(entry, is_late=False)
        except TapgateError as error:
            self._log_step("order %r stays unknown: %s", order.id, type(error).__name__)
        if entry.state is OrderState.NOT_APPLIED and was_refused:
            self._raise_if_forbidden(order.operation)
        return entry.result_or_raise()

    def settle(self, entry: LedgerEntry, *, is_late: bool) -> LedgerEntry:
        """Take steps 4 and 5 for an `unknown` entry, and return it with its final state.

        `is_late` means that the order broke off, so the card may have been used elsewhere since.
        """
        entry = replace(entry, state=self._resolve_state(entry, is_late))
        self._ledger.settle(entry, self._settlement_events(entry, is_late))
        self._log_step("order %r settled as %s", entry.request_id, entry.state)

        if entry.state is OrderState.APPLIED:
            # If this fails, step 1 of the next order makes up for it.
            with contextlib.suppress(TapgateError):
                self._blocks.back_up(entry.after)
                self._log_step("backup updated")
        return entry

    def _resolve_state(self, entry: LedgerEntry, is_late: bool) -> OrderState:
        """Read from the card whether an entry's command took effect. Undo one that half did."""
        block = self._blocks.read_value()
        if block.value == entry.after:
            if is_late and self._has_backup_moved_on(entry):
                return OrderState.CONFLICT
            return OrderState.APPLIED
        if block.value == entry.before:
            if _is_torn_init(block, entry):
                self._blocks.erase()  # Otherwise the next init would refuse it as "other data".
            return OrderState.NOT_APPLIED

        # The block holds neither balance. Either the write was torn, or a line without a checksum
        # garbled the amount, or the card has been used elsewhere. The first two are undone.
        # Another bridge needs the card to have been away, and leaves no torn or negative block.
        is_our_damage = block.value is None or block.value < 0 or not is_late
        if (
            is_our_damage
            and entry.before is not None
            and self._blocks.read_backup().value == entry.before
        ):
            self._blocks.restore(entry.before)
            self._report_repair(self._wallet.block, entry.before)
            return OrderState.NOT_APPLIED
        return OrderState.CONFLICT

    def _has_backup_moved_on(self, entry: LedgerEntry) -> bool:
        """Return whether the backup has the balance from after an entry that is still `unknown`.

        Only another bridge can have put it there, perhaps for an equal payment of its own.
        """
        if entry.operation is WalletOperation.INIT:
            return False
        return self._blocks.read_backup().value == entry.after

    def _plan_credit_or_debit(self, order: Order) -> LedgerEntry:
        """Take step 1, check the order against the balance, and return its entry."""
        show = self._wallet.format_with_unit
        balance = self.read_balance()
        if order.operation is WalletOperation.DEBIT:
            after = balance - order.amount
            if after < 0:
                problem = f"has {show(balance)}, less than {show(order.amount)}."
                raise self._session.make_error(Code.INSUFFICIENT_FUNDS, problem)
        else:
            after = balance + order.amount
            if after > self._max_balance:
                problem = f"has {show(balance)}, and may hold {show(self._max_balance)} at most."
                raise self._session.make_error(Code.LIMIT_EXCEEDED, problem)
        return self._new_entry(order, ledger_balance=balance, before=balance, after=after)

    def _plan_init(self, order: Order) -> LedgerEntry:
        """Take step 1 for an init, and return its entry.

        An unexplained balance is reported, but the ledger does not adopt it. The init may yet
        fail, and would then have made a forged balance good.
        """
        block, backup = self._blocks.read_both()
        if not order.force and not (block.is_blank and backup.is_blank):
            what = "other data" if block.value is None and backup.value is None else "a wallet"
            problem = f"has {what} where '{self._wallet.id}' goes. Only `force` replaces that."
            raise self._session.make_error(Code.PROTECTED_BLOCK, problem)
        balance = self._repair(block, backup)
        expected = self._ledger.balance(self._wallet.id, self._blocks.uid)
        if (balance or 0) != (expected or 0):
            self._ledger.emit(self._mismatch_event(balance, expected, is_refused=False))
        return self._new_entry(order, ledger_balance=expected, before=balance, after=order.amount)

    def _repair(self, block: BlockContents, backup: BlockContents) -> int | None:
        """Make both blocks hold the same balance. Returns it, or None if neither has one."""
        if block.value is None and backup.value is not None:
            self._blocks.restore(backup.value)
            self._report_repair(self._wallet.block, backup.value)
            return backup.value
        if block.value is not None and backup.value != block.value:
            self._blocks.back_up(block.value)
            # A backup that is blank or out of date has only missed step 5, which is no damage.
            if backup.value is None and not backup.is_blank:
                self._report_repair(self._wallet.backup_block, block.value)
        return block.value

    def _reconcile_with_ledger(self, balance: int) -> None:
        """If the ledger expects another balance, record an adjustment or refuse the card."""
        wallet = self._wallet
        expected = self._ledger.balance(wallet.id, self._blocks.uid)
        if balance == expected:
            self._log_step("balance agrees with the ledger")
            return
        # No bridge makes a balance outside these limits.
        is_possible = 0 <= balance <= self._max_balance
        is_refused = wallet.refuse_unexplained or not is_possible
        event = self._mismatch_event(balance, expected, is_refused)
        if is_refused:
            self._log_step("unexplained balance refused")
            self._ledger.emit(event)
            known = (
                "does not know it"
                if expected is None
                else f"expects {wallet.format_with_unit(expected)}"
            )
            problem = f"has {wallet.format_with_unit(balance)}, and the ledger {known}."
            raise self._session.make_error(Code.UNEXPLAINED_BALANCE, problem)
        adjustment = self._new_entry(None, ledger_balance=expected, before=expected, after=balance)
        self._ledger.add(adjustment, [event])
        self._log_step("unexplained balance recorded as an adjustment")

    def _raise_if_forbidden(self, operation: WalletOperation) -> None:
        """Raise `auth_failed` if the access bits can be read, and explain the card's refusal."""
        try:
            error = self._blocks.forbidden_error(operation)
        except TapgateError:
            return
        if error:
            raise error

    @property
    def _max_balance(self) -> int:
        return self._wallet.max_balance or MAX_BLOCK_VALUE

    def _new_entry(
        self, order: Order | None, *, ledger_balance: int | None, before: int | None, after: int
    ) -> LedgerEntry:
        """Build the `unknown` entry for an order or, without an order, an applied adjustment."""
        return LedgerEntry(
            time=self._wall_clock.milliseconds(),
            wallet=self._wallet.id,
            uid=self._blocks.uid,
            reader=self._reader_id,
            block=self._wallet.block,
            operation=order.operation if order else WalletOperation.ADJUSTMENT,
            amount=after - (ledger_balance or 0),
            before=before,
            after=after,
            state=OrderState.UNKNOWN if order else OrderState.APPLIED,
            order=order,
        )

    def _report_repair(self, block: int, balance: int) -> None:
        self._log_step("block %d repaired", block)
        fields: catalogue.WalletRepairedFields = {
            **self._wallet_fields(),
            "block": block,
            "balance": balance,
        }
        self._ledger.emit(catalogue.WALLET_REPAIRED.new(self._reader_id, fields))

    def _settlement_events(self, entry: LedgerEntry, is_late: bool) -> list[PendingEvent]:
        assert entry.order, "An entry without an order is never unknown."
        events = []
        if is_late:
            settled: catalogue.WalletSettledFields = {
                "request_id": entry.order.id,
                **entry.payment_fields(),
                "reader": self._reader_id,
                "state": entry.state,
            }
            events.append(catalogue.WALLET_SETTLED.new(self._reader_id, settled))
        if entry.state is OrderState.APPLIED:
            changed: catalogue.WalletChangedFields = {
                "request_id": entry.order.id,
                **entry.payment_fields(),
                "late": is_late,
            }
            events.append(catalogue.WALLET_CHANGED.new(entry.reader, changed))
        return events

    def _mismatch_event(
        self, balance: int | None, expected: int | None, is_refused: bool
    ) -> PendingEvent:
        fields: catalogue.WalletMismatchFields = {
            **self._wallet_fields(),
            "balance": balance,
            "expected": expected,
            "refused": is_refused,
        }
        return catalogue.WALLET_MISMATCH.new(self._reader_id, fields)

    def _wallet_fields(self) -> catalogue.WalletFields:
        return {"reader": self._reader_id, "wallet": self._wallet.id, "uid": self._blocks.uid}

    def _log_step(self, message: str, *arguments: object) -> None:
        if _LOGGER.isEnabledFor(logging.DEBUG):
            subject = (self._reader_id, self._blocks.uid, self._wallet.id)
            _LOGGER.debug("%s: card %s, wallet %s: " + message, *subject, *arguments)


def _is_torn_init(block: BlockContents, entry: LedgerEntry) -> bool:
    """Return whether the block holds half of this entry's init, written over a blank block."""
    if block.value is not None or block.is_blank:
        return False
    # A forced init may have gone over someone's data, so the block is not known to have been blank.
    if entry.order and entry.order.force:
        return False
    return block.could_be_torn_write_of(entry.after, entry.block)
