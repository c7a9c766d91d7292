"""Decisions at the reader, through a real bridge."""

import signal

import pytest

from tapgate.sim.cards.kinds import make_card
from tests.support.building import ANA, BEN, PHONE, STRANGER
from tests.support.desk import MODELS
from tests.support.waiting import let_pass, wait_for

BOTH_WAYS = {"direction": "in"}, {"id": "exit", "direction": "out"}
WITH_SLOW_GRANTS = """
import time
from tapgate.store.journal.database import Database

add = Database.add
def add_slowly(database, events, *arguments, **options):
    if any(event.type == "access_granted" for event in events):
        time.sleep(4)
    return add(database, events, *arguments, **options)
Database.add = add_slowly
"""


@pytest.mark.parametrize("model", MODELS)
def test_known_card_unlocks_and_another_does_not(building, model):
    site = building({"model": model}, unlock_seconds=600)
    denied = site.tap(STRANGER)
    assert site.state()["locked"] is True
    granted = site.tap(ANA)
    site.state(locked=False)
    fields = ("type", "door", "reader", "uid", "person", "name", "groups", "reason")
    assert [[event[name] for name in fields] for event in (denied, granted)] == [
        ["access_denied", "main", "front", STRANGER, None, None, [], "unknown_card"],
        ["access_granted", "main", "front", ANA, "ana", "Ana García", ["staff"], "allowed"],
    ]
    assert len(site.mqtt.on("event/access_granted/main")) == 1
    assert [each.get("person") for each in site.events("card_tapped")] == [None, "ana"]
    assert [each.get("person") for each in site.events("card_removed")] == [None, "ana"]


@pytest.mark.parametrize(
    ("model", "door", "yes", "no"),
    [
        ("rfid2", {}, ["green on", "beep for 80 ms"], ["green off", "red on", "beep for 400 ms"]),
        ("m102gpc", {"beep": False}, ["led1 on"], ["led1 off", "led2 on"]),
        ("7941m3", {}, ["led on"], ["led off"]),
    ],
)
def test_reader_shows_the_decision(building, model, door, yes, no):
    site = building({"model": model}, **door)
    news = site.news()
    site.tap(ANA)
    assert news[: len(yes)] == yes
    site.tap(STRANGER)
    wait_for(lambda: set(no) <= set(news[len(yes) :]), lambda: news)
    assert ("beep for 400 ms" in news) == (model == "rfid2")


def test_a_card_matches_on_its_whole_uid(building):
    site = building()
    site.person(cards=["04:6e:f0:ba", BEN])
    reasons = [site.reason(uid) for uid in ("046EF0BA", BEN, "046EF0BA000000", "046EF0BAE12281")]
    assert reasons == ["allowed", "allowed", "unknown_card", "unknown_card"]


