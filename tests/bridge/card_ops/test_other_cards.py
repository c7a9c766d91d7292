"""Requests for ISO 14443-4 cards, SAMs, ISO 15693 tags, FeliCa and resident IDs, sent over MQTT."""

import base64
import itertools
import time

import pytest

from tapgate.cards.card import Family
from tapgate.cards.uid import Uid
from tapgate.readers.framing import jmy6
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.faults import Fault
from tests.support.desk import MODELS
from tests.support.waiting import wait_for

CHALLENGE, SELECT = "0084000008", "00A4040007D2760000850100"
DESFIRE, VICINITY, RESIDENT = "042A5D7ACE2280", "E0040100170837C0", "2090D0E7F76F806F"
EVERYTHING = {"cards": tuple(Family), "allow_apdus": True}
APDU_MODELS = MODELS[:4]  # All but the RC522.

# The codes of some JMY6 commands.
FIELD = 0xFA11
FIND_RESIDENT_ID = 0x2001
READ_RESIDENT_ID = 0x3001
ISO15693_LOCK_AFI = 0xFA58
ISO15693_SECURITY_STATUS = 0xFA5B


def wait_for_searches(desk, count=40):
    """Wait for so many commands that a card which does not answer would have been removed."""
    requests = []

    def record(request, answer):
        requests.append(request)
        return answer()

    desk.intercept_replies(record)
    wait_for(lambda: len(requests) >= count)


@pytest.mark.parametrize(
    ("model", "card"),
    [
        *((model, (DESFIRE, "desfire")) for model in APDU_MODELS),
        *((model, ("400E0BA8", "iso14443b")) for model in ("rfid2", "jmy6")),
    ],
)
def test_apdus_are_exchanged_and_the_card_does_not_tap_again(desk, model, card):
    uid, kind = card
    families = (Family.ISO14443A, Family.ISO14443B) if kind == "iso14443b" else (Family.ISO14443A,)
    desk = desk(model, allow_apdus=True, cards=families, away_seconds=0.2)
    card = desk.place(uid, kind)
    for _ in range(2):
        data = desk.ok("card/apdu", apdus=[SELECT, CHALLENGE, "00FF0000"])
        assert [each[-4:] for each in data["responses"]] == ["9000", "9000", "6D00"]
        assert bytes.fromhex(data["ats"]) == getattr(card, "atqb", card.ats)
    wait_for_searches(desk)
    assert len(desk.events("card_tapped")) == 1
    assert desk.events("card_removed") == []
    desk.place("01020304")
    assert "ISO 14443-4" in desk.refusal("card/apdu", apdus=[SELECT])["message"]


@pytest.mark.parametrize("model", APDU_MODELS)
def test_apdu_is_never_sent_twice_but_a_lost_activation_is_retried(desk, model):
    desk = desk(model, allow_apdus=True, away_seconds=0.5)
    card, lost = desk.place(DESFIRE, "desfire"), []

    def lose_one_activation_and_every_response(request, answer):
        was_active = card.is_active
        reply = answer()
        if card.is_active and not was_active and not lost:
            lost.append(request)
            return None
        return None if request.data.hex().upper() == CHALLENGE else reply

    desk.intercept_replies(lose_one_activation_and_every_response)
    error = desk.refusal("card/apdu", apdus=[SELECT, CHALLENGE, SELECT])
    assert error["code"] == "card_error"
    assert "command 2" in error["message"]
    assert [each.hex().upper() for each in card.apdus] == [SELECT, CHALLENGE]
    assert card.is_active is False


def test_rate_is_raised_where_the_module_can_and_a_wallet_s_card_gets_no_apdus(desk):
    desk = desk("m102gpc", "jmy6", allow_apdus=True)
    card = desk.place(DESFIRE, "desfire")
    desk.ok("card/apdu", apdus=[SELECT], kilobits=848)
    assert card.kilobits == 848
    assert desk.error_code("card/apdu", apdus=[], kilobits=848, reader="jmy6") == "unsupported"
    assert desk.error_code("card/apdu", apdus=["00" * 252]) == "invalid_request"
    assert desk.ok("card/apdu", apdus=["00" * 251])["responses"] == ["6D00"]
    desk.wallet(5, uid="01020304")
    card_with_wallet = desk.place("01020304", "iso14443_4")
    assert desk.error_code("card/apdu", apdus=[SELECT]) == "protected_block"
    assert card_with_wallet.apdus == []


@pytest.mark.parametrize("model", ["rfid2", "m102gpc", "jmy6"])
def test_sam_is_reset_and_exchanges_apdus(desk, model):
    desk = desk(model, allow_apdus=True)
    sam = desk.reader.device.sams[1]
    assert desk.error_code("sam/apdu", slot=1, apdus=[CHALLENGE]) == "reader_error"
    assert desk.ok("sam/reset", slot=1) == {"atr": sam.atr.hex().upper()}
    assert len(desk.ok("sam/apdu", slot=1, apdus=[CHALLENGE])["responses"][0]) == 20
    assert desk.error_code("sam/reset", slot=5) == "reader_error"
    assert "9600" in desk.refusal("sam/reset", slot=1, baud=9601)["message"]
    faster = desk.call("sam/reset", slot=1, new_baud=38400)
    assert faster["status"] == ("error" if model == "m102gpc" else "ok")
    assert sam.baud == (9600 if model == "m102gpc" else 38400)


