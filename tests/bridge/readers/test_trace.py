"""Writing, reading and replaying traces, and keeping keys out of them."""

import pytest

from tapgate.common.errors import TapgateError
from tapgate.readers.framing import addressed, jmy6, rfid2
from tapgate.readers.models import MODELS
from tapgate.readers.settings import ReaderSettings
from tapgate.readers.trace import Chunk, TracedLine, TraceWriter, read_trace
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.faults import Fault
from tapgate.sim.replay import Replay
from tests.support.waiting import TIMEOUT_SECONDS, wait_for

KEY = bytes.fromhex("A1B2C3D4E5F6")


@pytest.mark.parametrize(
    ("model", "request_with_key", "reply_with_key"),
    [
        (
            "m102gpc",
            addressed.Request(0, 0x4A, b"\x60\x03" + KEY),
            addressed.Reply(0, 0x4B, 0, KEY),
        ),
        ("7941m3", addressed.Request(0, 0x4A, b"\x60\x03" + KEY), addressed.Reply(0, 0x4B, 0, KEY)),
        ("rfid2", rfid2.Request(0x72, b"\x00\x03" + KEY), rfid2.Reply(0x72, 0, KEY)),
        ("jmy6", jmy6.Request(0xFA2E, b"\x00\x03" + KEY), jmy6.Reply(0x90, KEY)),
    ],
)
def test_key_reaches_no_trace_in_a_request_its_echo_or_a_reply(
    tmp_path, model, request_with_key, reply_with_key
):
    recorder = TraceWriter(tmp_path / "trace").add_line([ReaderSettings("r", model, "line")])
    recorder.sent(request_with_key)
    decoder = MODELS[model].decoder()
    for byte in request_with_key.encode() + reply_with_key.encode():
        recorder.received(bytes([byte]), decoder.feed(bytes([byte])))
    (line,) = read_trace(tmp_path / "trace")
    traced = b"".join(chunk.data for chunk in line.chunks)
    assert traced.endswith(reply_with_key.masked().encode())
    assert KEY[:2] not in traced


def test_reply_that_comes_after_the_next_request_is_still_masked(tmp_path):
    recorder = TraceWriter(tmp_path / "trace").add_line([ReaderSettings("r", "jmy6", "line")])
    late, information = jmy6.Reply(0x90, KEY), jmy6.Reply(0x90, b"JMY613C V2.40 20150122")
    search, found = jmy6.Request(0xFA20, b"\x00"), jmy6.Reply(0x90, bytes.fromhex("3042CEEB080320"))
    for request, replies in [
        (jmy6.Request(0x3001), []),
        (jmy6.Request(0xFA10), []),
        (jmy6.Request(0xFA10), [late, information]),
        (search, [found]),
    ]:
        recorder.sent(request)
        for reply in replies:
            recorder.received(reply.encode(), [reply])
    (line,) = read_trace(tmp_path / "trace")
    received = [chunk.data for chunk in line.chunks if chunk.from_module]
    assert received == [jmy6.Reply(0x90, bytes(6)).encode(), information.encode(), found.encode()]


@pytest.mark.parametrize(
    "settings",
    [
        {"model": "7941m3"},
        {"model": "7941m3", "listen_only": True},
        {"model": "rfid2"},
        {"model": "m102gpc"},
    ],
    ids=["7941m3", "listen_only", "rfid2", "m102gpc"],
)
def test_replayed_trace_gives_the_same_events(modules, drive, tmp_path, settings):
    reader = ReaderSettings("r", port="real", away_seconds=0.3, timeout_ms=1000, **settings)
    real = drive(modules(reader, paced=True), TraceWriter(tmp_path / "trace"))
    real.rig["r"].fault(Fault.SPLIT)
    for number, uid in enumerate(["302D6303", "046EF0BAE12280"]):
        real.rig["r"].place(make_card(uid))
        real.wait_moves(2 * number + 1)
        if settings["model"] == "rfid2":
            # The replay waits half a second for the request below. A report of the card that was
            # recorded after it would then count as a second tap.
            wait_for(lambda: not real.rig["r"].device.is_searching)
        if real.states["r"].leds:  # Record a request that will not be made during the replay.
            led = next(iter(real.states["r"].leds))
            real.readers.set_led("r", led, False, None).result(TIMEOUT_SECONDS)
        real.rig["r"].lift()
        real.wait_moves(2 * number + 2)
    real.readers.stop()
    again = ReaderSettings("r", port="replayed", away_seconds=0.3, timeout_ms=1000, **settings)
    replayed = drive(modules(again, traces=read_trace(tmp_path / "trace")))
    replayed.wait_moves(4)
    assert replayed.moves == real.moves


def test_existing_file_that_is_no_trace_is_left_alone(tmp_path):
    (tmp_path / "notes").write_text("id: home\n")
    with pytest.raises(TapgateError, match="not a trace"):
        TraceWriter(tmp_path / "notes")
    assert (tmp_path / "notes").read_text() == "id: home\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "not a trace"),
        ('{"trace": 1}\nnonsense\n', "line 2"),
        ('{"trace": 1}\n{"line": 0, "at": 1, "rx": "AA"}\n', "line 2"),
        ('{"line": 0, "readers": [{"id": "../x", "model": "rfid2", "port": "p"}]}\n', "line 1"),
        ('{"trace": 2}\n', "newer"),
    ],
)
def test_broken_trace_is_an_error_that_says_why(tmp_path, content, message):
    (tmp_path / "trace").write_text(content)
    with pytest.raises(TapgateError, match=message):
        read_trace(tmp_path / "trace")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("end", ["", "\r\n\r\n", "\n  \n", '\n{"line": 0, "at": 2, "r'])
def test_trace_that_an_editor_saved_or_a_power_cut_tore_keeps_its_records(tmp_path, end, encoding):
    path = tmp_path / "trace"
    TraceWriter(path).add_line([ReaderSettings("r", "jmy6", "line")]).received(b"\xaa", [])
    path.write_text(path.read_text().rstrip() + end, encoding=encoding)
    (line,) = read_trace(path)
    assert [chunk.data for chunk in line.chunks] == [b"\xaa"]


def test_replay_does_not_answer_inside_a_recorded_frame():
    search = addressed.Request(0, 0x46, b"R").encode()
    no_card = addressed.Reply(0, 0x46, 1).encode()
    report = bytes.fromhex("AA55302D63037D")
    chunks = [Chunk(0, True, report[:4]), Chunk(9, True, report[4:])]
    chunks += [Chunk(9, False, search), Chunk(9, True, no_card)]
    line = TracedLine([ReaderSettings("r", "7941m3", "line")], chunks)
    replay = Replay(line, 19200, addressed.AddressedDecoder)
    sent = replay.act(0, True) + replay.act(1, True) + replay.receive(search) + replay.act(2, True)
    assert b"".join(sent) == report + no_card


def test_replay_skips_a_request_that_never_comes_without_repeating_an_old_answer():
    search, led = addressed.Request(0, 0x46, b"R").encode(), addressed.Request(0, 0x6A).encode()
    no_card, card = addressed.Reply(0, 0x46, 1).encode(), addressed.Reply(0, 0x46, 0).encode()
    lines = [(False, search), (True, no_card), (False, led), (False, search), (True, card)]
    line = TracedLine([ReaderSettings("r", "7941m3", "line")], [Chunk(0, *each) for each in lines])
    replay = Replay(line, 19200, addressed.AddressedDecoder)
    sent = replay.receive(search) + replay.receive(search) + replay.act(0, True)
    assert b"".join(sent) == no_card + card
