"""The lockdown of all doors, over MQTT and with `tapgate door lockdown`.

A few tests cover related behaviour of single doors: the responses to requests that act on a door,
the stored mode of a removed door, and open hours when daylight saving ends.
"""

import signal
from unittest.mock import Mock

import pytest

from tapgate.cli.lockdown import _wait_until_saved
from tapgate.cli.request import Caller
from tapgate.common.errors import TapgateError
from tests.support.patched import slow_lockdown_file
from tests.support.roster_lock import roster_write_lock
from tests.support.waiting import wait_for

RELAY = {"output": {"topic": "tapgate/test/relay"}, "unlock_seconds": 600}
HOURS = {"open_hours": ["mon-fri 08:00-17:00"]}
NIGHT = {"days": ["sun"], "from": "00:00", "to": "02:30"}


def lock_down(rig, on=True):
    """Begin or end the lockdown. Returns the mode of each door, and whether it is locked."""
    doors = rig.ok("bridge/lockdown", on=on)["doors"]
    return {door: (state["mode"], state["locked"]) for door, state in doors.items()}


def test_lockdown_locks_denies_and_is_one_event(building):
    rig = building(others={"back": {}}, exit_button={"topic": "tapgate/test/button"}, **RELAY)
    rig.tap()
    assert lock_down(rig) == {"main": ("lockdown", True), "back": ("lockdown", True)}
    rig.wait_relay("OFF", "ON", "OFF")
    rig.wait_door_state(mode="lockdown", own_mode="normal", bridge_lockdown=True)
    assert rig.tap_reason() == "lockdown"
    assert rig.explain() == "lockdown"
    assert rig.error_code("door/unlock", door="back") == "lockdown"
    lock_down(rig)
    rig.publish_input("button", "ON")
    rig.wait_door_state(mode="lockdown", locked=False)
    lock_down(rig, on=False)
    assert rig.tap_reason() == "allowed"
    assert [event["on"] for event in rig.events("lockdown_changed")] == [True, False]


def test_event_reaches_a_subscriber_before_its_state_and_the_response(building):
    rig = building()
    rig.wait_door_state(locked=True)
    rig.mqtt.received.clear()
    rig.ok("door/unlock", door="main")
    topics = [message.topic.removeprefix("tapgate/test/") for message in rig.mqtt.received]
    assert [topic for topic in topics if "door" in topic] == [
        "request/door/unlock",
        "event/door_unlocked/main",
        "door/main/state",
        "response/door/unlock",
    ]


@pytest.mark.parametrize("is_restarted", [False, True])
def test_end_of_a_lockdown_puts_each_door_back_as_it_was(building, clock, is_restarted):
    clock.set_wall("09:00")
    others = {"by_hand": HOURS, "hours": HOURS, "own": {}, "open": {}}
    rig = building(others=others)
    rig.wait_door_state("by_hand", locked=False)
    rig.ok("door/lock", door="by_hand")
    rig.ok("door/mode", door="own", mode="lockdown")
    rig.ok("door/mode", door="open", mode="open")
    assert set(lock_down(rig).values()) == {("lockdown", True)}
    if is_restarted:
        unlocks = rig.events("door_unlocked")
        rig.restart()
        assert rig.tap_reason() == "lockdown"
        assert rig.events("door_unlocked") == unlocks
    assert lock_down(rig, on=False) == {
        "main": ("normal", True),
        "by_hand": ("normal", True),
        "hours": ("normal", False),
        "own": ("lockdown", True),
        "open": ("open", False),
    }


def test_toggled_door_unlocks_again_after_a_lockdown_unless_it_was_locked_meanwhile(building):
    rig = building(toggle=True)
    rig.tap()
    lock_down(rig)
    assert lock_down(rig, on=False) == {"main": ("normal", False)}
    lock_down(rig)
    rig.ok("door/lock", door="main")
    assert lock_down(rig, on=False) == {"main": ("normal", True)}


@pytest.mark.parametrize(("inner_mode", "is_locked"), [("open", True), ("normal", False)])
def test_toggled_door_stays_locked_if_an_interlocked_door_was_opened_meanwhile(
    building, inner_mode, is_locked
):
    rig = building(toggle=True, interlock="inner", others={"inner": {}})
    rig.tap()
    lock_down(rig)
    rig.ok("door/mode", door="inner", mode=inner_mode)
    assert lock_down(rig, on=False)["main"] == ("normal", is_locked)


