"""The registers of lessons: how taps, corrections, cancellations and outages set the marks.

The tests run a bridge and set its clock. The fixture `school` has Ana and Ben in class 7b, which
has maths on Mondays from 09:00 to 09:50. Times are set in Madrid, an hour ahead of those in events.
"""

import contextlib
import signal
import sqlite3

import pytest

from tapgate.attendance.outages import seconds_covered
from tapgate.sim.cards.kinds import make_card
from tapgate.store.journal.journal import Journal
from tests.support.building import ANA, BEN, MATHS, STRANGER
from tests.support.clock import MONDAY
from tests.support.processes import journal_events
from tests.support.waiting import let_time_pass, wait_for

ART = MATHS | {"id": "art", "name": "Art", "from": "10:00", "to": "10:50"}
NEXT_MONDAY = "2040-01-09"


def marked_events(rig):
    events = rig.events("attendance_marked")
    return [(event["lesson"], event["person"], event["status"]) for event in events]


def test_first_tap_marks_present_or_late_and_the_rest_are_absent(school):
    rig = school()
    rig.set_person(id="cleo", groups=["7b"])
    rig.set_person(id="gone", groups=["7b"], enabled=False)
    rig.tap_at("08:44:50")
    rig.mqtt.wait_state("room/lab/state", lesson=None, available=True)
    for wall, uid in [("08:45", ANA), ("09:05:01", BEN), ("09:20", ANA), ("09:21", STRANGER)]:
        rig.tap_at(wall, uid)
    assert rig.register() == {"ana": "present", "ben": "late", "cleo": "expected"}
    state = rig.mqtt.wait_state("room/lab/state", present=1, late=1, absent=1, inside=2)
    assert state["lesson"]["starts"] == f"{MONDAY}T08:00:00.000Z"
    assert state["next"]["date"] == NEXT_MONDAY
    rig.clock.set_wall("09:49:59")
    ended = rig.wait_event("lesson_ended")
    assert ended["present"] == 1
    assert ended["late"] == 1
    assert ended["absent"] == 1
    rig.tap_at("09:51", BEN)
    assert marked_events(rig) == [
        ("maths", "ana", "present"),
        ("maths", "ben", "late"),
        ("maths", "cleo", "absent"),
    ]
    assert rig.mqtt.on("event/attendance_marked/lab")[0].json["name"] == "Ana García"
    assert len(rig.events("lesson_started")) == 1


def test_tap_between_two_lessons_counts_for_the_right_one(school):
    rig = school()
    rig.ok("lesson/set", lesson=ART | {"group": "8a"})
    rig.set_person(groups=["7b", "8a"])
    rig.set_person(id="cleo", cards=[STRANGER], groups=["9c"])
    for uid in (ANA, ANA, BEN, STRANGER):
        rig.tap_at("09:47", uid)
    assert marked_events(rig) == [
        ("art", "ana", "present"),
        ("maths", "ben", "late"),
        ("art", "cleo", "visitor"),
    ]


@pytest.mark.parametrize(
    ("model", "present", "late", "visitor"),
    [
        ("rfid2", ["green on"], ["red on", "green on"], ["blue on"]),
        ("m102gpc", ["led1 on"], ["led1 on", "led2 on"], ["led2 on"]),
        ("7941m3", ["led on"], ["led on"] * 2, ["led on"] * 3),
    ],
)
def test_reader_shows_different_lights_and_beeps_for_each_mark(
    school, model, present, late, visitor
):
    rig = school({"model": model})
    rig.set_person(id="cleo", cards=[STRANGER])
    has_buzzer = model != "7941m3"

    def check_tap(wall, uid, lights, beeps):
        feedback = rig.watch_feedback()
        rig.tap_at(wall, uid)
        wait_for(lambda: len([each for each in feedback if each.endswith("off")]) == len(lights))
        assert [each for each in feedback if each.endswith("on")] == lights
        assert feedback.count("beep for 80 ms") == (beeps if has_buzzer else 0)

    check_tap("09:00", ANA, lights=present, beeps=1)
    check_tap("09:30", BEN, lights=late, beeps=2)
    check_tap("09:30", STRANGER, lights=visitor, beeps=3)


