"""Locks, contacts, buttons and modes."""

import signal

import pytest

from tests.support.building import STRANGER
from tests.support.waiting import let_pass, wait_for

SENSORS = {
    name: {"topic": f"tapgate/test/{name}"} for name in ("contact", "exit_button", "bell", "tamper")
}
HOURS = ["mon-fri 08:00-17:00"]


def causes(site, kind):
    return [event["by"] for event in site.events(kind)]


def test_door_locks_again_by_itself(building):
    site = building(unlock_seconds=0.3)
    site.tap()
    assert site.heard("door_locked")["by"] == "timeout"
    site.ok("door/unlock", door="main", seconds=0.1)
    site.heard("door_locked", 2)
    assert causes(site, "door_unlocked") == ["request"]
    site.state(locked=True, open=None, mode="normal", problem=None)
    assert site.mqtt.wait_state("info")["doors"] == {
        "main": {"name": "main", "readers": ["front"], "has": [], "unlock_seconds": 0.3}
    }


def test_door_locks_when_it_closes_and_is_then_forced_if_it_opens(building):
    site = building(unlock_seconds=600, **SENSORS)
    site.sense("contact", "closed")
    site.tap()
    site.sense("contact", "OPEN")
    site.state(open=True, locked=False, forced=False)
    site.sense("contact", "closed")
    assert site.heard("door_locked")["by"] == "closing"
    site.sense("contact", "open")
    site.sense("contact", "open")
    site.state(open=True, forced=True)
    site.sense("contact", "closed")
    site.state(open=False, forced=False)
    assert [len(site.events(f"door_{each}")) for each in ("forced", "opened", "closed")] == [
        1,
        2,
        2,
    ]


def test_door_with_a_handle_inside_is_not_forced_but_can_be_held_open(building):
    site = building(report_forced=False, held_open_seconds=0.2, **SENSORS)
    site.sense("contact", "closed")
    site.sense("contact", "open")
    site.state(held_open=True, forced=False)
    assert site.events("door_forced") == []


def test_held_open_is_told_once_with_what_unlocked_and_not_in_open_mode(building):
    site = building(held_open_seconds=0.2, unlock_seconds=600, **SENSORS)
    site.sense("contact", "closed")
    site.ok("door/mode", door="main", mode="open")
    site.sense("contact", "open")
    let_pass(0.6)
    site.sense("contact", "closed")
    assert site.ok("door/mode", door="main", mode="normal")["locked"] is True
    site.sense("exit_button", "pressed")
    site.sense("contact", "open")
    site.ok("door/lock", door="main")
    site.state(held_open=True)
    site.sense("contact", "closed")
    site.state(held_open=False)
    assert causes(site, "door_held_open") == ["button"]
    assert site.events("door_forced") == []


def test_retained_contact_is_a_state_and_a_retained_press_is_nothing(building):
    site = building(**SENSORS)
    site.stop()
    site.mqtt.publish("contact", "open", retain=True)
    site.mqtt.publish("exit_button", "pressed", retain=True)
    site.start()
    site.state(open=True, locked=True, forced=False)
    assert site.events("door_unlocked") == site.events("door_forced") == []


def test_zigbee_payloads_are_read_by_their_field(building):
    topic = {"topic": "tapgate/test/zigbee"}
    site = building(
        contact=topic | {"field": "contact"},
        exit_button=topic | {"field": "event.action", "pressed": "double"},
    )
    for ignored in ("junk", "[1]", '{"battery": 90}', '{"event": {"action": "single"}}', b"\xff"):
        site.sense("zigbee", ignored)
    site.sense("zigbee", '{"contact": true}')
    site.state(open=False, locked=True)
    site.sense("zigbee", '{"contact": false, "event": {"action": "double"}}')
    site.state(open=True, locked=False)


