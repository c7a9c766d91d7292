"""`Driver`, the base class of every reader module's driver.

The port's thread calls `set_up` when a module is first seen or has been away, and then `take_turn`
whenever the driver's `due` time has come. In a turn, the driver searches for cards and reports the
result to its readers.

Anything more that a model can do is declared by inheriting from the classes in `module_abilities`
and `card_abilities`. The capabilities in `info`, the `unsupported` error and the table in the
manual are all derived from those base classes.
"""

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any

from tapgate.readers.link import Conversation, Link
from tapgate.readers.reader import Reader

HEARTBEAT_SECONDS = 1.0
"""How often an idle module is checked on, and settings that it may lose are sent again."""


class Driver(ABC):
    """Controls one module on an open port. `readers` has one reader for each antenna in use.

    Any method may raise NoReplyError, RefusedError or PortError.
    """

    conversation: Conversation[Any] | None = None
    """The exchanges with the module, or None for a driver that only listens."""

    def __init__(self, link: Link, readers: Sequence[Reader]) -> None:
        self.due = 0.0
        """When `take_turn` should next be called, on the monotonic clock. 0 means at once."""
        self._poll_seconds = min(reader.settings.poll_ms for reader in readers) / 1000

    @abstractmethod
    def set_up(self) -> None:
        """Bring the module from any state to the one in which it finds cards."""

    @abstractmethod
    def take_turn(self) -> None:
        """Search for cards, report the result to the readers, and advance `due`."""

    def _next_cycle(self) -> None:
        """Advance `due` by one poll interval.

        Every turn starts a little late. The interval counts from when the turn was due, so that
        this does not add to the time between searches. After a long delay it counts from now.
        """
        now = time.monotonic()
        is_on_schedule = 0 <= now - self.due < self._poll_seconds / 10
        self.due = (self.due if is_on_schedule else now) + self._poll_seconds
