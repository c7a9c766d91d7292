"""One wallet on one card: a value block, and its backup in the same sector."""

from dataclasses import dataclass
from functools import partial

from tapgate.card_ops.classic import Classic
from tapgate.cards.classic import BLOCK_BYTES, Right, decode_value, encode_value
from tapgate.common.errors import Code, RequestError
from tapgate.events.enums import WalletOperation
from tapgate.readers.card_session import CardSession
from tapgate.readers.drivers.card_abilities import HasClassic
from tapgate.wallet.entries import Entry
from tapgate.wallet.settings import WalletSettings

_COPIES = 3
_RIGHTS = {
    WalletOperation.INIT: Right.WRITE,
    WalletOperation.CREDIT: Right.INCREMENT,
    WalletOperation.DEBIT: Right.DECREMENT,
}


@dataclass(frozen=True, slots=True)
class Block:
    raw: bytes

    @property
    def value(self) -> int | None:
        return decode_value(self.raw)

    @property
    def is_blank(self) -> bool:
        return set(self.raw) in ({0x00}, {0xFF})

    def is_part_of(self, value: int, block: int) -> bool:
        """Whether it is what a write of that value to a blank block leaves when it is torn."""
        whole = encode_value(value, block)
        return all(byte in (0x00, 0xFF, meant) for byte, meant in zip(self.raw, whole, strict=True))


class ValueBlocks:
    def __init__(self, session: CardSession[HasClassic], wallet: WalletSettings) -> None:
        self.session = session
        self.wallet = wallet
        self.uid = str(session.card.uid)
        self._card = Classic(session, wallet.key)

    def read(self) -> tuple[Block, Block]:
        """The value block and the backup."""
        block = self.wallet.block
        if self.wallet.backup_block != block + 1:
            return self.read_value(), self.read_backup()
        both = self._card.read(range(block, block + 2))
        return Block(both[:BLOCK_BYTES]), Block(both[BLOCK_BYTES:])

    def read_value(self) -> Block:
        return Block(self._card.read_block(self.wallet.block))

    def read_backup(self) -> Block:
        return Block(self._card.read_block(self.wallet.backup_block))

    def prepare(self, operation: WalletOperation) -> None:
        """Do all that may be repeated, so that only the command itself is left."""
        self._card.open(self.wallet.block, _RIGHTS[operation])

    def send(self, entry: Entry) -> None:
        """Once. Whatever it raises, the card may have done it."""
        driver, block = self.session.driver, self.wallet.block
        command = {
            WalletOperation.INIT: partial(driver.create_value, block, entry.after),
            WalletOperation.CREDIT: partial(driver.increment, block, entry.amount),
            WalletOperation.DEBIT: partial(driver.decrement, block, -entry.amount),
        }[entry.operation]
        self._card.send_once(block, _RIGHTS[entry.operation], command)

    def why_forbidden(self, operation: WalletOperation) -> RequestError | None:
        block, right = self.wallet.block, _RIGHTS[operation]
        return None if self._card.allows(block, right) else self._card.forbidden(block, right)

    def back_up(self, value: int) -> None:
        self._copy(self.wallet.block, self.wallet.backup_block, value)

    def restore(self, value: int) -> None:
        self._copy(self.wallet.backup_block, self.wallet.block, value)

    def erase(self) -> None:
        self._card.write(self.wallet.block, bytes(BLOCK_BYTES))

    def _copy(self, source: int, target: int, value: int) -> None:
        for _ in range(_COPIES):
            self._card.run(
                target, Right.DECREMENT, partial(self.session.driver.copy_value, source, target)
            )
            if decode_value(self._card.read_block(target)) == value:
                return
        raise self.session.refusal(
            Code.CARD_ERROR, f"does not keep what is written to block {target}."
        )