def test_open_hours_during_a_lockdown_end_a_toggle_as_they_would_without_it(building, clock):
    clock.set_wall("07:50")
    rig = building(toggle=True, others={"back": HOURS}, **HOURS)
    rig.tap()
    lock_down(rig)
    # The door `back` is taken out of the lockdown, to show when the bridge has seen each time.
    rig.ok("door/mode", door="back", mode="normal")
    clock.set_wall("09:00")
    rig.wait_door_state("back", locked=False)
    clock.set_wall("18:00")
    rig.wait_door_state("back", locked=True)
    assert lock_down(rig, on=False)["main"] == ("normal", True)


def test_end_of_a_doors_own_lockdown_leaves_it_locked_by_hand(building, clock):
    clock.set_wall("09:00")
    rig = building(**HOURS)
    rig.wait_door_state(locked=False)
    rig.ok("door/lock", door="main")
    rig.ok("door/mode", door="main", mode="lockdown")
    assert rig.ok("door/mode", door="main", mode="normal")["locked"] is True
    assert rig.ok("door/mode", door="main", mode="normal")["locked"] is False


@pytest.mark.process
def test_lockdown_can_be_ended_door_by_door(building):
    rig = building(others={"back": {}})
    lock_down(rig)
    assert rig.ok("door/mode", door="main", mode="normal")["mode"] == "normal"
    rig.restart(signal.SIGKILL)
    assert rig.tap_reason() == "allowed"
    assert rig.error_code("door/unlock", door="back") == "lockdown"
    lock_down(rig)
    assert rig.tap_reason() == "lockdown"
    for door in ("main", "back"):
        rig.ok("door/mode", door=door, mode="normal")
    assert rig.events("lockdown_changed")[-1]["on"] is False


def test_door_that_is_added_during_a_lockdown_is_covered(building, clock):
    clock.set_wall("09:00")
    rig = building()
    lock_down(rig)
    rig.reload(timezone="Europe/Madrid", doors={"main": {}, "back": HOURS})
    rig.wait_door_state("back", mode="lockdown", locked=True)
    assert rig.events("door_unlocked") == []


@pytest.mark.process
def test_lockdown_is_saved_while_the_roster_is_locked_for_writing(building, tmp_path):
    rig = building(others={"back": {}})
    with roster_write_lock(tmp_path / "data"):
        rig.send("person/remove", person="nobody")
        lock_down(rig)
        wait_for(lambda: rig.ok("bridge/status")["lockdown"] == {"on": True, "saved": True})
        rig.stop(signal.SIGKILL)
    rig.start()
    assert rig.tap_reason() == "lockdown"


def test_lockdown_works_and_ends_with_a_damaged_roster(building, tmp_path):
    rig = building()
    rig.stop()
    (tmp_path / "data/access.db").write_bytes(b"noise" * 999)
    rig.start()
    assert lock_down(rig) == {"main": ("lockdown", True)}
    rig.restart()
    assert rig.error_code("door/unlock", door="main") == "lockdown"
    assert lock_down(rig, on=False) == {"main": ("normal", True)}


def test_expired_request_does_not_end_a_lockdown(building):
    rig = building()
    lock_down(rig)
    assert rig.error_code("bridge/lockdown", on=False, expires="2026-01-01T00:00Z") == "expired"
    assert rig.tap_reason() == "lockdown"


def test_command_covers_a_door_whose_retained_state_is_gone(building):
    rig = building(others={"back": {}})
    rig.ok("door/mode", door="back", mode="lockdown")
    rig.mqtt.publish("door/main/state", "", retain=True)
    begun = rig.command("door", "lockdown")
    assert begun.returncode == 0
    assert "back: its mode after the lockdown is lockdown." in begun.stdout
    assert rig.tap_reason() == "lockdown"
    ended = rig.command("door", "lockdown", "--end")
    assert "back has a lockdown of its own" in ended.stdout
    assert rig.tap_reason() == "allowed"


def test_command_fails_if_a_lock_cannot_be_reached(building, tmp_path):
    rig = building(output={"port": str(tmp_path / "unplugged"), "line": "rts"})
    rig.wait_door_state(problem="output")
    done = rig.command("door", "lockdown")
    assert done.returncode == 1
    assert "the lock of main cannot be reached" in done.stderr
    assert rig.tap_reason() == "lockdown"


