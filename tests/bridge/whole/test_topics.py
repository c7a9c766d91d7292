"""The events and retained states that a bridge publishes as it runs, stops and restarts."""

import re
import signal

import pytest

from tapgate import __version__
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tests.support.processes import journal_events, write_config


def test_tap_is_in_the_journal_and_on_its_topic(door, online):
    _, mqtt = online
    door.reader.place(make_card("000A6303"))
    (tapped,) = mqtt.wait("event/card_tapped/front")
    assert journal_events(door.data_dir) == [tapped.json]
    event = tapped.json
    assert re.fullmatch(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z", event.pop("time"))
    card = {"reader": "front", "uid": "000A6303", "card_type": "classic_1k", "random_uid": False}
    assert event == {"type": "card_tapped", "bridge": "test", "seq": 1, **card}
    assert tapped.qos == 1
    mqtt.wait_state("reader/front/state", card_present=True)
    door.reader.lift()
    (removed,) = mqtt.wait("event/card_removed/front")
    assert removed.json.items() >= {"type": "card_removed", "seq": 2, **card}.items()
    mqtt.wait_state("reader/front/state", card_present=False)


def test_late_subscriber_gets_the_states_and_no_event(door, online, subscribe):
    bridge, mqtt = online
    door.tap()
    mqtt.wait_state("reader/front/state", card_present=True)
    late = subscribe()
    late.call("bridge/ping")
    retained = {each.topic: each for each in late.received if each.retained}
    assert retained.keys() == {"status", "info", "journal/state", "reader/front/state"}
    info = retained["info"].json
    assert re.fullmatch(r"[0-9a-f]{16}", info.pop("journal"))
    assert info.pop("journal_start") == 0
    front = {
        "name": "front",
        "model": "rfid2",
        "capabilities": [
            *("led", "beep", "identity", "antenna", "restart", "baud", "key_store", "sam"),
            *("sam_pps", "classic", "pages", "apdu"),
        ],
        "cards": ["iso14443a"],
        "allows": [],
        "leds": ["red", "green", "blue"],
    }
    assert info == {
        "api": 1,
        "version": __version__,
        "id": "test",
        "name": "test",
        "readers": {"front": front},
        "doors": {},
        "wallets": {},
        "rooms": {},
        "aes_keys": [],
    }
    assert retained["journal/state"].json == {"recording": True, "problem": None, "message": None}
    assert retained["reader/front/state"].json.keys() == {
        "antenna_on",
        "available",
        "card_present",
        "leds",
        "problem",
        "errors",
    }
    assert bridge.log.count("not signed") == 1


def test_events_of_three_models_on_one_bridge_share_one_sequence(
    modules, broker, subscribe, launch, tmp_path
):
    rig = modules(
        *(ReaderSettings(model, model, model) for model in ("7941m3", "rfid2", "m102gpc"))
    )
    readers = [module.settings for module in rig.values()]
    config = write_config(tmp_path / "c.yaml", readers, broker.port, mqtt={"base_topic": "site/a"})
    mqtt = subscribe("site/a/test")
    launch("run", "-c", config).wait_log("ready on", 3)
    mqtt.wait_status("online")
    for module in rig.values():
        module.place(make_card("08C0FFEE"))
    events = [each.json for each in mqtt.wait("event/card_tapped/+", 3)]
    assert [event["seq"] for event in events] == [1, 2, 3]
    assert {event["reader"] for event in events} == set(rig)
    assert [event["random_uid"] for event in events] == [True, True, True]


@pytest.mark.parametrize("stop_signal", [signal.SIGTERM, signal.SIGINT])
@pytest.mark.process
def test_bridge_stops_cleanly(door, online, stop_signal):
    bridge, mqtt = online
    door.tap_and_record()
    assert bridge.stop(stop_signal) == 0
    mqtt.wait_status("offline")
    mqtt.wait_state("reader/front/state", available=False)
    assert len(mqtt.on("+/card_tapped/+")) == 1
    left = sorted(path.name for path in door.data_dir.iterdir())
    assert left == ["access.db", "blocklist.json", "lockdown.json", "tapgate.db", "tapgate.seq"]
    assert "ERROR" not in bridge.log


@pytest.mark.process
def test_killed_bridge_is_offline_by_its_last_will(online, subscribe):
    bridge, mqtt = online
    bridge.stop(signal.SIGKILL)
    mqtt.wait_status("offline")
    subscribe().wait_status("offline")


def test_restart_repeats_nothing_and_does_not_tap_a_resting_card_again(door, online, run_bridge):
    bridge, mqtt = online
    first = door.tap()
    mqtt.wait("event/card_tapped/+")
    bridge.stop()
    mqtt.wait_status("offline")
    run_bridge()
    mqtt.wait_state("reader/front/state", card_present=True)
    second = door.tap()
    mqtt.wait("event/card_tapped/+", 2)
    taps = [(each.json["seq"], each.json["uid"]) for each in mqtt.on("+/card_tapped/+")]
    assert taps == [(1, first), (3, second)]


def test_state_of_a_reader_that_left_the_config_is_cleared(door, online, run_bridge, subscribe):
    bridge, mqtt = online
    bridge.stop()
    mqtt.wait_status("offline")
    door.config.write_text(door.config.read_text().replace('"front":', '"back":'))
    run_bridge()
    mqtt.wait_status("online")
    late = subscribe()
    late.call("bridge/ping")
    assert {each.topic for each in late.on("reader/#")} == {"reader/back/state"}
