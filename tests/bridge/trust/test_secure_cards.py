"""Doors and rooms that require a proof beyond the UID, and the enrolment of DESFire cards.

A proof is a DESFire key, the key of a Classic sector, or a tag's originality signature.
"""

import copy
import itertools
import time
from typing import NamedTuple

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

UID = "042A5D7ACE2280"
APDU_MODELS = MODELS[:4]


class Outcome(NamedTuple):
    """The reason of a door's decision, and what `card_tapped` says of the card's check."""

    reason: str
    verified: bool = False
    proof: str | None = None
    key: str | None = None
    person: str | None = None


PASSED = Outcome("allowed", verified=True, proof="desfire", key="new", person="ana")
REFUSED = Outcome("unauthenticated_card")


def desfire(key=None, uid=UID):
    """Return a DESFire that is personalised with the key of that name, or else blank."""
    card = make_card(uid, "desfire")
    if key:
        master = bytes.fromhex(AES_KEYS[key]["aes"])
        credential.personalise(Desfire(card.answer), card.uid, [master])
    return card


def outcome(rig, card):
    """Tap a card, and return the `Outcome`."""
    reason = rig.tap_card(card)["reason"]
    tap = rig.mqtt.on("event/card_tapped/front")[-1].json
    return Outcome(reason, tap.get("verified"), tap.get("proof"), tap.get("key"), tap.get("person"))


def enrol(rig, card, **more):
    """Enrol a card for Ana by tapping it, and return the response."""
    pending = rig.send("person/enrol", person="ana", **more)
    rig.ok("bridge/ping")
    rig.reader.place(card)
    response = rig.wait(pending)
    rig.lift()
    return response


def record_replies(card):
    """Return a list that gets each reply that the card gives from now on."""
    replies = []
    answer = card.answer

    def answer_and_record(frame):
        reply = answer(frame)
        replies.append(reply)
        return reply

    card.answer = answer_and_record
    return replies


def replaying_card(replies):
    """Return a DESFire that gives these replies in turn, whatever it is asked."""
    card = desfire()
    endless_replies = itertools.cycle(replies)
    card.answer = lambda frame: next(endless_replies)
    return card


@pytest.mark.parametrize("model", APDU_MODELS)
def test_enrolled_card_opens_and_no_copy_of_it_does(building, model):
    rig = building({"model": model}, require={"desfire": "new"})
    card = desfire()
    other_application = Application([(bytes(range(16)), 3)], 0x09)
    card.applications[b"bus"] = other_application
    untouched = copy.deepcopy(card.applications)
    assert enrol(rig, card)["data"]["uid"] == UID
    assert rig.wait_event("access_denied")["reason"] == "enrolment"
    assert {name: card.applications[name] for name in untouched} == untouched
    assert card.applications[b"bus"] is other_application
    replies = record_replies(card)
    assert outcome(rig, card) == PASSED
    assert outcome(rig, replaying_card(replies[:3])) == Outcome("replayed_exchange")
    kinds = ("classic_1k", "ntag213", "iso14443_4", "desfire")
    copies = [*(make_card(UID, kind) for kind in kinds), desfire("old")]
    assert [outcome(rig, each) for each in copies] == [REFUSED] * 5
    assert rig.wait_event("access_denied", 7)["name"] == "Ana García"
    removal = rig.mqtt.on("event/card_removed/front")[-1].json
    assert removal["verified"] is False
    assert "person" not in removal
    assert outcome(rig, card) == PASSED
    assert len(rig.events("access_granted")) == 2
    assert len(rig.events("card_tapped")) == 9


def pull_at(card, number, *, after):
    """Have the card leave at its command of this number, before or after carrying it out."""
    command_numbers = itertools.count()

    def answer(frame):
        if next(command_numbers) != number:
            return type(card).answer(card, frame)
        if after:
            type(card).answer(card, frame)
        card.is_pulled = True
        raise NakError

    card.answer = answer


