"""The commands `tapgate people`, `groups`, `holidays`, `door` and `log`, on a running bridge."""

import json
import signal

from tests.support.building import ANA, BEN, STRANGER


def output_of(rig, *words):
    """Run a command that must succeed, and return what it prints."""
    result = rig.command(*words)
    assert result.returncode == 0, result.stderr
    return result.stdout


def test_person_is_added_enrolled_let_in_and_removed(plan, launch):
    rig = plan()
    rig.start()
    assert "Nobody yet" in output_of(rig, "people", "list")
    assert "'staff' is new" in output_of(rig, "people", "add", "Ana García", "--group", "staff")
    assert "always" in output_of(rig, "groups", "set", "staff", "--door", "main")
    enrolling = launch("people", "enrol", "ana garcía", "front", "-c", rig.config)
    rig.mqtt.wait("request/person/enrol")
    rig.ok("bridge/ping")
    rig.tap(ANA)
    enrolling.wait_log(f"The card {ANA} is now Ana García's.")
    assert rig.tap_reason(ANA) == "allowed"
    first_row = output_of(rig, "people", "list", "garc").splitlines()[1]
    assert first_row.split() == ["p1", "Ana", "García", ANA, "staff"]
    assert "Granted: allowed" in output_of(rig, "door", "explain", "main", ANA)
    lines = output_of(rig, "log", "--person", "Ana García", "--type", "access_granted").splitlines()
    assert len(lines) == 1
    assert "Ana García" in lines[0]
    assert "allowed" in lines[0]
    assert "Removed Ana García (p1)." in output_of(rig, "people", "remove", "p1")
    assert "García" not in output_of(rig, "log")


def test_adding_a_namesake_says_so(building):
    rig = building()
    assert "that name too" not in output_of(rig, "people", "add", "Ana")
    assert "ana has that name too" in output_of(rig, "people", "add", "Ana García")


def test_single_cards_and_groups_are_added_and_removed_without_touching_the_rest(building):
    rig = building()
    output_of(rig, "people", "edit", "ana", "--add-group", "choir,chess", "--add-card", BEN)
    assert rig.people()[0]["groups"] == ["staff", "choir", "chess"]
    assert rig.people()[0]["cards"] == [ANA, BEN]
    with_colons = bytes.fromhex(ANA).hex(":")
    output_of(rig, "people", "edit", "ana", "--remove-group", "CHOIR", "--remove-card", with_colons)
    assert rig.people()[0]["groups"] == ["staff", "chess"]
    assert rig.people()[0]["cards"] == [BEN]


def test_removing_what_a_person_lacks_or_a_lost_card_changes_nothing(building):
    rig = building()
    rig.ok("person/lose_card", uid=ANA)
    before = rig.people()
    for option, value, cause in [
        ("--remove-group", "staf", "is in no group 'staf'"),
        ("--remove-card", BEN, f"has no card {BEN}"),
        ("--remove-card", ANA, "is lost"),
        ("--add-card", "xyz", "not a UID"),
    ]:
        refused = rig.command("people", "edit", "ana", "--name", "Other", option, value)
        assert refused.returncode == 1
        assert cause in refused.stderr
    assert rig.people() == before


def test_edits_change_only_what_is_given(building):
    rig = building()
    changes = ["--until", "2027-01-01", "--uses", 2, "--disable", "--card", f"{ANA},{BEN}"]
    output_of(rig, "people", "edit", "ana", *changes)
    assert "(lost)" in output_of(rig, "people", "lost", BEN)
    output_of(rig, "people", "edit", "ana", "--until", "")
    (ana,) = map(json.loads, output_of(rig, "people", "list", "--json").splitlines())
    assert ana["cards"] == [ANA]
    assert ana["valid_until"] is None
    assert ana["uses"] == 2
    assert ana["enabled"] is False
    hours = ["--hours", "mon-fri 8:00-17:00", "--hours", "sat 22:00-02:00"]
    output_of(rig, "groups", "set", "staff", *hours)
    assert "main   mon,tue,wed,thu,fri 08:00-17:00; sat 22:00-02:00" in output_of(
        rig, "groups", "list"
    )
    output_of(rig, "holidays", "set", "Winter", "2026-12-24", "2027-01-06", "--yearly")
    assert "Winter  2026-12-24  2027-01-06  yearly" in output_of(rig, "holidays", "list")
    output_of(rig, "holidays", "remove", "winter")
    output_of(rig, "groups", "remove", "staff")
    assert output_of(rig, "groups", "list", "--json") == ""
    assert output_of(rig, "holidays", "list", "--json") == ""


def test_mistakes_exit_with_1_and_name_their_cause(building):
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
        result = rig.command(*words)
        assert result.returncode == 1, result
        assert cause in result.stderr, result
    denied = rig.command("door", "explain", "main", STRANGER)
    assert denied.returncode == 1
    assert denied.stdout == "Denied: unknown_card.\n"


def test_door_commands_control_doors_and_show_their_state(building):
    rig = building(others={"back": {}}, unlock_seconds=600)
    assert "main  unlocked" in output_of(rig, "door", "unlock", "main")
    assert "expires" in rig.mqtt.wait("request/door/unlock")[0].json
    assert "main  locked" in output_of(rig, "door", "lock", "main")
    assert output_of(rig, "door", "lockdown").count("lockdown") == 2
    output_of(rig, "door", "mode", "back", "open")
    output_of(rig, "door", "lockdown", "--end")
    states = json.loads(output_of(rig, "door", "list", "--json"))
    assert {door: state["mode"] for door, state in states.items()} == {
        "back": "open",
        "main": "normal",
    }
    output_of(rig, "door", "forgive", "main", "ana")
    assert "back  unlocked" in output_of(rig, "status")
    lines = output_of(rig, "log", "--door", "main", "-n", 2, "--json").splitlines()
    assert [json.loads(line)["mode"] for line in lines] == ["lockdown", "normal"]


def test_interrupted_enrolment_does_not_take_the_next_card(building, launch):
    rig = building()
    enrolling = launch("people", "enrol", "ana", "front", "-c", rig.config)
    rig.mqtt.wait("request/person/enrol")
    assert enrolling.stop(signal.SIGTERM) == 1
    assert rig.tap_reason(STRANGER) == "unknown_card"