def test_command_waits_until_the_lockdown_is_saved_on_a_slow_disk(building):
    rig = building(start_options={"patch": slow_lockdown_file(0.2)})
    done = rig.command("door", "lockdown")
    rig.stop(signal.SIGKILL)
    assert done.returncode == 0
    assert "on the disk" not in done.stdout + done.stderr
    rig.start()
    assert rig.tap_reason() == "lockdown"


def test_command_asks_a_busy_bridge_again_whether_the_lockdown_is_saved():
    bridge = Mock(spec=Caller)
    bridge.call.side_effect = [TapgateError("busy"), {"lockdown": {"saved": True}}]
    assert _wait_until_saved(bridge)


def test_command_fails_if_the_lockdown_cannot_be_saved(building, tmp_path):
    rig = building(others={"back": {"output": {"port": str(tmp_path / "gone"), "line": "rts"}}})
    rig.wait_door_state("back", problem="output")
    wait_for(lambda: rig.ok("bridge/status")["lockdown"]["saved"])
    # A directory in the file's place makes every write fail.
    (tmp_path / "data/lockdown.json").unlink()
    (tmp_path / "data/lockdown.json").mkdir()

    begun = rig.command("door", "lockdown")
    assert begun.returncode == 1
    assert "The lockdown has begun, but the bridge has not confirmed" in begun.stderr
    assert "the lock of back cannot be reached" in begun.stderr
    assert rig.tap_reason() == "lockdown"

    ended = rig.command("door", "lockdown", "--end")
    assert ended.returncode == 1
    assert "The lockdown has ended, but the bridge has not confirmed" in ended.stderr
    assert rig.tap_reason() == "allowed"


@pytest.mark.parametrize(
    ("verb", "arguments"), [("door/unlock", {}), ("door/mode", {"mode": "open"})]
)
def test_request_that_switches_the_relay_never_answers_busy(building, tmp_path, verb, arguments):
    rig = building(**RELAY)
    with roster_write_lock(tmp_path / "data"):
        # These wait for the roster, and more requests pile up than a queue holds.
        rig.send("door/lock", door="main")
        rig.send("door/mode", door="main", mode="lockdown")
        rig.send("door/mode", door="main", mode="normal")
        for _ in range(300):
            rig.send("group/list")
        assert rig.ok(verb, door="main", **arguments)["locked"] is False
    wait_for(lambda: rig.mqtt.on("relay")[-1].payload == b"ON")


@pytest.mark.parametrize("change", ["reload", "restart"])
def test_new_door_does_not_inherit_the_mode_open_of_a_removed_one(building, change):
    rig = building(others={"back": {}, "vault": {}})
    rig.ok("door/mode", door="back", mode="open")
    rig.ok("door/mode", door="vault", mode="lockdown")
    after_removal = {"main": {}}
    after_adding_again = {"main": {}, "back": RELAY, "vault": {}}
    for doors in (after_removal, after_adding_again):
        if change == "reload":
            rig.reload(doors=doors)
        else:
            rig.configure(doors=doors)
            rig.restart()
    rig.wait_door_state("vault", mode="lockdown")
    assert rig.wait_door_state("back")["mode"] == "normal"
    assert len(rig.events("door_unlocked")) == 1


def test_open_hours_do_not_repeat_when_daylight_saving_ends(building, clock):
    # On this night, the hour from 02:00 happens twice in Madrid: at +02:00, and then at +01:00.
    clock.set_instant("2040-10-28T02:20+02:00")
    others = {"later": {"open_hours": ["sun 02:40-04:00"]}}
    rig = building(open_hours=["sun 00:00-02:30"], others=others)
    rig.ok("group/set", group={"id": "staff", "doors": ["main"], "schedule": [NIGHT]})
    rig.wait_door_state(locked=False)
    clock.set_instant("2040-10-28T02:45+02:00")
    rig.wait_door_state(locked=True)
    rig.wait_door_state("later", locked=False)
    clock.set_instant("2040-10-28T02:10+01:00")
    rig.restart()
    assert rig.tap_reason() == "outside_schedule"
    assert rig.wait_door_state()["locked"] is True
    assert rig.wait_door_state("later")["locked"] is False
