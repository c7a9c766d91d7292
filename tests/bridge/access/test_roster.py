"""Managing the roster over MQTT: changes, lists, erasure, history and the enrolment of cards."""

import contextlib
import signal
import sqlite3
from unittest.mock import ANY

import pytest

from tests.support.building import ANA, BEN, PHONE, STRANGER
from tests.support.waiting import wait_for

WINDOW = {"days": ["mon"], "from": "08:00", "to": "17:00"}


def files_containing(text, folder):
    return [path.name for path in folder.iterdir() if text.encode() in path.read_bytes()]


@pytest.mark.process
def test_set_replaces_and_merge_keeps_and_both_survive_a_kill(building):
    rig = building()
    given = {
        "id": "ana",
        "name": "Ana",
        "cards": [BEN, ANA],
        "lost_cards": [STRANGER],
        "groups": ["staff"],
        "valid_from": "2026-01-01",
        "valid_until": "2027-01-01T17:00:00",
        "enabled": False,
        "uses": 3,
    }
    stored = given | {"revision": ANY}
    assert rig.ok("person/set", person=given)["person"] == stored
    assert rig.set_person(id="ANA", name="Anna", groups=["STAFF"]) == stored | {"name": "Anna"}
    rig.restart(signal.SIGKILL)
    assert rig.people() == [stored | {"name": "Anna"}]
    bare = rig.ok("person/set", person={"id": "ana", "name": "Ana"})["person"]
    assert bare["cards"] == []
    assert bare["enabled"] is True
    assert bare["uses"] is None
    assert rig.explain() == "unknown_card"


def test_bad_input_is_refused_with_its_cause_and_changes_nothing(building):
    rig = building()
    before = rig.people()
    seq = rig.ok("bridge/ping")["seq"]
    people = [
        ({"cards": [ANA], "groups": ["new"]}, "card_taken", "held by 'ana'"),
        ({"lost_cards": [ANA]}, "card_taken", "held by 'ana'"),
        ({"cards": [PHONE]}, "invalid_request", "random UID"),
        ({"cards": ["302D63"]}, "invalid_request", "not a UID"),
        ({"cards": [BEN], "lost_cards": [BEN]}, "invalid_request", "both"),
        ({"groups": "staff"}, "invalid_request", "a list"),
        ({"name": "two\nlines"}, "invalid_request", "one line"),
        ({"name": "\ud800"}, "invalid_request", "surrogate"),
        ({"id": " "}, "invalid_request", "person.id"),
        ({"valid_until": "21/12/2026"}, "invalid_request", "2026-12-21"),
        ({"valid_from": "2027-01-02", "valid_until": "2027-01-01"}, "invalid_request", "never"),
        ({"uses": -1}, "invalid_request", "person.uses"),
        ({"enabled": "no"}, "invalid_request", "true or false"),
        ({"grups": []}, "invalid_request", "Did you mean 'groups'"),
    ]
    groups = [
        ({"doors": ["mian"]}, "not_found", "Did you mean 'main'"),
        ({"schedule": [WINDOW | {"days": ["mond y"]}]}, "invalid_request", "not a day"),
        ({"schedule": [WINDOW | {"days": []}]}, "invalid_request", "one day"),
        ({"schedule": [WINDOW | {"to": "08:00"}]}, "invalid_request", "24:00"),
        ({"schedule": [WINDOW | {"to": "25:00"}]}, "invalid_request", "25:00"),
    ]
    holidays = [({"from": "2027-01-02", "to": "2027-01-01"}, "invalid_request", "later")]
    for kind, cases in (("person", people), ("group", groups), ("holiday", holidays)):
        for fields, code, cause in cases:
            error = rig.refusal(f"{kind}/set", **{kind: {"id": "x", **fields}})
            assert error["code"] == code, error
            assert cause in error["message"], error
        assert rig.error_code(f"{kind}/remove", **{kind: "x"}) == "not_found"
    assert rig.error_code("person/add", person={"id": "Ana", "name": "Another"}) == "id_reused"
    assert rig.people() == before
    assert rig.ok("bridge/ping")["seq"] == seq
    assert [group["id"] for group in rig.ok("group/list")["groups"]] == ["staff"]


def test_lists_are_paged_and_filtered(building):
    rig = building()
    names = ["张伟", "Robert'); DROP TABLE people;--", "100% ANAÏS"]
    added = [rig.ok("person/add", person={"name": name, "groups": ["7b"]}) for name in names]
    assert [(each["person"]["id"], each["new_groups"]) for each in added] == [
        ("p1", ["7b"]),
        ("p2", []),
        ("p3", []),
    ]
    first = rig.ok("person/list", limit=3)
    rest = rig.ok("person/list", limit=3, after=first["people"][-1]["id"])
    assert len(first["people"]) == 3
    assert first["more"] is True
    assert len(rest["people"]) == 1
    assert rest["more"] is False
    for filters, expected in [
        ({"search": "anaï"}, ["p3"]),
        ({"search": "%"}, ["p3"]),
        ({"search": "伟"}, ["p1"]),
        ({"group": "7B"}, ["p1", "p2", "p3"]),
        ({"uid": ANA.lower()}, ["ana"]),
    ]:
        assert [person["id"] for person in rig.people(**filters)] == expected
    listed = rig.ok("group/list")["groups"]
    assert [(group["id"], group["members"]) for group in listed] == [("7b", 3), ("staff", 1)]
    rig.ok("group/set", group=listed[0])
    rig.ok("group/remove", group="7B")
    assert [person["groups"] for person in rig.people()] == [["staff"], [], [], []]


