"""Whether messages pass between the broker and the bridge promptly. No I/O and no clock.

A command that has waited in a frozen broker, or for a frozen bridge, looks like any other. So the
bridge knocks every second, and distrusts what arrives during and just after a long silence.
"""

from collections.abc import Callable

_BEAT_SECONDS = 1.0
_AFTERMATH_SECONDS = 1.0


class BrokerHeartbeat:
    def __init__(self, knock: Callable[[], int], now: float, max_silence_seconds: float) -> None:
        """`knock` returns the number that its acknowledgement will bear."""
        self.heard_at = now
        """When the latest knock that was answered had left."""
        self._knock = knock
        self._max_silence_seconds = max_silence_seconds
        self._waiting: tuple[int, float] | None = None
        self._doubt_until = float("-inf")

    def is_prompt(self, now: float) -> bool:
        return now - self.heard_at <= self._max_silence_seconds and now >= self._doubt_until

    def beat(self, now: float, acknowledged: list[int], *, at_once: bool) -> None:
        if now - self.heard_at > self._max_silence_seconds:
            self._doubt_until = now + _AFTERMATH_SECONDS
        if self._waiting and self._waiting[0] in acknowledged:
            self.heard_at, self._waiting = self._waiting[1], None
        if not self._waiting and (at_once or now - self.heard_at >= _BEAT_SECONDS):
            self._waiting = (self._knock(), now)
