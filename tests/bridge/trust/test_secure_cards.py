"""Doors and rooms that want more than a UID."""

import copy
import itertools
import time

import pytest

from tapgate.cards import credential
from tapgate.cards.desfire import Command, Desfire
from tapgate.readers.framing.addressed import AddressedDecoder
from tapgate.sim.cards.base import NakError
from tapgate.sim.cards.desfire import Application
from tapgate.sim.cards.kinds import make_card
from tapgate.sim.faults import Fault
from tests.support.building import ANA, BEN, MATHS, PHONE
from tests.support.desk import AES_KEYS, KEY_A, MODELS
from tests.support.manuals import printed
from tests.support.waiting import wait_for

UID, APDU_MODELS = "042A5D7ACE2280", MODELS[:4]


def desfire(key=None, uid=UID):
    card = make_card(uid, "desfire")
    if key:
        master = bytes.fromhex(AES_KEYS[key]["aes"])
        credential.personalise(Desfire(card.answer), card.uid, [master])
    return card


def outcome(rig, card):
    """The decision's reason, and what the tap says of the check."""
    reason = rig.present(card)["reason"]
    tap = rig.mqtt.on("event/card_tapped/front")[-1].json
    return reason, *(tap.get(name) for name in ("verified", "proof", "key", "person"))


def enrol(rig, card, **more):
    response = rig.send("person/enrol", person="ana", **more)
    rig.ok("bridge/ping")
    rig.reader.place(card)
    answer = rig.wait(response)
    rig.lift()
    return answer


PASSED = ("allowed", True, "desfire", "new", "ana")
REFUSED = ("unauthenticated_card", False, None, None, None)


@pytest.mark.parametrize("model", APDU_MODELS)
def test_enrolled_card_opens_and_no_copy_of_it_does(building, model):
    rig = building({"model": model}, require={"desfire": "new"})
    card = desfire()
    card.applications[b"bus"] = theirs = Application([(bytes(range(16)), 3)], 0x09)
    untouched = copy.deepcopy(card.applications)
    assert enrol(rig, card)["data"]["uid"] == UID
    assert rig.heard("access_denied")["reason"] == "enrolment"
    assert {name: card.applications[name] for name in untouched} == untouched
    assert card.applications[b"bus"] is theirs
    heard, answer = [], card.answer
    card.answer = lambda frame: heard.append(answer(frame)) or heard[-1]
    assert outcome(rig, card) == PASSED
    parrot, replies = desfire(), itertools.cycle(heard[:3])
    parrot.answer = lambda frame: next(replies)
    assert outcome(rig, parrot) == ("replayed_exchange", False, None, None, None)
    kinds = ("classic_1k", "ntag213", "iso14443_4", "desfire")
    copies = [*(make_card(UID, kind) for kind in kinds), desfire("old")]
    assert [outcome(rig, each) for each in copies] == [REFUSED] * 5
    assert rig.heard("access_denied", 7)["name"] == "Ana García"
    removal = rig.mqtt.on("event/card_removed/front")[-1].json
    assert removal["verified"] is False
    assert "person" not in removal
    assert outcome(rig, card) == PASSED
    assert len(rig.events("access_granted")) == 2
    assert len(rig.events("card_tapped")) == 9


def pull_at(card, number, *, after):
    """The card leaves at its nth command, before or after carrying it out."""
    count = itertools.count()

    def answer(frame):
        is_cut = next(count) == number
        reply = type(card).answer(card, frame) if after or not is_cut else None
        if is_cut:
            card.is_pulled = True
            raise NakError
        return reply

    card.answer = answer


@pytest.mark.parametrize("after", [False, True])
@pytest.mark.parametrize("start", [None, "old"])
def test_card_pulled_at_any_command_can_be_enrolled_again(building, start, after):
    rig = building({"door": None})
    for number in itertools.count():
        card = desfire(start, f"042A5D7ACE22{number:02X}")
        pull_at(card, number, after=after)
        if (first := enrol(rig, card, key="new"))["status"] == "ok":
            break
        assert first["error"]["code"] == "no_card"
        assert str(card.uid) not in rig.people()[0]["cards"]
        assert enrol(rig, card, key="new")["status"] == "ok"
        key = bytes.fromhex(AES_KEYS["new"]["aes"])
        assert credential.verify(Desfire(card.answer), card.uid, [key]) == 0
        rig.person(cards=[])
    assert number > 15


