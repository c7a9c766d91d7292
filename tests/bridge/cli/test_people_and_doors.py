"""`people`, `groups`, `holidays`, `door` and `log`."""

import json
import signal

from tests.support.building import ANA, BEN, STRANGER


def out(site, *words):
    done = site.command(*words)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_newcomers_first_door(plan, launch):
    site = plan()
    site.start()
    assert "Nobody yet" in out(site, "people", "list")
    assert "'staff' is new" in out(site, "people", "add", "Ana García", "--group", "staff")
    assert "always" in out(site, "groups", "set", "staff", "--door", "main")
    enrolling = launch("people", "enrol", "ana garcía", "front", "-c", site.config)
    site.mqtt.wait("request/person/enrol")
    site.ok("bridge/ping")
    site.tap(ANA)
    enrolling.wait_log(f"The card {ANA} is now Ana García's.")
    assert site.reason(ANA) == "allowed"
    assert out(site, "people", "list", "garc").splitlines()[1].split() == [
        "p1",
        "Ana",
        "García",
        ANA,
        "staff",
    ]
    assert "Granted: allowed" in out(site, "door", "explain", "main", ANA)
    lines = out(site, "log", "--person", "Ana García", "--type", "access_granted").splitlines()
    assert len(lines) == 1
    assert "Ana García" in lines[0]
    assert "allowed" in lines[0]
    assert "Removed Ana García (p1)." in out(site, "people", "remove", "p1")
    assert "García" not in out(site, "log")


def test_adding_a_namesake_says_so(building):
    site = building()
    assert "that name too" not in out(site, "people", "add", "Ana")
    assert "ana has that name too" in out(site, "people", "add", "Ana García")


def test_edits_change_only_what_is_given(building):
    site = building()
    out(
        site,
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
    assert "(lost)" in out(site, "people", "lost", BEN)
    out(site, "people", "edit", "ana", "--until", "")
    (ana,) = map(json.loads, out(site, "people", "list", "--json").splitlines())
    assert ana["cards"] == [ANA]
    assert ana["valid_until"] is None
    assert ana["uses"] == 2
    assert ana["enabled"] is False
    out(
        site,
        "groups",
        "set",
        "staff",
        "--hours",
        "mon-fri 8:00-17:00",
        "--hours",
        "sat 22:00-02:00",
    )
    assert "main   mon,tue,wed,thu,fri 08:00-17:00; sat 22:00-02:00" in out(site, "groups", "list")
    out(site, "holidays", "set", "Winter", "2026-12-24", "2027-01-06", "--yearly")
    assert "Winter  2026-12-24  2027-01-06  yearly" in out(site, "holidays", "list")
    out(site, "holidays", "remove", "winter")
    out(site, "groups", "remove", "staff")
    assert out(site, "groups", "list", "--json") == out(site, "holidays", "list", "--json") == ""


def test_mistakes_are_named(building):
    site = building()
    for _ in range(2):
        site.ok("person/add", person={"name": "Twin"})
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
        done = site.command(*words)
        assert done.returncode == 1, done
        assert cause in done.stderr, done
    denied = site.command("door", "explain", "main", STRANGER)
    assert denied.returncode == 1
    assert denied.stdout == "Denied: unknown_card.\n"


def test_doors_are_worked_and_shown(building):
    site = building(others={"back": {}}, unlock_seconds=600)
    assert "main  unlocked" in out(site, "door", "unlock", "main")
    assert "expires" in site.mqtt.wait("request/door/unlock")[0].json
    assert "main  locked" in out(site, "door", "lock", "main")
    assert out(site, "door", "lockdown").count("lockdown") == 2
    out(site, "door", "mode", "back", "open")
    out(site, "door", "lockdown", "--end")
    states = json.loads(out(site, "door", "list", "--json"))
    assert {door: state["mode"] for door, state in states.items()} == {
        "back": "open",
        "main": "normal",
    }
    out(site, "door", "forgive", "main", "ana")
    assert "back  unlocked" in out(site, "status")
    events = [
        json.loads(line)
        for line in out(site, "log", "--door", "main", "-n", 2, "--json").splitlines()
    ]
    assert [each["mode"] for each in events] == ["lockdown", "normal"]


def test_interrupted_enrolment_does_not_take_the_next_card(building, launch):
    site = building()
    enrolling = launch("people", "enrol", "ana", "front", "-c", site.config)
    site.mqtt.wait("request/person/enrol")
    assert enrolling.stop(signal.SIGTERM) == 1
    assert site.reason(STRANGER) == "unknown_card"
