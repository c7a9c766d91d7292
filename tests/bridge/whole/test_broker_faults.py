"""No event is lost and no old one goes live, though Mosquitto is absent, frozen or killed."""

import signal

import pytest

from tests.support.processes import journal_events
from tests.support.waiting import let_time_pass, wait_for

MAX_LIVE_AGE_SECONDS = 5
STALE_SECONDS = MAX_LIVE_AGE_SECONDS + 0.2


def assert_all_published_and_none_stale(mqtt, door, uids):
    def published():
        return mqtt.events("card_tapped")

    wait_for(lambda: len(published()) >= len(uids), published)
    assert [event["uid"] for event in published()] == uids
    assert published() == journal_events(door.data_dir)[-len(uids) :]
    assert [each for each in mqtt.on("event/#") if each.age > MAX_LIVE_AGE_SECONDS] == []


def start_broker_and_subscribe_first(broker, bridge, subscribe):
    """Start the broker, and return a subscriber that has connected before the bridge can."""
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
    let_time_pass(STALE_SECONDS)
    mqtt = start_broker_and_subscribe_first(idle_broker, bridge, subscribe)
    mqtt.wait_status("online")
    uids += door.tap_and_record()
    assert_all_published_and_none_stale(mqtt, door, uids)
    channels = [each.topic.split("/")[0] for each in mqtt.on("+/card_tapped/+")]
    assert channels == ["backlog", "backlog", "backlog", "event"]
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
    let_time_pass(STALE_SECONDS)
    mqtt = start_broker_and_subscribe_first(broker, bridge, subscribe)
    assert_all_published_and_none_stale(mqtt, door, uids)
    topics = {each.topic for each in mqtt.received}
    assert topics > {"status", "info", "journal/state", "reader/front/state"}


@pytest.mark.process
@pytest.mark.real_limits
@pytest.mark.parametrize("stop_signal", [None, signal.SIGKILL, signal.SIGTERM])
def test_frozen_broker_lets_no_old_event_out_as_live(
    door, idle_broker, subscribe, run_bridge, stop_signal
):
    idle_broker.start()
    mqtt = subscribe()
    bridge = run_bridge()
    mqtt.wait_status("online")
    uids = door.tap_and_record()
    mqtt.wait("event/card_tapped/+")
    idle_broker.freeze()
    uids += door.tap_and_record(3)
    if stop_signal:
        exit_statuses = {signal.SIGTERM: 0, signal.SIGKILL: -signal.SIGKILL}
        assert bridge.stop(stop_signal) == exit_statuses[stop_signal]
    let_time_pass(STALE_SECONDS)
    idle_broker.thaw()
    if stop_signal:
        run_bridge()
    assert_all_published_and_none_stale(mqtt, door, uids)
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
    assert_all_published_and_none_stale(mqtt, door, uids)
    assert [each.json["uid"] for each in mqtt.on("event/card_tapped/+")] == uids[-1:]


def test_second_bridge_with_the_same_id_stays_off_the_broker_until_the_first_stops(
    door, online, launch, tmp_path
):
    first, mqtt = online
    second_config = tmp_path / "twin.yaml"
    second_config.write_text(
        f"{{id: test, data_dir: twin, mqtt: {{port: {door.port}}},"
        " readers: {back: {model: rfid2, port: none}}}"
    )
    second = launch("run", "-c", second_config)
    second.wait_log("another bridge with the id 'test'")
    door.tap()
    mqtt.wait("event/card_tapped/front")
    assert [each.payload for each in mqtt.on("status")] == [b"online"]
    assert mqtt.on("reader/back/state") == []
    first.stop()
    second.wait_log("connected to")
