"""`Decoder`, the base class that finds the frames of a wire format in a stream of bytes.

A subclass implements `_match`, which looks for one frame at one offset. The base class does the
buffering and recovers from noise, and guarantees this however the bytes are chunked:

- A decoder never raises, and buffers no more than one unfinished frame.
- After a false start it moves on by a single byte, so a good frame behind a broken one is found.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto
from typing import ClassVar, Generic, TypeVar

FrameT = TypeVar("FrameT")


class NoFrame(Enum):
    """The reason why there is no frame at an offset."""

    TOO_SHORT = auto()
    """The bytes may be the start of a frame, and more are needed."""
    INVALID = auto()
    """No frame can start with these bytes."""


@dataclass(frozen=True, slots=True)
class Damage:
    """Stands in a decoder's output for a run of bytes that belonged to no frame."""


class Decoder(ABC, Generic[FrameT]):
    """An incremental decoder for one stream. Feed it bytes, and it returns the finished frames."""

    REPLY_MAY_NEED_SILENCE: ClassVar[bool] = False
    """Whether some intact replies are returned only by `silence`, and never by `feed`.

    This changes no behaviour. It tells the fuzz tests what they may expect of the decoder.
    """

    def __init__(self) -> None:
        self._buffer = b""
        self._in_damage = False

    @property
    def buffered(self) -> int:
        """The number of bytes that are not yet part of a frame."""
        return len(self._buffer)

    @property
    def awaits_silence(self) -> bool:
        """Whether a pause on the line would decide what the buffered bytes are."""
        return False

    def expect(self, request: object) -> None:
        """Note the request that is being sent, for a format whose replies depend on it."""
        return

    def feed(self, data: bytes) -> list[FrameT | Damage]:
        self._buffer += data
        return self._scan(ended=False)

    def silence(self) -> list[FrameT | Damage]:
        """Decode what is buffered and empty the buffer, because the line has paused."""
        found = self._scan(ended=True)
        self._in_damage = False
        return found

    @abstractmethod
    def _match(self, data: bytes, start: int, ended: bool) -> tuple[FrameT, int] | NoFrame:
        """Return the frame that begins at `start`, and the offset just past its end.

        `ended` is true if the line has paused after `data`, so that no more of the frame will come.
        """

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
