"""Registers, visits, reports and the roll call across a site of real bridges."""

import contextlib
import json
import shutil
import sqlite3

import pytest

from tapgate.sim.cards.kinds import make_card
from tapgate.site.activity import hub as activity_hub
from tapgate.site.activity import member as activity_member
from tapgate.site.lane import Lane
from tapgate.store.roster.sample_data import add_month_of_marks
from tests.support.building import ANA, BEN, MATHS
from tests.support.clock import MONDAY
from tests.support.command_line import tapgate
from tests.support.roster_lock import roster_write_lock
from tests.support.site import site_secret
from tests.support.waiting import wait_for

YEAR = {"from": "2040-01-01", "to": "2040-12-31"}
VISITS = {"rooms": {"lab": {"mode": "visits"}}}


@pytest.fixture
def school(site, clock):
    """Ana and Ben have maths in `annex/lab`. Returns the hub and that member."""

    def start(*other_members, **annex_sections):
        clock.set_wall("08:00")
        hub = site.start_hub("annex", *other_members)
        annex = site.start_member("annex", **annex_sections)
        hub.clock = annex.clock = clock
        hub.set_person(name="Ana García", cards=[ANA], groups=["7b"])
        hub.set_person(id="ben", name="张伟", cards=[BEN], groups=["7b"])
        site.settle("annex")
        if "rooms" not in annex_sections:
            hub.ok("lesson/set", lesson=MATHS | {"room": "annex/lab"})
            site.settle("annex")
        return hub, annex

    return start


def states(result):
    return {bridge["id"]: bridge["state"] for bridge in result["bridges"]}


def wait_current(hub):
    def result():
        return hub.ok("attendance/inside")

    wait_for(lambda: set(states(result()).values()) == {"current"}, result)


def places(result):
    return {person["person"]: person["place"] for person in result["people"]}


def statuses(bridge, /, **filters):
    return {row["person"]: row["status"] for row in bridge.report(**filters)}


def test_hub_shows_and_corrects_the_register_of_a_member(school):
    hub, annex = school()
    assert hub.register() == {"ana": "expected", "ben": "expected"}
    annex.tap_at("09:10", ANA, "class")

    register = hub.ok("attendance/register", room="annex/lab")
    assert register["lesson"]["room"] == "annex/lab"
    assert register["marks"] == annex.ok("attendance/register", room="lab")["marks"]
    assert states(register) == {"annex": "current"}
    (sitting,) = hub.ok("lesson/calendar", **{"from": MONDAY, "to": MONDAY})["sittings"]
    assert sitting == register["lesson"]
    assert places(hub.ok("attendance/inside")) == {"ana": "annex/lab"}
    assert places(hub.ok("attendance/inside", place="lab")) == {}

    hub.ok("attendance/mark", lesson="maths", person="ben", status="excused", note="Ill", by="Sam")
    assert annex.events("attendance_corrected")[0]["by"] == "Sam"
    assert hub.register() == {"ana": "late", "ben": "excused"}
    refusal = hub.refusal("attendance/mark", room="annex/lab", person="cy", status="late")
    assert refusal == {
        "code": "not_found",
        "message": "At 'annex': There is no person with the id 'cy'.",
    }

    report = hub.ok("attendance/report", **YEAR)
    assert states(report) == {"office": "current", "annex": "current"}
    assert [(row["bridge"], row["room"]) for row in report["rows"]] == [("annex", "annex/lab")] * 2
    assert hub.report(by="group") == annex.report(by="group")
    assert hub.report(bridge="office") == []
    assert "annex" in hub.refusal("attendance/report", bridge="anex", **YEAR)["message"]
    assert annex.refusal("attendance/report", bridge="office", **YEAR)["hub"] == "office"

    hub.ok("person/remove", person="ana")
    assert statuses(hub) == {"ben": "excused"}


def test_member_that_is_cut_off_is_silent_and_not_empty_and_then_catches_up(school):
    hub, annex = school()
    annex.tap_at("09:00", ANA, "class")
    wait_current(hub)
    annex.cut_off()
    feedback = annex.watch_feedback("class")
    annex.rig["class"].place(make_card(BEN))
    wait_for(lambda: feedback)

    roll_call = hub.ok("attendance/inside")
    assert places(roll_call) == {"ana": "annex/lab"}
    assert states(roll_call) == {"office": "current", "annex": "silent"}
    assert roll_call["bridges"][1]["as_of"].startswith(f"{MONDAY}T08:00")
    printed = hub.fail("attendance", "inside")
    assert "Ana García" in printed
    assert f"'annex' is silent. What has happened there since {MONDAY} 09:00" in printed
    correction = {"lesson": "maths", "person": "ana", "status": "absent"}
    assert hub.error_code("attendance/mark", **correction) == "out_of_touch"

    annex.reconnect()
    wait_current(hub)
    assert hub.register() == {"ana": "present", "ben": "present"}


