"""What works the lock: it never pulses, and is left locked."""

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
from tests.support.processes import TAPGATE, recorded, tapgate_process
from tests.support.waiting import let_pass, wait_for

RELAY = {"topic": "tapgate/test/relay"}
BOTH = pytest.mark.parametrize("invert", [False, True])


@pytest.fixture
def pins(monkeypatch):
    monkeypatch.setattr(Device, "pin_factory", MockFactory())
    return Device.pin_factory


@contextlib.contextmanager
def running(rig):
    """In this process, where the mock pins are."""
    with running_bridge(load_config(rig.config)):
        rig.mqtt.wait_status("online")
        rig.mqtt.wait_state("reader/front/state", available=True)
        rig.ok("group/set", group={"id": "staff", "doors": ["main"]})
        rig.ok("person/set", person=ANA_ON_STAFF)
        yield
    rig.mqtt.wait_status("offline")


@BOTH
def test_gpio_pin_follows_the_lock_and_nothing_else(plan, pins, invert):
    rig, pin = plan(output={"gpio": 17, "invert": invert}, unlock_seconds=600), pins.pin(17)
    driven, change = [], pin._set_state
    pin._set_state = lambda level: (change(level), driven.append(bool(level) != invert))
    with running(rig):
        rig.tap(STRANGER)
        assert pin.function == "output"
        assert driven == [False]
        rig.tap()
        assert driven == [False, True]
    assert set(driven[2:]) == {False}
    with running(rig):
        assert driven.count(True) == 1
    # A mock pin starts low, so the pull-up is its first change.
    assert [bool(each.state) != invert for each in pin.states[invert:]] == [False, True, False]


@BOTH
def test_gpio_contact_and_button(plan, pins, invert):
    contact, button = pins.pin(27), pins.pin(22)
    rig = plan(
        contact={"gpio": 27, "invert": invert},
        exit_button={"gpio": 22, "invert": invert},
        unlock_seconds=600,
    )

    def close(pin, is_closed):
        pin.drive_low() if is_closed != invert else pin.drive_high()

    with running(rig):
        close(contact, True)
        close(button, False)
        rig.state(open=False, locked=True)
        close(button, True)
        rig.state(locked=False)
        close(contact, False)
        rig.state(open=True, forced=False)
        close(contact, True)
        rig.state(locked=True)
        close(contact, False)
        rig.state(forced=True)


def test_gpio_that_is_not_there_is_a_clear_error(plan):
    config = plan(output={"gpio": 17}).config
    environment = os.environ | {"GPIOZERO_PIN_FACTORY": "lgpio"}
    refusal = tapgate_process("run", "-c", config, env=environment)
    assert refusal.returncode == 1
    assert "Cannot use GPIO 17" in refusal.stderr


@BOTH
@pytest.mark.parametrize(
    ("model", "led"), [("7941m3", "led"), ("m102gpc", "led1"), ("rfid2", "green")]
)
def test_led_pin_is_the_relays_alone(plan, model, led, invert):
    rig = plan(
        {"model": model},
        output={"reader": "front", "led": led, "invert": invert},
        unlock_seconds=600,
    )
    news = rig.news()
    rig.start()
    rig.ok("group/set", group={"id": "staff", "doors": ["main"]})
    rig.ok("person/set", person=ANA_ON_STAFF)
    assert led not in rig.mqtt.wait_state("info")["readers"]["front"]["leds"]
    assert rig.code("reader/led", led=led, on=not invert) in ("not_found", "unsupported")
    rig.tap(STRANGER)
    rig.tap()
    rig.restart()
    rig.tap(STRANGER)
    levels = [each.endswith("on") != invert for each in news if each.startswith(f"{led} ")]
    assert levels == [False] * invert + [True, False]


def test_unlock_is_not_made_up_for_when_the_relays_reader_returns(building):
    rig = building(
        {},
        {"id": "relay", "model": "m102gpc", "door": None},
        output={"reader": "relay", "led": "led1"},
        unlock_seconds=600,
    )
    relay, news = rig.rig["relay"], rig.news("relay")
    rig.tap()
    relay.line.plug(False)
    assert rig.heard("door_locked")["by"] == "fault"
    rig.state(problem="output", locked=True)
    assert rig.reason() == "allowed"
    assert rig.code("door/unlock", door="main") == "output_unavailable"
    relay.line.plug(True)
    rig.state(problem=None)
    rig.tap(STRANGER, "relay")
    assert news == ["led1 on", "led1 off"]


