"""When a door of a running bridge locks and unlocks, and what the door reports.

This covers contacts and buttons, modes, open hours, toggling and interlocks.
"""

import signal

import pytest

from tests.support.building import STRANGER
from tests.support.waiting import let_time_pass, wait_for

SENSORS = {
    name: {"topic": f"tapgate/test/{name}"} for name in ("contact", "exit_button", "bell", "tamper")
}
HOURS = ["mon-fri 08:00-17:00"]


def causes(rig, kind):
    """The field `by` of each recorded event of this kind."""
    return [event["by"] for event in rig.events(kind)]


def test_door_locks_again_by_itself(building):
    rig = building(unlock_seconds=0.3)
    rig.tap()
    assert rig.wait_event("door_locked")["by"] == "timeout"
    rig.ok("door/unlock", door="main", seconds=0.1)
    rig.wait_event("door_locked", 2)
    assert causes(rig, "door_unlocked") == ["request"]
    rig.wait_door_state(locked=True, open=None, mode="normal", problem=None)
    assert rig.mqtt.wait_state("info")["doors"] == {
        "main": {"name": "main", "readers": ["front"], "has": [], "unlock_seconds": 0.3}
    }


def test_door_locks_when_it_closes_and_is_then_forced_if_it_opens(building):
    rig = building(unlock_seconds=600, **SENSORS)
    rig.publish_input("contact", "closed")
    rig.tap()
    rig.publish_input("contact", "OPEN")
    rig.wait_door_state(open=True, locked=False, forced=False)
    rig.publish_input("contact", "closed")
    assert rig.wait_event("door_locked")["by"] == "closing"
    rig.publish_input("contact", "open")
    rig.publish_input("contact", "open")
    rig.wait_door_state(open=True, forced=True)
    rig.publish_input("contact", "closed")
    rig.wait_door_state(open=False, forced=False)
    assert len(rig.events("door_forced")) == 1
    assert len(rig.events("door_opened")) == 2
    assert len(rig.events("door_closed")) == 2


def test_door_with_a_handle_inside_is_not_forced_but_can_be_held_open(building):
    rig = building(report_forced=False, held_open_seconds=0.2, **SENSORS)
    rig.publish_input("contact", "closed")
    rig.publish_input("contact", "open")
    rig.wait_door_state(held_open=True, forced=False)
    assert rig.events("door_forced") == []


def test_held_open_is_reported_once_with_the_cause_of_the_unlock_and_not_in_open_mode(building):
    rig = building(held_open_seconds=0.2, unlock_seconds=600, **SENSORS)
    rig.publish_input("contact", "closed")
    rig.ok("door/mode", door="main", mode="open")
    rig.publish_input("contact", "open")
    let_time_pass(0.6)
    rig.publish_input("contact", "closed")
    assert rig.ok("door/mode", door="main", mode="normal")["locked"] is True
    rig.publish_input("exit_button", "pressed")
    rig.publish_input("contact", "open")
    rig.ok("door/lock", door="main")
    rig.wait_door_state(held_open=True)
    rig.publish_input("contact", "closed")
    rig.wait_door_state(held_open=False)
    assert causes(rig, "door_held_open") == ["button"]
    assert rig.events("door_forced") == []


def test_retained_contact_sets_the_state_and_a_retained_button_press_is_ignored(building):
    rig = building(**SENSORS)
    rig.stop()
    rig.mqtt.publish("contact", "open", retain=True)
    rig.mqtt.publish("exit_button", "pressed", retain=True)
    rig.start()
    rig.wait_door_state(open=True, locked=True, forced=False)
    assert rig.events("door_unlocked") == []
    assert rig.events("door_forced") == []


def test_zigbee_payloads_are_read_by_their_field(building):
    topic = {"topic": "tapgate/test/zigbee"}
    rig = building(
        contact=topic | {"field": "contact"},
        exit_button=topic | {"field": "event.action", "pressed": "double"},
    )
    for ignored in ("junk", "[1]", '{"battery": 90}', '{"event": {"action": "single"}}', b"\xff"):
        rig.publish_input("zigbee", ignored)
    rig.publish_input("zigbee", '{"contact": true}')
    rig.wait_door_state(open=False, locked=True)
    rig.publish_input("zigbee", '{"contact": false, "event": {"action": "double"}}')
    rig.wait_door_state(open=True, locked=False)


