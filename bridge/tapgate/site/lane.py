"""A thread on which a running member exchanges messages with its hub, one request at a time.

A member has three lanes: one copies the roster, `urgent` carries lockdowns and lost cards, and
`activity` takes its registers, visits and passages to the hub. On each, an exchange starts when the
bridge or the hub comes online, on a hint, and every 30 s.
"""

import contextlib
import queue
import threading
from collections.abc import Callable

from tapgate.mqtt.connection import MqttConnection
from tapgate.mqtt.session import Message
from tapgate.runtime.background_loop import BackgroundLoop
from tapgate.site.channel import LaneName, SiteTopics
from tapgate.site.link import HubLink

RETRY_SECONDS = 5.0
BROKER_CHECK_SECONDS = 0.25

_MIN_PAUSE_SECONDS = 0.01
"""The pause before every exchange, which limits what a flood of hints can cause."""
_STOP_SECONDS = 5.0
"""The thread may be waiting for a long erasure, which must not hold up a reload."""
_MAX_WAITING_MESSAGES = 8


class _InterruptedError(Exception):
    """The reply to a request can no longer come, or is no longer wanted."""


class Lane:
    """Calls `step` on its thread, which uses `link` and returns the seconds until its next call."""

    def __init__(
        self,
        name: LaneName,
        topics: SiteTopics,
        secret: bytes,
        connection: MqttConnection,
        step: Callable[[], float],
    ) -> None:
        self.link = HubLink(topics, secret, connection.publish, self._receive)
        self._hint = name.hint
        self._step = step
        self._inbox: queue.Queue[Message | None] = queue.Queue(_MAX_WAITING_MESSAGES)
        """The messages from the hub. None interrupts the wait for a reply."""
        self._stopping = threading.Event()
        self._is_asked = threading.Event()
        self._loop = BackgroundLoop(
            f"site {name}", self._run_step, pause_seconds=_MIN_PAUSE_SECONDS
        )

    @property
    def is_stopping(self) -> bool:
        return self._stopping.is_set()

    def start(self) -> None:
        self._loop.start()

    def stop(self) -> None:
        self._stopping.set()
        self._put(None)
        self._loop.stop(_STOP_SECONDS)

    def wake(self) -> None:
        """Start an exchange, after any that is under way. Any thread may call this."""
        self._is_asked.set()
        self._loop.wake()

    def wake_to_check(self) -> None:
        """Call `step`, and leave it to that whether an exchange is due. Any thread may call."""
        self._loop.wake()

    def was_asked_to_exchange(self) -> bool:
        """Return whether `wake` has been called since the last call of this. For `step`."""
        was_asked = self._is_asked.is_set()
        if was_asked:
            self._is_asked.clear()
        return was_asked

    def start_over(self) -> None:
        """Give up on any request, and start an exchange. Any thread may call this."""
        self._put(None)
        self.wake()

    def offer(self, message: Message) -> None:
        """Take a message from the hub, if it is for this lane. For the MQTT thread."""
        if message.payload == self._hint:
            self.wake()
        elif self.link.is_relevant(message):
            self._put(message)

    def _run_step(self) -> float:
        try:
            return self._step()
        except _InterruptedError:
            self._is_asked.set()
            return 0

    def _put(self, message: Message | None) -> None:
        with contextlib.suppress(queue.Full):
            self._inbox.put_nowait(message)

    def _receive(self, seconds: float) -> Message | None:
        try:
            message = self._inbox.get(timeout=max(seconds, 0))
        except queue.Empty:
            return None
        if message is None or self.is_stopping:
            raise _InterruptedError
        return message
