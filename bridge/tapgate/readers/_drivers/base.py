"""What every driver does, and the things that only some models can do.

A model's capabilities are the classes here that its driver inherits. `info` and the `unsupported`
error both follow from that.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

from tapgate.readers._link import Conversation, Link
from tapgate.readers._reader import Reader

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


class HasLeds(ABC):
    LEDS: ClassVar[tuple[str, ...]]

    @abstractmethod
    def set_led(self, led: str, leds: Mapping[str, bool]) -> None:
        """Switch `led` to its value in `leds`, which holds the wanted state of all of them."""


class HasBuzzer(ABC):
    LONGEST_BEEP_MS: ClassVar[int] = 2550

    @abstractmethod
    def beep(self, milliseconds: int) -> None: ...


def tens_of_milliseconds(milliseconds: int) -> bytes:
    """A duration as the modules take it, rounded up so that a short beep is still a beep."""
    return bytes([-(-milliseconds // 10)])