@pytest.mark.parametrize("fault", [None, Fault.LOST])
def test_iso15693_tag_is_written_read_and_locked(desk, fault):
    desk = desk("jmy6", **EVERYTHING, away_seconds=30)
    tag = desk.place(VICINITY)
    if fault:
        desk.reader.fault(fault)
    desk.ok("iso15693/write", block=26, data="0102030405060708")
    assert desk.ok("iso15693/read", block=25, count=2) == {
        "uid": VICINITY,
        "data": "0000000001020304",
    }
    desk.ok("iso15693/set", afi=0x22, dsfid=0x23)
    for what in ({"block": 27}, {"afi": True}, {"dsfid": True}):
        assert desk.error_code("iso15693/lock", **what) == "protected_block"
    assert tag.locked == set()
    desk.ok("iso15693/lock", block=27, force=True)
    sizes = {"blocks": 28, "block_bytes": 4, "chip_reference": 1, "locked": [27]}
    assert desk.ok("iso15693/info") == {"uid": VICINITY, "afi": 0x22, "dsfid": 0x23, **sizes}
    assert "27 locked" in desk.refusal("iso15693/write", block=26, data="FF" * 8)["message"]
    assert desk.error_code("iso15693/write", block=25, data="FF" * 16) == "card_error"
    assert tag.memory[100:].hex() == "000000000102030405060708"
    desk.reader.fault(Fault.LOST, on=False)
    for what in ("afi", "dsfid"):
        desk.ok("iso15693/lock", **{what: True}, force=True)
        assert desk.error_code("iso15693/set", **{what: 1}) == "card_error"
    assert desk.error_code("iso15693/lock", afi=True, block=1, force=True) == "invalid_request"
    assert "iso14443a" in desk.refusal("card/read", block=1)["message"]


def test_field_that_a_lost_reply_has_left_off_is_switched_on_for_a_request(desk):
    desk, asked = desk("jmy6", **EVERYTHING, away_seconds=30, timeout_ms=1000), []
    desk.place(VICINITY)

    def ask_while_the_field_goes_off_unanswered(request, answer):
        reply = answer()
        if not (asked or desk.reader.device.fields[1].is_on):
            asked.append(desk.send("iso15693/info"))
            return None
        # An unanswered search for type B is what makes the driver reset the field.
        return reply if asked or request.command != jmy6.Command.ACTIVATE_B else None

    desk.intercept_replies(ask_while_the_field_goes_off_unanswered)
    assert desk.wait(wait_for(lambda: asked)[0])["status"] == "ok"


def test_felica_frames_are_exchanged(desk):
    desk, idm = desk("jmy6", **EVERYTHING), "012E34E73055AB6A"
    desk.place(idm, "felica")
    assert desk.ok("felica/exchange", frames=[f"0A04{idm}"])["responses"] == [f"0B05{idm}00"]
    assert desk.error_code("felica/exchange", frames=[f"04{idm}"]) == "invalid_request"
    assert desk.error_code("felica/exchange", frames=["0299"]) == "card_error"
    assert desk.ok("card/info")["card_type"] == "felica"


def test_request_for_a_family_that_the_reader_ignores_names_the_setting(desk):
    error = desk("jmy6").refusal("iso15693/info")
    assert error["code"] == "unsupported"
    assert "Add iso15693 to its `cards`" in error["message"]


@pytest.mark.parametrize("is_late", [False, True])
@pytest.mark.process
def test_personal_record_goes_into_the_response_and_nowhere_else(desk, tmp_path, is_late):
    trace = tmp_path / "trace"
    desk = desk("jmy6", **EVERYTHING, allow_personal_data=True, trace=trace, paced=True)
    card, held = desk.place(RESIDENT, "resident_id"), []
    (tap,) = desk.mqtt.wait("event/card_tapped/jmy6")
    assert tap.json["uid"] == RESIDENT
    assert tap.json["card_type"] == "resident_id"

    def hold_the_first_record_back(request, answer):
        if request.command == READ_RESIDENT_ID and not held:
            held.append(answer())
            return None
        if not held:
            return answer()
        # The held record goes out once, ahead of the next reply.
        late = held[0]
        held[0] = b""
        return late + answer()

    if is_late:
        desk.intercept_replies(hold_the_first_record_back)
    assert desk.ok("resident_id/read")["record"] == {
        "kind": "resident",
        "name": "测试员",
        "sex": "female",
        "ethnicity": "01",
        "birth_date": "1990-01-01",
        "address": "示例省示例市示例路1号",
        "number": "000000199001010000",
        "authority": "示例市公安局",
        "valid_from": "2020-01-01",
        "valid_to": None,
    }
    assert base64.b64decode(desk.ok("resident_id/read", photo=True)["photo"]) == card.photo
    assert len(desk.events("card_tapped")) == 1
    desk.stop()
    elsewhere = [
        each.payload for each in desk.mqtt.received if each.topic != "response/resident_id/read"
    ]
    elsewhere += [path.read_bytes() for path in (trace, *(tmp_path / "data").iterdir())]
    elsewhere = b"".join([*elsewhere, desk.bridge.log.encode()])
    for text in ("测试员", "199001010000"):
        raw = text.encode("utf-16-le")
        for encoded in (text.encode(), raw, raw.hex().upper().encode()):
            assert encoded not in elsewhere
    assert b"5A5A5A5A" not in elsewhere