@pytest.mark.parametrize("after", [False, True])
@pytest.mark.parametrize("initial_key", [None, pytest.param("old", marks=pytest.mark.full)])
def test_card_pulled_at_any_command_can_be_enrolled_again(building, initial_key, after):
    rig = building({"door": None})
    for number in itertools.count():
        card = desfire(initial_key, f"042A5D7ACE22{number:02X}")
        pull_at(card, number, after=after)
        first = enrol(rig, card, key="new")
        if first["status"] == "ok":
            break
        assert first["error"]["code"] == "no_card"
        assert str(card.uid) not in rig.people()[0]["cards"]
        assert enrol(rig, card, key="new")["status"] == "ok"
        key = bytes.fromhex(AES_KEYS["new"]["aes"])
        assert credential.verify(Desfire(card.answer), card.uid, [key]) == 0
        rig.set_person(cards=[])
    assert number > 15


def test_card_with_an_old_key_is_enrolled_with_the_newest(building):
    rig = building(require={"desfire": ["new", "old"]})
    card = desfire("old")
    assert enrol(rig, card)["status"] == "ok"
    assert outcome(rig, card) == PASSED


def test_card_with_a_torn_write_opens_nothing_until_it_is_personalised_again(building):
    rig = building({"allow_writes": True}, require={"desfire": "new"})
    rig.set_person(cards=[UID])
    card = desfire()
    rig.reader.place(card)
    card.tears = True
    assert rig.error_code("card/personalise", key="new") == "no_card"
    rig.lift()
    assert outcome(rig, card) == REFUSED
    rig.reader.place(card)
    assert rig.command("card", "personalise", "front", "new").returncode == 0
    rig.lift()
    assert outcome(rig, card) == PASSED


@pytest.mark.parametrize("number", range(4))
def test_card_pulled_in_its_check_opens_nothing(building, number):
    rig = building(require={"desfire": "new"})
    rig.set_person(cards=[UID])
    card = desfire("new")
    pull_at(card, number, after=True)
    assert outcome(rig, card) == Outcome("check_interrupted")
    assert outcome(rig, card) == PASSED


def test_card_that_is_reported_while_an_led_goes_out_is_still_checked(building):
    rig = building(require={"desfire": "new"})
    rig.set_person(cards=[UID])
    module = rig.reader.device

    def report_card_when_led_goes_out(request, answer):
        was_lit = module.leds["blue"]
        reply = answer()
        if not was_lit or module.leds["blue"]:
            return reply
        rig.reader.field.place(desfire("new"))
        (report,) = module.act(time.monotonic(), host_is_listening=True)
        return report + reply

    rig.intercept_replies(report_card_when_led_goes_out)
    rig.ok("reader/led", reader="front", led="blue", on=True, seconds=0.1)
    assert rig.wait_event("card_tapped")["verified"] is True
    assert rig.wait_event("access_granted")["person"] == "ana"


def test_module_that_dies_in_a_check_opens_nothing(building):
    rig = building(require={"desfire": "new"})
    rig.set_person(cards=[UID])
    card = desfire("new")
    rig.intercept_replies(lambda request, answer: None if card.apdus else answer())
    rig.reader.place(card)
    wait_for(lambda: card.apdus)
    rig.reader.line.plug(False)
    assert rig.wait_event("access_denied")["reason"] == "check_interrupted"


BAD_LINES = itertools.product(APDU_MODELS, [Fault.SPLIT, Fault.FLICKER, "a lost reply"])


@pytest.mark.parametrize(("model", "fault"), [*BAD_LINES, ("m102gpc", Fault.ECHO)])
def test_check_passes_on_a_bad_line(building, model, fault):
    rig = building({"model": model, "timeout_ms": None}, require={"desfire": "new"})
    rig.set_person(cards=[UID])
    card = desfire("new")
    lost_replies = []

    def lose_third_reply(request, answer):
        reply = answer()
        if len(card.apdus) == 3 and not lost_replies:
            lost_replies.append(reply)
            return None
        return reply

    card.apdus.clear()
    if fault == "a lost reply":
        rig.intercept_replies(lose_third_reply)
    else:
        rig.reader.fault(fault)
    assert outcome(rig, card) == PASSED
    assert len(lost_replies) == (1 if fault == "a lost reply" else 0)


