"""Requests for the pages, NDEF message and password of an Ultralight or NTAG, sent over MQTT."""

import itertools

import pytest

from tapgate.cards import ndef, type2
from tapgate.readers.framing.addressed import AddressedDecoder
from tapgate.sim.cards.base import NakError
from tapgate.sim.cards.kinds import make_card
from tests.support.desk import KEYS, MODELS, PASSWORD
from tests.support.manuals import printed

TAG = "044A3C729A3D80"
TAG_MODELS = MODELS[:4]  # All but the RC522, which cannot read pages.
RFID2_WRITE_PAGE = 0x81
M102GPC_WRITE_PAGE = 0x35
APP_URI = "https://www.home-assistant.io/tag/bf242090-a821-46d8-924c-89b0119b7b82"


@pytest.mark.parametrize("model", TAG_MODELS)
def test_only_user_pages_are_written_without_force(desk, model):
    desk = desk(model)
    for number, (kind, end) in enumerate([("ultralight", 16), ("ntag213", 40), ("ntag215", 130)]):
        tag = desk.place(f"{TAG[:-1]}{number}", kind)
        data = bytes(n % 251 for n in range(4 * (end - 4)))
        assert desk.ok("card/write_pages", page=4, data=data.hex())["verified"] is True
        assert desk.ok("card/read_pages", page=4, count=end - 4)["data"] == data.hex().upper()
        before = bytes(tag.memory)
        for page, size in [(0, 1), (2, 1), (3, 2), (end - 1, 2), (end, 1), (end + 3, 1)]:
            assert (
                desk.error_code("card/write_pages", page=page, data="FF" * 4 * size)
                == "protected_block"
            )
        assert tag.memory == before == before[:16] + data + before[4 * end :]
    assert desk.error_code("card/read_pages", page=200) == "card_error"
    assert "pages" in desk.refusal("card/read", block=4)["message"]
    assert desk.ok("card/write_pages", page=2, data="00001000", force=True)["verified"] is True
    assert "locked" in desk.refusal("card/write_pages", page=4, data="FF" * 4)["message"]
    assert len(desk.events("card_tapped")) == 3


@pytest.mark.parametrize("model", TAG_MODELS)
def test_ndef_is_written_and_read(desk, model):
    desk = desk(model)
    tag = desk.place(TAG)
    assert desk.ok("card/read_ndef") == {"uid": TAG, "records": [], "tag_id": None}
    desk.ok("card/write_ndef", uri="https://example.org/", text="正门", language="zh")
    assert tag.memory[16:52].hex() == (
        "0103a00c34031e91010d55046578616d706c652e6f72672f51010954027a68e6ada3e997"
    )
    records = desk.ok("card/read_ndef")["records"]
    assert records == [
        {"type": "uri", "uri": "https://example.org/"},
        {"type": "text", "text": "正门", "language": "zh"},
    ]
    before = bytes(tag.memory)
    assert desk.error_code("card/write_ndef", text="x" * 131) == "too_large"
    assert tag.memory == before
    desk.ok("card/write_ndef", text="x" * 130)
    assert tag.memory[160:] == before[160:]
    desk.place("04000000000001", "ntag216")
    desk.ok("card/write_ndef", records=[*records, {"text": "y" * 700}])
    assert desk.ok("card/read_ndef")["records"][2]["text"] == "y" * 700
    desk.ok("card/write_ndef", records=[])
    assert desk.ok("card/read_ndef")["records"] == []


def test_tag_pulled_during_any_write_holds_the_old_message_or_none(desk):
    desk = desk("rfid2", away_seconds=30)
    tag, outcomes = desk.place(TAG), []
    for writes in itertools.count():
        desk.ok("card/write_ndef", text="the old one")
        count = itertools.count()

        def pull(request, answer, count=count, writes=writes):
            if request.command == RFID2_WRITE_PAGE and next(count) == writes:
                tag.is_pulled = True
            return answer()

        desk.intercept_replies(pull)
        status = desk.call("card/write_ndef", text="a new and longer one")["status"]
        desk.stop_intercepting()
        desk.reader.place(tag)
        outcomes.append([each["text"] for each in desk.ok("card/read_ndef")["records"]])
        if status == "ok":
            break
    assert [texts for texts, _ in itertools.groupby(outcomes)] == [
        ["the old one"],
        [],
        ["a new and longer one"],
    ]


