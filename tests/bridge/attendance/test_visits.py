"""Visits, hours and the roll call."""

import re

from tests.support.building import ANA, BEN
from tests.support.clock import MONDAY

TWO_READERS = {"direction": "in"}, {"id": "exit", "direction": "out"}


def visits(site):
    return [(row["date"][-2:], row["hours"], row["flag"]) for row in site.report("visit/report")]


def inside(site, **more):
    return [
        (each["person"], each["place"], each["kind"])
        for each in site.ok("attendance/inside", **more)["people"]
    ]


def test_alternate_taps_ignore_a_double_tap_and_cross_midnight(school):
    site = school(mode="visits")
    for wall in ("22:00", "22:00:30"):
        site.tap_at(wall)
    assert inside(site) == [("ana", "lab", "visit")]
    site.mqtt.wait_state("room/lab/state", inside=1)
    for wall in ("2040-01-03T06:30", "2040-01-03T06:30:30"):
        site.tap_at(wall)
    assert visits(site) == [("02", 8.5, None)]
    assert inside(site) == []
    assert site.heard("visit_started")["name"] == "Ana García"
    assert site.heard("visit_ended")["hours"] == 8.5


def test_forgotten_check_out_is_flagged_counts_nothing_and_can_be_corrected(school):
    site = school(mode="visits")
    site.tap_at("08:00")
    for wall in ("2040-01-05T08:00", "2040-01-05T12:00"):
        site.tap_at(wall)
    assert visits(site) == [("02", None, "no_check_out"), ("05", 4.0, None)]
    assert site.report("visit/report", by="person") == [
        {"person": "ana", "name": "Ana García", "visits": 2, "hours": 4.0, "flagged": 1}
    ]
    assert site.code("visit/correct", visit=1, to=f"{MONDAY}T07:00") == "invalid_request"
    site.ok("visit/correct", visit=1, to=f"{MONDAY}T16:00", note="Forgot")
    first = site.report("visit/report", limit=1)[0]
    assert first["hours"] == 8.0
    assert first["flag"] is None
    assert first["tapped_out"] is None
    assert first["note"] == "Forgot"


def test_two_readers_say_which_way_it_is(school):
    site = school(*TWO_READERS, mode="visits")
    taps = [
        ("08:00", "front"),
        ("08:00:20", "front"),
        ("09:00", "front"),
        ("09:00:20", "exit"),
        ("09:00:40", "exit"),
        ("17:00", "exit"),
    ]
    for wall, reader in taps:
        site.tap_at(wall, reader=reader)
    assert [flag for _, _, flag in visits(site)] == ["no_check_out", None, "no_check_in"]


def test_visit_behind_a_door_begins_only_with_a_grant(school):
    site = school({"door": "main"}, mode="visits")
    site.ok("group/set", group={"id": "staff", "doors": ["main"]})
    site.person(groups=["staff"])
    for uid in (ANA, BEN):
        site.tap_at("08:00", uid)
    assert inside(site) == [("ana", "lab", "visit")]


def test_roll_call_has_each_person_once_where_they_were_last_seen(school):
    site = school({}, {"id": "gate", "door": "main", "room": None, "direction": "in"})
    site.ok("group/set", group={"id": "7b", "doors": ["main"]})
    for uid in (ANA, BEN):
        site.tap_at("08:30", uid, "gate")
    site.tap_at("09:00")
    site.tap(BEN, "gate")
    assert inside(site) == [("ana", "lab", "lesson"), ("ben", "main", "door")]
    assert inside(site, place="lab") == [("ana", "lab", "lesson")]


def test_visit_that_would_end_before_it_starts_is_flagged(school):
    site = school(mode="visits")
    site.tap_at("08:00")
    site.ok("visit/correct", visit=1, **{"from": f"{MONDAY}T18:00"})
    site.tap_at("12:00")
    assert visits(site) == [("02", None, "no_check_out")]


def test_visit_in_a_room_that_has_left_the_config_is_closed(school):
    site = school(mode="visits")
    site.tap_at("08:00")
    site.stop()
    site.config.write_text(re.sub(r"\blab\b", "hall", site.config.read_text()))
    site.start()
    site.go_to("2040-01-03T08:00")
    assert visits(site) == [("02", None, "no_check_out")]
    assert inside(site) == []
