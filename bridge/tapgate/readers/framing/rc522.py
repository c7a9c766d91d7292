"""The wire format of the RC522 UART board.

    request:  7F | command | data | F7
    reply:    7F | value | F7 for success, or 55 for failure

There is no length, checksum or escaping, so a reply can be decoded only by knowing its request and
the size of the value that it expects. A reply's `7F` may be missing, and a failure may come with or
without a value. Where bytes can be read in two ways, the decoder waits for silence to decide.
"""

from dataclasses import dataclass, replace
from enum import IntEnum

from tapgate.readers.framing.decoder import Damage, Decoder, NoFrame

NORMAL_MODE = b"\x01"
"""The bare byte that puts the board into its normal mode, in which it obeys commands."""
MODE_TAKEN = b"\xaa"
"""The byte with which the board may acknowledge `NORMAL_MODE`."""

_HEAD = b"\x7f"
_DONE = b"\xf7"
_FAILED = b"\x55"
_MAX_BUFFERED_BYTES = 64


class Command(IntEnum):
    """The commands of the board's notes."""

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


_REQUEST_DATA_BYTES: dict[int, int] = {
    Command.RESET: 0,
    Command.ANTENNA_ON: 0,
    Command.ANTENNA_OFF: 0,
    Command.REQUEST: 1,
    Command.ANTICOLLISION: 0,
    Command.SELECT: 4,
    Command.AUTHENTICATE: 12,
    Command.READ_BLOCK: 1,
    Command.WRITE_BLOCK: 17,
    Command.CHANGE_VALUE: 6,
    Command.COPY_VALUE: 2,
    Command.HALT: 0,
}
# The replies to all other commands have no value.
_REPLY_VALUE_BYTES: dict[int, int] = {
    Command.REQUEST: 2,
    Command.ANTICOLLISION: 4,
    Command.READ_BLOCK: 16,
}


@dataclass(frozen=True, slots=True)
class Request:
    """A frame from the host to the board."""

    command: int
    data: bytes = b""
    enters_mode: bool = False
    """Whether the byte `NORMAL_MODE` is sent before the frame."""

    def encode(self) -> bytes:
        frame = _HEAD + bytes([self.command]) + self.data + _DONE
        return NORMAL_MODE + frame if self.enters_mode else frame

    @property
    def may_hold_key(self) -> bool:
        return Command.AUTHENTICATE <= self.command <= Command.COPY_VALUE

    def masked(self) -> "Request":
        return replace(self, data=bytes(len(self.data))) if self.may_hold_key else self

    def is_answered_by(self, frame: object) -> bool:
        return isinstance(frame, Reply)


@dataclass(frozen=True, slots=True)
class Reply:
    """A frame from the board to the host."""

    is_done: bool
    value: bytes = b""

    def encode(self) -> bytes:
        return _HEAD + self.value + (_DONE if self.is_done else _FAILED)

    def masked(self) -> "Reply":
        return replace(self, value=bytes(len(self.value)))


class RequestDecoder(Decoder[Request]):
    """Finds the frames that a host sends. The simulator uses it."""

    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Request, int] | NoFrame:
        enters_mode = data.startswith(NORMAL_MODE, start)
        head_at = start + len(NORMAL_MODE) if enters_mode else start
        data_at = head_at + 2
        if not _HEAD.startswith(data[head_at : head_at + 1]):
            return NoFrame.INVALID
        if len(data) < data_at:
            return NoFrame.TOO_SHORT
        command = data[head_at + 1]
        if command not in _REQUEST_DATA_BYTES:
            return NoFrame.INVALID
        end = data_at + _REQUEST_DATA_BYTES[command] + len(_DONE)
        if len(data) < end:
            return NoFrame.TOO_SHORT
        if data[end - 1 : end] != _DONE:
            return NoFrame.INVALID
        return Request(command, data[data_at : end - 1], enters_mode), end


class ReplyDecoder(Decoder[Reply]):
    """Decodes the reply to the request that `expect` was last given.

    Unlike other decoders, this one does not search within the stream. Either everything that has
    arrived since the request is its reply, or all of it is damage.
    """

    REPLY_MAY_NEED_SILENCE = True

    _request: Request | None = None

    @property
    def awaits_silence(self) -> bool:
        return bool(self._buffer)

    def expect(self, request: object) -> None:
        self._request = request if isinstance(request, Request) else None
        self._buffer = b""

    def _scan(self, ended: bool) -> list[Reply | Damage]:
        if not self._buffer:
            return []
        match = self._match(self._buffer, 0, ended)
        if match is NoFrame.TOO_SHORT and not ended:
            self._buffer = self._buffer[-_MAX_BUFFERED_BYTES:]
            return []
        self._buffer = b""
        self._request = None
        return [Damage() if isinstance(match, NoFrame) else match[0]]

    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Reply, int] | NoFrame:
        request = self._request
        if request is None or not data.endswith((_DONE, _FAILED)) or data == request.encode():
            return NoFrame.TOO_SHORT
        if request.enters_mode:
            reply = _reply_after_mode_change(request, data, ended)
        else:
            reply = _reply_of_known_size(request, data, ended)
        return NoFrame.TOO_SHORT if reply is None else (reply, len(data))


def _reply_after_mode_change(request: Request, data: bytes, ended: bool) -> Reply | None:
    """Decode the reply to a request that enters normal mode, which other bytes may precede."""
    if data.startswith(request.encode()):
        # The line echoes. No other reply could be decoded on it, so do not accept this one.
        return None
    # Late replies to earlier requests come first, so only silence shows which one is the last.
    return Reply(is_done=data.endswith(_DONE)) if ended else None


def _reply_of_known_size(request: Request, data: bytes, ended: bool) -> Reply | None:
    """Decode `data` as the whole reply to `request`, or return None if it is not that yet."""
    value_bytes = _REPLY_VALUE_BYTES.get(request.command, 0)
    headless_size = value_bytes + 1
    if data.startswith(_HEAD):
        # That 7F may also be the first byte of a value whose head is missing. The reply is then one
        # byte shorter, which only silence shows.
        is_complete = len(data) == headless_size + 1 or (ended and len(data) == headless_size)
    else:
        is_complete = len(data) == headless_size
    if is_complete and data.endswith(_DONE):
        return Reply(is_done=True, value=data[-headless_size:-1])
    if is_complete:
        return Reply(is_done=False)
    # This is a failure without a value, unless it is the start of a value. A card's answer to a
    # search never starts with 55, but a UID or a block may.
    if data in (_FAILED, _HEAD + _FAILED) and (ended or request.command == Command.REQUEST):
        return Reply(is_done=False)
    return None
