"""The envelope of the M102GPC, the 7941M3 and the RFID2: `02 body sum 03`.

Inside it, `10` goes before every `02`, `03` and `10`, in the length and the sum too.
"""

import re

from tapgate.readers.framing.decoder import NoFrame

STX = 0x02
_LONGEST_CONTENT = 520
LONGEST_FRAME = 2 * _LONGEST_CONTENT + 2

_SPECIAL = re.compile(rb"([\x02\x03\x10])")
_ESCAPED = re.compile(rb"\x10(.)", re.DOTALL)
_OPENING = re.compile(rb"\x02((?:[^\x02\x03\x10]|\x10[\x02\x03\x10]){0,%d})" % _LONGEST_CONTENT)


def wrap(body: bytes) -> bytes:
    content = body + bytes([sum(body) % 256])
    return b"\x02" + _SPECIAL.sub(lambda special: b"\x10" + special[0], content) + b"\x03"


def unwrap(data: bytes, start: int) -> tuple[bytes, int] | NoFrame:
    """The body of the envelope that begins at `start`, and the offset just past it."""
    opening = _OPENING.match(data, start)
    if opening is None:
        return NoFrame.INVALID
    following = data[opening.end() : opening.end() + 2]
    if following in (b"", b"\x10"):
        return NoFrame.TOO_SHORT
    if not following.startswith(b"\x03"):
        return NoFrame.INVALID
    content = _ESCAPED.sub(lambda escaped: escaped[1], opening[1])
    if not content or sum(content[:-1]) % 256 != content[-1]:
        return NoFrame.INVALID
    return content[:-1], opening.end() + 1
