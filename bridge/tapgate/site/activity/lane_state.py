"""What a hub knows of one member's activity lane. Nothing of it outlasts the hub's run."""

from collections import deque
from math import inf

from tapgate.site.activity.freshness import RowsState
from tapgate.site.activity.orders import OpenOrders
from tapgate.site.channel import MAX_SILENCE_SECONDS, MAX_WAITING_REQUESTS, Request

_MAX_CLOCK_DIFFERENCE_SECONDS = 120


class ActivityLaneState:
    """One member's waiting requests and open orders, and what its last request has shown."""

    def __init__(self, member: str) -> None:
        self.requests: deque[Request] = deque(maxlen=MAX_WAITING_REQUESTS)
        self.orders = OpenOrders(member)
        self.is_known_silent = False
        """Whether it has gone offline or left an order unanswered, and not been heard since."""
        self.complete_at: float | None = None
        """When the hub last had all its rows, in seconds since 1970."""
        self._heard_at = -inf
        self._state = RowsState.SILENT

    def note_request(
        self, *, is_complete: bool, its_time: float, hubs_time: float, now: float
    ) -> None:
        """`now` is on the monotonic clock, and the other two times are in seconds since 1970."""
        self._heard_at = now
        self.is_known_silent = False
        if not is_complete:
            self._state = RowsState.BEHIND
            return
        self.complete_at = hubs_time
        has_right_clock = abs(its_time - hubs_time) <= _MAX_CLOCK_DIFFERENCE_SECONDS
        self._state = RowsState.CURRENT if has_right_clock else RowsState.WRONG_CLOCK

    def state(self, now: float) -> RowsState:
        if self.is_known_silent or now - self._heard_at > MAX_SILENCE_SECONDS:
            return RowsState.SILENT
        return self._state