def test_unusable_tags_and_invalid_messages_are_refused_with_their_cause(desk):
    desk = desk("jmy6")
    tag = desk.place(TAG, "ultralight")
    assert desk.ok("card/read_ndef")["records"] == []
    assert desk.error_code("card/write_ndef", text="hi") == "protected_block"
    desk.ok("card/write_ndef", text="hi", force=True)
    assert tag.memory[12:16].hex() == "e1100600"
    assert desk.ok("card/read_ndef")["records"][0]["text"] == "hi"
    for arguments in [
        {},
        {"text": "a", "records": []},
        {"records": [{"text": "a", "uri": "b"}]},
        {"records": ["a"]},
        {"text": "a", "language": ""},
        {"text": "a", "language": "中文"},
        {"text": "\ud800"},
    ]:
        assert desk.error_code("card/write_ndef", **arguments) == "invalid_request"
    tag.memory[17] = 200  # The message's length, which now runs past the end of the tag.
    assert "broken NDEF" in desk.refusal("card/read_ndef")["message"]
    tag.memory[15] = 0x0F  # The access byte of the capability container.
    assert "read-only" in desk.refusal("card/write_ndef", text="hi")["message"]
    assert desk.error_code("card/read_pages", page=4, key="tag") == "unsupported"


def test_ntag_reports_its_version_and_counter_and_its_signature_is_verified(desk):
    desk = desk("m102gpc")
    tag = desk.place(TAG)
    (reply,) = AddressedDecoder().feed(printed("m102gpc", "5.5.9", "reply"))
    tag.signature = reply.data
    about = {"uid": TAG, "version": "0004040201000F03", "chip": "NTAG213", "counter": None}
    assert desk.ok("card/tag_info") == about | {
        "signature": reply.data.hex().upper(),
        "genuine": True,
    }
    assert desk.ok("card/info")["chip"] == "NTAG213"
    desk.ok("card/write_pages", page=42, data="10050000", force=True)
    assert desk.ok("card/tag_info")["counter"] == tag.counter > 0
    assert desk.error_code("card/read_pages", page=4, sector=1) == "card_error"
    desk.place("044A3C729A3D81").signature = reply.data
    assert desk.ok("card/tag_info")["genuine"] is False
    desk.place("044A3C729A3D82", "ultralight")
    assert set(desk.ok("card/tag_info").values()) == {"044A3C729A3D82", None, False}


def test_password_is_set_by_name_and_a_wrong_one_is_tried_once(desk):
    desk = desk("m102gpc")
    tag = desk.place(TAG)
    assert desk.error_code("card/set_password", new_key="tag") == "protected_block"
    desk.ok("card/set_password", new_key="tag", page=8, protect_reads=True, force=True)
    assert tag.memory[164:].hex().upper() == f"0400000880050000{PASSWORD}D0D10000"
    assert desk.error_code("card/read_pages", page=8) == "card_error"
    assert desk.error_code("card/read_pages", page=8, key="factory") == "auth_failed"
    assert tag.wrong_passwords == 1
    desk.ok("card/write_ndef", text="long enough to reach page 8", key="tag")
    assert desk.ok("card/read_ndef", key="tag")["records"][0]["text"].endswith("page 8")
    tag.memory[176] = 0  # The first byte of the pack.
    assert "`pack`" in desk.refusal("card/read_ndef", key="tag")["message"]
    tag.memory[176] = 0xD0
    desk.ok("card/set_password", key="tag", new_key="factory", page=255, force=True)
    assert desk.ok("card/read_ndef")["records"]
    assert PASSWORD not in "".join(each.payload.decode() for each in desk.mqtt.received)


