"""Managing people over MQTT."""

import contextlib
import signal
import sqlite3
from unittest.mock import ANY

import pytest

from tests.support.building import ANA, BEN, PHONE, STRANGER
from tests.support.waiting import wait_for

WINDOW = {"days": ["mon"], "from": "08:00", "to": "17:00"}


def files_with(text, folder):
    return [path.name for path in folder.iterdir() if text.encode() in path.read_bytes()]


@pytest.mark.process
def test_set_replaces_and_merge_keeps_and_both_survive_a_kill(building):
    site = building()
    whole = {
        "id": "ana",
        "name": "Ana",
        "cards": [BEN, ANA],
        "lost_cards": [STRANGER],
        "groups": ["staff"],
    }
    whole |= {
        "valid_from": "2026-01-01",
        "valid_until": "2027-01-01T17:00:00",
        "enabled": False,
        "uses": 3,
    }
    given = dict(whole)
    whole["revision"] = ANY
    assert site.ok("person/set", person=given)["person"] == whole
    assert site.person(id="ANA", name="Anna", groups=["STAFF"]) == whole | {"name": "Anna"}
    site.restart(signal.SIGKILL)
    assert site.people() == [whole | {"name": "Anna"}]
    bare = site.ok("person/set", person={"id": "ana", "name": "Ana"})["person"]
    assert bare["cards"] == []
    assert bare["enabled"] is True
    assert bare["uses"] is None
    assert site.explain() == "unknown_card"


def test_bad_input_is_refused_by_its_cause_and_changes_nothing(building):
    site = building()
    before, seq = site.people(), site.ok("bridge/ping")["seq"]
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
            error = site.refusal(f"{kind}/set", **{kind: {"id": "x", **fields}})
            assert error["code"] == code, error
            assert cause in error["message"], error
        assert site.code(f"{kind}/remove", **{kind: "x"}) == "not_found"
    assert site.code("person/add", person={"id": "Ana", "name": "Another"}) == "id_reused"
    assert site.people() == before
    assert site.ok("bridge/ping")["seq"] == seq
    assert [group["id"] for group in site.ok("group/list")["groups"]] == ["staff"]


def test_lists_are_paged_and_filtered(building):
    site = building()
    names = ["张伟", "Robert'); DROP TABLE people;--", "100% ANAÏS"]
    added = [site.ok("person/add", person={"name": name, "groups": ["7b"]}) for name in names]
    assert [(each["person"]["id"], each["new_groups"]) for each in added] == [
        ("p1", ["7b"]),
        ("p2", []),
        ("p3", []),
    ]
    first = site.ok("person/list", limit=3)
    rest = site.ok("person/list", limit=3, after=first["people"][-1]["id"])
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
        assert [person["id"] for person in site.people(**filters)] == expected
    listed = site.ok("group/list")["groups"]
    assert [(group["id"], group["members"]) for group in listed] == [("7b", 3), ("staff", 1)]
    site.ok("group/set", group=listed[0])
    site.ok("group/remove", group="7B")
    assert [person["groups"] for person in site.people()] == [["staff"], [], [], []]


def test_every_change_is_one_event_and_no_change_is_none(building):
    site = building()
    seq = site.ok("bridge/ping")["seq"]
    for _ in range(2):
        site.person(enabled=False)
        site.ok("group/set", group={"id": "staff", "schedule": [WINDOW]})
        site.ok("holiday/set", holiday={"id": "May Day", "from": "2027-05-01", "yearly": True})
    for kind, name in [("holiday", "May Day"), ("group", "staff")]:
        site.ok(f"{kind}/remove", **{kind: {"id": name}})
    site.restart()
    events = site.ok("events/since", seq=seq)["events"]
    assert [event["type"] for event in events] == [
        *("person_changed", "group_changed", "holiday_changed", "holiday_removed", "group_removed")
    ]
    assert events[0]["changes"] == {"enabled": False}
    assert events[1]["schedule"] == [WINDOW]
    assert len(site.mqtt.on("event/+/roster")) == 7