def test_correction_keeps_the_tap_and_can_be_undone_or_made_in_advance(school):
    rig = school()
    rig.ok("attendance/mark", lesson="maths", person="ben", status="excused", note="Dentist")
    assert rig.register() == {"ana": "expected", "ben": "excused"}
    rig.tap_at("09:10")
    rig.ok("attendance/mark", room="lab", person="ana", status="present", note="Bus", by="Mr T")
    rig.set_time("12:00")
    ana, ben = rig.ok("attendance/register", lesson="MATHS", date=MONDAY)["marks"]
    assert ana["status"] == "present"
    assert ana["tapped"] == "late"
    assert ana["corrected"] is True
    assert ana["note"] == "Bus"
    assert ana["by"] == "Mr T"
    assert ana["tapped_at"][11:16] == "08:10"
    assert ben["status"] == "excused"
    correction = rig.events("attendance_corrected")[1]
    assert correction["was"] == "late"
    assert correction["status"] == "present"
    for person in ("ana", "ben"):
        rig.ok("attendance/mark", lesson="maths", person=person, status="as_tapped")
    assert rig.register() == {"ana": "late", "ben": "absent"}
    rig.set_person(id="cleo")
    for not_on_a_register in [
        {"lesson": "maths", "person": "cleo"},
        {"room": "lab"},
        {"lesson": "maths", "date": "2040-01-03"},
    ]:
        arguments = {"person": "ana", "status": "late"} | not_on_a_register
        assert rig.error_code("attendance/mark", **arguments) == "not_found"


def test_register_of_a_finished_lesson_survives_roster_changes_and_a_pruned_journal(
    school, tmp_path
):
    rig = school()
    rig.tap_at("09:00")
    rig.set_time("12:00")
    register_before = rig.ok("attendance/register", lesson="maths")
    report_before = rig.report()
    rig.set_person(groups=["8a"])
    rig.set_person(id="cleo", groups=["7b"])
    rig.ok("lesson/set", lesson=MATHS | {"name": "Algebra", "from": "11:00", "to": "13:00"})
    rig.ok("holiday/set", holiday={"id": "late news", "from": MONDAY})
    rig.ok("lesson/remove", lesson="maths")
    rig.ok("group/remove", group="7b")
    rig.stop()
    with contextlib.closing(Journal(tmp_path / "data", "test")) as journal:
        assert journal.prune(before=2**62)
    rig.start()
    register_after = rig.ok("attendance/register", lesson="maths")
    assert register_after | {"time": register_before["time"]} == register_before
    assert rig.report() == report_before


def test_lesson_under_way_follows_the_roster_and_the_timetable(school):
    rig = school(at="09:10")
    rig.set_person(id="cleo", cards=[STRANGER])
    rig.tap_at("09:11", STRANGER)
    rig.set_person(id="ben", groups=[])
    rig.set_person(id="cleo", groups=["7b"])
    rig.tap_at("09:12", STRANGER)
    assert rig.register() == {"ana": "expected", "cleo": "late"}
    rig.ok("lesson/set", lesson=MATHS | {"to": "11:00"})
    rig.tap_at("10:30")
    assert rig.register()["ana"] == "late"


def test_calendar_and_reports_follow_holidays_terms_and_cancellations(school):
    rig = school()
    rig.ok("lesson/set", lesson=MATHS | {"valid_until": "2040-01-23"})
    rig.ok("holiday/set", holiday={"id": "h", "from": NEXT_MONDAY})
    rig.ok("lesson/cancel", lesson="maths", date="2040-01-16")
    rig.ok("lesson/set", lesson=MATHS | {"valid_until": "2040-01-23"})
    assert rig.error_code("lesson/cancel", lesson="maths", date="2040-01-17") == "not_found"

    def calendar():
        """The day of the month of each sitting, and whether it is cancelled."""
        found = rig.ok("lesson/calendar", **{"from": MONDAY, "to": "2040-03-01"})["sittings"]
        return [(each["date"][-2:], each["cancelled"]) for each in found]

    expected = [("02", False), ("16", True), ("23", False)]
    assert calendar() == expected
    rig.set_time("2040-01-31T12:00")
    assert calendar() == expected
    rig.ok("lesson/cancel", lesson="maths", date=MONDAY)
    assert [row["date"] for row in rig.report(by="day")] == ["2040-01-23"]
    rig.ok("lesson/cancel", lesson="maths", date=MONDAY, cancelled=False)
    assert len(rig.report(by="day")) == 2