def test_card_with_an_old_key_is_enrolled_with_the_newest(building):
    rig = building(require={"desfire": ["new", "old"]})
    assert enrol(rig, card := desfire("old"))["status"] == "ok"
    assert outcome(rig, card) == PASSED


def test_torn_identity_opens_nothing_and_is_written_again(building):
    rig = building({"allow_writes": True}, require={"desfire": "new"})
    rig.person(cards=[UID])
    rig.reader.place(card := desfire())
    card.tears = True
    assert rig.code("card/personalise", key="new") == "no_card"
    rig.lift()
    assert outcome(rig, card) == REFUSED
    rig.reader.place(card)
    assert rig.command("card", "personalise", "front", "new").returncode == 0
    rig.lift()
    assert outcome(rig, card) == PASSED


@pytest.mark.parametrize("number", range(4))
def test_card_pulled_in_its_check_opens_nothing(building, number):
    rig = building(require={"desfire": "new"})
    rig.person(cards=[UID])
    pull_at(card := desfire("new"), number, after=True)
    assert outcome(rig, card) == ("check_interrupted", False, None, None, None)
    assert outcome(rig, card) == PASSED


def test_card_that_is_reported_while_an_led_goes_out_is_still_checked(building):
    rig = building(require={"desfire": "new"})
    rig.person(cards=[UID])
    module = rig.reader.device

    def report_card_when_led_goes_out(request, answer):
        was_lit = module.leds["blue"]
        reply = answer()
        if not was_lit or module.leds["blue"]:
            return reply
        rig.reader.field.place(desfire("new"))
        (report,) = module.act(time.monotonic(), host_is_listening=True)
        return report + reply

    rig.interfere(report_card_when_led_goes_out)
    rig.ok("reader/led", reader="front", led="blue", on=True, seconds=0.1)
    assert rig.heard("card_tapped")["verified"] is True
    assert rig.heard("access_granted")["person"] == "ana"


def test_module_that_dies_in_a_check_opens_nothing(building):
    rig = building(require={"desfire": "new"})
    rig.person(cards=[UID])
    card = desfire("new")
    rig.interfere(lambda request, answer: None if card.apdus else answer())
    rig.reader.place(card)
    wait_for(lambda: card.apdus)
    rig.reader.line.plug(False)
    assert rig.heard("access_denied")["reason"] == "check_interrupted"


BAD_LINES = itertools.product(APDU_MODELS, [Fault.SPLIT, Fault.FLICKER, "a lost reply"])


@pytest.mark.parametrize(("model", "fault"), [*BAD_LINES, ("m102gpc", Fault.ECHO)])
def test_check_passes_on_a_bad_line(building, model, fault):
    rig = building({"model": model, "timeout_ms": None}, require={"desfire": "new"})
    rig.person(cards=[UID])
    card, lost = desfire("new"), []

    def lose_one(request, answer):
        reply = answer()
        is_due = len(card.apdus) == 3 and not lost
        return lost.append(reply) if is_due else reply

    card.apdus.clear()
    rig.reader.fault(fault) if isinstance(fault, Fault) else rig.interfere(lose_one)
    assert outcome(rig, card) == PASSED
    assert len(lost) == (fault == "a lost reply")


@pytest.mark.parametrize("renew", [False, True])
def test_old_and_new_keys_are_valid_while_cards_are_changed(building, renew):
    rig = building(require={"desfire": ["new", "old"], "renew": renew})
    rig.person(cards=[UID, BEN])
    rig.reader.place(card := desfire("old"))
    assert rig.heard("card_tapped")["key"] == "old"
    rig.ok("card/info")
    rig.lift()
    assert outcome(rig, card)[:4] == ("allowed", True, "desfire", "new" if renew else "old")
    assert outcome(rig, desfire("new", BEN)) == PASSED
    rig.configure(doors={"main": {"require": {"desfire": "new"}}})
    rig.restart()
    assert outcome(rig, card) == (PASSED if renew else REFUSED)