def test_erasing_leaves_the_name_in_no_event_and_no_file(building, tmp_path):
    site = building()
    site.person(id="ben", name="Benedict", cards=[BEN], groups=["staff"])
    site.tap()
    site.person(name="Ana Zubizarreta")
    site.restart()
    site.tap()
    site.tap(BEN)
    assert files_with("Zubizarreta", tmp_path / "data")
    assert site.ok("person/remove", person="ana") == {"erased": True}
    assert (
        files_with("Zubizarreta", tmp_path / "data")
        == files_with("García", tmp_path / "data")
        == []
    )
    grants = [
        (e["uid"], e["person"], e["name"], e.get("erased")) for e in site.events("access_granted")
    ]
    assert grants == [(ANA, None, None, True)] * 2 + [(BEN, "ben", "Benedict", None)]
    assert [each["type"] for each in site.ok("events/search", person="ana")["events"]] == [
        "person_removed"
    ]
    assert "Zubizarreta" not in site.bridge.log


@pytest.mark.process
def test_erasure_that_the_journal_cannot_take_is_finished_after_a_kill(building, tmp_path):
    site = building()
    site.tap()
    with contextlib.closing(sqlite3.connect(tmp_path / "data/tapgate.db", timeout=10)) as journal:
        journal.execute("BEGIN IMMEDIATE")
        assert site.ok("person/remove", person="ana") == {"erased": False}
        assert site.explain() == "unknown_card"
        site.stop(signal.SIGKILL)
    site.start()
    wait_for(lambda: site.events("access_granted")[0]["name"] is None)
    assert len(site.events("person_removed")) == 1


def test_history_is_searched_newest_first_in_pages(building):
    site = building()
    for uid in (ANA, STRANGER, ANA):
        site.tap(uid)
    types = ["access_granted", "access_denied"]
    first = site.ok("events/search", door="main", types=types, limit=2)
    rest = site.ok("events/search", door="main", types=types, before=first["before"])
    assert [[each["uid"] for each in page["events"]] for page in (first, rest)] == [
        [ANA, STRANGER],
        [ANA],
    ]
    assert first["more"] is True
    assert rest["more"] is False
    assert len(site.ok("events/search", uid=STRANGER.lower())["events"]) == 3
    assert site.ok("events/search", to="2020-01-01")["events"] == []


def enrolling(site, **more):
    response = site.send("person/enrol", person="ana", **more)
    site.ok("bridge/ping")
    return response


@pytest.mark.parametrize("door", ["main", None])
def test_next_unknown_card_becomes_theirs_and_that_tap_opens_nothing(building, door):
    site = building({"door": door}, {"id": "side"})
    site.person(id="ben", cards=[BEN])
    response = enrolling(site)
    assert site.code("person/enrol", person="ben") == "busy"
    site.tap(BEN)
    assert site.reason(STRANGER, "side") == "unknown_card"
    news, tap = site.news(), site.tap(STRANGER)
    assert wait_for(response)["data"] == {"person": "ana", "name": "Ana García", "uid": STRANGER}
    assert tap.get("reason") == (door and "enrolment")
    assert site.events("access_granted") == []
    assert site.heard("card_enrolled")["reader"] == "front"
    wait_for(lambda: "green on" in news)
    assert site.people()[0]["cards"] == [ANA, STRANGER]
    assert site.reason(STRANGER, "side") == "allowed"


def test_enrolment_ends_by_a_random_uid_its_limit_a_cancel_or_a_restart(building):
    site = building()
    response = enrolling(site)
    site.tap(PHONE)
    error = wait_for(response)["error"]
    assert error["code"] == "random_uid"
    assert "makes up another" in error["message"]
    assert site.code("person/enrol", person="ana", wait=1) == "no_card"
    assert site.code("person/enrol", person="nobody") == "not_found"
    response = enrolling(site, id="mine")
    assert site.ok("card/cancel", request_id="mine") == {"cancelled": True}
    assert wait_for(response)["error"]["code"] == "cancelled"
    response = enrolling(site)
    site.restart()
    assert wait_for(response)["error"]["code"] == "cancelled"
    assert site.reason(STRANGER) == "unknown_card"
    assert site.people()[0]["cards"] == [ANA]