@pytest.mark.parametrize("renew", [False, True])
def test_old_and_new_keys_are_valid_while_cards_are_changed(building, renew):
    rig = building(require={"desfire": ["new", "old"], "renew": renew})
    rig.set_person(cards=[UID, BEN])
    card = desfire("old")
    rig.reader.place(card)
    assert rig.wait_event("card_tapped")["key"] == "old"
    rig.ok("card/info")
    rig.lift()
    assert outcome(rig, card) == PASSED._replace(key="new" if renew else "old")
    assert outcome(rig, desfire("new", BEN)) == PASSED
    rig.configure(doors={"main": {"require": {"desfire": "new"}}})
    rig.restart()
    assert outcome(rig, card) == (PASSED if renew else REFUSED)


@pytest.mark.parametrize("has_application", [False, True])
def test_renewal_gives_no_key_to_a_blank_card_behind_a_relayed_check(building, has_application):
    """A device relays the check to a genuine card, and all later commands to a blank one."""
    rig = building(require={"desfire": ["new", "old"], "renew": True})
    rig.set_person(cards=[UID])
    genuine = desfire("old")
    blank = desfire()
    if has_application:
        blank.applications[credential.APPLICATION] = Application([(bytes(16), 0)] * 2, 0x0B)
        Desfire(blank.answer).select(credential.APPLICATION)
    applications_before = copy.deepcopy(blank.applications)
    commands = []

    def relay(frame):
        target = blank if Command.READ_DATA in commands else genuine
        commands.append(frame[0])
        return target.answer(frame)

    relaying_device = desfire()
    relaying_device.answer = relay
    rig.reader.place(relaying_device)
    assert rig.wait_event("card_tapped")["key"] == "old"
    rig.ok("card/info")
    assert commands[-1] != Command.READ_DATA
    assert blank.applications == applications_before


def test_card_that_cannot_be_personalised_is_refused_with_the_cause(building):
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
    assert rig.error_code("person/enrol", person="ana", key="office") == "invalid_request"
    assert rig.error_code("person/enrol", person="ana", key="") == "not_found"
    assert rig.error_code("person/enrol", person="ana", key="new", reader="board") == "unsupported"
    assert rig.error_code("card/personalise", key="new") == "unauthorized"


def test_copy_of_a_card_is_not_marked_present(school):
    rig = school(require={"desfire": "new"})
    rig.set_person(cards=[UID])
    rig.set_time("09:01")
    assert rig.tap_card(desfire())["reason"] == "unauthenticated_card"
    rig.wait_for_attendance()
    assert rig.register(MATHS["id"])["ana"] == "expected"
    assert rig.tap_card(desfire("new"))["person"] == "ana"
    rig.wait_for_attendance()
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
    assert outcome(rig, card) == Outcome("allowed", True, "classic", "only_a", "ana")
    assert outcome(rig, make_card(ANA, "ntag213")) == REFUSED


def test_any_one_of_several_proofs_opens_the_door(building):
    required = {"desfire": "new", "originality": True, "classic": "only_a", "sector": 1}
    rig = building({"model": "m102gpc"}, require=required)
    genuine, other = make_card("044A3C729A3D80"), make_card("044A3C729A3D81")
    (reply,) = AddressedDecoder().feed(printed("m102gpc", "5.5.9", "reply"))
    genuine.signature = other.signature = reply.data
    rig.set_person(cards=[str(genuine.uid), str(other.uid), UID, ANA])
    assert outcome(rig, genuine) == Outcome("allowed", True, "originality", None, "ana")
    assert outcome(rig, desfire("new")) == PASSED
    assert outcome(rig, other) == REFUSED
    assert outcome(rig, desfire()) == REFUSED
    assert outcome(rig, make_card(ANA)) == REFUSED
    info = rig.mqtt.wait_state("info", aes_keys=["new", "old"])
    assert info["readers"]["front"]["requires"] == ["desfire", "classic", "originality"]
