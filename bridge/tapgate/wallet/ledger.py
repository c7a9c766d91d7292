"""The wallets' ledger, which is two tables in the journal's database. Nothing is ever deleted.

- `wallet_requests` has every order that was accepted, so that a repeat gets the first one's result.
- `ledger` has an entry for each change of a balance. An entry is written with the state `unknown`
  before the card is changed, and is settled as `applied` or `not_applied` afterwards.
"""

import json
import threading
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from tapgate.common.errors import Code, RequestError
from tapgate.events.enums import OrderState, WalletOperation
from tapgate.events.event import PendingEvent
from tapgate.store.journal.journal import Commit, Journal
from tapgate.wallet.entries import LedgerEntry, Order

# Each column has the name of its field in an entry.
_COLUMNS = (
    "time", "wallet", "uid", "reader", "block", "operation", "amount", "before", "after", "state",
)  # fmt: skip
_INSERT_ENTRY = (
    f"INSERT INTO ledger ({', '.join(_COLUMNS)}, request) VALUES ({'?, ' * len(_COLUMNS)}?)"
)
_SELECT_ENTRIES = (
    f"SELECT entry, wallet_requests.request, {', '.join(_COLUMNS)}"
    " FROM ledger LEFT JOIN wallet_requests ON id = ledger.request"
)


@dataclass(frozen=True, slots=True)
class StoredOrder:
    """An accepted order. It has neither an error nor an entry if it never reached a card."""

    order: Order
    error: RequestError | None
    entry: LedgerEntry | None


class Ledger:
    """Reads and writes the ledger. Any thread may call, and may get `journal_unavailable`."""

    def __init__(self, journal: Journal, commit: Commit) -> None:
        self._journal = journal
        self._commit = commit
        self._unsettled_uids: set[str] = set()
        """A cache for `may_be_unsettled`, which is asked about every card at every poll."""
        self._cached_for_opening = 0
        self._lock = threading.Lock()

    def accept(self, order: Order) -> None:
        insert = "INSERT INTO wallet_requests (id, request) VALUES (?, ?)"
        self._commit([(insert, (order.key, json.dumps(asdict(order))))], [])

    def refuse(self, order: Order, error: RequestError) -> None:
        """Store the error as the result of an accepted order."""
        update = "UPDATE wallet_requests SET code = ?, message = ? WHERE id = ?"
        self._commit([(update, (error.code.value, _storable(str(error)), order.key))], [])

    def find_order(self, key: str) -> StoredOrder | None:
        query = "SELECT request, code, message FROM wallet_requests WHERE id = ?"
        rows = self._journal.read(query, key)
        if not rows:
            return None
        request, code, message = rows[0]
        entries = self._entries("WHERE ledger.request = ?", key)
        error = RequestError(Code(code), message) if code else None
        return StoredOrder(_parse_order(request), error, entries[0] if entries else None)

    def add(self, entry: LedgerEntry, events: Sequence[PendingEvent] = ()) -> None:
        """Add an entry together with events, and return when they are on the disk."""
        values = [getattr(entry, column) for column in _COLUMNS]
        self._commit([(_INSERT_ENTRY, (*values, _order_key(entry)))], events)
        if entry.state is OrderState.UNKNOWN:
            with self._lock:
                self._unsettled_uids.add(entry.uid)
        self._journal.flush()

    def settle(self, entry: LedgerEntry, events: Sequence[PendingEvent]) -> None:
        """Store the final state of an order's entry, and return when that is on the disk."""
        update = "UPDATE ledger SET state = ? WHERE request = ?"
        self._commit([(update, (entry.state.value, _order_key(entry)))], events)
        self._journal.flush()
        self.unsettled(entry.uid)  # This takes the card out of the cache if it has no more.

    def emit(self, event: PendingEvent) -> None:
        """Record an event that has no entry."""
        self._commit([], [event])

    def may_be_unsettled(self, uid: str) -> bool:
        """Return False if the card has no entry in the state `unknown`. True may be out of date."""
        times_opened = self._journal.times_opened
        if self._cached_for_opening != times_opened:
            with self._lock:
                rows = self._journal.read("SELECT uid FROM ledger WHERE state = 'unknown'")
                self._unsettled_uids = {row[0] for row in rows}
                self._cached_for_opening = times_opened
        return uid in self._unsettled_uids

    def unsettled(self, uid: str) -> list[LedgerEntry]:
        """Return the card's entries in the state `unknown`, oldest first."""
        with self._lock:
            # The plus sign keeps SQLite from choosing an index for the order over one for the rows.
            entries = self._entries("WHERE uid = ? AND state = 'unknown' ORDER BY +entry", uid)
            if not entries:
                self._unsettled_uids.discard(uid)
        return entries

    def balance(self, wallet: str, uid: str) -> int | None:
        """Return the balance that a card should have, or None if it has never had this wallet."""
        query = (
            "SELECT after FROM ledger WHERE uid = ? AND wallet = ? AND state = 'applied'"
            " ORDER BY entry DESC LIMIT 1"
        )
        rows = self._journal.read(query, uid, wallet)
        return int(rows[0][0]) if rows else None

    def has_card(self, uid: str) -> bool:
        return bool(self._journal.read("SELECT 1 FROM ledger WHERE uid = ? LIMIT 1", uid))

    def page(
        self,
        after: int,
        limit: int,
        wallet: str | None,
        uid: str | None = None,
        times: range | None = None,
    ) -> list[LedgerEntry]:
        """Return the matching entries after that number. `times` is in milliseconds since 1970."""
        conditions = {"entry > ?": after, "wallet = ?": wallet, "uid = ?": uid}
        if times is not None:
            conditions |= {"time >= ?": times.start, "time < ?": times.stop}
        applied = {sql: value for sql, value in conditions.items() if value is not None}
        clauses = f"WHERE {' AND '.join(applied)} ORDER BY entry LIMIT ?"
        return self._entries(clauses, *applied.values(), limit)

    def _entries(self, clauses: str, *values: object) -> list[LedgerEntry]:
        rows = self._journal.read(f"{_SELECT_ENTRIES} {clauses}", *values)
        return [_parse_entry(*row) for row in rows]


def _order_key(entry: LedgerEntry) -> str | None:
    return entry.order.key if entry.order else None


def _storable(text: str) -> str:
    """Escape any half of a surrogate pair, which a request may hold but SQLite refuses."""
    return text.encode(errors="backslashreplace").decode()


def _parse_order(request: str) -> Order:
    fields = json.loads(request)
    fields["operation"] = WalletOperation(fields["operation"])
    return Order(**fields)


def _parse_entry(number: int, request: str | None, *columns: Any) -> LedgerEntry:
    fields = dict(zip(_COLUMNS, columns, strict=True))
    fields["operation"] = WalletOperation(fields["operation"])
    fields["state"] = OrderState(fields["state"])
    return LedgerEntry(**fields, order=_parse_order(request) if request else None, number=number)
