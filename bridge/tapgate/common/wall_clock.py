"""The one place that reads the date and time of day.

The running bridge is given its clock, so that a test can pass in one that it sets. Commands, and
code that works with the times of files, use `SYSTEM_CLOCK`. Durations are measured with
`time.monotonic`, which does not move when the wall clock is set.
"""

import time
from datetime import UTC, datetime, tzinfo


class WallClock:
    """The system's clock. A subclass that tells another time overrides `seconds` alone."""

    def seconds(self) -> float:
        """Return the time in seconds since 1970."""
        return time.time()  # noqa: TID251

    def milliseconds(self) -> int:
        """Return the time in milliseconds since 1970."""
        return int(self.seconds() * 1000)

    def local(self, zone: tzinfo | None = None) -> datetime:
        """Return the date and time in `zone`, or without one, in the system's time zone."""
        return datetime.fromtimestamp(self.seconds(), UTC).astimezone(zone)


SYSTEM_CLOCK = WallClock()
