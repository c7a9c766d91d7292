"""The one kind of thread that the bridge uses for periodic work."""

import threading
from collections.abc import Callable

from tapgate.runtime.fault_log import FaultLog
from tapgate.runtime.heartbeat import ThreadHeartbeat

DISK_GRACE_SECONDS = 300.0
"""The `grace_seconds` of a loop that uses the disk. A worn SD card can stall for a minute or more,
and restarting the bridge would not shorten that."""

_RETRY_AFTER_BUG_SECONDS = 0.5


class BackgroundLoop:
    """A thread that calls one function again and again, until it is stopped.

    The function, `step`, returns how many seconds to wait before the next call, or None to wait
    until someone calls `wake`. A wake during a step is not lost: the next step follows at once.

    The bridge runs unattended, so an exception in a step is logged and the step is tried again.
    The watchdog reads `heartbeat` to notice a step that never returns.
    """

    def __init__(
        self,
        name: str,
        step: Callable[[], float | None],
        *,
        wake_event: threading.Event | None = None,
        pause_seconds: float = 0,
        grace_seconds: float = 0,
    ) -> None:
        """Create the loop without starting it.

        `wake_event` lets a component that does not know the loop wake it, by setting the event.
        `pause_seconds` pass before each step, even after a wake.
        `grace_seconds` is how much longer than usual a step may take before it counts as stuck.
        """
        self._step = step
        self._wake_event = wake_event or threading.Event()
        self._pause_seconds = pause_seconds
        self._stopping = threading.Event()
        self._log = FaultLog(name)
        self._thread = threading.Thread(target=self._run, name=name, daemon=True)
        self.heartbeat = ThreadHeartbeat(self._thread, grace_seconds)

    def start(self) -> None:
        """Start the thread, unless it has been started already."""
        if not self._thread.ident:
            self._thread.start()

    def wake(self) -> None:
        """Run the next step now. Any thread may call this, and it does not block."""
        self._wake_event.set()

    def stop(self, timeout: float | None = None) -> None:
        """End the loop, and wait for a step that is running. The loop need not have started."""
        self._stopping.set()
        self.wake()
        if self._thread.ident:
            self._thread.join(timeout)

    def _run(self) -> None:
        while not self._stopping.wait(self._pause_seconds):
            self._wake_event.clear()
            if self._stopping.is_set():  # The line above may have cleared the wake from `stop`.
                return
            try:
                with self.heartbeat.watched():
                    seconds_to_wait = self._step()
            except Exception as bug:
                self._log.internal_error(bug)
                self._stopping.wait(_RETRY_AFTER_BUG_SECONDS)
            else:
                self._wake_event.wait(seconds_to_wait)