def test_commands_cover_the_site_from_an_office_pc_and_from_a_member(school, tmp_path):
    hub, annex = school(**VISITS)
    annex.tap_at("09:00", ANA, "class")
    config = json.loads(hub.config.read_text())
    office_pc = tmp_path / "pc.yaml"
    office_pc.write_text(json.dumps({key: config[key] for key in ("id", "mqtt", "timezone")}))

    def run_at_office(*words):
        done = tapgate("attendance", *words, "-c", office_pc)
        assert done.returncode == 0, done.stderr
        return done.stdout

    assert "annex/lab" in run_at_office("inside")
    (visit,) = map(json.loads, run_at_office("visits", "--by", "visit", "--json").splitlines())
    assert visit["visit"] == "annex/1"
    run_at_office("correct-visit", "annex/1", "--to", f"{MONDAY}T11:00")
    assert annex.report("visit/report", by="person")[0]["hours"] == pytest.approx(2, abs=0.02)

    visit = json.loads(annex.succeed("attendance", "visits", "--by", "visit", "--json"))
    assert (visit["visit"], visit["room"], visit["bridge"]) == (1, "lab", "annex")
    assert hub.member("annex")["visit_rooms"] == {"lab": "lab"}


@pytest.mark.full
def test_place_that_the_site_does_not_have_is_not_called_empty(school):
    hub, annex = school()
    readers = json.loads(hub.config.read_text().replace('"lab"', '"hall"'))["readers"]
    hub.change_config(readers=readers, rooms=None)
    assert "'annex/lab'?" in hub.refusal("attendance/inside", place="lab")["message"]
    assert "'annex/lab'?" in hub.refusal("attendance/report", room="annex/lap", **YEAR)["message"]
    assert "give annex/lab" in hub.fail("attendance", "register", "lab")
    assert "'office/hall'?" in annex.fail("attendance", "inside", "hall")
    assert "give its id as the `bridge`" in hub.fail("attendance", "inside", "annex")
    for place in ("hall", "annex/lab", "annex/main"):
        assert hub.ok("attendance/inside", place=place)["people"] == []


@pytest.mark.full
def test_file_of_a_report_names_the_bridge_that_is_silent(school, tmp_path):
    hub, annex = school()
    annex.tap_at("09:00", ANA, "class")
    wait_current(hub)
    annex.cut_off()
    hub.fail("attendance", "report", "-o", tmp_path / "month.csv")
    *_, last_row = (tmp_path / "month.csv").read_text().splitlines()
    assert last_row.startswith("The bridge 'annex' is silent.")


@pytest.mark.full
def test_member_answers_for_itself_without_its_hub(school):
    hub, annex = school()
    hub.ok("lesson/set", lesson=MATHS | {"id": "art", "from": "10:00", "to": "11:00"})
    annex.tap_at("09:00", ANA, "class")
    annex.succeed("attendance", "mark", "art", "ben", "excused")
    assert "excused" in annex.succeed("attendance", "register", "art")
    assert "has no lesson now" in annex.succeed("attendance", "register", "office/lab")
    hub.stop()
    assert "offline" in annex.fail("attendance", "inside", "office/lab")
    printed = annex.fail("attendance", "inside")
    assert "Ana García" in printed
    assert "This covers only 'annex'" in printed
    assert "Ana García" in annex.succeed("attendance", "inside", "--bridge", "annex")
    annex.succeed("attendance", "mark", "lab", "ben", "late")
    assert "use the config of each member" in hub.fail("attendance", "inside")
    hub.start()
    wait_current(hub)
    assert hub.register()["ben"] == "late"


@pytest.mark.full
def test_roll_call_at_a_member_has_its_own_people_even_if_the_hub_does_not(school):
    hub, annex = school()
    annex.change_config(site={"hub": "office", "secret": "a secret that the hub does not have"})
    annex.tap_at("09:00", ANA, "class")
    assert places(hub.ok("attendance/inside")) == {}
    assert "Nobody is known to be inside" in hub.fail("attendance", "inside")
    assert "Ana García" in annex.succeed("attendance", "inside")


