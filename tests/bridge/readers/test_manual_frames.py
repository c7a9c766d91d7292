"""The decoders and the simulators agree with the frames that the vendors' manuals print."""

import pytest

from tapgate.readers.framing import addressed, jmy6, rfid2
from tapgate.readers.framing.decoder import Damage
from tapgate.readers.framing.report import AmbiguousReport, Report
from tapgate.readers.models import MODELS
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.m102gpc import SimulatedM102gpc
from tapgate.sim.m7941m3 import Simulated7941m3
from tapgate.sim.rfid2 import SimulatedRfid2
from tests.support.manuals import ROWS, printed
from tests.support.models import new_request_decoder


def rows(check):
    return [
        pytest.param(row, id=f"{row['model']}-{row['section']}-{row['direction']}")
        for row in ROWS
        if row["check"] == check
    ]


def direction_of(frame):
    if isinstance(frame, Report):
        return "report"
    return "request" if hasattr(frame, "is_answered_by") else "reply"


def decode(row, decoder=None):
    """Decode a printed frame, by default with the decoder of the side that receives it."""
    if decoder is None and row["direction"] == "request":
        decoder = new_request_decoder(row["model"])
    elif decoder is None:
        decoder = MODELS[row["model"]].decoder()
    found = decoder.feed(bytes.fromhex(row["frame"])) + decoder.silence()
    return [frame for frame in found if frame != AmbiguousReport()]


@pytest.mark.parametrize("row", rows("ok"))
def test_printed_frame_decodes_and_encodes_to_the_same_bytes(row):
    (frame,) = decode(row)
    assert direction_of(frame) == row["direction"]
    assert frame.encode() == bytes.fromhex(row["frame"])


@pytest.mark.parametrize("row", rows("misprint"))
def test_misprint_counts_as_damage(row):
    assert Damage() in decode(row)


def test_7941m3_driver_reads_the_echo_of_a_printed_request_as_that_request():
    requests = [row for row in ROWS if (row["model"], row["direction"]) == ("7941m3", "request")]
    assert requests
    for row in requests:
        assert decode(row, MODELS["7941m3"].decoder()) == decode(row)


def test_fields_are_where_the_manuals_say():
    decoded = addressed.AddressedDecoder().feed(
        printed("m102gpc", "5.2.2", "reply")
        + printed("m102gpc", "5.1.7", "reply")
        + bytes.fromhex("02 00 00 00 05 15 07 21 03")
    )
    assert decoded == [
        addressed.Reply(0x0000, 0x47, 0, bytes.fromhex("420BC208")),
        addressed.Reply(0x1234, 0x13, 0),
        addressed.Request(0x0000, 0x15, b"\x07", length_bytes=2),
    ]


def test_replies_captured_from_other_ga467_devices_decode(card_vectors):
    frames = [bytes.fromhex(row["frame"]) for row in card_vectors["ga467_frames"]["rows"]]
    replies = jmy6.Jmy6Decoder().feed(b"".join(frames))
    assert [reply.encode() for reply in replies] == frames != []
    assert {reply.status for reply in replies} <= set(jmy6.Status)


def test_frames_captured_from_sibling_modules_decode(card_vectors):
    frames = [bytes.fromhex(row["frame"]) for row in card_vectors["stx_frames"]["rows"]]
    decoded = [addressed.AddressedDecoder().feed(frame) for frame in frames]
    assert [reply.encode() for (reply,) in decoded] == frames != []


@pytest.mark.parametrize(
    ("uid", "sections"),
    [
        *(("420BC208", [f"5.1.{number}"]) for number in range(1, 10)),
        ("420BC208", ["5.2.1", "5.2.2", "5.2.3", "5.2.15"]),
    ],
)
def test_simulated_m102gpc_gives_the_printed_replies(uid, sections):
    module = SimulatedM102gpc()
    module.fields[1].place(make_card(uid))
    for section in sections:
        reply = module.receive(printed("m102gpc", section, "request"))
        assert reply == [printed("m102gpc", section, "reply")]


@pytest.mark.parametrize("make", [SimulatedM102gpc, Simulated7941m3])
def test_simulated_ultralight_gives_the_printed_replies(make):
    module = make()
    module.fields[1].place(make_card("046EF0BAE12280"))
    assert module.receive(printed("7941m3", "8.2", "request")) == [
        printed("m102gpc", "6.4", "reply")
    ]
    assert module.receive(printed("7941m3", "8.3", "request")) == [
        printed("m102gpc", "5.3.2", "reply")
    ]


def test_simulated_7941m3_gives_the_printed_report_and_reply():
    module = Simulated7941m3()
    module.fields[1].place(make_card("302D6303"))
    assert module.act(0, host_is_listening=True) == [printed("7941m3", "7.1", "report")]
    assert module.receive(printed("7941m3", "8.1", "request")) == [
        printed("7941m3", "8.1", "reply")
    ]
    module.receive(printed("7941m3", "8.22", "request"))
    assert module.leds == {"led": True}


def test_simulated_rfid2_gives_the_printed_reply_and_lengths():
    module = SimulatedRfid2()
    assert module.receive(rfid2.Request(0x03, b"\x01").encode()) == [
        printed("rfid2", "6.1.3", "reply")
    ]
    requests = printed("rfid2", "6.1.1", "request") + printed("rfid2", "6.1.2", "request")
    replies = rfid2.ReplyDecoder().feed(b"".join(module.receive(requests)))
    assert [len(reply.data) for reply in replies] == [28, 4]
