"""The 7941M3's line: its own `AA 55 uid xor` reports among addressed frames.

A report has no length and no escaping, so some are only settled by what follows them:

- Five bytes with a good checksum may be the first five of a seven-byte UID.
- Eight that hold the start of another frame may be a cut report with that frame behind it.

Such a report counts once silence, another report or a whole addressed frame follows it.
Only a pause parts a short report from a next one whose UID starts with `FF AA 55`.
"""

from dataclasses import dataclass
from functools import reduce
from operator import xor

from tapgate.cards.uid import Uid
from tapgate.readers.framing import stx
from tapgate.readers.framing.addressed import Reply, Request, match_frame
from tapgate.readers.framing.decoder import Damage, Decoder, NoFrame

_HEADER = b"\xaa\x55"
_SHORT, _LONG = 4, 7


@dataclass(frozen=True, slots=True)
class Report:
    uid: Uid

    def encode(self) -> bytes:
        return _HEADER + self.uid.raw + bytes([reduce(xor, self.uid.raw)])


@dataclass(frozen=True, slots=True)
class Unsettled:
    """What looks like a whole report has arrived, and the next bytes or a pause will tell."""


Frame = Request | Reply | Report | Unsettled


class ReportDecoder(Decoder[Frame]):
    @property
    def awaits_silence(self) -> bool:
        return bool(self._buffer)

    def feed(self, data: bytes) -> list[Frame | Damage]:
        found = super().feed(data)
        size = len(self._buffer) - len(_HEADER) - 1
        if size in (_SHORT, _LONG) and _checked_uid(self._buffer, 0, size):
            found.append(Unsettled())
        return found

    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Frame, int] | NoFrame:
        if data[start] == stx.STX:
            return match_frame(data, start)
        if not _HEADER.startswith(data[start : start + 2]):
            return NoFrame.INVALID
        if len(data) < _end(start, _LONG) and not ended:
            return NoFrame.TOO_SHORT
        for size in (_LONG, _SHORT):
            if uid := _checked_uid(data, start, size):
                end = _end(start, size)
                is_plain = size == _LONG and not _holds_frame_start(data[start + 2 : end])
                verdict = None if is_plain else _boundary(data, end, ended)
                if verdict is None:
                    return Report(uid), end
                if verdict is NoFrame.TOO_SHORT:
                    return verdict
        return NoFrame.INVALID


def _end(start: int, size: int) -> int:
    return start + len(_HEADER) + size + 1


def _checked_uid(data: bytes, start: int, size: int) -> Uid | None:
    content = data[start + len(_HEADER) : _end(start, size)]
    if not data.startswith(_HEADER, start) or len(content) <= size:
        return None
    # A line held low reads as zeros, and zeros have a good checksum.
    return Uid(content[:-1]) if any(content) and reduce(xor, content) == 0 else None


def _holds_frame_start(content: bytes) -> bool:
    return stx.STX in content or _HEADER in content or content.endswith(_HEADER[:1])


def _boundary(data: bytes, end: int, ended: bool) -> NoFrame | None:
    """None if a frame may end at `end`; otherwise why not, or not yet."""
    following = data[end : end + 2]
    if following == _HEADER or (ended and not following):
        return None
    verdict = NoFrame.TOO_SHORT if _HEADER.startswith(following) else match_frame(data, end)
    if not isinstance(verdict, NoFrame):
        return None
    return NoFrame.INVALID if ended else verdict
