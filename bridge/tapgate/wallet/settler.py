"""Settles the ledger entries of a card that left the reader in the middle of an order.

An entry is unsettled when the bridge had begun to change the card, and could not read the result.
The next time that card is on any reader, its value blocks show whether the money moved.
"""

import contextlib
import threading
from collections.abc import Iterator, Sequence
from typing import Any

from tapgate.cards.uid import Uid
from tapgate.common.errors import Code, RequestError
from tapgate.common.wall_clock import WallClock
from tapgate.readers.card_session import CardSession
from tapgate.runtime.fault_log import FaultLog
from tapgate.wallet.entries import LedgerEntry
from tapgate.wallet.ledger import Ledger
from tapgate.wallet.settings import WalletSettings
from tapgate.wallet.transaction import WalletTransaction
from tapgate.wallet.value_blocks import ValueBlocks

# These errors concern one wallet on the card, so its other wallets can still be settled.
_ERRORS_OF_ONE_WALLET = (Code.AUTH_FAILED, Code.UNSUPPORTED, Code.CARD_ERROR)


class WalletSettler:
    """Settles a card's entries, and keeps two readers from working on one card at once.

    All but `configure` runs on the thread of the port that has the card.
    """

    def __init__(self, ledger: Ledger, wall_clock: WallClock) -> None:
        self._ledger = ledger
        self._wall_clock = wall_clock
        self._wallets: dict[str, WalletSettings] = {}
        self._cards_in_use: set[Uid] = set()
        self._lock = threading.Lock()
        self._log = FaultLog("wallets")

    def configure(self, wallets: Sequence[WalletSettings]) -> None:
        self._wallets = {wallet.id: wallet for wallet in wallets}

    def is_unsettled(self, uid: Uid) -> bool:
        """Whether this card may have an unsettled entry. False if the ledger cannot be read."""
        with contextlib.suppress(RequestError):
            return bool(self._wallets) and self._ledger.may_be_unsettled(str(uid))
        return False

    def settle(self, session: CardSession[Any]) -> None:
        """Settle the card's entries in all wallets, as far as that is possible."""
        with self._exclusive_use(session):
            for entry in self._ledger.unsettled(str(session.card.uid)):
                try:
                    self._settle_entry(session, entry)
                except RequestError as error:
                    if error.code not in _ERRORS_OF_ONE_WALLET:
                        raise
                    self._log.failed(f"cannot settle entry {entry.number} of the ledger. {error}")
        session.forget_selection()

    @contextlib.contextmanager
    def settled_card(self, session: CardSession[Any], wallet: WalletSettings) -> Iterator[None]:
        """Reserve the card for a request, and first settle its entries in that wallet.

        An error in settling is raised, because the request must not go ahead then.
        """
        uid = str(session.card.uid)
        with self._exclusive_use(session):
            if self._ledger.may_be_unsettled(uid):
                for entry in self._ledger.unsettled(uid):
                    if entry.wallet == wallet.id:
                        self._settle_entry(session, entry)
            yield

    def _settle_entry(self, session: CardSession[Any], entry: LedgerEntry) -> None:
        wallet = self._wallets.get(entry.wallet)
        if not wallet or wallet.block != entry.block:
            self._log.failed(
                f"cannot settle entry {entry.number} of the ledger, until the config has the "
                f"wallet '{entry.wallet}' in block {entry.block} again."
            )
            return
        blocks = ValueBlocks(session, wallet)
        WalletTransaction(self._ledger, blocks, self._wall_clock).settle(entry, is_late=True)

    @contextlib.contextmanager
    def _exclusive_use(self, session: CardSession[Any]) -> Iterator[None]:
        """Raise `busy` if another reader is working on this UID, as it can be with a clone."""
        uid = session.card.uid
        with self._lock:
            if uid in self._cards_in_use:
                raise session.make_error(Code.BUSY, "is in use on another reader.")
            self._cards_in_use.add(uid)
        try:
            yield
        finally:
            self._cards_in_use.discard(uid)
