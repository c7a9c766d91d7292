"""Keeping a bridge with many ports on one processor core.

Only one thread runs Python at a time, and a port's thread gives up its turn at every read and
write. Across cores each such handover must wake the other core, which with a hundred ports takes
longer than their work.
"""

import contextlib
import os
import threading
from pathlib import Path

_CROWD = 32
_CORE_FIELD = 36


class CpuAffinity:
    """For the main thread. That stays free, and so still tells which cores the bridge may use."""

    def __init__(self) -> None:
        self._shared: set[int] = set()

    def arrange(self, ports: int) -> None:
        """Call it every few seconds: a reload starts threads, and may change their number."""
        if ports < _CROWD and not self._shared:
            return
        with contextlib.suppress(OSError):
            allowed = os.sched_getaffinity(0)
            self._shared = set() if ports < _CROWD else self._shared & allowed or {_present_core()}
            for thread in threading.enumerate():
                if thread.native_id and thread is not threading.current_thread():
                    with contextlib.suppress(ProcessLookupError):
                        os.sched_setaffinity(thread.native_id, self._shared or allowed)


def _present_core() -> int:
    """The kernel has chosen it, so it is unlikely to be one that another bridge keeps busy."""
    return int(Path("/proc/thread-self/stat").read_text().rpartition(")")[2].split()[_CORE_FIELD])


def leave_shared_core() -> None:
    """For a process that the bridge has started, from whichever thread."""
    with contextlib.suppress(OSError):
        os.sched_setaffinity(0, os.sched_getaffinity(os.getppid()))
