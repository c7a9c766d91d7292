"""Rooms in the mode `visits`, where people check in and out, and the roll call of who is inside."""

import re

from tests.support.building import ANA, BEN
from tests.support.clock import MONDAY

ENTRY_AND_EXIT_READERS = {"direction": "in"}, {"id": "exit", "direction": "out"}


def visits(rig):
    """The day of the month, the hours and the flag of each visit."""
    return [(row["date"][-2:], row["hours"], row["flag"]) for row in rig.report("visit/report")]


def inside(rig, **more):
    return [
        (each["person"], each["place"], each["kind"])
        for each in rig.ok("attendance/inside", **more)["people"]
    ]


def test_alternate_taps_ignore_a_double_tap_and_cross_midnight(school):
    rig = school(mode="visits")
    for wall in ("22:00", "22:00:30"):
        rig.tap_at(wall)
    assert inside(rig) == [("ana", "lab", "visit")]
    rig.mqtt.wait_state("room/lab/state", inside=1)
    for wall in ("2040-01-03T06:30", "2040-01-03T06:30:30"):
        rig.tap_at(wall)
    assert visits(rig) == [("02", 8.5, None)]
    assert inside(rig) == []
    assert rig.wait_event("visit_started")["name"] == "Ana García"
    assert rig.wait_event("visit_ended")["hours"] == 8.5


def test_forgotten_check_out_is_flagged_counts_nothing_and_can_be_corrected(school):
    rig = school(mode="visits")
    rig.tap_at("08:00")
    for wall in ("2040-01-05T08:00", "2040-01-05T12:00"):
        rig.tap_at(wall)
    assert visits(rig) == [("02", None, "no_check_out"), ("05", 4.0, None)]
    assert rig.report("visit/report", by="person") == [
        {"person": "ana", "name": "Ana García", "visits": 2, "hours": 4.0, "flagged": 1}
    ]
    assert rig.error_code("visit/correct", visit=1, to=f"{MONDAY}T07:00") == "invalid_request"
    rig.ok("visit/correct", visit=1, to=f"{MONDAY}T16:00", note="Forgot")
    first = rig.report("visit/report", limit=1)[0]
    assert first["hours"] == 8.0
    assert first["flag"] is None
    assert first["tapped_out"] is None
    assert first["note"] == "Forgot"


def test_readers_with_a_direction_decide_between_check_in_and_check_out(school):
    rig = school(*ENTRY_AND_EXIT_READERS, mode="visits")
    taps = [
        ("08:00", "front"),
        ("08:00:20", "front"),
        ("09:00", "front"),
        ("09:00:20", "exit"),
        ("09:00:40", "exit"),
        ("17:00", "exit"),
    ]
    for wall, reader in taps:
        rig.tap_at(wall, reader=reader)
    assert [flag for _, _, flag in visits(rig)] == ["no_check_out", None, "no_check_in"]


def test_visit_behind_a_door_begins_only_with_a_grant(school):
    rig = school({"door": "main"}, mode="visits")
    rig.ok("group/set", group={"id": "staff", "doors": ["main"]})
    rig.set_person(groups=["staff"])
    for uid in (ANA, BEN):
        rig.tap_at("08:00", uid)
    assert inside(rig) == [("ana", "lab", "visit")]


def test_roll_call_has_each_person_once_where_they_were_last_seen(school):
    rig = school({}, {"id": "gate", "door": "main", "room": None, "direction": "in"})
    rig.ok("group/set", group={"id": "7b", "doors": ["main"]})
    for uid in (ANA, BEN):
        rig.tap_at("08:30", uid, "gate")
    rig.tap_at("09:00")
    rig.tap(BEN, "gate")
    assert inside(rig) == [("ana", "lab", "lesson"), ("ben", "main", "door")]
    assert inside(rig, place="lab") == [("ana", "lab", "lesson")]


def test_visit_that_would_end_before_it_starts_is_flagged(school):
    rig = school(mode="visits")
    rig.tap_at("08:00")
    rig.ok("visit/correct", visit=1, **{"from": f"{MONDAY}T18:00"})
    rig.tap_at("12:00")
    assert visits(rig) == [("02", None, "no_check_out")]


def test_visit_in_a_room_that_has_left_the_config_is_closed(school):
    rig = school(mode="visits")
    rig.tap_at("08:00")
    rig.stop()
    rig.config.write_text(re.sub(r"\blab\b", "hall", rig.config.read_text()))
    rig.start()
    rig.set_time("2040-01-03T08:00")
    assert visits(rig) == [("02", None, "no_check_out")]
    assert inside(rig) == []
