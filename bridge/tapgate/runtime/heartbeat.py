"""How a thread shows that it is not stuck."""

import contextlib
import sys
import threading
import time
import traceback
from collections.abc import Iterator
from math import inf


class ThreadHeartbeat:
    """Its thread beats at least once a second. Any thread may look."""

    def __init__(self, thread: threading.Thread) -> None:
        self.thread = thread
        self._beat_at = inf

    def beat(self) -> None:
        self._beat_at = time.monotonic()

    @contextlib.contextmanager
    def suspended(self) -> Iterator[None]:
        """For a wait on the network, which no restart would shorten."""
        self._beat_at = inf
        try:
            yield
        finally:
            self.beat()

    @property
    def silent_seconds(self) -> float:
        return max(time.monotonic() - self._beat_at, 0)

    def stack_trace(self) -> str:
        frame = sys._current_frames().get(self.thread.ident or 0)
        return "".join(traceback.format_stack(frame)).rstrip() if frame else "It has ended."