@pytest.mark.full
def test_member_that_stops_answering_is_silent_after_one_wait(school, monkeypatch):
    monkeypatch.setattr(activity_hub, "PING_SECONDS", 0.2)
    hub, _ = school("gym")
    wait_for(lambda: states(hub.ok("attendance/inside"))["annex"] == "current")
    assert hub.ok("attendance/inside")["bridges"][2] == {
        "id": "gym",
        "name": "gym",
        "state": "silent",
        "as_of": None,
    }
    assert states(hub.ok("attendance/register", lesson="maths")) == {"annex": "current"}
    assert "are missing: gym" in hub.refusal("attendance/register", lesson="x")["message"]
    with monkeypatch.context() as frozen:
        frozen.setattr(Lane, "offer", lambda lane, message: None)
        assert hub.member("annex")["online"]
        assert states(hub.ok("attendance/inside"))["annex"] == "silent"
    wait_for(lambda: states(hub.ok("attendance/inside"))["annex"] == "current")


@pytest.mark.full
def test_hub_that_cannot_write_says_that_it_is_behind_and_loses_nothing(school):
    hub, annex = school()
    annex.set_time("09:00")
    wait_current(hub)
    with roster_write_lock(hub.data_dir):
        annex.tap(ANA, "class")
        annex.wait_for_attendance()
        assert states(hub.ok("attendance/report", **YEAR))["annex"] == "behind"
    wait_for(lambda: statuses(hub).get("ana") == "present")


@pytest.mark.full
def test_bridge_that_cannot_store_its_own_taps_says_that_it_is_behind(school):
    hub, annex = school()
    annex.set_time("09:00")
    wait_current(hub)
    with roster_write_lock(annex.data_dir):
        annex.tap(ANA, "class")
        assert states(annex.ok("attendance/inside")) == {"annex": "behind"}
        assert "'annex' is behind" in hub.fail("attendance", "inside")
        assert "'annex' is behind" in annex.fail("attendance", "inside")
    wait_for(lambda: places(hub.ok("attendance/inside")) == {"ana": "annex/lab"})
    wait_current(hub)


@pytest.mark.full
def test_person_who_has_left_a_members_room_is_listed_where_the_hub_last_saw_them(school):
    hub, annex = school(**VISITS)
    hub.change_config(**VISITS)
    hub.tap_at("08:30", ANA, "class")
    annex.tap_at("09:00", ANA, "class")
    assert places(hub.ok("attendance/inside")) == {"ana": "annex/lab"}
    annex.change_config(site={"hub": "office", "secret": "a secret that the hub does not have"})
    annex.tap_at("10:00", ANA, "class")
    assert json.loads(annex.succeed("attendance", "inside", "--json"))["place"] == "office/lab"


@pytest.mark.full
def test_member_follows_a_cancellation_although_the_lesson_was_renamed_too(school, site):
    hub, annex = school()
    annex.tap_at("09:00", ANA, "class")
    annex.set_time("10:00")
    wait_current(hub)
    annex.cut_off()
    hub.ok("lesson/cancel", lesson="maths", date=MONDAY)
    hub.ok("lesson/set", lesson=MATHS | {"room": "annex/lab", "name": "Algebra"})
    assert hub.report() == []
    annex.reconnect()
    site.settle("annex")
    assert annex.report() == []


@pytest.mark.full
def test_lesson_that_moves_to_another_bridge_has_one_register_and_can_be_cancelled(school, site):
    hub, annex = school()
    annex.tap_at("09:00", ANA, "class")
    hub.ok("lesson/set", lesson=MATHS)
    hub.tap_at("09:10", BEN, "class")
    annex.set_time("10:00")
    hub.wait_for_attendance()
    assert hub.register() == {"ana": "present", "ben": "late"}
    assert set(states(hub.ok("attendance/register", lesson="maths"))) == {"office", "annex"}
    assert hub.report(by="lesson")[0]["rate"] == 1
    hub.ok("attendance/mark", lesson="maths", person="ana", status="late")
    assert annex.register()["ana"] == "late"

    hub.ok("lesson/cancel", lesson="maths", date=MONDAY)
    assert hub.report() == []
    assert hub.register() == {"ana": "late", "ben": "late"}
    site.settle("annex")
    assert annex.report() == []


