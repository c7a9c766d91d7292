"""The search for frames in a stream, shared by every wire format.

However the bytes are chunked, a decoder never raises and holds no more than one unfinished frame.
After a false start it moves on by a single byte, so a good frame behind a broken one is found.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto
from typing import Generic, TypeVar

FrameT = TypeVar("FrameT")


class NoFrame(Enum):
    TOO_SHORT = auto()
    INVALID = auto()


@dataclass(frozen=True, slots=True)
class Damage:
    """A run of bytes that belonged to no frame."""


class Decoder(ABC, Generic[FrameT]):
    def __init__(self) -> None:
        self._buffer = b""
        self._in_damage = False

    @property
    def buffered(self) -> int:
        return len(self._buffer)

    @property
    def awaits_silence(self) -> bool:
        """Whether a pause on the line would settle what the buffered bytes are."""
        return False

    def expect(self, request: object) -> None:
        """`request` is being sent. Only a format that cannot be read by itself needs to know."""
        return

    def feed(self, data: bytes) -> list[FrameT | Damage]:
        self._buffer += data
        return self._scan(ended=False)

    def silence(self) -> list[FrameT | Damage]:
        """The line has paused: no more bytes belong to what is buffered."""
        found = self._scan(ended=True)
        self._in_damage = False
        return found

    @abstractmethod
    def _match(self, data: bytes, start: int, ended: bool) -> tuple[FrameT, int] | NoFrame:
        """The frame that begins at `start`, and the offset just past it."""

    def _scan(self, ended: bool) -> list[FrameT | Damage]:
        found: list[FrameT | Damage] = []
        position = 0
        while position < len(self._buffer):
            match = self._match(self._buffer, position, ended)
            if match is NoFrame.TOO_SHORT and not ended:
                break
            if isinstance(match, NoFrame):
                if not self._in_damage:
                    found.append(Damage())
                self._in_damage = True
                position += 1
            else:
                frame, position = match
                found.append(frame)
                self._in_damage = False
        self._buffer = self._buffer[position:]
        return found