def test_bell_and_tamper_switch_are_events(building):
    rig = building(**SENSORS)
    rig.publish_input("bell", "single")
    rig.publish_input("tamper", "ON")
    assert rig.wait_event("door_bell")["door"] == "main"
    assert rig.wait_event("door_tampered")["door"] == "main"
    rig.wait_door_state(tampered=True, locked=True)


@pytest.mark.process
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_lockdown_survives_a_restart_and_the_exit_button_works_in_it(building, ending):
    rig = building(unlock_seconds=600, **SENSORS)
    rig.tap()
    answer = rig.ok("door/mode", door="main", mode="lockdown")
    assert answer["locked"] is True
    assert answer["saved"] is True
    rig.restart(ending)
    assert rig.tap_reason() == "lockdown"
    assert rig.error_code("door/unlock", door="main") == "lockdown"
    assert rig.ok("door/lock", door="main")["mode"] == "lockdown"
    rig.publish_input("exit_button", "ON")
    rig.wait_door_state(locked=False, mode="lockdown")
    assert causes(rig, "door_unlocked") == ["button"]


@pytest.mark.process
def test_open_mode_survives_a_restart_until_the_door_is_locked(building):
    rig = building()
    rig.ok("door/mode", door="main", mode="open")
    rig.stop()
    rig.wait_door_state(locked=True)
    rig.start()
    rig.wait_door_state(locked=False, mode="open")
    assert rig.ok("door/lock", door="main")["mode"] == "normal"
    rig.restart(signal.SIGKILL)
    assert rig.ok("door/lock", door="main")["locked"] is True
    assert [each["mode"] for each in rig.events("door_mode_changed")] == ["open", "normal"]
    assert causes(rig, "door_locked") == ["stop", "request"]


def test_open_hours_yield_to_a_lockdown_a_request_to_lock_and_a_holiday(building, clock):
    clock.set_wall("2040-01-02T07:00")
    rig = building(open_hours=HOURS)
    rig.wait_door_state(locked=True)
    clock.set_wall("2040-01-02T08:00:01")
    assert rig.wait_event("door_unlocked")["by"] == "schedule"
    assert rig.ok("door/mode", door="main", mode="lockdown")["locked"] is True
    assert rig.ok("door/mode", door="main", mode="normal")["locked"] is False
    assert rig.ok("door/lock", door="main")["locked"] is True
    rig.restart()
    assert len(rig.events("door_unlocked")) == 2
    clock.set_wall("2040-01-03T09:00")
    rig.wait_door_state(locked=False)
    rig.ok("holiday/set", holiday={"id": "today", "from": "2040-01-03"})
    rig.wait_door_state(locked=True)


def test_first_card_begins_the_open_hours(building, clock):
    clock.set_wall("2040-01-02T09:00")
    rig = building(open_hours=HOURS, first_card=True, unlock_seconds=0.1)
    rig.tap(STRANGER)
    assert rig.events("door_unlocked") == []
    rig.tap()
    rig.restart()
    rig.wait_door_state(locked=False)
    clock.set_wall("2040-01-03T09:00")
    rig.wait_door_state(locked=True)


def test_no_step_of_the_clock_lengthens_an_unlock_or_open_hours(building, clock):
    rig = building(open_hours=HOURS, unlock_seconds=1)
    clock.set_wall("2040-01-02T18:00")
    rig.wait_door_state(locked=True)
    clock.set_wall("2040-01-03T16:59:56")
    rig.wait_door_state(locked=False)
    clock.set_wall("2040-01-03T16:56:00")
    rig.wait_door_state(locked=True, problem=None)
    assert rig.ok("door/unlock", door="main")["locked"] is False
    clock.set(-86_400)
    rig.wait_door_state(locked=True)


def test_toggle_keeps_the_door_unlocked_until_the_next_card(building):
    rig = building(toggle=True, unlock_seconds=0.1, **SENSORS)
    rig.publish_input("contact", "closed")
    rig.tap()
    for payload in ("open", "closed"):
        rig.publish_input("contact", payload)
    rig.tap(STRANGER)
    assert rig.wait_door_state()["locked"] is False
    rig.tap()
    assert rig.wait_event("door_locked")["by"] == "card"