@pytest.mark.full
def test_register_of_a_removed_lesson_can_be_cancelled_at_its_member(school, site):
    hub, annex = school()
    annex.tap_at("09:00", ANA, "class")
    annex.set_time("10:00")
    hub.ok("lesson/remove", lesson="maths")
    site.settle("annex")
    wait_current(hub)
    hub.ok("lesson/cancel", lesson="maths", date=MONDAY)
    assert annex.report() == []
    assert hub.report() == []
    assert hub.error_code("lesson/cancel", lesson="maths", date="2040-06-04") == "not_found"


@pytest.mark.full
def test_restored_hub_is_sent_what_it_has_lost_even_after_the_log_was_pruned(
    school, site, monkeypatch
):
    monkeypatch.setattr(activity_member, "_KEPT_ENTRIES", 1)
    hub, annex = school()
    wait_current(hub)
    with site.hub_put_back_afterwards():
        annex.tap_at("09:00", ANA, "class")
        annex.set_time("10:00")
        wait_current(hub)
        with contextlib.closing(sqlite3.connect(annex.data_dir / "access.db")) as roster:
            wait_for(lambda: len(roster.execute("SELECT * FROM activity_log").fetchall()) <= 3)
    wait_current(hub)
    assert statuses(hub) == {"ana": "present", "ben": "absent"}


@pytest.mark.full
def test_hub_keeps_the_marks_of_a_member_that_has_lost_its_disk_or_has_been_removed(school, site):
    hub, annex = school()
    annex.tap_at("09:00", ANA, "class")
    annex.set_time("10:00")
    wait_current(hub)
    annex.stop()
    shutil.rmtree(annex.data_dir)
    annex.start()
    site.settle("annex")
    wait_current(hub)
    assert annex.report() == []
    assert statuses(hub) == {"ana": "present", "ben": "absent"}
    hub.change_config(site={"members": {"gym": {"secret": site_secret("gym")}}})
    assert statuses(hub, bridge="annex") == {"ana": "present", "ben": "absent"}
    assert hub.error_code("attendance/inside", bridge="annex") == "not_found"


@pytest.mark.full
def test_promoted_member_is_sent_the_history_of_the_others(school, site):
    hub, annex = school("gym")
    gym = site.start_member("gym")
    annex.tap_at("09:00", ANA, "class")
    annex.set_time("10:00")
    site.settle("annex", "gym")
    hub.stop()
    gym.change_config(site={"members": {"annex": {"secret": site_secret("annex")}}})
    annex.change_config(site={"hub": "gym", "secret": site_secret("annex")})
    wait_current(gym)
    assert statuses(gym) == {"ana": "present", "ben": "absent"}


@pytest.mark.full
def test_bridge_that_joins_brings_its_marks_under_the_new_ids(site, clock):
    clock.set_wall("08:00")
    hub = site.hub = site.alone("office")
    hub.ok("person/add", person={"name": "Ben", "cards": [BEN]})
    annex = site.alone("annex")
    annex.clock = clock
    annex.ok("person/add", person={"name": "Ana", "cards": [ANA], "groups": ["7b"]})
    annex.ok("lesson/set", lesson=MATHS)
    annex.tap_at("09:00", ANA, "class")
    annex.succeed("site", "join", "office", "--yes", input=site.add("annex"))
    site.settle("annex")
    wait_current(hub)
    assert [(row["name"], row["status"]) for row in hub.report()] == [("Ana", "present")]


@pytest.mark.full
def test_history_of_many_pages_arrives_whole(site):
    hub = site.start_hub("annex")
    for number in range(25):
        hub.set_person(id=str(number))
    annex = site.start_member("annex")
    site.settle("annex")
    mark_count = add_month_of_marks(annex.data_dir, 25)
    wait_current(hub)
    days = hub.report(by="day", **{"from": "2026-03-01"})
    assert sum(day["present"] + day["late"] + day["absent"] for day in days) == mark_count


@pytest.mark.full
@pytest.mark.process
def test_member_with_a_wrong_clock_is_named(site):
    hub = site.start_hub("annex")
    annex = site.plan("annex", site={"hub": "office", "secret": site_secret("annex")})
    annex.start(patch="import time; real = time.time; time.time = lambda: real() - 3600")
    wait_for(lambda: states(hub.ok("attendance/inside"))["annex"] == "wrong_clock")
    assert "clocks of 'annex' and its hub differ" in hub.fail("attendance", "inside")
