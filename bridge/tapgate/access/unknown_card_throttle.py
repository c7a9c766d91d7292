"""The pause that a reader takes after repeated unknown cards. No clock of its own."""

from collections import deque

_COUNTED_SECONDS = 60


class UnknownCardThrottle:
    def __init__(self, after: int, seconds: float) -> None:
        """An `after` of 0 is never."""
        self.terms = after, seconds
        self._seconds = seconds
        self._unknown_at: deque[float] = deque(maxlen=after)
        self._until = float("-inf")

    def holds(self, now: float) -> bool:
        return now < self._until

    def count(self, now: float) -> bool:
        """Note an unknown card. Returns whether that begins a pause."""
        times = self._unknown_at
        if self.holds(now) or not times.maxlen:
            return False
        times.append(now)
        if len(times) < times.maxlen or now - times[0] > _COUNTED_SECONDS:
            return False
        times.clear()
        self._until = now + self._seconds
        return True
