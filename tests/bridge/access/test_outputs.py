"""The outputs that switch a lock: a GPIO pin, a reader's LED pin, a serial line or an MQTT topic.

An output must never unlock by accident, however briefly, and must be locked when the bridge stops.
"""

import contextlib
import os
import signal

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from tapgate.app.bridge import running_bridge
from tapgate.config.load import load_config
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tests.support.building import ANA, ANA_ON_STAFF, STRANGER
from tests.support.processes import TAPGATE, journal_events, tapgate_process
from tests.support.waiting import let_time_pass, wait_for

RELAY = {"topic": "tapgate/test/relay"}
PLAIN_AND_INVERTED = pytest.mark.parametrize("invert", [False, True])


@pytest.fixture
def pins(monkeypatch):
    monkeypatch.setattr(Device, "pin_factory", MockFactory())
    return Device.pin_factory


@contextlib.contextmanager
def bridge_in_process(rig):
    """Run the bridge in this process, where the mock pins are, with Ana allowed in."""
    with running_bridge(load_config(rig.config)):
        rig.mqtt.wait_status("online")
        rig.mqtt.wait_state("reader/front/state", available=True)
        rig.ok("group/set", group={"id": "staff", "doors": ["main"]})
        rig.ok("person/set", person=ANA_ON_STAFF)
        yield
    rig.mqtt.wait_status("offline")


@PLAIN_AND_INVERTED
def test_gpio_pin_follows_the_lock_and_nothing_else(plan, pins, invert):
    rig = plan(output={"gpio": 17, "invert": invert}, unlock_seconds=600)
    pin = pins.pin(17)
    unlocked = []  # For each level that the pin is driven to, whether it unlocks.
    set_state = pin._set_state

    def set_and_record_state(level):
        set_state(level)
        unlocked.append(bool(level) != invert)

    pin._set_state = set_and_record_state
    with bridge_in_process(rig):
        rig.tap(STRANGER)
        assert pin.function == "output"
        assert unlocked == [False]
        rig.tap()
        assert unlocked == [False, True]
    assert set(unlocked[2:]) == {False}
    with bridge_in_process(rig):
        assert unlocked.count(True) == 1
    # A mock pin starts low, so for an inverted output the pull-up is its first change.
    states = pin.states[1:] if invert else pin.states
    assert [bool(each.state) != invert for each in states] == [False, True, False]


@PLAIN_AND_INVERTED
def test_gpio_button_unlocks_and_gpio_contact_reports_the_door(plan, pins, invert):
    contact, button = pins.pin(27), pins.pin(22)
    rig = plan(
        contact={"gpio": 27, "invert": invert},
        exit_button={"gpio": 22, "invert": invert},
        unlock_seconds=600,
    )

    def set_switch(pin, is_closed):
        if is_closed != invert:
            pin.drive_low()
        else:
            pin.drive_high()

    with bridge_in_process(rig):
        set_switch(contact, is_closed=True)
        set_switch(button, is_closed=False)
        rig.wait_door_state(open=False, locked=True)
        set_switch(button, is_closed=True)
        rig.wait_door_state(locked=False)
        set_switch(contact, is_closed=False)
        rig.wait_door_state(open=True, forced=False)
        set_switch(contact, is_closed=True)
        rig.wait_door_state(locked=True)
        set_switch(contact, is_closed=False)
        rig.wait_door_state(forced=True)


def test_gpio_that_is_not_there_is_a_clear_error(plan):
    config = plan(output={"gpio": 17}).config
    environment = os.environ | {"GPIOZERO_PIN_FACTORY": "lgpio"}
    refusal = tapgate_process("run", "-c", config, env=environment)
    assert refusal.returncode == 1
    assert "Cannot use GPIO 17" in refusal.stderr


@PLAIN_AND_INVERTED
@pytest.mark.parametrize(
    ("model", "led"), [("7941m3", "led"), ("m102gpc", "led1"), ("rfid2", "green")]
)
def test_led_pin_that_drives_a_relay_is_used_for_nothing_else(plan, model, led, invert):
    rig = plan(
        {"model": model},
        output={"reader": "front", "led": led, "invert": invert},
        unlock_seconds=600,
    )
    feedback = rig.watch_feedback()
    rig.start()
    rig.ok("group/set", group={"id": "staff", "doors": ["main"]})
    rig.ok("person/set", person=ANA_ON_STAFF)
    assert led not in rig.mqtt.wait_state("info")["readers"]["front"]["leds"]
    assert rig.error_code("reader/led", led=led, on=not invert) in ("not_found", "unsupported")
    rig.tap(STRANGER)
    rig.tap()
    rig.restart()
    rig.tap(STRANGER)
    unlocked = [each.endswith("on") != invert for each in feedback if each.startswith(f"{led} ")]
    # The LED starts off, so an inverted output has to be switched on first, to lock.
    assert unlocked == ([False, True, False] if invert else [True, False])


def test_missed_unlock_is_not_sent_when_the_reader_with_the_relay_returns(building):
    rig = building(
        {},
        {"id": "relay", "model": "m102gpc", "door": None},
        output={"reader": "relay", "led": "led1"},
        unlock_seconds=600,
    )
    relay = rig.rig["relay"]
    feedback = rig.watch_feedback("relay")
    rig.tap()
    relay.line.plug(False)
    assert rig.wait_event("door_locked")["by"] == "fault"
    rig.wait_door_state(problem="output", locked=True)
    assert rig.tap_reason() == "allowed"
    assert rig.error_code("door/unlock", door="main") == "output_unavailable"
    relay.line.plug(True)
    rig.wait_door_state(problem=None)
    rig.tap(STRANGER, "relay")
    assert feedback == ["led1 on", "led1 off"]


