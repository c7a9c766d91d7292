"""Decodes what a 7941M3 sends: its unsolicited card reports, mixed with addressed frames.

    AA 55 | UID of four or seven bytes | XOR of the UID

A report has no length and no escaping, so two cases are ambiguous:

- Four bytes with a good checksum may be the first five bytes of a seven-byte UID.
- Seven bytes and a checksum that contain the start of another frame may be a truncated report with
  that frame behind it.

An ambiguous report is accepted once silence, the header of another report or a whole addressed
frame follows it. One ambiguity remains: only a pause separates a short report from a following one
whose UID starts with `FF AA 55`.
"""

from dataclasses import dataclass
from functools import reduce
from operator import xor

from tapgate.cards.uid import Uid
from tapgate.readers.framing import stx
from tapgate.readers.framing.addressed import Reply, Request, match_frame
from tapgate.readers.framing.decoder import Damage, Decoder, NoFrame

_HEADER = b"\xaa\x55"
_SHORT_UID_BYTES = 4
_LONG_UID_BYTES = 7


@dataclass(frozen=True, slots=True)
class Report:
    """The frame that the module sends by itself when it finds a card."""

    uid: Uid

    def encode(self) -> bytes:
        return _HEADER + self.uid.raw + bytes([reduce(xor, self.uid.raw)])


@dataclass(frozen=True, slots=True)
class AmbiguousReport:
    """A notice that the buffer holds what looks like a whole report, but is still ambiguous.

    The next bytes or a pause will decide. A driver can send a request to get those bytes sooner.
    """


Frame = Request | Reply | Report | AmbiguousReport


class ReportDecoder(Decoder[Frame]):
    """Finds reports and addressed frames in the bytes from a 7941M3."""

    @property
    def awaits_silence(self) -> bool:
        return bool(self._buffer)

    def feed(self, data: bytes) -> list[Frame | Damage]:
        found = super().feed(data)
        uid_size = len(self._buffer) - len(_HEADER) - 1
        if uid_size in (_SHORT_UID_BYTES, _LONG_UID_BYTES) and _read_uid(self._buffer, 0, uid_size):
            found.append(AmbiguousReport())
        return found

    def _match(self, data: bytes, start: int, ended: bool) -> tuple[Frame, int] | NoFrame:
        if data[start] == stx.STX:
            return match_frame(data, start)
        if not _HEADER.startswith(data[start : start + len(_HEADER)]):
            return NoFrame.INVALID
        if len(data) < _report_end(start, _LONG_UID_BYTES) and not ended:
            return NoFrame.TOO_SHORT
        for uid_size in (_LONG_UID_BYTES, _SHORT_UID_BYTES):
            match = _match_report(data, start, uid_size, ended)
            if match is not NoFrame.INVALID:
                return match
        return NoFrame.INVALID


def _match_report(
    data: bytes, start: int, uid_size: int, ended: bool
) -> tuple[Report, int] | NoFrame:
    """Try to read the bytes at `start` as a report whose UID has `uid_size` bytes."""
    uid = _read_uid(data, start, uid_size)
    if uid is None:
        return NoFrame.INVALID
    end = _report_end(start, uid_size)
    if uid_size == _SHORT_UID_BYTES or _contains_frame_start(data[start + len(_HEADER) : end]):
        problem = _check_boundary(data, end, ended)
        if problem is not None:
            return problem
    return Report(uid), end


def _report_end(start: int, uid_size: int) -> int:
    return start + len(_HEADER) + uid_size + 1


def _read_uid(data: bytes, start: int, uid_size: int) -> Uid | None:
    """Return the UID of the report at `start`, if all of it is there and its checksum is right."""
    content = data[start + len(_HEADER) : _report_end(start, uid_size)]
    if not data.startswith(_HEADER, start) or len(content) <= uid_size:
        return None
    # A line that is held low reads as zeros, and zeros have a good checksum.
    if not any(content) or reduce(xor, content) != 0:
        return None
    return Uid(content[:-1])


def _contains_frame_start(content: bytes) -> bool:
    return stx.STX in content or _HEADER in content or content.endswith(_HEADER[:1])


def _check_boundary(data: bytes, end: int, ended: bool) -> NoFrame | None:
    """Check that silence or another frame follows at `end`, and return None if so.

    TOO_SHORT means that more bytes are needed to tell, and INVALID that something else follows.
    """
    following = data[end : end + len(_HEADER)]
    if following == _HEADER or (ended and not following):
        return None
    next_frame = NoFrame.TOO_SHORT if _HEADER.startswith(following) else match_frame(data, end)
    if not isinstance(next_frame, NoFrame):
        return None
    return NoFrame.INVALID if ended else next_frame
