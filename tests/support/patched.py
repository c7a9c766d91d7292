"""Builds the command for a `tapgate` process with a test's clock, time limits or patched code."""

import sys
from dataclasses import fields
from pathlib import Path

from tapgate.common.freshness import FreshnessLimits
from tests.support.waiting import TIMEOUT_SECONDS

LONG_LIMITS = FreshnessLimits(**{limit.name: TIMEOUT_SECONDS for limit in fields(FreshnessLimits)})
"""With these, a machine that stalls for a few seconds makes no tap stale and no event late."""

_PROGRAM = """
import functools, pathlib, sys
sys.path.append({repository!r})
from tapgate.common.freshness import FreshnessLimits
from tapgate.common.wall_clock import SYSTEM_CLOCK
from tapgate.cli import main
from tests.support.clock import SettableClock

clock_folder = {clock_folder!r}
wall_clock = SettableClock(pathlib.Path(clock_folder)) if clock_folder else SYSTEM_CLOCK
main.serve = functools.partial(main.serve, wall_clock=wall_clock, freshness={freshness!r})
exec({patch!r}, {{}})
main.main()
"""


def patched_tapgate(patch="", clock=None, freshness=LONG_LIMITS):
    """Return the words that take the place of `tapgate`. `patch` is Python that runs first."""
    program = _PROGRAM.format(
        repository=str(Path(__file__).parents[2]),
        clock_folder=clock and str(clock.folder),
        freshness=freshness,
        patch=patch,
    )
    return [sys.executable, "-P", "-c", program]


def slow_lockdown_file(seconds):
    """Return a patch that delays each write of `lockdown.json`."""
    return f"""
import time
from tapgate.store import lockdown_file

write = lockdown_file.write_lockdown
def write_slowly(*arguments):
    time.sleep({seconds})
    write(*arguments)
lockdown_file.write_lockdown = write_slowly
"""