def test_relay_locks_although_the_reader_misses_three_commands(building):
    rig = building(
        {"model": "m102gpc", "timeout_ms": None}, output={"reader": "front", "led": "led1"}
    )
    rig.ok("door/unlock", door="main", seconds=600)
    wait_for(lambda: rig.reader.device.leds["led1"])
    missed = []

    def miss_the_first_three(request, answer):
        if len(missed) < 3:
            missed.append(request)
            return b""
        return answer()

    rig.intercept_replies(miss_the_first_three)
    rig.ok("door/lock", door="main")
    wait_for(lambda: not rig.reader.device.leds["led1"])


def watch_line(simulated, line):
    """Return a list that collects each level given to RTS or DTR of a simulated device server."""
    uart = simulated.line._outlet._uart
    levels = []
    setattr(uart, f"_update_{line}_state", lambda: levels.append(getattr(uart, line)))
    return levels


@PLAIN_AND_INVERTED
@pytest.mark.parametrize("line", ["rts", "dtr"])
@pytest.mark.parametrize("is_on_readers_port", [True, False])
def test_serial_line_drives_a_relay(plan, modules, line, invert, is_on_readers_port):
    remote = "rfc2217://127.0.0.1:0"
    spare = modules(ReaderSettings("spare", "jmy6", remote))["spare"]
    output = {"line": line, "invert": invert}
    if is_on_readers_port:
        rig = plan({"port": remote}, output={"reader": "front"} | output)
        levels = watch_line(rig.reader, line)
    else:
        rig = plan(output={"port": spare.settings.port} | output)
        levels = watch_line(spare, line)

    def unlocked():
        return [each != invert for each in levels]

    rig.start()
    assert set(wait_for(unlocked)) == {False}
    wait_for(lambda: rig.call("door/unlock", door="main", seconds=600)["status"] == "ok")
    wait_for(lambda: unlocked()[-1])
    rig.stop()
    assert unlocked()[-1] is False
    count = len(levels)
    rig.start()
    wait_for(lambda: len(levels) > count)
    assert unlocked().count(True) == 1


def test_port_without_such_a_line_is_a_problem_and_its_reader_works(building):
    rig = building(output={"reader": "front", "line": "rts"})
    assert "cannot switch RTS" in rig.wait_door_state(problem="output")["message"]
    rig.set_person(uses=1)
    feedback = rig.watch_feedback()
    grant = rig.tap()
    assert grant["reason"] == "allowed"
    assert grant["output_unavailable"] is True
    assert feedback[0] == "red on"
    assert rig.people()[0]["uses"] == 1
    assert rig.wait_door_state()["locked"] is True


def test_topic_gets_its_payloads_unretained_and_is_left_locked(building, subscribe):
    unlock = '{"state": "UNLOCK"}'
    lock = '{"state": "LOCK"}'
    rig = building(output=RELAY | {"unlock": unlock, "lock": lock}, unlock_seconds=600)
    rig.tap(STRANGER)
    rig.tap()
    rig.wait_relay(lock, unlock)
    rig.restart()
    rig.wait_relay(lock, unlock, lock, lock)
    assert {each.qos for each in rig.mqtt.on("relay")} == {0}
    late_subscriber = subscribe()
    late_subscriber.wait_status("online")
    assert late_subscriber.on("relay") == []


@pytest.mark.process
@pytest.mark.real_limits
def test_grant_while_the_broker_is_away_is_never_sent_later(building, broker, subscribe, tmp_path):
    rig = building(output=RELAY, unlock_seconds=600)
    broker.kill()
    rig.bridge.wait_log("lost the connection")
    rig.reader.tap(make_card(ANA))
    wait_for(lambda: journal_events(tmp_path / "data", "access_granted"))
    # Freeze the bridge, so that the test has subscribed by the time the bridge reconnects.
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    broker.start()
    rig.mqtt = subscribe()
    rig.bridge.popen.send_signal(signal.SIGCONT)
    rig.wait_door_state(problem=None, locked=True)
    rig.wait_relay("OFF")


@pytest.mark.real_limits
def test_grant_while_the_broker_is_frozen_is_never_delivered_later(building, broker, tmp_path):
    rig = building(output=RELAY, unlock_seconds=600)
    rig.wait_relay("OFF")
    broker.freeze()
    rig.reader.tap(make_card(ANA))
    wait_for(lambda: journal_events(tmp_path / "data", "door_locked"))
    let_time_pass(1)
    broker.thaw()
    rig.mqtt.wait("relay", 2)
    rig.wait_door_state(problem=None, locked=True)
    assert {each.payload for each in rig.mqtt.on("relay")} == {b"OFF"}


@pytest.mark.process
def test_open_mode_is_sent_to_the_relay_again_after_a_kill_without_locking_first(building):
    rig = building(output=RELAY | {"invert": True})
    rig.ok("door/mode", door="main", mode="open")
    rig.wait_relay("ON", "OFF")
    rig.restart(signal.SIGKILL)
    rig.wait_relay("ON", "OFF", "OFF")


def test_lockdown_and_a_closed_terminal_lock_the_relay(plan):
    rig = plan(output=RELAY, unlock_seconds=600)
    window, terminal = os.openpty()
    rig.start(program=["env", "--default-signal", TAPGATE], stdin=terminal)
    os.close(terminal)
    rig.ok("door/mode", door="main", mode="lockdown")
    rig.wait_relay("OFF", "OFF")
    rig.ok("door/mode", door="main", mode="open")
    rig.wait_relay("OFF", "OFF", "ON")
    os.close(window)
    rig.stop(signal.SIGHUP)
    rig.wait_relay("OFF", "OFF", "ON", "OFF")
