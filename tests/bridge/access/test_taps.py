"""Taps on simulated readers of a running bridge: the decision, its events, and lights and beeps."""

import signal

import pytest

from tapgate.sim.cards.kinds import make_card
from tests.support.building import ANA, BEN, PHONE, STRANGER
from tests.support.desk import MODELS
from tests.support.waiting import let_time_pass, wait_for

ENTRY_AND_EXIT_READERS = {"direction": "in"}, {"id": "exit", "direction": "out"}
# Code that runs in the bridge's process, and makes the journal take 4 s to store a grant.
WITH_SLOW_GRANTS = """
import time
from tapgate.store.journal.database import JournalDatabase

add = JournalDatabase.add
def add_slowly(database, events, *arguments, **options):
    if any(event.type == "access_granted" for event in events):
        time.sleep(4)
    return add(database, events, *arguments, **options)
JournalDatabase.add = add_slowly
"""


@pytest.mark.parametrize("model", MODELS)
def test_known_card_unlocks_and_another_does_not(building, model):
    rig = building({"model": model}, unlock_seconds=600)
    denied = rig.tap(STRANGER)
    assert rig.wait_door_state()["locked"] is True
    granted = rig.tap(ANA)
    rig.wait_door_state(locked=False)
    for event in (denied, granted):
        assert event["door"] == "main"
        assert event["reader"] == "front"
    assert denied["type"] == "access_denied"
    assert denied["uid"] == STRANGER
    assert denied["person"] is None
    assert denied["name"] is None
    assert denied["groups"] == []
    assert denied["reason"] == "unknown_card"
    assert granted["type"] == "access_granted"
    assert granted["uid"] == ANA
    assert granted["person"] == "ana"
    assert granted["name"] == "Ana García"
    assert granted["groups"] == ["staff"]
    assert granted["reason"] == "allowed"
    assert len(rig.mqtt.on("event/access_granted/main")) == 1
    assert [each.get("person") for each in rig.events("card_tapped")] == [None, "ana"]
    assert [each.get("person") for each in rig.events("card_removed")] == [None, "ana"]


@pytest.mark.parametrize(
    ("model", "door", "on_grant", "on_denial"),
    [
        ("rfid2", {}, ["green on", "beep for 80 ms"], ["green off", "red on", "beep for 400 ms"]),
        ("m102gpc", {"beep": False}, ["led1 on"], ["led1 off", "led2 on"]),
        ("7941m3", {}, ["led on"], ["led off"]),
    ],
)
def test_reader_shows_the_decision(building, model, door, on_grant, on_denial):
    rig = building({"model": model}, **door)
    feedback = rig.watch_feedback()
    rig.tap(ANA)
    assert feedback[: len(on_grant)] == on_grant
    rig.tap(STRANGER)
    wait_for(lambda: set(on_denial) <= set(feedback[len(on_grant) :]), lambda: feedback)
    assert ("beep for 400 ms" in feedback) == (model == "rfid2")


def test_a_card_matches_on_its_whole_uid(building):
    rig = building()
    rig.set_person(cards=["04:6e:f0:ba", BEN])
    assert rig.tap_reason("046EF0BA") == "allowed"
    assert rig.tap_reason(BEN) == "allowed"
    assert rig.tap_reason("046EF0BA000000") == "unknown_card"
    assert rig.tap_reason("046EF0BAE12281") == "unknown_card"


def test_each_change_counts_from_the_next_tap_and_explain_agrees(building):
    rig = building()
    holidays_only = [{"days": ["holiday"], "from": "00:00", "to": "24:00"}]
    steps = [
        ("person/set", {"person": {"id": "ana", "enabled": False}, "merge": True}, "disabled"),
        ("person/set", {"person": {"id": "ana", "enabled": True}, "merge": True}, "allowed"),
        ("group/set", {"group": {"id": "staff"}}, "no_permission"),
        (
            "group/set",
            {"group": {"id": "staff", "doors": ["main"], "schedule": holidays_only}},
            "outside_schedule",
        ),
        (
            "holiday/set",
            {"holiday": {"id": "all", "from": "2020-01-01", "to": "2999-01-01"}},
            "allowed",
        ),
        ("holiday/remove", {"holiday": "all"}, "outside_schedule"),
        ("group/remove", {"group": "staff"}, "no_permission"),
        ("person/lose_card", {"uid": ANA}, "lost_card"),
        ("person/remove", {"person": "ana"}, "unknown_card"),
    ]
    for verb, arguments, expected in steps:
        rig.ok(verb, **arguments)
        assert rig.explain() == expected, verb
        assert rig.tap_reason() == expected, verb


def test_lost_card_names_its_holder_only_in_the_refusal(building):
    rig = building()
    assert rig.ok("person/lose_card", uid=ANA)["person"]["lost_cards"] == [ANA]
    assert rig.tap()["name"] == "Ana García"
    assert "person" not in rig.wait_event("card_tapped")
    assert rig.set_person(cards=[ANA])["lost_cards"] == []
    assert rig.tap_reason() == "allowed"


