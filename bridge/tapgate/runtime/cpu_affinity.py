"""Keeps a bridge with many ports on one processor core.

Only one thread runs Python at a time, and a port's thread releases the GIL at every read and
write. Across cores each such handover must wake the other core, which with a hundred ports takes
longer than their work.
"""

import contextlib
import os
import threading
from pathlib import Path

_MIN_PORTS_TO_PIN = 32
_PROCESSOR_FIELD = 36
"""The index of `processor` in /proc/<pid>/stat, counted from the field after the command's name."""


class CpuAffinity:
    """Pins all other threads to one core while the bridge has many ports.

    Use it from the main thread. That is never pinned, so its affinity still tells which cores the
    bridge may use.
    """

    def __init__(self) -> None:
        self._pinned_to: set[int] = set()

    def arrange(self, port_count: int) -> None:
        """Pin or unpin the threads. Call this every few seconds, because new threads appear."""
        should_pin = port_count >= _MIN_PORTS_TO_PIN
        if not should_pin and not self._pinned_to:
            return
        with contextlib.suppress(OSError):
            allowed = os.sched_getaffinity(0)
            if should_pin:
                self._pinned_to = (self._pinned_to & allowed) or {_current_core()}
            else:
                self._pinned_to = set()
            for thread in threading.enumerate():
                if thread.native_id and thread is not threading.current_thread():
                    with contextlib.suppress(ProcessLookupError):  # The thread has just ended.
                        os.sched_setaffinity(thread.native_id, self._pinned_to or allowed)


def _current_core() -> int:
    """The core that this thread runs on. The kernel chose it, so it is unlikely to be busy."""
    stat = Path("/proc/thread-self/stat").read_text()
    fields_after_name = stat.rpartition(")")[2].split()
    return int(fields_after_name[_PROCESSOR_FIELD])


def leave_shared_core() -> None:
    """Let a child process of the bridge use all cores. It inherits the pin of its parent thread."""
    with contextlib.suppress(OSError):
        os.sched_setaffinity(0, os.sched_getaffinity(os.getppid()))
