"""The ledger: every order that was accepted, and every change of a balance. Nothing is deleted.

Any method may raise `journal_unavailable`.
"""

import json
import threading
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from tapgate.common.errors import Code, RequestError
from tapgate.events.enums import OrderState, WalletOperation
from tapgate.events.event import PendingEvent
from tapgate.store.journal.database import Statement
from tapgate.store.journal.journal import Journal
from tapgate.wallet.entries import Entry, Order

Commit = Callable[[Sequence[Statement], Sequence[PendingEvent]], None]

_COLUMNS = "time, wallet, uid, reader, block, operation, amount, before, after, state"
_ENTRIES = (
    f"SELECT {_COLUMNS}, wallet_requests.request, entry"
    " FROM ledger LEFT JOIN wallet_requests ON id = ledger.request"
)


@dataclass(frozen=True, slots=True)
class StoredOrder:
    order: Order
    error: RequestError | None
    entry: Entry | None


class Ledger:
    def __init__(self, journal: Journal, commit: Commit) -> None:
        self._journal = journal
        self._commit = commit
        # Asked for every card at every search, so kept at hand. It may name too many.
        self._unsettled: set[str] = set()
        self._loaded_at = 0
        self._lock = threading.Lock()

    def accept(self, order: Order) -> None:
        insert = "INSERT INTO wallet_requests (id, request) VALUES (?, ?)"
        self._commit([(insert, (order.key, json.dumps(asdict(order))))], [])

    def refuse(self, order: Order, error: RequestError) -> None:
        update = "UPDATE wallet_requests SET code = ?, message = ? WHERE id = ?"
        self._commit([(update, (error.code.value, _storable(str(error)), order.key))], [])

    def known(self, key: str) -> StoredOrder | None:
        query = "SELECT request, code, message FROM wallet_requests WHERE id = ?"
        for request, code, message in self._journal.read(query, key):
            entries = self._entries("WHERE ledger.request = ?", key)
            error = RequestError(Code(code), message) if code else None
            return StoredOrder(_order(request), error, entries[0] if entries else None)
        return None

    def add(self, entry: Entry, notices: Sequence[PendingEvent] = ()) -> None:
        """Returns when the entry is on the disk."""
        row = [getattr(entry, column) for column in _COLUMNS.split(", ")]
        insert = f"INSERT INTO ledger ({_COLUMNS}, request) VALUES ({'?, ' * len(row)}?)"
        self._commit([(insert, (*row, entry.order and entry.order.key))], notices)
        if entry.state is OrderState.UNKNOWN:
            with self._lock:
                self._unsettled.add(entry.uid)
        self._journal.flush()

    def settle(self, entry: Entry, notices: Sequence[PendingEvent]) -> None:
        """Give an order's entry its final state. Returns when that is on the disk."""
        update = "UPDATE ledger SET state = ? WHERE request = ?"
        self._commit([(update, (entry.state.value, entry.order and entry.order.key))], notices)
        self._journal.flush()
        self.unsettled(entry.uid)

    def tell(self, notice: PendingEvent) -> None:
        self._commit([], [notice])

    def may_be_unsettled(self, uid: str) -> bool:
        if self._loaded_at != (openings := self._journal.openings):
            with self._lock:
                rows = self._journal.read("SELECT uid FROM ledger WHERE state = 'unknown'")
                self._unsettled, self._loaded_at = {uid for (uid,) in rows}, openings
        return uid in self._unsettled

    def unsettled(self, uid: str) -> list[Entry]:
        with self._lock:
            entries = self._entries("WHERE uid = ? AND state = 'unknown' ORDER BY +entry", uid)
            if not entries:
                self._unsettled.discard(uid)
        return entries

    def balance(self, wallet: str, uid: str) -> int | None:
        """None for a card that has never had this wallet here."""
        query = (
            "SELECT after FROM ledger WHERE uid = ? AND wallet = ? AND state = 'applied'"
            " ORDER BY entry DESC LIMIT 1"
        )
        return next((after for (after,) in self._journal.read(query, uid, wallet)), None)

    def has_card(self, uid: str) -> bool:
        return bool(self._journal.read("SELECT 1 FROM ledger WHERE uid = ? LIMIT 1", uid))

    def page(
        self,
        after: int,
        limit: int,
        wallet: str | None,
        uid: str | None = None,
        times: range | None = None,
    ) -> list[Entry]:
        """`times` is in milliseconds since 1970."""
        tests = {"entry > ?": after, "wallet = ?": wallet, "uid = ?": uid}
        if times is not None:
            tests |= {"time >= ?": times.start, "time < ?": times.stop}
        given = {test: value for test, value in tests.items() if value is not None}
        clauses = f"WHERE {' AND '.join(given)} ORDER BY entry LIMIT ?"
        return self._entries(clauses, *given.values(), limit)

    def _entries(self, clauses: str, *values: object) -> list[Entry]:
        return [_entry(*row) for row in self._journal.read(f"{_ENTRIES} {clauses}", *values)]


def _storable(text: str) -> str:
    """SQLite takes no half of a surrogate pair, which a request may have held."""
    return text.encode(errors="backslashreplace").decode()


def _order(request: str) -> Order:
    fields = json.loads(request)
    return Order(**fields | {"operation": WalletOperation(fields["operation"])})


def _entry(*row: Any) -> Entry:
    *values, request, number = row
    fields = dict(zip(_COLUMNS.split(", "), values, strict=True))
    fields |= {
        "operation": WalletOperation(fields["operation"]),
        "state": OrderState(fields["state"]),
    }
    return Entry(**fields, order=_order(request) if request else None, number=number)
