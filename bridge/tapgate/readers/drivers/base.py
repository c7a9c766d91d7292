"""What every driver does.

A model's capabilities are the abilities that its driver inherits. `info`, the `unsupported` error
and the table in the manual all follow from that.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from tapgate.readers.link import Conversation, Link
from tapgate.readers.reader import Reader

HEARTBEAT_SECONDS = 1.0
"""How often a module that reports cards by itself is asked whether it is still there."""


class Driver(ABC):
    """One module on an open port. Any method may raise NoReplyError or PortError."""

    conversation: Conversation[Any] | None = None

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        self.due = 0.0
        """When `take_turn` should next be called, on the monotonic clock."""
        self._poll_seconds = min(reader.settings.poll_ms for reader in readers) / 1000

    @abstractmethod
    def set_up(self) -> None:
        """Bring the module from any state to the one in which it finds cards."""

    @abstractmethod
    def take_turn(self) -> None:
        """Look for cards, tell the readers, and move `due` on."""

    def _next_cycle(self) -> None:
        """A turn starts a little late, which must not add to the time between searches."""
        now = time.monotonic()
        is_in_step = 0 <= now - self.due < self._poll_seconds / 10
        self.due = (self.due if is_in_step else now) + self._poll_seconds
