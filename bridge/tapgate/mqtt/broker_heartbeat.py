"""Tracks whether messages pass promptly between the broker and the bridge.

A command that has waited in a frozen broker, or for a frozen bridge, looks like any other, and must
not unlock a door long after it was sent. So the bridge asks for an acknowledgement every second,
and distrusts whatever arrives during a long silence or just after it.

This module does no I/O and reads no clock. Times are passed in, on the monotonic clock.
"""

from collections.abc import Callable

_INTERVAL_SECONDS = 1.0
_DISTRUST_AFTER_SILENCE_SECONDS = 1.0


class BrokerHeartbeat:
    """The heartbeat of one connection. At most one of its ack requests is unanswered at a time."""

    def __init__(
        self, request_ack: Callable[[], int], now: float, max_silence_seconds: float
    ) -> None:
        """`request_ack` sends an ack request, and returns its packet id."""
        self.alive_at = now
        """When the latest ack request that the broker has answered was sent."""
        self._request_ack = request_ack
        self._max_silence_seconds = max_silence_seconds
        self._pending_packet_id: int | None = None
        self._pending_sent_at = now
        self._distrust_until = float("-inf")

    def is_prompt(self, now: float) -> bool:
        return now - self.alive_at <= self._max_silence_seconds and now >= self._distrust_until

    def update(self, now: float, acknowledged_ids: list[int], *, at_once: bool) -> None:
        """Take the broker's acknowledgements, and send the next request if due or `at_once`."""
        if now - self.alive_at > self._max_silence_seconds:
            self._distrust_until = now + _DISTRUST_AFTER_SILENCE_SECONDS
        if self._pending_packet_id in acknowledged_ids:
            self.alive_at = self._pending_sent_at
            self._pending_packet_id = None
        is_due = at_once or now - self.alive_at >= _INTERVAL_SECONDS
        if is_due and self._pending_packet_id is None:
            self._pending_packet_id = self._request_ack()
            self._pending_sent_at = now
