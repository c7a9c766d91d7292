"""The bridge and its commands on different brokers, with their limits and ACLs."""

import json
import re
import signal
from datetime import date, timedelta

import pytest

from tapgate.app.bridge import running_bridge
from tapgate.config.load import load_config
from tapgate.mqtt.connection import MqttConnection
from tests.support.aedes import Aedes
from tests.support.building import MATHS
from tests.support.marks import slow_ones_in_full
from tests.support.mosquitto import Mosquitto
from tests.support.waiting import wait_for

RELAY = {"output": {"topic": "tapgate/test/relay"}}
only_mosquitto = pytest.mark.parametrize("idle_broker", [Mosquitto], indirect=True)
only_aedes = pytest.mark.parametrize("idle_broker", [Aedes], indirect=True)


@pytest.fixture(params=slow_ones_in_full([Mosquitto, Aedes], [Aedes]))
def idle_broker(request, reserve_port, stack, tmp_path):
    broker = request.param(tmp_path, reserve_port())
    stack.callback(broker.kill)
    return broker


@pytest.fixture
def settings():
    """Lines for the broker's config. A test sets them by parametrizing this name."""
    return []


@pytest.fixture
def denied():
    """The first level, below the bridge's root, of the topics to which nobody may publish."""
    return ""


@pytest.fixture
def broker(idle_broker, settings, denied, tmp_path):
    if denied and isinstance(idle_broker, Aedes):
        settings = [f"deny tapgate/test/{denied}"]
    elif denied:
        (tmp_path / "acl").write_text(f"topic deny tapgate/test/{denied}/#\ntopic readwrite #\n")
        settings = [f"acl_file {tmp_path / 'acl'}"]
    idle_broker.start(*settings)
    return idle_broker


def broker_findings(rig, level):
    """Return, as one text, what `tapgate doctor` finds about the broker at this level."""
    output = rig.command("doctor", "--json").stdout
    findings = [json.loads(line) for line in output.splitlines()]
    about_broker = [each for each in findings if each["subject"] == "broker"]
    return " ".join(each["text"] for each in about_broker if each["level"] == level)


def long_lesson(cancelled_dates):
    """Return the payload of a `lesson/set` with this many cancelled dates.

    With 142 dates the request fits into 2,048 bytes, and its event and its response do not.
    """
    mondays = [date(2040, 1, 2) + timedelta(weeks=week) for week in range(cancelled_dates)]
    lesson = MATHS | {"cancelled": list(map(str, mondays))}
    return json.dumps({"id": "a", "lesson": lesson}, separators=(",", ":"))


def start_bridge_with_same_id(launch, folder, port):
    config = folder / "twin.yaml"
    config.write_text(
        f"{{id: test, data_dir: twin, mqtt: {{port: {port}}},"
        " readers: {back: {model: rfid2, port: none}}}"
    )
    return launch("run", "-c", config)


def test_commands_see_all_of_20_readers_and_3_doors(building):
    readers = [{"id": f"r{number}", "poll_ms": 200} for number in range(20)]
    rig = building(*readers, others={"back": {}, "side": {}})
    done = rig.command("status", "--json")
    report = json.loads(done.stdout)
    assert [state["available"] for state in report["readers"].values()] == [True] * 20
    assert list(report["doors"]) == ["back", "main", "side"]
    assert done.returncode == 0
    assert json.loads(rig.command("door", "list", "--json").stdout) == report["doors"]
    assert "its readers, doors and journal work" in rig.command("doctor").stdout


@pytest.mark.off_contract
def test_commands_believe_the_bridge_and_not_the_retained_messages(building, launch):
    rig = building()
    rig.mqtt.publish("door/main/state", b"", retain=True)
    rig.mqtt.publish("door/ghost/state", '{"locked": false}', retain=True)
    rig.mqtt.publish("reader/front/state", '{"available": false}', retain=True)
    rig.mqtt.publish("journal/state", '{"problem": "disk_full"}', retain=True)
    rig.mqtt.publish("status", "offline", retain=True)
    assert rig.command("status").returncode == 0
    assert list(json.loads(rig.command("door", "list", "--json").stdout)) == ["main"]
    assert "its readers, doors and journal work" in rig.command("doctor").stdout
    launch("watch", "-c", rig.config).wait_log("The bridge is online")


def test_bridge_publishes_its_status_again_when_it_is_cleared(building):
    rig = building()
    rig.mqtt.publish("status", b"", retain=True)
    assert [each.payload for each in rig.mqtt.wait("status", 3)] == [b"online", b"", b"online"]


def test_second_bridge_with_the_same_id_stays_off_although_the_status_is_cleared(
    plan, broker, launch, tmp_path, monkeypatch
):
    monkeypatch.setattr(MqttConnection, "_correct_status", lambda *_: None)
    rig = plan()
    with running_bridge(load_config(rig.config)):
        rig.mqtt.wait_status("online")
        rig.mqtt.publish("status", b"", retain=True)
        second = start_bridge_with_same_id(launch, tmp_path, broker.port)
        second.wait_log("another bridge with the id 'test'")
        assert rig.mqtt.on("reader/back/state") == []


