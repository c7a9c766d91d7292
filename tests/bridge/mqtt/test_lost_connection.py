"""When the connection to the broker ends, no door's relay stays on and no old event goes live.

The bridge connects through a `TcpRelay`, a proxy with which a test cuts or refuses connections.
"""

import contextlib

import pytest

from tapgate.app.bridge import running_bridge
from tapgate.config.load import load_config
from tapgate.mqtt import connection
from tests.support.signing import SECRET
from tests.support.tcp_relay import TcpRelay
from tests.support.waiting import let_time_pass, wait_for

DOOR = {"output": {"topic": "tapgate/test/relay"}, "unlock_seconds": 600}
STALE_SECONDS = 5.2  # No event older than 5 s may be live.
UNSUBACK = b"\xb0\x02"


@pytest.fixture
def tcp_relay(broker, stack):
    return stack.enter_context(contextlib.closing(TcpRelay(broker.port)))


@pytest.fixture
def rig(plan, tcp_relay):
    return plan(config={"mqtt": {"port": tcp_relay.port}}, **DOOR)


@pytest.fixture
def slow_to_reconnect(monkeypatch):
    monkeypatch.setattr(connection, "_FIRST_RETRY_SECONDS", 600)


@contextlib.contextmanager
def bridge_with_unlocked_door(rig):
    with running_bridge(load_config(rig.config)) as bridge:
        rig.wait_door_state(problem=None)
        rig.ok("door/unlock", door="main")
        rig.wait_relay("OFF", "ON")
        yield bridge


@pytest.mark.usefixtures("slow_to_reconnect")
@pytest.mark.parametrize("change", ["secret", "mqtt"])
def test_reload_switches_the_relay_off_before_it_leaves_the_broker(rig, tcp_relay, change):
    config = {"doors": {"main": DOOR}, "mqtt": {"port": tcp_relay.port}}
    if change == "secret":
        config["secret"] = SECRET
    else:
        config["mqtt"]["username"] = "new"
    with bridge_with_unlocked_door(rig) as bridge:
        rig.configure(**config)
        bridge.reload(load_config(rig.config))
        rig.mqtt.wait_status("offline")
        tcp_relay.is_refusing = True
    rig.wait_relay("OFF", "ON", "OFF")


@pytest.mark.usefixtures("slow_to_reconnect")
def test_stop_between_two_connections_switches_the_relay_off(rig, tcp_relay):
    with bridge_with_unlocked_door(rig):
        tcp_relay.cut()
        rig.mqtt.wait_status("offline")
    rig.wait_relay("OFF", "ON", "OFF")


def test_stop_that_cannot_reach_the_relay_says_so(rig, tcp_relay, caplog):
    with bridge_with_unlocked_door(rig):
        tcp_relay.is_refusing = True
        tcp_relay.cut()
        rig.mqtt.wait_status("offline")
    assert "the relay on tapgate/test/relay may still be on" in caplog.text


def test_relay_of_a_door_that_is_removed_during_an_outage_is_switched_off(plan, tcp_relay):
    mqtt = {"port": tcp_relay.port}
    rig = plan({"door": None}, config={"mqtt": mqtt}, **DOOR)
    with bridge_with_unlocked_door(rig) as bridge:
        tcp_relay.is_refusing = True
        tcp_relay.cut()
        wait_for(lambda: not bridge._connection.is_connected, "the outage")
        rig.configure(mqtt=mqtt)
        bridge.reload(load_config(rig.config))
        tcp_relay.is_refusing = False
        rig.wait_relay("OFF", "ON", "OFF")


@pytest.mark.real_limits
def test_frozen_broker_behind_a_proxy_delivers_no_old_tap_as_live(
    door, broker, tcp_relay, subscribe, run_bridge
):
    door.configure(mqtt={"port": tcp_relay.port})
    mqtt = subscribe()
    bridge = run_bridge()
    mqtt.wait_status("online")
    broker.freeze()
    door.tap_and_record()
    let_time_pass(STALE_SECONDS)
    broker.thaw()
    assert mqtt.wait("+/card_tapped/front")[0].topic == "backlog/card_tapped/front"
    assert "Traceback" not in bridge.log


def test_doors_and_live_events_recover_from_a_dropped_acknowledgement(rig, tcp_relay, monkeypatch):
    """Mosquitto drops even acknowledgements while its queue for a client is full."""
    monkeypatch.setattr(connection, "_ACK_TIMEOUT_SECONDS", 4)
    with running_bridge(load_config(rig.config)):
        rig.wait_door_state(problem=None)
        tcp_relay.drop_next = UNSUBACK
        statuses = rig.mqtt.wait("status", 3)
        assert [each.payload for each in statuses] == [b"online", b"offline", b"online"]
        wait_for(lambda: rig.call("door/unlock", door="main")["status"] == "ok")
        wait_for(lambda: rig.mqtt.on("relay")[-1].payload == b"ON")
        assert rig.tap_reason() == "unknown_card"