def test_relay_locks_through_lost_replies(building):
    rig = building(
        {"model": "m102gpc", "timeout_ms": None}, output={"reader": "front", "led": "led1"}
    )
    rig.ok("door/unlock", door="main", seconds=600)
    wait_for(lambda: rig.reader.device.leds["led1"])
    lost = iter(range(3))
    rig.interfere(lambda request, answer: answer() if next(lost, None) is None else b"")
    rig.ok("door/lock", door="main")
    wait_for(lambda: not rig.reader.device.leds["led1"])


def watch_line(simulated, line):
    """The levels that a host gives that line of a simulated device server."""
    uart, levels = simulated.line._outlet._uart, []
    setattr(uart, f"_update_{line}_state", lambda: levels.append(getattr(uart, line)))
    return levels


@BOTH
@pytest.mark.parametrize("line", ["rts", "dtr"])
@pytest.mark.parametrize("is_readers", [True, False])
def test_serial_line_drives_a_relay(plan, modules, line, invert, is_readers):
    remote = "rfc2217://127.0.0.1:0"
    spare = modules(ReaderSettings("spare", "jmy6", remote))["spare"]
    place = {"reader": "front"} if is_readers else {"port": spare.settings.port}
    rig = plan(
        {"port": remote} if is_readers else {}, output=place | {"line": line, "invert": invert}
    )
    levels = watch_line(rig.reader if is_readers else spare, line)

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
    assert "cannot switch RTS" in rig.state(problem="output")["message"]
    rig.person(uses=1)
    news, grant = rig.news(), rig.tap()
    assert grant["reason"] == "allowed"
    assert grant["output_unavailable"] is True
    assert news[0] == "red on"
    assert rig.people()[0]["uses"] == 1
    assert rig.state()["locked"] is True


def test_topic_gets_its_payloads_unretained_and_is_left_locked(building, subscribe):
    payloads = {"unlock": '{"state": "UNLOCK"}', "lock": '{"state": "LOCK"}'}
    rig = building(output=RELAY | payloads, unlock_seconds=600)
    unlock, lock = payloads.values()
    rig.tap(STRANGER)
    rig.tap()
    rig.wait_relay(lock, unlock)
    rig.restart()
    rig.wait_relay(lock, unlock, lock, lock)
    assert {each.qos for each in rig.mqtt.on("relay")} == {0}
    late = subscribe()
    late.wait_status("online")
    assert late.on("relay") == []


@pytest.mark.process
@pytest.mark.real_limits
def test_grant_while_the_broker_is_away_is_never_sent_later(building, broker, subscribe, tmp_path):
    rig = building(output=RELAY, unlock_seconds=600)
    broker.kill()
    rig.bridge.wait_log("lost the connection")
    rig.reader.tap(make_card(ANA))
    wait_for(lambda: recorded(tmp_path / "data", "access_granted"))
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    broker.start()
    rig.mqtt = subscribe()
    rig.bridge.popen.send_signal(signal.SIGCONT)
    rig.state(problem=None, locked=True)
    rig.wait_relay("OFF")


@pytest.mark.real_limits
def test_grant_does_not_wait_in_a_frozen_broker(building, broker, tmp_path):
    rig = building(output=RELAY, unlock_seconds=600)
    rig.wait_relay("OFF")
    broker.freeze()
    rig.reader.tap(make_card(ANA))
    wait_for(lambda: recorded(tmp_path / "data", "door_locked"))
    let_pass(1)
    broker.thaw()
    rig.mqtt.wait("relay", 2)
    rig.state(problem=None, locked=True)
    assert {each.payload for each in rig.mqtt.on("relay")} == {b"OFF"}


@pytest.mark.process
def test_open_mode_is_told_to_the_relay_again_without_a_lock_between(building):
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