def test_states_of_30_removed_doors_are_cleared(plan):
    rig = plan(others={f"d{number}": {} for number in range(30)})
    rig.start()
    rig.stop()
    rig.configure(doors={"main": {}})
    rig.start()
    cleared = {each.topic for each in rig.mqtt.on("door/+/state") if not each.payload}
    assert len(cleared) == 30


@pytest.mark.parametrize("settings", [["max_packet_size 2048"]])
@pytest.mark.real_limits
def test_event_above_the_packet_limit_holds_up_nothing(plan):
    rig = plan({"room": "lab"}, rooms={"lab": {}})
    rig.start()
    rig.mqtt.publish("request/lesson/set", long_lesson(142))
    rig.bridge.wait_log("/lesson_changed/")
    assert re.search(r"lesson_changed.*a packet of 2\d{3} bytes", rig.bridge.log)
    assert rig.tap_reason() == "unknown_card"
    rig.restart()
    assert rig.tap_reason() == "unknown_card"


@only_mosquitto
@pytest.mark.parametrize("settings", [["max_packet_size 2048"]])
def test_response_above_the_packet_limit_says_whether_the_request_has_acted(plan):
    rig = plan({"room": "lab"}, rooms={"lab": {}})
    rig.start()
    assert rig.mqtt.ask("lesson/set", long_lesson(142))["error"]["code"] == "outcome_unknown"
    error = rig.refusal("lesson/list")
    assert error["code"] == "too_large"
    assert "bytes, and the broker takes 2048 at most" in error["message"]
    assert rig.bridge.log.count("connected to") == 1
    assert "no packet above 2048 bytes" in broker_findings(rig, "warning")


@only_mosquitto
@pytest.mark.parametrize("settings", [["max_packet_size 2048"]])
def test_commands_ask_for_smaller_pages_and_name_a_request_that_is_too_large(building):
    rig = building()
    for number in range(30):
        rig.set_person(id=f"p{number}", name=f"Pupil {number}")
    assert rig.command("people", "list").stdout.count("Pupil") == 30
    assert rig.command("log").stdout.count("Pupil") == 30
    done = rig.command("call", "lesson/set", long_lesson(200))
    assert "while sending a packet of" in done.stderr


@pytest.mark.parametrize("denied", ["event", "backlog", "door", "relay"])
def test_doctor_finds_a_denied_topic(plan, denied):
    rig = plan(**RELAY)
    problems = broker_findings(rig, "problem")
    assert f"may not publish to tapgate/test/{denied}" in problems
    assert problems.count("may not publish") == 1


@only_mosquitto
def test_doctors_probes_reach_no_subscriber(building):
    rig = building(**RELAY)
    assert "passes messages" in broker_findings(rig, "ok")
    rig.ok("bridge/ping")
    rig.wait_relay("OFF")
    assert [each for each in rig.mqtt.received if "doctor-" in each.topic] == []


def test_doctor_leaves_an_unlocked_doors_relay_alone(building):
    rig = building(**RELAY)
    rig.ok("door/mode", door="main", mode="open")
    assert "tapgate/test/relay was not checked" in broker_findings(rig, "warning")
    rig.ok("bridge/ping")
    rig.wait_relay("OFF", "ON")


@only_mosquitto
@pytest.mark.parametrize("settings", [["retain_available false"]])
def test_bridge_works_without_retained_messages_and_names_the_setting(
    building, launch, broker, tmp_path
):
    rig = building()
    assert "retain_available false" in rig.bridge.log
    assert "TLS" not in rig.bridge.log
    assert rig.tap_reason() == "allowed"
    assert rig.command("status").returncode == 0
    assert rig.command("door", "lock", "main").returncode == 0
    assert "retain_available false" in broker_findings(rig, "problem")
    second = start_bridge_with_same_id(launch, tmp_path, broker.port)
    second.wait_log("another bridge with the id 'test'")


@pytest.mark.full
@only_aedes
@pytest.mark.parametrize("settings", [["retain_available false"]])
def test_log_explains_a_broker_that_silently_refuses_a_retained_will(broker, run_bridge):
    bridge = run_bridge()
    bridge.wait_log("It must allow that topic, and retained messages")
    assert "TLS" not in bridge.log


@pytest.mark.process
@pytest.mark.real_limits
@only_mosquitto
def test_command_without_a_response_says_that_the_request_may_have_acted(building):
    rig = building()
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    done = rig.command("call", "--timeout", "0.2", "door/lock", "door=main")
    assert done.returncode == 1
    assert "may still have been carried out" in done.stderr
    rig.bridge.popen.send_signal(signal.SIGCONT)
    wait_for(lambda: rig.mqtt.on("response/door/lock"), "the late response")
