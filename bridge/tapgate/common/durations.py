"""The length of a day of 24 hours in the units that Tapgate uses, and a countdown for timeouts."""

import time
from collections.abc import Callable

MINUTES_PER_DAY = 24 * 60
SECONDS_PER_DAY = MINUTES_PER_DAY * 60


def countdown(seconds: float) -> Callable[[], float]:
    """Return a function that gives how many of those seconds are left."""
    deadline = time.monotonic() + seconds
    return lambda: max(deadline - time.monotonic(), 0)