def test_bell_and_tamper_switch_are_events(building):
    site = building(**SENSORS)
    site.sense("bell", "single")
    site.sense("tamper", "ON")
    assert site.heard("door_bell")["door"] == "main"
    assert site.heard("door_tampered")["door"] == "main"
    site.state(tampered=True, locked=True)


@pytest.mark.process
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
def test_lockdown_survives_a_restart_and_the_exit_button_works_in_it(building, ending):
    site = building(unlock_seconds=600, **SENSORS)
    site.tap()
    answer = site.ok("door/mode", door="main", mode="lockdown")
    assert answer["locked"] is True
    assert answer["saved"] is True
    site.restart(ending)
    assert site.reason() == "lockdown"
    assert site.code("door/unlock", door="main") == "lockdown"
    assert site.ok("door/lock", door="main")["mode"] == "lockdown"
    site.sense("exit_button", "ON")
    site.state(locked=False, mode="lockdown")
    assert causes(site, "door_unlocked") == ["button"]


@pytest.mark.process
def test_open_mode_survives_a_restart_until_the_door_is_locked(building):
    site = building()
    site.ok("door/mode", door="main", mode="open")
    site.stop()
    site.state(locked=True)
    site.start()
    site.state(locked=False, mode="open")
    assert site.ok("door/lock", door="main")["mode"] == "normal"
    site.restart(signal.SIGKILL)
    assert site.ok("door/lock", door="main")["locked"] is True
    assert [each["mode"] for each in site.events("door_mode_changed")] == ["open", "normal"]
    assert causes(site, "door_locked") == ["stop", "request"]


def test_open_hours_keep_holidays_lockdown_and_an_early_end(building, clock):
    clock.set_wall("2040-01-02T07:00")
    site = building(open_hours=HOURS)
    site.state(locked=True)
    clock.set_wall("2040-01-02T08:00:01")
    assert site.heard("door_unlocked")["by"] == "schedule"
    assert site.ok("door/mode", door="main", mode="lockdown")["locked"] is True
    assert site.ok("door/mode", door="main", mode="normal")["locked"] is False
    assert site.ok("door/lock", door="main")["locked"] is True
    site.restart()
    assert len(site.events("door_unlocked")) == 2
    clock.set_wall("2040-01-03T09:00")
    site.state(locked=False)
    site.ok("holiday/set", holiday={"id": "today", "from": "2040-01-03"})
    site.state(locked=True)


def test_first_card_begins_the_open_hours(building, clock):
    clock.set_wall("2040-01-02T09:00")
    site = building(open_hours=HOURS, first_card=True, unlock_seconds=0.1)
    site.tap(STRANGER)
    assert site.events("door_unlocked") == []
    site.tap()
    site.restart()
    site.state(locked=False)
    clock.set_wall("2040-01-03T09:00")
    site.state(locked=True)


def test_no_step_of_the_clock_lengthens_an_unlock_or_open_hours(building, clock):
    site = building(open_hours=HOURS, unlock_seconds=1)
    clock.set_wall("2040-01-02T18:00")
    site.state(locked=True)
    clock.set_wall("2040-01-03T16:59:56")
    site.state(locked=False)
    clock.set_wall("2040-01-03T16:56:00")
    site.state(locked=True, problem=None)
    assert site.ok("door/unlock", door="main")["locked"] is False
    clock.set(-86_400)
    site.state(locked=True)


def test_toggle_keeps_the_door_unlocked_until_the_next_card(building):
    site = building(toggle=True, unlock_seconds=0.1, **SENSORS)
    site.sense("contact", "closed")
    site.tap()
    for payload in ("open", "closed"):
        site.sense("contact", payload)
    site.tap(STRANGER)
    assert site.state()["locked"] is False
    site.tap()
    assert site.heard("door_locked")["by"] == "card"