def written_by_the_app(uid):
    """Make a tag with the link that Home Assistant's phone app writes."""
    tag = make_card(uid)
    area = type2.wrap_message(ndef.encode_message([ndef.UriRecord(APP_URI)]))
    tag.memory[16 : 16 + len(area)] = area
    return tag


@pytest.mark.parametrize("model", TAG_MODELS)
def test_tap_has_the_tag_id_and_is_reported_even_if_that_cannot_be_read(desk, model):
    desk = desk(model, read_tag_id=True)
    broken, pulled = written_by_the_app("04000000000002"), written_by_the_app("04000000000003")
    broken.memory[17] = 200

    def pull_away(first):
        pulled.is_pulled = True
        raise NakError

    pulled.read = pull_away
    cards = [
        written_by_the_app(TAG),
        make_card("04000000000001"),
        broken,
        pulled,
        make_card("01020304"),
    ]
    for count, card in enumerate(cards, start=1):
        desk.reader.place(card)
        desk.mqtt.wait("event/card_tapped/+", count)
    assert [(event["uid"], event.get("tag_id")) for event in desk.events("card_tapped")] == [
        (TAG, APP_URI.rpartition("/")[2]),
        *((str(card.uid), None) for card in cards[1:]),
    ]


def test_tag_id_is_not_read_by_default(desk):
    desk = desk("m102gpc")
    desk.reader.place(written_by_the_app(TAG))
    assert "tag_id" not in desk.mqtt.wait("event/card_tapped/+")[0].json


@pytest.mark.parametrize("loses", ["request", "reply"])
@pytest.mark.parametrize("page", [43, 44], ids=["password", "pack"])
def test_change_of_password_survives_a_lost_frame(desk, page, loses):
    desk = desk(
        "m102gpc", config={"keys": KEYS | {"new": {"password": "E0E1E2E3", "pack": "F0F1"}}}
    )
    tag, lost = desk.place(TAG), []
    desk.ok("card/set_password", new_key="tag", force=True)

    def lose_one(request, answer):
        if lost or (request.command, request.data[:1]) != (M102GPC_WRITE_PAGE, bytes([page])):
            return answer()
        if loses == "reply":
            answer()
        lost.append(request)
        return None

    desk.intercept_replies(lose_one)
    desk.ok("card/set_password", key="tag", new_key="new", force=True)
    assert tag.memory[172:178].hex() == "e0e1e2e3f0f1"
    assert len(lost) == 1


def reset_after_each_command(desk, tag, offset, value):
    """Make the tag fail to keep what is written to one byte of its memory."""

    def answer_and_reset(request, answer):
        reply = answer()
        tag.memory[offset] = value
        return reply

    desk.intercept_replies(answer_and_reset)


def test_wrapped_reads_unkept_writes_and_a_false_size_are_detected(desk):
    desk = desk("jmy6")
    tag = desk.place(TAG)
    assert desk.error_code("card/read_pages", page=43, count=4) == "card_error"
    assert desk.ok("card/read_pages", page=41, count=4)["data"].startswith("040000FF")
    assert desk.ok("card/write_pages", page=43, data="00000000", force=True)["verified"] is False
    reset_after_each_command(desk, tag, offset=167, value=0xFF)  # The last byte of page 41.
    assert desk.ok("card/write_pages", page=41, data="04000004", force=True)["verified"] is False
    reset_after_each_command(desk, tag, offset=32, value=0)  # The first byte of page 8.
    assert "does not keep" in desk.refusal("card/write_pages", page=8, data="11111111")["message"]
    tag.memory[14] |= 0x3E  # The capability container now claims the size of an NTAG215.
    assert desk.error_code("card/write_pages", page=40, data="FFFFFF00") == "protected_block"
