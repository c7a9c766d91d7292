"""Frames of the RC522 UART board: `7F command data F7`, and `7F value F7`, or `55` for a failure.

There is no length, checksum or escaping, so a reply is read by the size that its request expects.
Its `7F` may be missing, and a failure may come with or without a value. Bytes that can be read in
two ways are settled by the silence after them.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

from tapgate.readers.framing.decoder import Damage, Decoder, NoFrame

NORMAL_MODE = b"\x01"
MODE_TAKEN = b"\xaa"
_HEAD, _DONE, _FAILED = b"\x7f", b"\xf7", b"\x55"
_MOST_BUFFERED = 64


class Command(IntEnum):
    RESET = 0x00
    ANTENNA_ON = 0x01
    ANTENNA_OFF = 0x02
    REQUEST = 0x03
    ANTICOLLISION = 0x04
    SELECT = 0x05
    AUTHENTICATE = 0x06
    READ_BLOCK = 0x07
    WRITE_BLOCK = 0x08
    CHANGE_VALUE = 0x09
    COPY_VALUE = 0x0A
    HALT = 0x0B


_DATA_BYTES = dict(zip(range(12), (0, 0, 0, 1, 0, 4, 12, 1, 17, 6, 2, 0), strict=True))
_VALUE_BYTES: dict[int, int] = {
    Command.REQUEST: 2,
    Command.ANTICOLLISION: 4,
    Command.READ_BLOCK: 16,
}


@dataclass(frozen=True, slots=True)
class Request:
    command: int
    data: bytes = b""
    enters_mode: bool = False
    """With the bare byte before it that takes the board into its normal mode."""

    def encode(self) -> bytes:
        return NORMAL_MODE * self.enters_mode + _HEAD + bytes([self.command]) + self.data + _DONE

    @property
    def may_hold_key(self) -> bool:
        """Whether the request or its reply may hold a key."""
        return Command.AUTHENTICATE <= self.command <= Command.COPY_VALUE

    def masked(self) -> "Request":
        return replace(self, data=bytes(len(self.data))) if self.may_hold_key else self

    def is_answered_by(self, frame: object) -> bool:
        return isinstance(frame, Reply)


@dataclass(frozen=True, slots=True)
class Reply:
    is_done: bool
    value: bytes = b""

    def encode(self) -> bytes:
        return _HEAD + self.value + (_DONE if self.is_done else _FAILED)

    def masked(self) -> "Reply":
        return replace(self, value=bytes(len(self.value)))


class RequestDecoder(Decoder[Request]):
    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Request, int] | NoFrame:
        enters_mode = data.startswith(NORMAL_MODE, start)
        head = data[start + enters_mode :][:2]
        if not _HEAD.startswith(head[:1]) or (len(head) == 2 and head[1] not in _DATA_BYTES):
            return NoFrame.INVALID
        if len(head) < 2 or len(data) < (end := start + enters_mode + 3 + _DATA_BYTES[head[1]]):
            return NoFrame.TOO_SHORT
        if not data.endswith(_DONE, 0, end):
            return NoFrame.INVALID
        return Request(head[1], data[start + enters_mode + 2 : end - 1], enters_mode), end


class ReplyDecoder(Decoder[Reply]):
    """All that has arrived since a request is its reply, or none of it is."""

    _asked: Request | None = None

    @property
    def awaits_silence(self) -> bool:
        return bool(self._buffer)

    def expect(self, request: object) -> None:
        self._asked = request if isinstance(request, Request) else None
        self._buffer = b""

    def _scan(self, ended: bool) -> list[Reply | Damage]:
        if not self._buffer:
            return []
        match = self._match(self._buffer, 0, ended)
        if match is NoFrame.TOO_SHORT and not ended:
            self._buffer = self._buffer[-_MOST_BUFFERED:]
            return []
        self._buffer, self._asked = b"", None
        return [Damage() if isinstance(match, NoFrame) else match[0]]

    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Reply, int] | NoFrame:
        asked, tail = self._asked, data[-1:]
        if asked is None or tail not in (_DONE, _FAILED) or data == asked.encode():
            return NoFrame.TOO_SHORT
        if asked.enters_mode:
            if data.startswith(asked.encode()):
                return NoFrame.TOO_SHORT  # On a line that echoes, no other reply could be read.
            # Late replies to earlier requests come first, so only silence shows the last one.
            return (Reply(tail == _DONE), len(data)) if ended else NoFrame.TOO_SHORT
        size = _VALUE_BYTES.get(asked.command, 0)
        has_head = data.startswith(_HEAD)
        is_whole = len(data) == size + 2 if has_head else len(data) == size + 1
        # Without its head, a value may start with 7F, and be the start of a longer reply.
        if is_whole or (ended and len(data) == size + 1):
            return Reply(tail == _DONE, data[-1 - size : -1] if tail == _DONE else b""), len(data)
        # No card's answer to a search starts with 55, but a UID or a block may.
        if data in (_FAILED, _HEAD + _FAILED) and (ended or asked.command == Command.REQUEST):
            return Reply(False), len(data)
        return NoFrame.TOO_SHORT
