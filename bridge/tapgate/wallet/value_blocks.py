"""Reads and changes the two blocks in which a MIFARE Classic card stores one wallet's balance.

A *value block* is a Classic block in a standard, self-checking format, which the card itself can
increment, decrement and copy. A wallet has one such block, and a backup of it in the same sector.
If the card is pulled away during a write, the block is left *torn*: it fails the format's check,
and must be restored from the other one.

This module has only the commands. `transaction.py` decides in which order they are safe.
"""

from dataclasses import dataclass
from functools import partial

from tapgate.card_ops.classic import ClassicCard
from tapgate.cards.classic import BLOCK_BYTES, Right, decode_value, encode_value
from tapgate.common.errors import Code, RequestError
from tapgate.events.enums import WalletOperation
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasClassic
from tapgate.wallet.entries import LedgerEntry
from tapgate.wallet.settings import WalletSettings

_COPY_ATTEMPTS = 3
_REQUIRED_RIGHTS = {
    WalletOperation.INIT: Right.WRITE,
    WalletOperation.CREDIT: Right.INCREMENT,
    WalletOperation.DEBIT: Right.DECREMENT,
}


@dataclass(frozen=True, slots=True)
class BlockContents:
    """The 16 bytes that were read from a wallet's value block or from its backup."""

    raw: bytes

    @property
    def value(self) -> int | None:
        """The balance, or None if the block is blank, torn or holds other data."""
        return decode_value(self.raw)

    @property
    def is_blank(self) -> bool:
        return set(self.raw) in ({0x00}, {0xFF})

    def could_be_torn_write_of(self, value: int, block: int) -> bool:
        """Return whether a torn write of `value` to a blank `block` could have left these bytes."""
        complete = encode_value(value, block)
        pairs = zip(self.raw, complete, strict=True)
        return all(found in (0x00, 0xFF, intended) for found, intended in pairs)


class ValueBlocks:
    """One wallet's value block and backup, on the card of a session."""

    def __init__(self, session: CardSession[HasClassic], wallet: WalletSettings) -> None:
        self.session = session
        self.wallet = wallet
        self.uid = str(session.card.uid)
        self._card = ClassicCard(session, wallet.key)

    def read_both(self) -> tuple[BlockContents, BlockContents]:
        """Read the value block and the backup. Some modules read neighbours in one command."""
        block = self.wallet.block
        if self.wallet.backup_block != block + 1:
            return self.read_value(), self.read_backup()
        both = self._card.read(range(block, block + 2))
        return BlockContents(both[:BLOCK_BYTES]), BlockContents(both[BLOCK_BYTES:])

    def read_value(self) -> BlockContents:
        return BlockContents(self._card.read_block(self.wallet.block))

    def read_backup(self) -> BlockContents:
        return BlockContents(self._card.read_block(self.wallet.backup_block))

    def authenticate_for(self, operation: WalletOperation) -> None:
        """Do everything that may be retried, so that `send_once` has only its command to send."""
        self._card.authenticate(self.wallet.block, _REQUIRED_RIGHTS[operation])

    def send_once(self, entry: LedgerEntry) -> None:
        """Send the command that moves the entry's money. It is never retried: that could pay twice.

        Whatever this raises, the card may have carried the command out.
        """
        driver = self.session.driver
        block = self.wallet.block
        commands = {
            WalletOperation.INIT: partial(driver.create_value, block, entry.after),
            WalletOperation.CREDIT: partial(driver.increment, block, entry.amount),
            # A debit's amount is negative in the ledger.
            WalletOperation.DEBIT: partial(driver.decrement, block, -entry.amount),
        }
        self._card.send_once(block, _REQUIRED_RIGHTS[entry.operation], commands[entry.operation])

    def forbidden_error(self, operation: WalletOperation) -> RequestError | None:
        """Return an `auth_failed` error if the sector's access bits forbid the operation."""
        right = _REQUIRED_RIGHTS[operation]
        if self._card.allows(self.wallet.block, right):
            return None
        return self._card.forbidden_error(self.wallet.block, right)

    def back_up(self, value: int) -> None:
        """Copy the value block to the backup, and verify that the backup then holds `value`."""
        self._copy(self.wallet.block, self.wallet.backup_block, value)

    def restore(self, value: int) -> None:
        """Copy the backup to the value block, and verify that the block then holds `value`."""
        self._copy(self.wallet.backup_block, self.wallet.block, value)

    def erase(self) -> None:
        """Make the value block blank."""
        self._card.write(self.wallet.block, bytes(BLOCK_BYTES))

    def _copy(self, source: int, target: int, value: int) -> None:
        copy = partial(self.session.driver.copy_value, source, target)
        for _ in range(_COPY_ATTEMPTS):
            # On a Classic, the right to decrement a block is also the right to copy a value to it.
            self._card.run_with_retries(target, Right.DECREMENT, copy)
            if decode_value(self._card.read_block(target)) == value:
                return
        problem = f"does not keep what is written to block {target}."
        raise self.session.make_error(Code.CARD_ERROR, problem)
