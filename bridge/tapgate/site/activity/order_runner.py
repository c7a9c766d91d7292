"""Runs a hub's orders at a member, and keeps their outcomes until the hub has them."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Future
from typing import Any

from tapgate.common.errors import Code, RequestError
from tapgate.runtime.fault_log import FaultLog
from tapgate.site.activity.messages import ORDER_VERBS, ORDERS_PER_MESSAGE, Failure, Order

RunForHub = Callable[[str, Mapping[str, Any]], Future[Any]]
"""Starts a verb with these arguments, as a request would. It may raise RequestError."""

_MAX_MESSAGE_LENGTH = 200


class OrderRunner:
    """For the lane's thread. Orders end on other threads, which then call `on_outcome`."""

    def __init__(self, run_for_hub: RunForHub, on_outcome: Callable[[], None]) -> None:
        self._run_for_hub = run_for_hub
        self._on_outcome = on_outcome
        self._outcomes: dict[str, Failure | None] = {}
        self._log = FaultLog("site")

    def start(self, order: Order) -> None:
        try:
            if order["verb"] not in ORDER_VERBS:
                raise RequestError(Code.UNKNOWN_VERB, "That bridge is too old for it. Upgrade it.")
            running = self._run_for_hub(order["verb"], order["arguments"])
        except RequestError as error:
            self._end(order["id"], error)
        else:
            running.add_done_callback(lambda done: self._end(order["id"], done.exception()))

    def next_outcomes(self) -> dict[str, Failure | None]:
        return dict(list(self._outcomes.items())[:ORDERS_PER_MESSAGE])

    def mark_delivered(self, order_ids: Iterable[str]) -> None:
        for order_id in order_ids:
            del self._outcomes[order_id]
        if self._outcomes:
            self._on_outcome()

    def _end(self, order_id: str, error: BaseException | None) -> None:
        failure: Failure | None = None
        if isinstance(error, RequestError):
            failure = {"code": error.code, "message": str(error)[:_MAX_MESSAGE_LENGTH]}
        elif error:
            self._log.internal_error(error)
            failure = {"code": Code.INTERNAL_ERROR, "message": "That bridge's log has the details."}
        self._outcomes[order_id] = failure
        self._on_outcome()
