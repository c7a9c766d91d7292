"""What holds for the wire formats, whatever is on the line.

Each input is tried as it is, and as the content of a frame: a checksum is seldom right by chance.
"""

import itertools
from functools import reduce
from operator import xor

from tapgate.cards.uid import Uid
from tapgate.readers.framing import addressed, jmy6, rc522, rfid2, stx
from tapgate.readers.framing.decoder import Damage
from tapgate.readers.framing.report import Report, ReportDecoder, Unsettled
from tests.support.manuals import ROWS

# A report may wait for the end of the frame behind it.
_MOST_7941M3_BYTES = 10 + stx.LONGEST_FRAME
_LONGEST_JMY6_FRAME = 3007
_MOST_RC522_BYTES = 64
_RC522_VALUE_BYTES = {0x03: 2, 0x04: 4, 0x05: 0, 0x07: 16}


def check_m102gpc(data):
    return _check_addressed(addressed.AddressedDecoder, data, stx.LONGEST_FRAME)


def check_7941m3(data):
    return _check_addressed(ReportDecoder, data, _MOST_7941M3_BYTES)


def check_reports(data):
    for uid in (data[:4], data[:7]):
        # With no pause before it, a report of such a UID has a second reading that is as good.
        if len(uid) in (4, 7) and any(uid) and not uid.startswith(b"\xff\xaa\x55"):
            _check_round_trip(ReportDecoder, Report(Uid(uid)), data, _MOST_7941M3_BYTES)
    frames = _check_stream(ReportDecoder, data, _MOST_7941M3_BYTES)
    uids = [frame.uid.raw for frame in frames if isinstance(frame, Report)]
    assert all(len(uid) in (4, 7) and any(uid) for uid in uids)
    return uids


def check_rfid2(data):
    command, resend, status = data[:3].ljust(3)
    for decoder, frame in (
        (rfid2.RequestDecoder, rfid2.Request(command, data[3:255], resend)),
        (rfid2.ReplyDecoder, rfid2.Reply(command, status, data[3:255], resend)),
    ):
        _check_round_trip(decoder, frame, data, stx.LONGEST_FRAME)
        _check_stream(decoder, stx.wrap(data), stx.LONGEST_FRAME)
    _check_stream(rfid2.RequestDecoder, data, stx.LONGEST_FRAME)
    return _check_stream(rfid2.ReplyDecoder, data, stx.LONGEST_FRAME)


def check_jmy6(data):
    reply = jmy6.Reply(data[:1].ljust(1)[0], data[1:2997])
    _check_round_trip(jmy6.Jmy6Decoder, reply, data, _LONGEST_JMY6_FRAME)
    body = (len(data) + 1).to_bytes(2) + data
    framed = bytes.fromhex("AAAAAA9669") + body + bytes([reduce(xor, body)])
    _check_stream(jmy6.Jmy6Decoder, framed, _LONGEST_JMY6_FRAME)
    return _check_stream(jmy6.Jmy6Decoder, data, _LONGEST_JMY6_FRAME)


def check_rc522(data):
    """Its replies have no end mark, so only a line with nothing but the reply reads one way."""
    for command, size in _RC522_VALUE_BYTES.items():
        # No card's answer to a search starts with 55, which is the board's sign of failure.
        value = data.lstrip(b"\x55") if command == rc522.Command.REQUEST else data
        request, reply = rc522.Request(command), rc522.Reply(True, value[:size].ljust(size))
        for sizes in _splits(data):
            decoder = rc522.ReplyDecoder()
            decoder.expect(request)
            assert _decoded(decoder, reply.encode(), sizes, _MOST_RC522_BYTES) == [reply]
            decoder.expect(request)
            replies = _frames(_decoded(decoder, data, sizes, _MOST_RC522_BYTES))
            assert len(replies) <= 1
            assert all(len(each.value) == size * each.is_done for each in replies)
            assert all(each.value in data for each in replies)
    decoder.expect(rc522.Request(rc522.Command.RESET, enters_mode=True))
    assert len(_frames(_decoded(decoder, data, [1], _MOST_RC522_BYTES))) <= 1
    return _check_stream(rc522.RequestDecoder, data, _MOST_RC522_BYTES)


def _check_addressed(make_decoder, data, most_buffered):
    high, low, command, status = data[:4].ljust(4)
    for frame in (
        addressed.Request(high << 8 | low, command, data[4:250]),
        addressed.Reply(high << 8 | low, command, status, data[4:250], length_bytes=1 + low % 2),
    ):
        _check_round_trip(make_decoder, frame, data, most_buffered)
    _check_stream(make_decoder, stx.wrap(data), most_buffered)
    return _check_stream(make_decoder, data, most_buffered)


def _check_round_trip(make_decoder, frame, data, most_buffered):
    sizes = _splits(data)[-1]
    assert _decoded(make_decoder(), frame.encode() * 2, sizes, most_buffered) == [frame] * 2


def _check_stream(make_decoder, stream, most_buffered):
    """Every split gives the same, and each frame encodes to bytes that came, in their order."""
    whole, *others = (
        _decoded(make_decoder(), stream, sizes, most_buffered) for sizes in _splits(stream)
    )
    assert all(other == whole for other in others)
    position = 0
    for frame in _frames(whole):
        position = stream.index(frame.encode(), position) + len(frame.encode())
    return _frames(whole)


def _splits(data):
    """Sizes of pieces: all at once, byte by byte, and as the input's last bytes have it."""
    return [len(data) + 100], [1], [byte % 16 + 1 for byte in data[-4:]] or [2]


def _decoded(decoder, stream, sizes, most_buffered):
    found, position, sizes = [], 0, itertools.cycle(sizes)
    while position < len(stream):
        found += decoder.feed(stream[position : (position := position + next(sizes))])
        assert decoder.buffered <= most_buffered
    found += decoder.silence()
    assert decoder.buffered == 0
    return [each for each in found if not isinstance(each, Unsettled)]


def _frames(found):
    return [each for each in found if not isinstance(each, Damage)]


def seeds_of(*models):
    return lambda: [bytes.fromhex(row["frame"]) for row in ROWS if row["model"] in models]


def report_seeds():
    uids = ("302D6303", "AA55AA55", "04112233445566", "04AA5501020304", "0402000003AA55")
    reports = [Report(Uid.parse(uid)).encode() for uid in uids]
    return reports + [one + other for one in reports for other in (one, *seeds_of("7941m3")()[:2])]


def rc522_seeds():
    frames = [
        rc522.Request(rc522.Command.RESET, enters_mode=True),
        rc522.Request(rc522.Command.REQUEST, b"\x52"),
        rc522.Request(rc522.Command.WRITE_BLOCK, bytes(range(17))),
        rc522.Reply(False),
        *(rc522.Reply(True, bytes(range(size))) for size in _RC522_VALUE_BYTES.values()),
    ]
    return [frame.encode() for frame in frames]
