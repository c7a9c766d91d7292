"""Seeded properties of every framing, and the traps of the 7941M3's report."""

import random
from functools import reduce
from operator import xor

import pytest

from tapgate.cards.uid import Uid
from tapgate.readers.framing import addressed, jmy6, rc522, rfid2, stx
from tapgate.readers.framing.decoder import Damage
from tapgate.readers.framing.report import Report, ReportDecoder, Unsettled

AWKWARD = b"\x02\x03\x10\xaa\x55\x00"
ROUNDS = 1500


def awkward_bytes(rng, size):
    return bytes(
        rng.choice(AWKWARD) if rng.random() < 0.3 else rng.randrange(256) for _ in range(size)
    )


def any_addressed(rng):
    address, command, status = rng.choice([0, 2, 0x1003, 0xFFFF]), *awkward_bytes(rng, 2)
    data, length_bytes = awkward_bytes(rng, rng.randrange(20)), rng.choice([1, 2])
    if rng.random() < 0.5:
        return addressed.Request(address, command, data, length_bytes)
    return addressed.Reply(address, command, status, data, length_bytes)


def any_report(rng):
    return Report(Uid(bytes([rng.randrange(1, 256)]) + awkward_bytes(rng, rng.choice([3, 6]))))


def any_rfid2_reply(rng):
    return rfid2.Reply(*awkward_bytes(rng, 2), awkward_bytes(rng, rng.randrange(20)))


def any_rfid2_request(rng):
    return rfid2.Request(rng.randrange(256), awkward_bytes(rng, rng.randrange(20)))


def any_jmy6(rng):
    data = awkward_bytes(rng, rng.randrange(20))
    if rng.random() < 0.5:
        return jmy6.Request(rng.choice(list(jmy6.Command)), data)
    return jmy6.Reply(rng.randrange(256), data)


framings = pytest.mark.parametrize(
    ("make_decoder", "any_frame"),
    [
        pytest.param(addressed.AddressedDecoder, any_addressed, id="m102gpc"),
        pytest.param(ReportDecoder, any_addressed, id="7941m3-replies"),
        pytest.param(ReportDecoder, any_report, id="7941m3-reports"),
        pytest.param(rfid2.ReplyDecoder, any_rfid2_reply, id="rfid2-replies"),
        pytest.param(rfid2.RequestDecoder, any_rfid2_request, id="rfid2-requests"),
        pytest.param(jmy6.Jmy6Decoder, any_jmy6, id="jmy6"),
    ],
)


def frames_in(decoder, stream, rng=None):
    """Feed in random chunks, or whole, and then let the line fall silent."""
    found, is_jmy6 = [], isinstance(decoder, jmy6.Jmy6Decoder)
    while stream:
        size = rng.choice([1, 1, 2, 3, 7, 64]) if rng else len(stream)
        found += decoder.feed(stream[:size])
        stream = stream[size:]
        assert decoder.buffered <= max(stx.LONGEST_FRAME + 10, 3007 * is_jmy6)
    found += decoder.silence()
    assert decoder.buffered == 0
    return [frame for frame in found if not isinstance(frame, Damage | Unsettled)]


@framings
def test_any_chunking_gives_the_same_frames(make_decoder, any_frame):
    rng = random.Random(1)
    for _ in range(ROUNDS):
        frames = [any_frame(rng) for _ in range(rng.randint(1, 4))]
        stream = b"".join(frame.encode() for frame in frames)
        assert frames_in(make_decoder(), stream, rng) == frames


@framings
def test_good_frame_is_found_after_noise(make_decoder, any_frame):
    rng = random.Random(2)
    for _ in range(ROUNDS):
        frame, noise = any_frame(rng), awkward_bytes(rng, rng.randrange(40))
        assert frames_in(make_decoder(), noise + frame.encode(), rng)[-1:] == [frame], noise.hex()