def test_each_change_counts_from_the_next_tap_and_explain_agrees(building):
    site = building()
    never = [{"days": ["holiday"], "from": "00:00", "to": "24:00"}]
    steps = [
        ("person/set", {"person": {"id": "ana", "enabled": False}, "merge": True}, "disabled"),
        ("person/set", {"person": {"id": "ana", "enabled": True}, "merge": True}, "allowed"),
        ("group/set", {"group": {"id": "staff"}}, "no_permission"),
        (
            "group/set",
            {"group": {"id": "staff", "doors": ["main"], "schedule": never}},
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
        site.ok(verb, **arguments)
        assert site.explain() == expected, verb
        assert site.reason() == expected, verb


def test_lost_card_names_its_holder_only_in_the_refusal(building):
    site = building()
    assert site.ok("person/lose_card", uid=ANA)["person"]["lost_cards"] == [ANA]
    assert site.tap()["name"] == "Ana García"
    assert "person" not in site.heard("card_tapped")
    assert site.person(cards=[ANA])["lost_cards"] == []
    assert site.reason() == "allowed"


def test_explain_takes_another_time_and_changes_nothing(building):
    site = building(*BOTH_WAYS, anti_passback="enforce")
    site.person(uses=1, valid_until="2030-01-01")
    seq = site.ok("bridge/ping")["seq"]
    times = ["2030-01-01T23:59", "2030-01-01T23:00Z", "2030-01-02"]
    assert [site.explain(at=each) for each in times] == ["allowed", "expired", "expired"]
    assert site.ok("bridge/ping")["seq"] == seq
    assert site.people()[0]["uses"] == 1
    assert site.code("access/explain", door="main", uid=ANA, at="0001-01-01") == "invalid_request"
    assert site.code("access/explain", door="mian", uid=ANA) == "not_found"


@pytest.mark.process
def test_visitor_has_so_many_ways_in_across_a_kill_and_can_always_leave(building):
    site = building(*BOTH_WAYS)
    site.person(uses=2)
    assert site.tap()["uses"] == 1
    site.person(name="Renamed")
    site.restart(signal.SIGKILL)
    assert [site.reason(reader=each) for each in ("exit", "front", "exit", "front")] == [
        *("allowed", "allowed", "leaving", "no_uses_left")
    ]
    site.person(uses=1)
    assert [site.reason(), site.reason()] == ["allowed", "no_uses_left"]


def test_last_use_is_spent_once_at_two_readers(building):
    site = building({}, {"id": "side"})
    site.person(uses=1)
    for reader in site.site.values():
        reader.place(make_card(ANA))
    assert site.heard("access_granted")["uses"] == 0
    assert site.heard("access_denied")["reason"] == "no_uses_left"


@pytest.mark.process
def test_anti_passback_holds_across_a_zone_and_a_restart_until_forgiven(building):
    rule = {"anti_passback": "enforce", "zone": "yard"}
    site = building(
        {"direction": "in"},
        {"id": "exit", "door": "back", "direction": "out"},
        others={"back": rule},
        **rule,
    )
    assert site.reason() == "allowed"
    site.restart(signal.SIGKILL)
    assert site.explain() == "anti_passback"
    assert site.reason() == "anti_passback"
    assert [site.reason(reader="exit"), site.reason()] == ["allowed", "allowed"]
    site.ok("door/forgive", door="back", person="ana")
    assert site.heard("passback_forgiven")["zone"] == "yard"
    assert site.reason() == "allowed"


def test_reported_passback_opens_and_is_forgotten_in_time(building, clock):
    site = building(*BOTH_WAYS, anti_passback="report", passback_hours=2)
    first, second = site.tap(), site.tap()
    clock.set(3 * 3600)
    assert [each.get("passback") for each in (first, second, site.tap())] == [None, True, None]
    assert second["type"] == "access_granted"


def test_pause_silences_unknown_cards_and_lets_known_ones_in(building):
    site = building(pause_after=2, pause_seconds=600)
    assert [site.tap(uid).get("paused") for uid in (STRANGER, PHONE)] == [None, None]
    assert site.heard("reader_paused")["seconds"] == 600
    news = site.news()
    assert site.tap(BEN)["paused"] is True
    assert site.reason(ANA) == "allowed"
    assert [each for each in news if not each.endswith("off")] == ["green on", "beep for 80 ms"]
    assert len(site.events("reader_paused")) == 1


def test_reader_without_a_door_names_the_person_and_decides_nothing(building):
    site = building({"door": None})
    news, tap = site.news(), site.tap()
    assert tap["type"] == "card_tapped"
    assert tap["person"] == "ana"
    assert news == []


def test_resting_card_does_not_open_again_after_a_restart(building):
    site = building()
    site.place(ANA)
    site.heard("access_granted")
    site.restart()
    site.mqtt.wait_state("reader/front/state", card_present=True)
    assert len(site.events("access_granted")) == 1


@pytest.mark.process
@pytest.mark.real_limits
def test_tap_that_waited_for_a_stopped_bridge_opens_nothing(building):
    site = building({"model": "7941m3", "listen_only": True})
    site.bridge.popen.send_signal(signal.SIGSTOP)
    site.reader.tap(make_card(ANA))
    let_pass(4.5)
    site.bridge.popen.send_signal(signal.SIGCONT)
    assert site.mqtt.wait("backlog/access_denied/main")[0].json["reason"] == "stale_tap"
    assert site.events("access_granted") == []


@pytest.mark.parametrize("model", MODELS)
def test_card_that_was_put_down_while_the_bridge_was_stopped_opens_nothing(building, model):
    site = building({"model": model})
    site.stop()
    site.place(ANA)
    site.start()
    assert [each["reason"] for each in wait_for(lambda: site.events("access_denied"))] == [
        "stale_tap"
    ]
    site.reader.lift()
    site.heard("card_removed")
    assert site.reason() == "allowed"


@pytest.mark.real_limits
def test_grant_that_the_disk_held_up_opens_nothing(building):
    site = building(start_options={"patch": WITH_SLOW_GRANTS}, unlock_seconds=600)
    site.reader.tap(make_card(ANA))
    assert site.heard("door_locked")["by"] == "fault"
    assert {each.json["locked"] for each in site.mqtt.on("door/main/state")} == {True}
