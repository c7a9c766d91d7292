"""Fuzz checks for the decoders of the readers' wire formats, and their seeds.

`check_any_model` holds for every model. The other checks each know one format. They try an input
as raw bytes and as the contents of a valid frame, because a checksum is seldom right by chance.
"""

import itertools
from functools import reduce
from operator import xor

from tapgate.cards.uid import Uid
from tapgate.readers.framing import addressed, jmy6, rc522, rfid2, stx
from tapgate.readers.framing.decoder import Damage
from tapgate.readers.framing.report import AmbiguousReport, Report, ReportDecoder
from tapgate.readers.models import MODELS
from tests.support.manuals import ROWS
from tests.support.models import record_tap

# How many bytes each decoder may buffer. A report may wait for the end of the frame behind it.
_MAX_7941M3_BYTES = 10 + stx.MAX_FRAME_BYTES
_MAX_JMY6_BYTES = 3007
_MAX_RC522_BYTES = 64
_RC522_VALUE_BYTES = {0x03: 2, 0x04: 4, 0x05: 0, 0x07: 16}


def check_any_model(model, data):
    """Decode the input as the answer to each request of a tap, and return whether it is one.

    Every frame that is found must encode to bytes that decode to the same frame.
    """

    def decode(request, stream, sizes):
        decoder = MODELS[model].decoder()
        decoder.expect(request)
        return _without_damage(_decode_in_chunks(decoder, stream, sizes, len(stream)))

    # A decoder that needs silence to end a reply also depends on where its input is cut.
    is_independent_of_chunks = not MODELS[model].decoder().REPLY_MAY_NEED_SILENCE
    is_answer = False
    for request in record_tap(model).requests:
        results = [decode(request, data, sizes) for sizes in _chunkings(data)]
        if is_independent_of_chunks:
            assert all(frames == results[0] for frames in results)
        for frame in set(itertools.chain(*results)):
            encoded = frame.encode()
            assert decode(request, encoded, [len(encoded)]) == [frame]
            is_answer |= request.is_answered_by(frame)
    return is_answer


def check_m102gpc(data):
    return _check_addressed(addressed.AddressedDecoder, data, stx.MAX_FRAME_BYTES)


def check_7941m3(data):
    return _check_addressed(ReportDecoder, data, _MAX_7941M3_BYTES)


def check_reports(data):
    for uid in (data[:4], data[:7]):
        # Without a pause before it, the report of a UID that starts FF AA 55 is ambiguous.
        if len(uid) in (4, 7) and any(uid) and not uid.startswith(b"\xff\xaa\x55"):
            _check_round_trip(ReportDecoder, Report(Uid(uid)), data, _MAX_7941M3_BYTES)
    frames = _check_stream(ReportDecoder, data, _MAX_7941M3_BYTES)
    uids = [frame.uid.raw for frame in frames if isinstance(frame, Report)]
    assert all(len(uid) in (4, 7) and any(uid) for uid in uids)
    return uids


def check_rfid2(data):
    command, resend, status = data[:3].ljust(3)
    for decoder, frame in (
        (rfid2.RequestDecoder, rfid2.Request(command, data[3:255], resend)),
        (rfid2.ReplyDecoder, rfid2.Reply(command, status, data[3:255], resend)),
    ):
        _check_round_trip(decoder, frame, data, stx.MAX_FRAME_BYTES)
        _check_stream(decoder, stx.wrap(data), stx.MAX_FRAME_BYTES)
    _check_stream(rfid2.RequestDecoder, data, stx.MAX_FRAME_BYTES)
    return _check_stream(rfid2.ReplyDecoder, data, stx.MAX_FRAME_BYTES)


def check_jmy6(data):
    reply = jmy6.Reply(data[:1].ljust(1)[0], data[1:2997])
    _check_round_trip(jmy6.Jmy6Decoder, reply, data, _MAX_JMY6_BYTES)
    body = (len(data) + 1).to_bytes(2) + data
    framed = bytes.fromhex("AAAAAA9669") + body + bytes([reduce(xor, body)])
    _check_stream(jmy6.Jmy6Decoder, framed, _MAX_JMY6_BYTES)
    return _check_stream(jmy6.Jmy6Decoder, data, _MAX_JMY6_BYTES)