def test_two_lessons_cannot_share_a_room_and_a_time(school):
    rig = school()
    overlapping = ART | {"from": "09:49"}
    error = rig.refusal("lesson/set", lesson=overlapping)
    assert error["code"] == "room_taken"
    assert "'maths' has the room lab" in error["message"]
    rig.ok("lesson/set", lesson=ART | {"from": "09:50"})
    rig.ok("lesson/cancel", lesson="maths", date=NEXT_MONDAY)
    rig.ok(
        "lesson/set", lesson=overlapping | {"valid_from": NEXT_MONDAY, "valid_until": NEXT_MONDAY}
    )
    code = rig.error_code("lesson/cancel", lesson="maths", date=NEXT_MONDAY, cancelled=False)
    assert code == "room_taken"
    for change, expected in [
        ({"room": "lap"}, "not_found"),
        ({"to": "08:00"}, "invalid_request"),
        ({"days": ["holiday"]}, "invalid_request"),
    ]:
        assert rig.error_code("lesson/set", lesson=MATHS | change) == expected
    assert rig.error_code("group/remove", group="7b") == "conflict"


@pytest.mark.process
def test_tap_counts_once_without_the_broker_and_across_a_kill(school, broker, subscribe, tmp_path):
    rig = school(at="09:00")
    broker.kill()
    with contextlib.closing(sqlite3.connect(tmp_path / "data/access.db", timeout=10)) as roster:
        roster.execute("BEGIN IMMEDIATE")
        rig.reader.tap(make_card(ANA))
        wait_for(lambda: journal_events(tmp_path / "data"))
        rig.bridge.stop(signal.SIGKILL)
    broker.start()
    rig.mqtt = subscribe()
    rig.clock.set_wall("09:30")
    rig.start()
    rig.restart(signal.SIGKILL)
    rig.wait_for_attendance()
    assert rig.register()["ana"] == "present"
    assert set(marked_events(rig)) == {("maths", "ana", "present")}


@pytest.mark.real_limits
def test_outages_of_the_reader_and_of_the_bridge_are_on_the_register(school):
    rig = school(at="09:00")
    rig.reader.line.plug(False)
    rig.mqtt.wait_state("room/lab/state", available=False)
    let_time_pass(4)
    rig.reader.line.plug(True)
    rig.mqtt.wait_state("room/lab/state", available=True)
    rig.stop()
    rig.clock.set_wall(f"{NEXT_MONDAY}T12:00")
    rig.start()
    outages = rig.ok("attendance/register", lesson="maths", date=MONDAY)["outages"]
    assert [each["reader"] for each in outages[-2:]] == ["front", None]
    assert outages[-1]["to"] == f"{MONDAY}T08:50:00.000Z"
    first, second = rig.report(person="ana")
    assert second["status"] == "absent"
    # Taps count from 15 minutes before the lesson, which lasts 50.
    assert second["unavailable_seconds"] == 65 * 60
    assert 45 * 60 < first["unavailable_seconds"] <= 50 * 60
    assert [(row["absent"], row["unsure"]) for row in rig.report(by="person")] == [(2, 2)] * 2


def test_overlapping_outages_count_once():
    assert seconds_covered([(5, 20), (0, 10), (8, 9), (30, 99)], 2, 40) == 28


def test_doubted_clock_marks_nobody_and_one_that_ran_ahead_leaves_no_register(school):
    rig = school()
    rig.set_time(f"{NEXT_MONDAY}T09:10")
    rig.tap_at("09:00")
    rig.mqtt.wait_state("room/lab/state", available=False)
    rig.ok("clock/accept")
    rig.wait_for_attendance()
    assert {status for _, _, status in marked_events(rig)} <= {"absent"}
    assert {row["date"] for row in rig.report()} == {MONDAY}
    rig.tap()
    rig.wait_for_attendance()
    assert rig.register()["ana"] == "present"


def test_erasing_takes_a_pupil_off_every_register(school, tmp_path):
    rig = school()
    rig.tap_at("09:00")
    rig.ok("attendance/mark", room="lab", person="ana", status="excused", note="Appendix")
    rig.ok("person/remove", person="ana")
    assert rig.register() == {"ben": "expected"}
    stored = b"".join(path.read_bytes() for path in (tmp_path / "data").iterdir())
    assert b"Appendix" not in stored
    assert "García".encode() not in stored