@pytest.mark.parametrize("has_application", [False, True])
def test_renewal_gives_no_key_to_what_turns_blank_after_a_relayed_check(building, has_application):
    rig = building(require={"desfire": ["new", "old"], "renew": True})
    rig.person(cards=[UID])
    genuine, thief, own, frames = desfire("old"), desfire(), desfire(), []
    if has_application:
        own.applications[credential.APPLICATION] = Application([(bytes(16), 0)] * 2, 0x0B)
        Desfire(own.answer).select(credential.APPLICATION)
    blank = copy.deepcopy(own.applications)

    def relay(frame):
        has_passed = Command.READ_DATA in frames
        frames.append(frame[0])
        return (own if has_passed else genuine).answer(frame)

    thief.answer = relay
    rig.reader.place(thief)
    assert rig.heard("card_tapped")["key"] == "old"
    rig.ok("card/info")
    assert frames[-1] != Command.READ_DATA
    assert own.applications == blank


def test_what_cannot_be_personalised_is_refused_with_the_cause(building):
    rig = building({}, {"id": "board", "model": "rc522_uart", "door": None})
    foreign = desfire()
    credential.personalise(Desfire(foreign.answer), foreign.uid, [bytes(range(16))])
    cases = [
        (foreign, "auth_failed", "a key that the config does not have"),
        (make_card("A1B2C3D4"), "card_error", "does not speak ISO 14443-4"),
        (make_card(BEN, "iso14443_4"), "card_error", "is not a MIFARE DESFire"),
        (desfire(uid=PHONE), "random_uid", PHONE),
    ]
    for card, code, cause in cases:
        error = enrol(rig, card, key="new")["error"]
        assert error["code"] == code, error
        assert cause in error["message"], error
    assert rig.people()[0]["cards"] == [ANA]
    assert rig.code("person/enrol", person="ana", key="office") == "invalid_request"
    assert rig.code("person/enrol", person="ana", key="") == "not_found"
    assert rig.code("person/enrol", person="ana", key="new", reader="board") == "unsupported"
    assert rig.code("card/personalise", key="new") == "unauthorized"


def test_copy_is_not_marked_present(school):
    rig = school(require={"desfire": "new"})
    rig.person(cards=[UID])
    rig.go_to("09:01")
    assert rig.present(desfire())["reason"] == "unauthenticated_card"
    rig.settle()
    assert rig.register(MATHS["id"])["ana"] == "expected"
    assert rig.present(desfire("new"))["person"] == "ana"
    rig.settle()
    assert rig.register(MATHS["id"])["ana"] == "present"


@pytest.mark.parametrize("model", MODELS)
def test_classic_must_have_the_key_of_its_sector(building, model):
    reader = {"model": model, "allow_writes": True}
    rig = building(reader, require={"classic": "only_a", "sector": 2})
    card = make_card(ANA)
    assert outcome(rig, card) == REFUSED
    rig.reader.place(card)
    rig.ok("card/set_keys", sector=2, key="factory", new_key="office", force=True)
    rig.lift()
    assert card.block(11)[:6].hex().upper() == KEY_A
    assert outcome(rig, card) == ("allowed", True, "classic", "only_a", "ana")
    assert outcome(rig, make_card(ANA, "ntag213")) == REFUSED


def test_any_of_several_proofs_will_do(building):
    required = {"desfire": "new", "originality": True, "classic": "only_a", "sector": 1}
    rig = building({"model": "m102gpc"}, require=required)
    genuine, other = make_card("044A3C729A3D80"), make_card("044A3C729A3D81")
    (reply,) = AddressedDecoder().feed(printed("m102gpc", "5.5.9", "reply"))
    genuine.signature = other.signature = reply.data
    rig.person(cards=[str(genuine.uid), str(other.uid), UID, ANA])
    assert outcome(rig, genuine) == ("allowed", True, "originality", None, "ana")
    assert outcome(rig, desfire("new")) == PASSED
    assert [outcome(rig, each) for each in (other, desfire(), make_card(ANA))] == [REFUSED] * 3
    info = rig.mqtt.wait_state("info", aes_keys=["new", "old"])
    assert info["readers"]["front"]["requires"] == ["desfire", "classic", "originality"]
