"""A wall clock for a bridge process that a test can set."""

import sys
import time
from datetime import datetime
from zoneinfo import ZoneInfo

MONDAY = "2040-01-02"

_WITH_SETTABLE_CLOCK = """
import pathlib, sys, time
ahead, true_time = pathlib.Path(sys.argv.pop(1)), time.time
time.time = lambda: true_time() + int(ahead.read_text())
time.time_ns = lambda: int(time.time() * 1e9)
from tapgate.cli._main import main
main()
"""


class SettableClock:
    def __init__(self, folder, prelude=""):
        """`prelude` is Python that runs before the bridge."""
        self._file = folder / "clock"
        self.program = [sys.executable, "-c", prelude + _WITH_SETTABLE_CLOCK, self._file]
        """Takes the place of `tapgate`."""
        self.set(0)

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
