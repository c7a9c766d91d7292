"""A limit on how often something may happen."""

import time


class RateLimit:
    """A token bucket, for one thread."""

    def __init__(self, per_second: int, at_once: int) -> None:
        self.per_second = per_second
        self._at_once = at_once
        self._left = float(at_once)
        self._counted_at = time.monotonic()

    def allows_one(self) -> bool:
        now = time.monotonic()
        self._left = min(self._at_once, self._left + (now - self._counted_at) * self.per_second)
        self._counted_at = now
        if self._left < 1:
            return False
        self._left -= 1
        return True
