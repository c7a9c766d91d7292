"""What a change of the timetable, the roster or the clock does to today's registers."""

import pytest

from tests.support.building import BEN, MATHS, STRANGER
from tests.support.clock import MONDAY

NEXT_MONDAY = "2040-01-09"


def reported_marks(rig):
    return [(row["lesson"], row["person"], row["status"]) for row in rig.report()]


def test_lesson_added_just_after_its_end_marks_nobody(school):
    rig = school(at="10:45")
    rig.clock.set_wall("10:55")
    rig.ok("lesson/set", lesson=MATHS | {"id": "art", "from": "10:00", "to": "10:50"})
    assert reported_marks(rig) == []


@pytest.mark.parametrize(("start", "end"), [("09:30", "10:20"), ("11:00", "11:50")])
def test_lesson_postponed_after_a_tap_opens_at_its_new_time(school, start, end):
    rig = school()
    rig.tap_at("08:50")
    rig.ok("lesson/set", lesson=MATHS | {"from": start, "to": end})
    assert not rig.ok("attendance/register", lesson="maths")["lesson"]["cancelled"]
    rig.clock.set_wall(start)
    rig.mqtt.wait_state("room/lab/state", present=1, absent=1)
    rig.tap_at(start, BEN)
    rig.set_time("13:00")
    assert reported_marks(rig) == [("maths", "ana", "present"), ("maths", "ben", "present")]


@pytest.mark.parametrize(
    "change",
    [{"to": "09:15"}, {"days": ["tue"]}, {"valid_from": NEXT_MONDAY}, {"id": "new", "to": "10:00"}],
)
def test_lesson_under_way_keeps_its_register_when_the_timetable_changes(school, change):
    rig = school()
    rig.tap_at("09:00")
    rig.set_time("09:20")
    if "id" in change:
        rig.ok("lesson/remove", lesson="maths")
    rig.ok("lesson/set", lesson=MATHS | change)
    rig.set_time("13:00")
    assert reported_marks(rig) == [("maths", "ana", "present"), ("maths", "ben", "absent")]


def test_cancellation_or_holiday_hides_a_register_and_undoing_it_restores_the_marks(school):
    rig = school()
    rig.tap_at("09:00")
    rig.ok("holiday/set", holiday={"id": "snow", "from": MONDAY})
    assert reported_marks(rig) == []
    rig.ok("holiday/remove", holiday="snow")
    assert len(reported_marks(rig)) == 2
    rig.ok("lesson/cancel", lesson="maths", date=MONDAY)
    rig.set_time("13:00")
    assert reported_marks(rig) == []
    rig.ok("lesson/cancel", lesson="maths", date=MONDAY, cancelled=False)
    assert reported_marks(rig) == [("maths", "ana", "present"), ("maths", "ben", "absent")]


def test_tap_is_marked_again_when_a_visitor_joins_the_class_or_the_start_is_postponed(school):
    rig = school()
    rig.set_person(id="cleo", cards=[STRANGER])
    rig.tap_at("09:00", STRANGER)
    rig.tap_at("09:08")
    rig.set_person(id="cleo", groups=["7b"])
    assert rig.register() == {"ana": "late", "ben": "expected", "cleo": "present"}
    rig.ok("lesson/set", lesson=MATHS | {"from": "09:10"})
    assert rig.register()["ana"] == "present"


def test_tap_in_time_for_a_short_lesson_is_not_taken_by_the_next(school):
    rig = school()
    form = MATHS | {"id": "form", "from": "08:45", "to": "09:00", "late_after_minutes": 15}
    rig.ok("lesson/set", lesson=form)
    for wall in ("08:54", "08:54:10"):
        rig.tap_at(wall)
    assert rig.register("form")["ana"] == "present"
    assert rig.register()["ana"] == "expected"
    rig.tap_at("08:59")
    assert rig.register()["ana"] == "present"


def test_clock_that_ran_ahead_leaves_no_outage_and_blocks_no_lesson(school):
    rig = school()
    rig.tap_at(f"{NEXT_MONDAY}T09:00")
    rig.set_time(f"{NEXT_MONDAY}T12:00")
    rig.set_time("08:30")
    rig.ok("clock/accept")
    rig.set_time("08:30")
    assert rig.ok("attendance/register", lesson="maths")["outages"] == []
    rig.tap_at(f"{NEXT_MONDAY}T09:00", BEN)
    assert rig.report(person="ben")[-1]["status"] == "present"


def test_lesson_keeps_its_wall_time_across_daylight_saving(school):
    rig = school(at="2040-03-19T08:00")
    for day in ("19", "26"):
        rig.tap_at(f"2040-03-{day}T09:04")
    rows = rig.report(person="ana")
    assert [(row["status"], row["tapped_at"][11:16]) for row in rows] == [
        ("present", "08:04"),
        ("present", "07:04"),
    ]
