"""Nothing is lost and nothing old is live, whatever Mosquitto does."""

import signal

import pytest

from tests.support.processes import recorded
from tests.support.waiting import let_pass, wait_for

STALE_SECONDS = 5.2


def assert_all_come_out(mqtt, door, uids):
    def heard():
        return mqtt.events("card_tapped")

    wait_for(lambda: len(heard()) >= len(uids), heard)
    assert [event["uid"] for event in heard()] == uids
    assert heard() == recorded(door.data_dir)[-len(uids) :]
    assert [each for each in mqtt.on("event/#") if each.age > 5] == []


def restart_unseen(broker, bridge, subscribe):
    """Start the broker so that the subscriber is there before the bridge is."""
    bridge.popen.send_signal(signal.SIGSTOP)
    broker.start()
    mqtt = subscribe()
    bridge.popen.send_signal(signal.SIGCONT)
    return mqtt


@pytest.mark.process
@pytest.mark.real_limits
def test_bridge_records_without_a_broker_and_catches_up(door, idle_broker, subscribe, run_bridge):
    bridge = run_bridge()
    uids = door.tap_and_record(3)
    let_pass(STALE_SECONDS)
    mqtt = restart_unseen(idle_broker, bridge, subscribe)
    mqtt.wait_status("online")
    uids += door.tap_and_record()
    assert_all_come_out(mqtt, door, uids)
    assert [each.topic.split("/")[0] for each in mqtt.on("+/card_tapped/+")] == [
        *["backlog"] * 3,
        "event",
    ]
    assert bridge.log.count("cannot connect") == 1
    assert bridge.log.count("connected to") == 1


@pytest.mark.process
@pytest.mark.real_limits
def test_killed_broker_gets_the_states_again_and_the_taps_it_missed(
    door, broker, online, subscribe
):
    bridge, _ = online
    broker.kill()
    uids = door.tap_and_record(3)
    let_pass(STALE_SECONDS)
    mqtt = restart_unseen(broker, bridge, subscribe)
    assert_all_come_out(mqtt, door, uids)
    assert {"status", "info", "journal/state", "reader/front/state"} < {
        each.topic for each in mqtt.heard
    }


@pytest.mark.process
@pytest.mark.real_limits
@pytest.mark.parametrize("ending", [None, signal.SIGKILL, signal.SIGTERM])
def test_frozen_broker_lets_no_old_event_out_as_live(
    door, idle_broker, subscribe, run_bridge, ending
):
    idle_broker.start()
    mqtt, bridge = subscribe(), run_bridge()
    mqtt.wait_status("online")
    uids = door.tap_and_record()
    mqtt.wait("event/card_tapped/+")
    idle_broker.freeze()
    uids += door.tap_and_record(3)
    if ending:
        assert bridge.stop(ending) == (0 if ending == signal.SIGTERM else -ending)
    let_pass(STALE_SECONDS)
    idle_broker.thaw()
    if ending:
        run_bridge()
    assert_all_come_out(mqtt, door, uids)
    assert len(mqtt.on("event/card_tapped/+")) == 1
    mqtt.wait_status("online")


@pytest.mark.process
@pytest.mark.real_limits
def test_taps_outlive_a_frozen_then_killed_broker_and_a_killed_bridge(
    door, broker, online, subscribe, run_bridge
):
    bridge, _ = online
    broker.freeze()
    uids = door.tap_and_record(2)
    broker.kill()
    uids += door.tap_and_record(2)
    bridge.stop(signal.SIGKILL)
    broker.start()
    mqtt = subscribe()
    run_bridge()
    mqtt.wait_status("online")
    uids += door.tap_and_record()
    assert_all_come_out(mqtt, door, uids)
    assert [each.json["uid"] for each in mqtt.on("event/card_tapped/+")] == uids[-1:]


def test_second_bridge_with_the_same_id_stays_off_the_broker_until_the_first_stops(
    door, online, launch, tmp_path
):
    first, mqtt = online
    twin_config = tmp_path / "twin.yaml"
    twin_config.write_text(
        f"{{id: test, data_dir: twin, mqtt: {{port: {door.port}}},"
        " readers: {back: {model: rfid2, port: none}}}"
    )
    twin = launch("run", "-c", twin_config)
    twin.wait_log("another bridge with the id 'test'")
    door.tap()
    mqtt.wait("event/card_tapped/front")
    assert [each.payload for each in mqtt.on("status")] == [b"online"]
    assert mqtt.on("reader/back/state") == []
    first.stop()
    twin.wait_log("connected to")
