"""Limits how often something may happen, such as a request or a line in the log."""

import time


class RateLimit:
    """A token bucket that holds up to `burst` tokens, and gains `per_second` of them each second.

    The bucket starts full. It has no lock, so use it from one thread.
    """

    def __init__(self, per_second: int, burst: int) -> None:
        self.per_second = per_second
        self._burst = burst
        self._tokens = float(burst)
        self._refilled_at = time.monotonic()

    def allows_one(self) -> bool:
        """Take a token if there is one, and return whether there was. Never waits."""
        now = time.monotonic()
        gained = (now - self._refilled_at) * self.per_second
        self._tokens = min(self._burst, self._tokens + gained)
        self._refilled_at = now
        if self._tokens < 1:
            return False
        self._tokens -= 1
        return True