def test_personal_record_needs_allow_personal_data_and_an_authorised_samv(desk):
    desk = desk("jmy6", **EVERYTHING)
    desk.place(RESIDENT, "resident_id")
    assert desk.error_code("resident_id/read") == "unauthorized"
    assert desk.ok("reader/info")["samv_number"].startswith("05.03-")
    desk.stop()
    desk.config.write_text(desk.config.read_text().replace("allow_apdus", "allow_personal_data"))
    desk.start()
    desk.reader.device.samv_is_authorised = False
    assert "not authorised" in desk.refusal("resident_id/read")["message"]


@pytest.mark.parametrize("model", APDU_MODELS)
def test_phone_that_draws_a_new_uid_when_it_is_deselected_does_not_tap_again(desk, model):
    desk = desk(model, allow_apdus=True, away_seconds=0.5)
    phone = desk.place("08000001", "iso14443_4")
    switch = desk.reader.field.switch

    def switch_and_draw(on):
        if not on:
            phone.uid = Uid((int.from_bytes(phone.uid.raw) + 1).to_bytes(4))
        switch(on)

    desk.reader.field.switch = switch_and_draw
    for _ in range(3):
        desk.ok("card/apdu", apdus=[SELECT])
    wait_for_searches(desk, 10)
    desk.place("08AABBCC", "iso14443_4")
    desk.mqtt.wait("event/card_tapped/+", 2)
    assert [each["uid"] for each in desk.events("card_tapped")] == ["08000001", "08AABBCC"]
    assert [each["uid"] for each in desk.events("card_removed")] == ["08000001"]


def test_field_that_a_lost_request_has_left_off_is_switched_on_at_once(desk):
    desk = desk("jmy6", cards=(Family.ISO14443B,), away_seconds=0.1)
    desk.place("400E0BA8", "iso14443b")
    count = itertools.count()

    def lose_every_tenth(request, answer):
        switches_field_on = request == jmy6.Request(FIELD, b"\x01")
        if switches_field_on and next(count) % 10 == 9:
            return None
        return answer()

    desk.intercept_replies(lose_every_tenth)
    wait_for(lambda: desk.mqtt.wait_state("reader/jmy6/state")["errors"]["timeouts"] > 2)
    assert len(desk.events("card_tapped")) == 1


def test_iso15693_tag_without_lock_status_works_and_a_faulty_one_is_an_error(desk):
    desk = desk("jmy6", **EVERYTHING)
    tag, lost = desk.place(VICINITY), []

    def refuse_lock_status_and_lose_one_lock_reply(request, answer):
        if request.command == ISO15693_SECURITY_STATUS:
            return jmy6.Reply(0x86).encode()
        reply = answer()
        if request.command == ISO15693_LOCK_AFI and not lost:
            lost.append(reply)
            return None
        return reply

    desk.intercept_replies(refuse_lock_status_and_lose_one_lock_reply)
    desk.ok("iso15693/write", block=1, data="01020304")
    desk.ok("iso15693/lock", afi=True, force=True)
    assert desk.ok("iso15693/info")["locked"] is None
    assert tag.locked == {"afi"}
    tag.write = tag.change = lambda *arguments: None
    assert "does not keep" in desk.refusal("iso15693/write", block=1, data="FFFFFFFF")["message"]
    assert "does not keep" in desk.refusal("iso15693/set", dsfid=7)["message"]
    tag.read = lambda first, count: bytes(8 * count)
    assert "8 bytes, not 4" in desk.refusal("iso15693/read", block=1)["message"]


def test_samv_reads_are_spaced_out_and_a_swapped_card_is_an_error(desk):
    desk = desk("jmy6", **EVERYTHING, allow_personal_data=True)
    desk.place(RESIDENT, "resident_id")
    finds = []

    def swap_cards_before_the_third_find(request, answer):
        if request.command == FIND_RESIDENT_ID:
            finds.append(time.monotonic())
            if len(finds) == 3:
                desk.reader.field.place(make_card("2090D0E7F76F8070", "resident_id"))
        return answer()

    desk.intercept_replies(swap_cards_before_the_third_find)
    started = time.monotonic()
    assert [desk.call("resident_id/read")["status"] for _ in range(3)] == ["ok", "ok", "error"]
    assert finds[2] - started >= 0.6