def test_each_change_is_one_event_and_repeating_it_adds_none(building):
    rig = building()
    seq = rig.ok("bridge/ping")["seq"]
    for _ in range(2):
        rig.set_person(enabled=False)
        rig.ok("group/set", group={"id": "staff", "schedule": [WINDOW]})
        rig.ok("holiday/set", holiday={"id": "May Day", "from": "2027-05-01", "yearly": True})
    for kind, name in [("holiday", "May Day"), ("group", "staff")]:
        rig.ok(f"{kind}/remove", **{kind: {"id": name}})
    rig.restart()
    events = rig.ok("events/since", seq=seq)["events"]
    assert [event["type"] for event in events] == [
        "person_changed",
        "group_changed",
        "holiday_changed",
        "holiday_removed",
        "group_removed",
    ]
    assert events[0]["changes"] == {"enabled": False}
    assert events[1]["schedule"] == [WINDOW]
    # The other two are from the fixture, which added a group and a person.
    assert len(rig.mqtt.on("event/+/roster")) == 7


def test_erasing_leaves_the_name_in_no_event_and_no_file(building, tmp_path):
    rig = building()
    rig.set_person(id="ben", name="Benedict", cards=[BEN], groups=["staff"])
    rig.tap()
    rig.set_person(name="Ana Zubizarreta")
    rig.restart()
    rig.tap()
    rig.tap(BEN)
    assert files_containing("Zubizarreta", tmp_path / "data")
    assert rig.ok("person/remove", person="ana") == {"erased": True}
    assert files_containing("Zubizarreta", tmp_path / "data") == []
    assert files_containing("García", tmp_path / "data") == []
    grants = [
        (event["uid"], event["person"], event["name"], event.get("erased"))
        for event in rig.events("access_granted")
    ]
    assert grants == [
        (ANA, None, None, True),
        (ANA, None, None, True),
        (BEN, "ben", "Benedict", None),
    ]
    history = rig.ok("events/search", person="ana")["events"]
    assert [event["type"] for event in history] == ["person_removed"]
    assert "Zubizarreta" not in rig.bridge.log


@pytest.mark.process
def test_erasure_that_a_locked_journal_delays_is_finished_after_a_kill(building, tmp_path):
    rig = building()
    rig.tap()
    with contextlib.closing(sqlite3.connect(tmp_path / "data/tapgate.db", timeout=10)) as journal:
        journal.execute("BEGIN IMMEDIATE")
        assert rig.ok("person/remove", person="ana") == {"erased": False}
        assert rig.explain() == "unknown_card"
        rig.stop(signal.SIGKILL)
    rig.start()
    wait_for(lambda: rig.events("access_granted")[0]["name"] is None)
    assert len(rig.events("person_removed")) == 1


def test_history_is_searched_newest_first_in_pages(building):
    rig = building()
    for uid in (ANA, STRANGER, ANA):
        rig.tap(uid)
    types = ["access_granted", "access_denied"]
    first = rig.ok("events/search", door="main", types=types, limit=2)
    rest = rig.ok("events/search", door="main", types=types, before=first["before"])
    assert [event["uid"] for event in first["events"]] == [ANA, STRANGER]
    assert [event["uid"] for event in rest["events"]] == [ANA]
    assert first["more"] is True
    assert rest["more"] is False
    assert len(rig.ok("events/search", uid=STRANGER.lower())["events"]) == 3
    assert rig.ok("events/search", to="2020-01-01")["events"] == []


def start_enrolment(rig, **more):
    """Begin to enrol a card for Ana. Returns a function that polls for the response."""
    response = rig.send("person/enrol", person="ana", **more)
    rig.ok("bridge/ping")
    return response


@pytest.mark.parametrize("door", ["main", None])
def test_enrolment_takes_the_next_unknown_card_and_that_tap_opens_nothing(building, door):
    rig = building({"door": door}, {"id": "side"})
    rig.set_person(id="ben", cards=[BEN])
    response = start_enrolment(rig)
    assert rig.error_code("person/enrol", person="ben") == "busy"
    rig.tap(BEN)
    assert rig.tap_reason(STRANGER, "side") == "unknown_card"
    feedback = rig.watch_feedback()
    tap = rig.tap(STRANGER)
    assert wait_for(response)["data"] == {"person": "ana", "name": "Ana García", "uid": STRANGER}
    assert tap.get("reason") == ("enrolment" if door else None)
    assert rig.events("access_granted") == []
    assert rig.wait_event("card_enrolled")["reader"] == "front"
    wait_for(lambda: "green on" in feedback)
    assert rig.people()[0]["cards"] == [ANA, STRANGER]
    assert rig.tap_reason(STRANGER, "side") == "allowed"


def test_enrolment_ends_on_a_random_uid_a_timeout_a_cancel_or_a_restart(building):
    rig = building()
    response = start_enrolment(rig)
    rig.tap(PHONE)
    error = wait_for(response)["error"]
    assert error["code"] == "random_uid"
    assert "makes up another" in error["message"]
    assert rig.error_code("person/enrol", person="ana", wait=1) == "no_card"
    assert rig.error_code("person/enrol", person="nobody") == "not_found"
    response = start_enrolment(rig, id="mine")
    assert rig.ok("card/cancel", request_id="mine") == {"cancelled": True}
    assert wait_for(response)["error"]["code"] == "cancelled"
    response = start_enrolment(rig)
    rig.restart()
    assert wait_for(response)["error"]["code"] == "cancelled"
    assert rig.tap_reason(STRANGER) == "unknown_card"
    assert rig.people()[0]["cards"] == [ANA]
