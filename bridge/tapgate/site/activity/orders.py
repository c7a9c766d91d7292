"""The orders that a hub has given one member, and whose outcomes it waits for."""

import os
import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field
from math import inf
from typing import Any

from tapgate.common.errors import Code, RequestError
from tapgate.site.activity.messages import ORDERS_PER_MESSAGE, Failure, Order

_PING = "bridge/ping"
_MAX_ORDERS = 50


@dataclass(slots=True)
class _OpenOrder:
    order: Order
    ends_at: float
    is_sent: bool = False
    outcome: Future[None] = field(default_factory=Future)


class OpenOrders:
    """Any thread may call. Futures end on the thread that calls `take_outcomes` or `end_due`."""

    def __init__(self, member: str) -> None:
        self._member = member
        self._orders: dict[str, _OpenOrder] = {}
        self._is_closed = False
        self._lock = threading.Lock()

    @property
    def is_empty(self) -> bool:
        return not self._orders

    @property
    def has_unsent(self) -> bool:
        with self._lock:
            return any(not each.is_sent for each in self._orders.values())

    def add(self, verb: str, arguments: Mapping[str, Any], seconds: float) -> Future[None]:
        """Return a future of the outcome, which fails if there is none within `seconds`."""
        with self._lock:
            if len(self._orders) >= _MAX_ORDERS:
                raise RequestError(Code.BUSY, f"Too many requests wait for '{self._member}'.")
            return self._add(verb, arguments, seconds)

    def add_ping(self, seconds: float) -> Future[None]:
        """Do as `add` does. A ping that has not been sent yet serves everyone who asks."""
        with self._lock:
            for each in self._orders.values():
                if each.order["verb"] == _PING and not each.is_sent:
                    return each.outcome
            return self._add(_PING, {}, seconds)

    def close(self) -> None:
        """Fail all orders, and refuse further ones."""
        with self._lock:
            self._is_closed = True
        self.end_due(inf)

    def take_unsent(self) -> list[Order]:
        with self._lock:
            unsent = [each for each in self._orders.values() if not each.is_sent]
            del unsent[ORDERS_PER_MESSAGE:]
            for each in unsent:
                each.is_sent = True
        return [each.order for each in unsent]

    def take_outcomes(self, outcomes: Mapping[str, Failure | None]) -> None:
        for order_id, failure in outcomes.items():
            with self._lock:
                ended = self._orders.pop(order_id, None)
            if ended and failure:
                message = f"At '{self._member}': {failure['message']}"
                ended.outcome.set_exception(RequestError(Code(failure["code"]), message))
            elif ended:
                ended.outcome.set_result(None)

    def has_due(self, now: float) -> bool:
        with self._lock:
            return any(each.ends_at <= now for each in self._orders.values())

    def end_due(self, now: float) -> None:
        """Fail the orders whose time has run out by `now`, on the monotonic clock."""
        with self._lock:
            due = [each for each in self._orders.values() if each.ends_at <= now]
            for each in due:
                del self._orders[each.order["id"]]
        for each in due:
            each.outcome.set_exception(out_of_touch(self._member, was_sent=each.is_sent))

    def _add(self, verb: str, arguments: Mapping[str, Any], seconds: float) -> Future[None]:
        if self._is_closed:
            raise out_of_touch(self._member, was_sent=False)
        order: Order = {"id": os.urandom(6).hex(), "verb": verb, "arguments": arguments}
        self._orders[order["id"]] = open_order = _OpenOrder(order, time.monotonic() + seconds)
        return open_order.outcome


def out_of_touch(member: str, *, was_sent: bool) -> RequestError:
    if was_sent:
        message = f"'{member}' has not answered in time. It may still have made the change."
        return RequestError(Code.OUTCOME_UNKNOWN, message)
    return RequestError(
        Code.OUT_OF_TOUCH,
        f"Only '{member}' can change that, and it is out of touch. Nothing has been changed. Try "
        "again when it is back.",
    )