def test_explain_takes_another_time_and_changes_nothing(building):
    rig = building(*ENTRY_AND_EXIT_READERS, anti_passback="enforce")
    rig.set_person(uses=1, valid_until="2030-01-01")
    seq = rig.ok("bridge/ping")["seq"]
    assert rig.explain(at="2030-01-01T23:59") == "allowed"
    assert rig.explain(at="2030-01-01T23:00Z") == "expired"
    assert rig.explain(at="2030-01-02") == "expired"
    assert rig.ok("bridge/ping")["seq"] == seq
    assert rig.people()[0]["uses"] == 1
    assert (
        rig.error_code("access/explain", door="main", uid=ANA, at="0001-01-01") == "invalid_request"
    )
    assert rig.error_code("access/explain", door="mian", uid=ANA) == "not_found"


@pytest.mark.process
def test_limited_uses_are_counted_across_a_kill_and_never_stop_someone_leaving(building):
    rig = building(*ENTRY_AND_EXIT_READERS)
    rig.set_person(uses=2)
    assert rig.tap()["uses"] == 1
    rig.set_person(name="Renamed")
    rig.restart(signal.SIGKILL)
    assert rig.tap_reason(reader="exit") == "allowed"
    assert rig.tap_reason(reader="front") == "allowed"
    assert rig.tap_reason(reader="exit") == "leaving"
    assert rig.tap_reason(reader="front") == "no_uses_left"
    rig.set_person(uses=1)
    assert rig.tap_reason() == "allowed"
    assert rig.tap_reason() == "no_uses_left"


def test_last_use_is_spent_once_at_two_readers(building):
    rig = building({}, {"id": "side"})
    rig.set_person(uses=1)
    for reader in rig.rig.values():
        reader.place(make_card(ANA))
    assert rig.wait_event("access_granted")["uses"] == 0
    assert rig.wait_event("access_denied")["reason"] == "no_uses_left"


@pytest.mark.process
def test_anti_passback_holds_across_a_zone_and_a_restart_until_forgiven(building):
    rule = {"anti_passback": "enforce", "zone": "yard"}
    rig = building(
        {"direction": "in"},
        {"id": "exit", "door": "back", "direction": "out"},
        others={"back": rule},
        **rule,
    )
    assert rig.tap_reason() == "allowed"
    rig.restart(signal.SIGKILL)
    assert rig.explain() == "anti_passback"
    assert rig.tap_reason() == "anti_passback"
    assert rig.tap_reason(reader="exit") == "allowed"
    assert rig.tap_reason() == "allowed"
    rig.ok("door/forgive", door="back", person="ana")
    assert rig.wait_event("passback_forgiven")["zone"] == "yard"
    assert rig.tap_reason() == "allowed"


def test_reported_passback_opens_and_is_forgotten_in_time(building, clock):
    rig = building(*ENTRY_AND_EXIT_READERS, anti_passback="report", passback_hours=2)
    first = rig.tap()
    repeated = rig.tap()
    clock.set(3 * 3600)
    hours_later = rig.tap()
    assert first.get("passback") is None
    assert repeated["passback"] is True
    assert repeated["type"] == "access_granted"
    assert hours_later.get("passback") is None


def test_pause_silences_unknown_cards_and_lets_known_ones_in(building):
    rig = building(pause_after=2, pause_seconds=600)
    assert rig.tap(STRANGER).get("paused") is None
    assert rig.tap(PHONE).get("paused") is None
    assert rig.wait_event("reader_paused")["seconds"] == 600
    feedback = rig.watch_feedback()
    assert rig.tap(BEN)["paused"] is True
    assert rig.tap_reason(ANA) == "allowed"
    assert [each for each in feedback if not each.endswith("off")] == ["green on", "beep for 80 ms"]
    assert len(rig.events("reader_paused")) == 1


def test_reader_without_a_door_names_the_person_and_decides_nothing(building):
    rig = building({"door": None})
    feedback = rig.watch_feedback()
    tap = rig.tap()
    assert tap["type"] == "card_tapped"
    assert tap["person"] == "ana"
    assert feedback == []


def test_resting_card_does_not_open_again_after_a_restart(building):
    rig = building()
    rig.place(ANA)
    rig.wait_event("access_granted")
    rig.restart()
    rig.mqtt.wait_state("reader/front/state", card_present=True)
    assert len(rig.events("access_granted")) == 1


@pytest.mark.process
@pytest.mark.real_limits
def test_tap_that_waited_for_a_frozen_bridge_opens_nothing(building):
    rig = building({"model": "7941m3", "listen_only": True})
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    rig.reader.tap(make_card(ANA))
    let_time_pass(4.5)
    rig.bridge.popen.send_signal(signal.SIGCONT)
    assert rig.mqtt.wait("backlog/access_denied/main")[0].json["reason"] == "stale_tap"
    assert rig.events("access_granted") == []


@pytest.mark.parametrize("model", MODELS)
def test_card_that_was_put_down_while_the_bridge_was_stopped_opens_nothing(building, model):
    rig = building({"model": model})
    rig.stop()
    rig.place(ANA)
    rig.start()
    denials = wait_for(lambda: rig.events("access_denied"))
    assert [denial["reason"] for denial in denials] == ["stale_tap"]
    rig.reader.lift()
    rig.wait_event("card_removed")
    assert rig.tap_reason() == "allowed"


@pytest.mark.real_limits
def test_grant_that_a_slow_disk_has_delayed_opens_nothing(building):
    rig = building(start_options={"patch": WITH_SLOW_GRANTS}, unlock_seconds=600)
    rig.reader.tap(make_card(ANA))
    assert rig.wait_event("door_locked")["by"] == "fault"
    assert {each.json["locked"] for each in rig.mqtt.on("door/main/state")} == {True}
