"""A wall clock that a test can set, for a bridge in this process or in another."""

import time
from datetime import datetime
from zoneinfo import ZoneInfo

from tapgate.common.wall_clock import WallClock

MONDAY = "2040-01-02"


class SettableClock(WallClock):
    """Runs ahead of the system's clock by an offset, which is in a file that processes share."""

    def __init__(self, folder):
        self.folder = folder
        self._file = folder / "clock"
        if not self._file.exists():
            self.set(0)

    def seconds(self):
        return time.time() + int(self._file.read_text())

    def set(self, seconds_ahead):
        # Rename the file into place, so that the bridge never reads half of it.
        temporary = self._file.with_suffix(".new")
        temporary.write_text(str(round(seconds_ahead)))
        temporary.rename(self._file)

    def set_wall(self, wall):
        """Set the clock to a local time in Madrid. A time without a date is on `MONDAY`."""
        moment = datetime.fromisoformat(wall if "T" in wall else f"{MONDAY}T{wall}")
        self.set_instant(moment.replace(tzinfo=ZoneInfo("Europe/Madrid")).isoformat())

    def set_instant(self, instant):
        """Set the clock to an ISO 8601 time that has an offset from UTC."""
        # `set` rounds to whole seconds. The half second keeps the clock from landing too early.
        self.set(datetime.fromisoformat(instant).timestamp() + 0.5 - time.time())