@framings
def test_good_frame_is_found_after_a_cut_one(make_decoder, any_frame):
    rng, lost = random.Random(3), []
    for _ in range(ROUNDS):
        cut, frame = any_frame(rng).encode(), any_frame(rng)
        stream = cut[: rng.randrange(len(cut))] + frame.encode()
        lost += [stream.hex()] * (frames_in(make_decoder(), stream, rng)[-1:] != [frame])
    # With no escaping and no end mark, one cut frame in 256 has a good checksum by chance.
    assert len(lost) <= (ROUNDS / 100 if make_decoder is jmy6.Jmy6Decoder else 0), lost


@framings
def test_one_wrong_bit_never_gives_another_frame_of_that_kind(make_decoder, any_frame):
    rng = random.Random(4)
    for _ in range(ROUNDS):
        frame = any_frame(rng)
        damaged = bytearray(frame.encode())
        damaged[rng.randrange(len(damaged))] ^= 1 << rng.randrange(8)
        found = frames_in(make_decoder(), bytes(damaged), rng)
        assert [each for each in found if type(each) is type(frame)] in ([], [frame]), damaged.hex()


@framings
@pytest.mark.parametrize("filler", [b"\x41", b"\x10\x02", b"\x02", b"\xaa\x55", b"\x00"])
def test_endless_frame_does_not_fill_the_buffer(make_decoder, any_frame, filler):
    rng = random.Random(5)
    frame = any_frame(rng)
    stream = b"\xaa\x55\x30\x2d\x63\x03\x7d\x02" + filler * 3000 + frame.encode()
    assert frames_in(make_decoder(), stream, rng)[-1:] == [frame]


def test_long_uid_that_starts_like_a_short_report_is_read_whole():
    start = bytes.fromhex("04112233")
    report = Report(Uid(start + bytes([reduce(xor, start)]) + b"\x66\x77"))
    decoder = ReportDecoder()
    assert decoder.feed(report.encode()[:7]) == [Unsettled()]
    assert decoder.feed(report.encode()[7:]) == [report]


@pytest.mark.parametrize("uid", ["AA55AA55", "02031002", "04AA5501020304", "0402000003AA55"])
def test_uid_may_hold_the_bytes_that_start_frames(uid):
    report, reply = Report(Uid.parse(uid)), addressed.Reply(0, 0x46, 0, b"\x04\x00")
    stream = report.encode() + reply.encode() + report.encode()
    assert frames_in(ReportDecoder(), stream) == [report, reply, report]


def test_pause_parts_reports_that_would_pass_for_a_long_one():
    report, decoder = Report(Uid.parse("FFAA5504")), ReportDecoder()
    assert [frames_in(decoder, report.encode()) for _ in range(2)] == [[report], [report]]


def test_line_held_low_after_a_header_is_no_card():
    assert frames_in(ReportDecoder(), b"\xaa\x55" + bytes(8)) == []


@pytest.mark.parametrize("has_head", [True, False])
def test_rc522_reply_is_read_by_its_size_whatever_it_holds(has_head):
    rng, decoder = random.Random(4), rc522.ReplyDecoder()
    for _ in range(ROUNDS):
        command, size = rng.choice([(0x04, 4), (0x07, 16), (0x05, 0)])
        value = bytes(rng.choice(b"\x7f\xf7\x55\x01") for _ in range(size))
        reply = rng.choice([rc522.Reply(True, value), rc522.Reply(False)])
        decoder.expect(rc522.Request(command))
        assert frames_in(decoder, reply.encode()[not has_head :], rng) == [reply]


def test_rc522_decoder_takes_no_echo_or_babble_for_a_reply():
    decoder, search = rc522.ReplyDecoder(), rc522.Request(0x03, b"\x52")
    for stream in (search.encode(), b"\x01\x02\x03\x04\x05\xf7", b"\x00" * 5000):
        decoder.expect(search)
        assert frames_in(decoder, stream) == []