def test_interlocked_door_waits_until_the_other_is_shut_and_locked(building):
    inner = {"interlock": "main", "exit_button": SENSORS["exit_button"], "unlock_seconds": 600}
    site = building(
        {},
        {"id": "inside", "door": "inner"},
        others={"inner": inner},
        unlock_seconds=600,
        contact=SENSORS["contact"],
    )
    site.sense("contact", "closed")
    site.tap()
    assert site.reason(reader="inside") == "interlock"
    assert site.code("door/unlock", door="inner") == "busy"
    site.sense("contact", "open")
    site.ok("door/lock", door="main")
    assert site.reason(reader="inside") == "interlock"
    site.sense("exit_button", "ON")
    site.state("inner", locked=False)
    site.sense("contact", "closed")
    assert [site.reason(), site.reason(reader="inside")] == ["interlock", "allowed"]


@pytest.mark.process
@pytest.mark.real_limits
def test_orders_that_waited_for_a_stopped_bridge_open_nothing_but_a_lockdown_holds(building):
    site = building(**SENSORS)
    site.bridge.popen.send_signal(signal.SIGSTOP)
    orders = [
        site.send("door/unlock", door="main"),
        site.send("door/mode", door="main", mode="open"),
    ]
    site.mqtt.publish("exit_button", "ON")
    site.send("door/mode", door="main", mode="lockdown")
    let_pass(4.5)
    site.bridge.popen.send_signal(signal.SIGCONT)
    site.state(mode="lockdown")
    assert [order()["error"]["code"] for order in orders] == ["expired", "expired"]
    assert site.events("door_unlocked") == []


def test_retained_or_expired_unlock_does_nothing(building):
    site = building()
    assert site.code("door/unlock", door="main", expires="2026-01-01T00:00Z") == "expired"
    site.stop()
    site.mqtt.publish("request/door/unlock", '{"door": "main"}', retain=True)
    site.start()
    site.bridge.wait_log("a retained request")
    assert site.events("door_unlocked") == []


def test_state_of_a_door_that_has_left_the_config_is_cleared(building):
    site = building(others={"back": {}})
    site.state("back", locked=True)
    site.stop()
    site.configure(doors={"main": {}})
    site.start()
    assert site.mqtt.on("door/back/state")[-1].payload == b""


def test_toggle_does_not_outlast_the_open_hours(building, clock):
    clock.set_wall("07:00")
    site = building(toggle=True, unlock_seconds=0.1, open_hours=HOURS)
    site.tap()
    clock.set_wall("09:00")
    let_pass(1)
    site.tap()
    clock.set_wall("18:00")
    site.state(locked=True)


def test_locking_ends_open_hours_that_overlap(building, clock):
    clock.set_wall("08:10")
    site = building(open_hours=[*HOURS, "mon 08:30-21:00"])
    site.state(locked=False)
    site.ok("door/lock", door="main")
    for wall in ("15:00", "18:00"):
        clock.set_wall(wall)
        let_pass(1)
    assert len(site.events("door_unlocked")) == 1


def test_clock_that_ran_into_tomorrows_hours_does_not_use_them_up(building, clock):
    clock.set_wall("2040-01-03T16:00")
    site = building(open_hours=HOURS)
    site.state(locked=False)
    clock.set_wall("2040-01-03T16:59:58")
    wait_for(lambda: site.events("door_locked"))
    clock.set_wall("18:00")
    site.state(problem="clock")
    site.ok("clock/accept")
    site.state(problem=None)
    clock.set_wall("2040-01-03T09:00")
    site.state(locked=False)


def test_second_in_a_queue_is_not_locked_out_by_the_first_ones_door(building):
    site = building(unlock_seconds=600, **SENSORS)
    site.sense("contact", "closed")
    site.tap()
    site.sense("contact", "open")
    site.tap()
    site.sense("contact", "closed")
    site.state(open=False, locked=False)


def test_interlock_takes_an_unknown_contact_for_open(building):
    site = building(interlock="inner", others={"inner": {"contact": SENSORS["contact"]}})
    assert site.reason() == "interlock"
    site.sense("contact", "closed")
    assert site.reason() == "allowed"
