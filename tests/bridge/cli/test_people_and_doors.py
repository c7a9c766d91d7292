"""`people`, `groups`, `holidays`, `door` and `log`."""

import json
import signal

from tests.support.building import ANA, BEN, STRANGER


def out(rig, *words):
    done = rig.command(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_newcomers_first_door(plan, launch):
    rig = plan()
    rig.start()
    assert "Nobody yet" in out(rig, "people", "list")
    assert "'staff' is new" in out(rig, "people", "add", "Ana García", "--group", "staff")
    assert "always" in out(rig, "groups", "set", "staff", "--door", "main")
    enrolling = launch("people", "enrol", "ana garcía", "front", "-c", rig.config)
    rig.mqtt.wait("request/person/enrol")
    rig.ok("bridge/ping")
    rig.tap(ANA)
    enrolling.wait_log(f"The card {ANA} is now Ana García's.")
    assert rig.reason(ANA) == "allowed"
    assert out(rig, "people", "list", "garc").splitlines()[1].split() == [
        "p1",
        "Ana",
        "García",
        ANA,
        "staff",
    ]
    assert "Granted: allowed" in out(rig, "door", "explain", "main", ANA)
    lines = out(rig, "log", "--person", "Ana García", "--type", "access_granted").splitlines()
    assert len(lines) == 1
    assert "Ana García" in lines[0]
    assert "allowed" in lines[0]
    assert "Removed Ana García (p1)." in out(rig, "people", "remove", "p1")
    assert "García" not in out(rig, "log")


def test_adding_a_namesake_says_so(building):
    rig = building()
    assert "that name too" not in out(rig, "people", "add", "Ana")
    assert "ana has that name too" in out(rig, "people", "add", "Ana García")


def test_edits_change_only_what_is_given(building):
    rig = building()
    out(
        rig,
        "people",
        "edit",
        "ana",
        "--until",
        "2027-01-01",
        "--uses",
        2,
        "--disable",
        "--card",
        f"{ANA},{BEN}",
    )
    assert "(lost)" in out(rig, "people", "lost", BEN)
    out(rig, "people", "edit", "ana", "--until", "")
    (ana,) = map(json.loads, out(rig, "people", "list", "--json").splitlines())
    assert ana["cards"] == [ANA]
    assert ana["valid_until"] is None
    assert ana["uses"] == 2
    assert ana["enabled"] is False
    out(
        rig,
        "groups",
        "set",
        "staff",
        "--hours",
        "mon-fri 8:00-17:00",
        "--hours",
        "sat 22:00-02:00",
    )
    assert "main   mon,tue,wed,thu,fri 08:00-17:00; sat 22:00-02:00" in out(rig, "groups", "list")
    out(rig, "holidays", "set", "Winter", "2026-12-24", "2027-01-06", "--yearly")
    assert "Winter  2026-12-24  2027-01-06  yearly" in out(rig, "holidays", "list")
    out(rig, "holidays", "remove", "winter")
    out(rig, "groups", "remove", "staff")
    assert out(rig, "groups", "list", "--json") == out(rig, "holidays", "list", "--json") == ""


def test_mistakes_are_named(building):
    rig = building()
    for _ in range(2):
        rig.ok("person/add", person={"name": "Twin"})
    for words, cause in [
        (["people", "remove", "Twin"], "Give an id: p1, p2"),
        (["log", "--person", "Twin"], "Give an id: p1, p2"),
        (["people", "remove", "García"], "Did you mean Ana García (ana)?"),
        (["people", "add", "Ben", "--card", ANA], "held by 'ana'"),
        (["people", "add", "Ben", "--uses", "many"], "whole number"),
        (["people", "import", "nothing.csv"], "Cannot read"),
        (["groups", "set", "x", "--hours", "weekdays"], "mon-fri 08:00-17:00"),
        (["door", "unlock", "mian"], "Did you mean 'main'"),
        (["door", "mode", "main", "shut"], "normal, open or lockdown"),
    ]:
        done = rig.command(*words)
        assert done.returncode == 1, done
        assert cause in done.stderr, done
    denied = rig.command("door", "explain", "main", STRANGER)
    assert denied.returncode == 1
    assert denied.stdout == "Denied: unknown_card.\n"


def test_doors_are_worked_and_shown(building):
    rig = building(others={"back": {}}, unlock_seconds=600)
    assert "main  unlocked" in out(rig, "door", "unlock", "main")
    assert "expires" in rig.mqtt.wait("request/door/unlock")[0].json
    assert "main  locked" in out(rig, "door", "lock", "main")
    assert out(rig, "door", "lockdown").count("lockdown") == 2
    out(rig, "door", "mode", "back", "open")
    out(rig, "door", "lockdown", "--end")
    states = json.loads(out(rig, "door", "list", "--json"))
    assert {door: state["mode"] for door, state in states.items()} == {
        "back": "open",
        "main": "normal",
    }
    out(rig, "door", "forgive", "main", "ana")
    assert "back  unlocked" in out(rig, "status")
    events = [
        json.loads(line)
        for line in out(rig, "log", "--door", "main", "-n", 2, "--json").splitlines()
    ]
    assert [each["mode"] for each in events] == ["lockdown", "normal"]


def test_interrupted_enrolment_does_not_take_the_next_card(building, launch):
    rig = building()
    enrolling = launch("people", "enrol", "ana", "front", "-c", rig.config)
    rig.mqtt.wait("request/person/enrol")
    assert enrolling.stop(signal.SIGTERM) == 1
    assert rig.reason(STRANGER) == "unknown_card"
