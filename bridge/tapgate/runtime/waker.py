"""A `poll` on file descriptors that another thread can interrupt, through an eventfd."""

import contextlib
import os
import select
import weakref
from collections.abc import Mapping

_MAX_WAIT_SECONDS = 3600


class Waker:
    """Lets one thread wait, and any thread wake it. A wake before the wait is not lost."""

    def __init__(self) -> None:
        self._fd = os.eventfd(0, os.EFD_NONBLOCK | os.EFD_CLOEXEC)
        # The descriptor is closed only when this object is freed. Otherwise a late wake could write
        # to another file that has been given the same number.
        weakref.finalize(self, os.close, self._fd).atexit = False
        self._poller = select.poll()
        self._poller.register(self._fd, select.POLLIN)
        self._watched: Mapping[int, int] = {}

    def wake(self) -> None:
        os.eventfd_write(self._fd, 1)

    def wait(self, seconds: float, watched: Mapping[int, int]) -> dict[int, int]:
        """Block until woken, out of time, or a descriptor has one of its `poll` events.

        `watched` and the result both map descriptors to `poll` events.
        """
        if watched != self._watched:
            for fd in self._watched:
                self._poller.unregister(fd)
            for fd, events in watched.items():
                self._poller.register(fd, events)
            self._watched = dict(watched)
        ready = dict(self._poller.poll(min(max(seconds, 0), _MAX_WAIT_SECONDS) * 1000))
        if ready.pop(self._fd, None):
            with contextlib.suppress(BlockingIOError):
                os.eventfd_read(self._fd)
        return ready
