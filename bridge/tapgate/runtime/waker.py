"""A way to end another thread's wait on file descriptors."""

import contextlib
import os
import select
import weakref
from collections.abc import Mapping


class Waker:
    """One thread waits; any thread may wake it. A wake before the wait is not lost."""

    def __init__(self) -> None:
        self._fd = os.eventfd(0, os.EFD_NONBLOCK | os.EFD_CLOEXEC)
        # Closed only once nobody can wake it, so that a late wake never hits a reused number.
        weakref.finalize(self, os.close, self._fd).atexit = False
        self._poller = select.poll()
        self._poller.register(self._fd, select.POLLIN)
        self._watched: Mapping[int, int] = {}

    def wake(self) -> None:
        os.eventfd_write(self._fd, 1)

    def wait(self, seconds: float, watched: Mapping[int, int]) -> dict[int, int]:
        """Block until woken, out of time, or a descriptor has one of its `poll` events."""
        if watched != self._watched:
            for fd in self._watched:
                self._poller.unregister(fd)
            for fd, events in watched.items():
                self._poller.register(fd, events)
            self._watched = dict(watched)
        ready = dict(self._poller.poll(min(max(seconds, 0), 3600) * 1000))
        if ready.pop(self._fd, None):
            with contextlib.suppress(BlockingIOError):
                os.eventfd_read(self._fd)
        return ready