def test_interlocked_door_waits_until_the_other_is_shut_and_locked(building):
    inner = {"interlock": "main", "exit_button": SENSORS["exit_button"], "unlock_seconds": 600}
    rig = building(
        {},
        {"id": "inside", "door": "inner"},
        others={"inner": inner},
        unlock_seconds=600,
        contact=SENSORS["contact"],
    )
    rig.publish_input("contact", "closed")
    rig.tap()
    assert rig.tap_reason(reader="inside") == "interlock"
    assert rig.error_code("door/unlock", door="inner") == "busy"
    rig.publish_input("contact", "open")
    rig.ok("door/lock", door="main")
    assert rig.tap_reason(reader="inside") == "interlock"
    rig.publish_input("exit_button", "ON")
    rig.wait_door_state("inner", locked=False)
    rig.publish_input("contact", "closed")
    assert rig.tap_reason() == "interlock"
    assert rig.tap_reason(reader="inside") == "allowed"


@pytest.mark.process
@pytest.mark.real_limits
def test_requests_that_waited_for_a_frozen_bridge_can_lock_down_but_not_unlock(building):
    rig = building(**SENSORS)
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    unlock_response = rig.send("door/unlock", door="main")
    open_mode_response = rig.send("door/mode", door="main", mode="open")
    rig.mqtt.publish("exit_button", "ON")
    rig.send("door/mode", door="main", mode="lockdown")
    let_time_pass(4.5)
    rig.bridge.popen.send_signal(signal.SIGCONT)
    rig.wait_door_state(mode="lockdown")
    assert unlock_response()["error"]["code"] == "expired"
    assert open_mode_response()["error"]["code"] == "expired"
    assert rig.events("door_unlocked") == []


def test_retained_or_expired_unlock_does_nothing(building):
    rig = building()
    assert rig.error_code("door/unlock", door="main", expires="2026-01-01T00:00Z") == "expired"
    rig.stop()
    rig.mqtt.publish("request/door/unlock", '{"door": "main"}', retain=True)
    rig.start()
    rig.bridge.wait_log("a retained request")
    assert rig.events("door_unlocked") == []


def test_state_of_a_door_that_has_left_the_config_is_cleared(building):
    rig = building(others={"back": {}})
    rig.wait_door_state("back", locked=True)
    rig.stop()
    rig.configure(doors={"main": {}})
    rig.start()
    assert rig.mqtt.on("door/back/state")[-1].payload == b""


def test_toggle_does_not_outlast_the_open_hours(building, clock):
    clock.set_wall("07:00")
    rig = building(toggle=True, unlock_seconds=0.1, open_hours=HOURS)
    rig.tap()
    clock.set_wall("09:00")
    let_time_pass(1)
    rig.tap()
    clock.set_wall("18:00")
    rig.wait_door_state(locked=True)


def test_locking_ends_open_hours_that_overlap(building, clock):
    clock.set_wall("08:10")
    rig = building(open_hours=[*HOURS, "mon 08:30-21:00"])
    rig.wait_door_state(locked=False)
    rig.ok("door/lock", door="main")
    for wall in ("15:00", "18:00"):
        clock.set_wall(wall)
        let_time_pass(1)
    assert len(rig.events("door_unlocked")) == 1


def test_clock_that_ran_into_tomorrows_hours_does_not_use_them_up(building, clock):
    clock.set_wall("2040-01-03T16:00")
    rig = building(open_hours=HOURS)
    rig.wait_door_state(locked=False)
    clock.set_wall("2040-01-03T16:59:58")
    wait_for(lambda: rig.events("door_locked"))
    clock.set_wall("18:00")
    rig.wait_door_state(problem="clock")
    rig.ok("clock/accept")
    rig.wait_door_state(problem=None)
    clock.set_wall("2040-01-03T09:00")
    rig.wait_door_state(locked=False)


def test_tap_while_the_door_is_open_keeps_it_unlocked_after_it_closes(building):
    rig = building(unlock_seconds=600, **SENSORS)
    rig.publish_input("contact", "closed")
    rig.tap()
    rig.publish_input("contact", "open")
    rig.tap()
    rig.publish_input("contact", "closed")
    rig.wait_door_state(open=False, locked=False)


def test_interlock_treats_a_contact_in_an_unknown_state_as_open(building):
    rig = building(interlock="inner", others={"inner": {"contact": SENSORS["contact"]}})
    assert rig.tap_reason() == "interlock"
    rig.publish_input("contact", "closed")
    assert rig.tap_reason() == "allowed"
