"""A wall clock for a bridge process that a test can set."""

import sys

_WITH_SETTABLE_CLOCK = """
import pathlib, sys, time
ahead, true_time = pathlib.Path(sys.argv.pop(1)), time.time
time.time = lambda: true_time() + int(ahead.read_text())
time.time_ns = lambda: int(time.time() * 1e9)
from tapgate.cli._main import main
main()
"""


class SettableClock:
    def __init__(self, folder):
        self._file = folder / "clock"
        self.program = [sys.executable, "-c", _WITH_SETTABLE_CLOCK, self._file]
        """Takes the place of `tapgate`."""
        self.set(0)

    def set(self, seconds_ahead):
        written = self._file.with_suffix(".new")
        written.write_text(str(round(seconds_ahead)))
        written.rename(self._file)