def check_rc522(data):
    """Its replies cannot be found within a stream, so each check sends only one."""
    for command, size in _RC522_VALUE_BYTES.items():
        # No card's answer to a search starts with 55, which is the board's sign of failure.
        value = data.lstrip(b"\x55") if command == rc522.Command.REQUEST else data
        request = rc522.Request(command)
        reply = rc522.Reply(True, value[:size].ljust(size))
        for sizes in _chunkings(data):
            decoder = rc522.ReplyDecoder()
            decoder.expect(request)
            assert _decode_in_chunks(decoder, reply.encode(), sizes, _MAX_RC522_BYTES) == [reply]
            decoder.expect(request)
            replies = _without_damage(_decode_in_chunks(decoder, data, sizes, _MAX_RC522_BYTES))
            assert len(replies) <= 1
            assert all(len(each.value) == (size if each.is_done else 0) for each in replies)
            assert all(each.value in data for each in replies)
    decoder.expect(rc522.Request(rc522.Command.RESET, enters_mode=True))
    assert len(_without_damage(_decode_in_chunks(decoder, data, [1], _MAX_RC522_BYTES))) <= 1
    return _check_stream(rc522.RequestDecoder, data, _MAX_RC522_BYTES)


def _check_addressed(make_decoder, data, max_buffered):
    high, low, command, status = data[:4].ljust(4)
    for frame in (
        addressed.Request(high << 8 | low, command, data[4:250]),
        addressed.Reply(high << 8 | low, command, status, data[4:250], length_bytes=1 + low % 2),
    ):
        _check_round_trip(make_decoder, frame, data, max_buffered)
    _check_stream(make_decoder, stx.wrap(data), max_buffered)
    return _check_stream(make_decoder, data, max_buffered)


def _check_round_trip(make_decoder, frame, data, max_buffered):
    sizes = _chunkings(data)[-1]
    assert _decode_in_chunks(make_decoder(), frame.encode() * 2, sizes, max_buffered) == [frame] * 2


def _check_stream(make_decoder, stream, max_buffered):
    """Check that chunking makes no difference, and that every frame was really in the stream."""
    whole, *others = (
        _decode_in_chunks(make_decoder(), stream, sizes, max_buffered)
        for sizes in _chunkings(stream)
    )
    assert all(other == whole for other in others)
    position = 0
    for frame in _without_damage(whole):
        position = stream.index(frame.encode(), position) + len(frame.encode())
    return _without_damage(whole)


def _chunkings(data):
    """Return three lists of chunk sizes: all at once, byte by byte, and chosen by the input."""
    from_input = [byte % 16 + 1 for byte in data[-4:]] or [2]
    return [len(data) + 100], [1], from_input


def _decode_in_chunks(decoder, stream, sizes, max_buffered):
    found = []
    sizes = itertools.cycle(sizes)
    while stream:
        size = next(sizes)
        found += decoder.feed(stream[:size])
        stream = stream[size:]
        assert decoder.buffered <= max_buffered
    found += decoder.silence()
    assert decoder.buffered == 0
    return [each for each in found if not isinstance(each, AmbiguousReport)]


def _without_damage(found):
    return [each for each in found if not isinstance(each, Damage)]


def recorded_seeds(model):
    return [frame.encode() for frame in record_tap(model).module_frames]


def manual_seeds(*models):
    """Return a function that lists the frames printed in these models' manuals."""
    return lambda: [bytes.fromhex(row["frame"]) for row in ROWS if row["model"] in models]


def report_seeds():
    uids = ("302D6303", "AA55AA55", "04112233445566", "04AA5501020304", "0402000003AA55")
    reports = [Report(Uid.parse(uid)).encode() for uid in uids]
    printed_frames = manual_seeds("7941m3")()[:2]
    seeds = list(reports)
    for report in reports:
        seeds += [report + following for following in (report, *printed_frames)]
    return seeds


def rc522_seeds():
    frames = [
        rc522.Request(rc522.Command.RESET, enters_mode=True),
        rc522.Request(rc522.Command.REQUEST, b"\x52"),
        rc522.Request(rc522.Command.WRITE_BLOCK, bytes(range(17))),
        rc522.Reply(False),
        *(rc522.Reply(True, bytes(range(size))) for size in _RC522_VALUE_BYTES.values()),
    ]
    return [frame.encode() for frame in frames]
