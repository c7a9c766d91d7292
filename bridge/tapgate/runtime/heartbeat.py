"""A timestamp by which a thread shows the watchdog that it is not stuck."""

import contextlib
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from math import inf


class ThreadHeartbeat:
    """Records when one thread last made progress.

    That thread calls `beat` at least once a second, or wraps each piece of work in `watched`. Any
    thread may call `is_overdue`. Before its first beat, a thread is never overdue.
    """

    def __init__(self, thread: threading.Thread, grace_seconds: float = 0) -> None:
        """`grace_seconds` is added to the watchdog's limit for this thread."""
        self.thread = thread
        self._grace_seconds = grace_seconds
        self._last_beat_at = inf
        """On the monotonic clock. Infinity means that no beat is expected."""

    def beat(self) -> None:
        self._last_beat_at = time.monotonic()

    @contextlib.contextmanager
    def suspended(self) -> Iterator[None]:
        """Expect no beat during this block. Use it for a wait that no restart would shorten."""
        self._last_beat_at = inf
        try:
            yield
        finally:
            self.beat()

    @contextlib.contextmanager
    def watched(self) -> Iterator[None]:
        """Expect this block to end in time, and expect no beat after it."""
        self.beat()
        try:
            yield
        finally:
            self._last_beat_at = inf

    def is_overdue(self, max_silent_seconds: float) -> bool:
        return time.monotonic() - self._last_beat_at > max_silent_seconds + self._grace_seconds

    def stack_trace(self) -> str:
        """Where the thread is now, for the log."""
        frame = sys._current_frames().get(self.thread.ident or 0)
        if not frame:
            return "It has ended."
        return "".join(traceback.format_stack(frame)).rstrip()
