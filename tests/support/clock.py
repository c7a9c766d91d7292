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
        written = self._file.with_suffix(".new")
        written.write_text(str(round(seconds_ahead)))
        written.rename(self._file)

    def set_wall(self, wall):
        """To a time in Madrid. One without a date is on MONDAY."""
        moment = datetime.fromisoformat(wall if "T" in wall else f"{MONDAY}T{wall}")
        self.set_instant(moment.replace(tzinfo=ZoneInfo("Europe/Madrid")).isoformat())

    def set_instant(self, instant):
        """To a time with an offset from UTC."""
        self.set(datetime.fromisoformat(instant).timestamp() + 0.5 - time.time())
