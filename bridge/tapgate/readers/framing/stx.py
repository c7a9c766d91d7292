"""The byte-stuffed envelope that the M102GPC, the 7941M3 and the RFID2 put around their frames.

    02 (STX) | body | checksum | 03 (ETX)

The checksum is the sum of the body's bytes. Between STX and ETX, every `02`, `03` and `10` is
escaped by a `10` before it. That applies to the checksum and to a length in the body as well.
"""

import re

from tapgate.readers.framing.decoder import NoFrame

STX = 0x02
_START = bytes([STX])
_END = b"\x03"
_ESCAPE = b"\x10"

_MAX_CONTENT_BYTES = 520
MAX_FRAME_BYTES = 2 * _MAX_CONTENT_BYTES + 2
"""The size of the longest envelope, with every byte of its body and checksum escaped."""

_NEEDS_ESCAPE = re.compile(rb"([\x02\x03\x10])")
_ESCAPED_BYTE = re.compile(rb"\x10(.)", re.DOTALL)
# STX, and as many plain or properly escaped bytes as follow it.
_START_AND_CONTENT = re.compile(
    rb"\x02((?:[^\x02\x03\x10]|\x10[\x02\x03\x10]){0,%d})" % _MAX_CONTENT_BYTES
)


def wrap(body: bytes) -> bytes:
    content = body + bytes([sum(body) % 256])
    return _START + _NEEDS_ESCAPE.sub(lambda match: _ESCAPE + match[0], content) + _END


def unwrap(data: bytes, start: int) -> tuple[bytes, int] | NoFrame:
    """Return the body of the envelope that begins at `start`, and the offset just past its end."""
    opening = _START_AND_CONTENT.match(data, start)
    if opening is None:
        return NoFrame.INVALID
    following = data[opening.end() : opening.end() + 2]
    if following in (b"", _ESCAPE):
        return NoFrame.TOO_SHORT
    if not following.startswith(_END):
        return NoFrame.INVALID
    content = _ESCAPED_BYTE.sub(lambda match: match[1], opening[1])
    if not content or sum(content[:-1]) % 256 != content[-1]:
        return NoFrame.INVALID
    return content[:-1], opening.end() + 1
