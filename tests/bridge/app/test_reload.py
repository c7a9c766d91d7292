"""A running bridge applies a changed config on SIGHUP, and keeps the old one if the new is bad."""

import itertools
import json
import os
import threading
from dataclasses import replace

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from tapgate.app.bridge import running_bridge
from tapgate.common.errors import TapgateError
from tapgate.config.load import load_config
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tests.support import signing
from tests.support.building import ANA, BEN, MATHS
from tests.support.desk import MODELS
from tests.support.mosquitto import Mosquitto, Subscriber
from tests.support.processes import TAPGATE
from tests.support.waiting import wait_for

RELAY = {"topic": "tapgate/test/relay"}
UNUSED_PORT = object()
STATUSES_PER_RECONNECT = 2  # "offline", and then "online".


def edit_config(rig, **changes):
    """Change the config file. `doors__main__name` means `doors.main.name`. None removes a key."""
    config = json.loads(rig.config.read_text())
    for path, value in changes.items():
        *parents, key = path.split("__")
        section = config
        for parent in parents:
            section = section.setdefault(parent, {})
        if value is None:
            del section[key]
        else:
            section[key] = value
    rig.config.write_text(json.dumps(config))


def reload(rig, outcome="reloaded", **changes):
    """Change the config, reload it, and wait until the log says "reloaded" or "refused"."""
    if changes:
        edit_config(rig, **changes)
    before = rig.bridge.log.count(f"config: {outcome}")
    rig.bridge.reload()
    rig.bridge.wait_log(f"config: {outcome}", before + 1)
    assert "Traceback" not in rig.bridge.log, rig.bridge.log


def outage_count(rig, reader):
    """Return how often a reader has become unavailable."""
    states = [each.json["available"] for each in rig.mqtt.on(f"reader/{reader}/state")]
    return list(itertools.pairwise(states)).count((True, False))


def descriptor_and_thread_counts(rig):
    process = f"/proc/{rig.bridge.popen.pid}"
    return len(os.listdir(f"{process}/fd")), len(os.listdir(f"{process}/task"))  # noqa: PTH208


@pytest.mark.parametrize("model", MODELS)
def test_reader_is_added_and_removed_without_disturbing_another(building, modules, model):
    rig = building({"model": model})
    rig.place()
    rig.wait_event("access_granted")
    back = modules(ReaderSettings("back", "rfid2", "back", door="main"))["back"]
    reload(rig, readers__back=back.settings.to_config_entry(), readers__front__name="Porch")
    assert rig.wait_event("config_reloaded")["changed"] == ["readers"]
    assert rig.mqtt.wait_state("info")["readers"]["front"]["name"] == "Porch"
    rig.mqtt.wait_state("reader/back/state", available=True)
    back.place(make_card(ANA))
    assert rig.wait_event("access_granted", 2)["reader"] == "back"

    reload(rig, readers__back=None)
    wait_for(lambda: rig.mqtt.on("reader/back/state")[-1].payload == b"")
    assert rig.error_code("reader/beep", reader="back", milliseconds=10) == "not_found"
    assert outage_count(rig, "front") == 0
    assert len(rig.mqtt.on("event/card_tapped/front")) == 1
    assert rig.bridge.log.count(f"front: {model} ready") == 1
    assert [each.payload for each in rig.mqtt.on("status")] == [b"online"]


def test_module_on_a_shared_line_changes_without_disturbing_the_others(building):
    rig = building(
        *({"id": f"m{n}", "model": "m102gpc", "port": "bus", "address": n} for n in (1, 2, 3))
    )
    waiting = rig.send("card/read", reader="m1", block=4, key="blank", wait=600)
    dropped = rig.send("card/read", reader="m2", block=4, key="blank", wait=600)
    third = rig.rig["m3"].settings.to_config_entry()
    rig.ok("bridge/ping")
    reload(rig, readers__m2__poll_ms=20, readers__m3=None)
    assert rig.wait(dropped)["error"]["code"] == "reader_unavailable"
    reload(rig, readers__m3=third)
    rig.bridge.wait_log("m3: m102gpc ready", 2)
    for reader in ("m1", "m2", "m3"):
        assert rig.tap_reason(reader=reader) == "allowed", reader
    assert outage_count(rig, "m1") == 0
    assert outage_count(rig, "m2") == 1
    rig.reader.place(make_card(ANA))
    assert rig.wait(waiting)["status"] == "ok"


@pytest.mark.process
@pytest.mark.real_limits
@pytest.mark.full
def test_no_tap_is_lost_or_doubled_and_nothing_leaks_across_many_reloads(building):
    rig = building({}, {"id": "back"}, pause_after=0)
    original = rig.config.read_text()
    is_done = threading.Event()
    taps = []

    def keep_tapping():
        while not is_done.is_set():
            taps.append(rig.tap(f"A0{len(taps):06X}")["uid"])

    def change_and_revert():
        changes = {"readers__back__baud": 9600, "readers__front__room": "lab", "timezone": "UTC"}
        reload(rig, doors__side={"output": RELAY, "contact": {"topic": "c"}}, **changes)
        rig.config.write_text(original)
        reload(rig)
        rig.mqtt.wait_state("reader/back/state", available=True)

    change_and_revert()
    before = descriptor_and_thread_counts(rig)
    tapper = threading.Thread(target=keep_tapping)
    tapper.start()
    try:
        for _ in range(15):
            change_and_revert()
    finally:
        is_done.set()
        tapper.join()
    assert [event["uid"] for event in rig.events("access_denied")] == taps
    assert taps != []
    assert outage_count(rig, "front") == 0

    def has_leaked_nothing():
        # The margin is for the threads of pools, which start at their first use.
        counts = descriptor_and_thread_counts(rig)
        return all(now <= then + 2 for now, then in zip(counts, before, strict=True))

    wait_for(has_leaked_nothing, lambda: f"{before} became {descriptor_and_thread_counts(rig)}")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"readers__front__model": "rfid3"}, "line 1: readers.front.model"),
        ({"id": "other"}, "Another `id` needs a restart"),
        ({"data_dir": "elsewhere"}, "Another `data_dir` needs a restart"),
        ({"mqtt__base_topic": "other"}, "Another `mqtt.base_topic` needs a restart"),
        ({"mqtt__port": UNUSED_PORT}, "Is the broker running?"),
        ({"doors__side": {"output": {"gpio": 17}}}, "Cannot use GPIO 17"),
        ({"doors__main__output": {"gpio": 17}}, "Cannot use GPIO 17"),
    ],
)
def test_bad_config_is_refused_and_the_old_one_stays(plan, reserve_port, changes, cause):
    rig = plan(output=RELAY)
    rig.start(env=os.environ | {"GPIOZERO_PIN_FACTORY": "lgpio"})
    rig.ok("door/mode", door="main", mode="open")
    rig.wait_relay("OFF", "ON")
    changes = {
        key: reserve_port() if value is UNUSED_PORT else value for key, value in changes.items()
    }
    reload(rig, "refused", name="New", **changes)
    assert cause in rig.bridge.log
    assert rig.tap_reason() == "unknown_card"
    assert [each.json["name"] for each in rig.mqtt.on("info")] == ["test"]
    assert outage_count(rig, "front") == 0
    rig.wait_relay("OFF", "ON")
    rig.config.unlink()
    reload(rig, "refused")
    rig.ok("bridge/ping")


def test_door_keeps_its_mode_and_its_relay_does_not_move(building):
    rig = building(output=RELAY)
    rig.ok("door/mode", door="main", mode="open")
    rig.wait_relay("OFF", "ON")
    reload(rig, doors__main__unlock_seconds=600, doors__main__contact={"topic": "tapgate/test/c"})
    rig.publish_input("c", "open", retain=True)
    rig.wait_door_state(mode="open", open=True)
    rig.ok("door/mode", door="main", mode="normal")
    rig.ok("door/unlock", door="main")
    assert rig.wait_event("door_unlocked", 2)["seconds"] == 600
    rig.wait_relay("OFF", "ON", "OFF", "ON")


def test_relay_that_leaves_the_config_is_left_locked(building):
    rig = building(output=RELAY)
    rig.ok("door/mode", door="main", mode="open")
    rig.wait_relay("OFF", "ON")
    reload(rig, doors__main__output={"topic": "tapgate/test/other"})
    rig.wait_relay("OFF", "ON", "OFF")
    wait_for(lambda: b"ON" in [each.payload for each in rig.mqtt.on("other")])
    reload(rig, doors=None, readers__front__door=None)
    wait_for(lambda: rig.mqtt.on("other")[-1].payload == b"OFF")
    wait_for(lambda: rig.mqtt.on("door/main/state")[-1].payload == b"")
    assert rig.tap()["type"] == "card_tapped"


def test_relay_can_move_to_an_led_pin_and_not_away_from_it(building, tmp_path):
    rig = building(output=RELAY)
    reload(rig, doors__main__output={"reader": "front", "led": "blue", "invert": True})
    wait_for(lambda: rig.reader.device.leds["blue"])
    reload(rig, "refused", doors__main__output=RELAY)
    alias = tmp_path / "alias"
    alias.symlink_to(rig.reader.settings.port)
    reload(rig, "refused", readers={"porch": {"model": "rfid2", "port": str(alias)}})
    assert rig.bridge.log.count("Unwire the relay") == 2
    rig.tap(BEN)
    assert rig.reader.device.leds["blue"]


def test_inverted_relay_does_not_pulse_when_its_module_is_set_up_again(building):
    rig = building(output={"reader": "front", "led": "blue", "invert": True})
    wait_for(lambda: rig.reader.device.leds["blue"])
    module_actions = rig.watch_feedback()
    reload(rig, readers__front__poll_ms=20)
    rig.bridge.wait_log("ready on", 2)
    rig.tap(BEN)
    assert "blue off" not in module_actions


def test_first_door_room_and_wallet_begin_to_work(plan, clock):
    rig = plan({"door": None})
    edit_config(rig, doors=None, wallets=None)
    clock.set_wall("08:55")
    rig.start()
    rig.clock = clock
    rig.ok("person/set", person={"id": "ana", "cards": [ANA], "groups": ["7b"]})
    reload(
        rig,
        doors__main={"output": RELAY},
        wallets__lunch={"block": 4},
        readers__front__door="main",
        readers__front__room="lab",
    )
    rig.mqtt.wait_state("room/lab/state", available=True)
    rig.ok("group/set", group={"id": "7b", "doors": ["main"]})
    rig.ok("lesson/set", lesson=MATHS)
    rig.wait_relay("OFF")
    rig.wallet(100)
    rig.wait_relay("OFF", "ON")
    assert rig.wait_event("attendance_marked")["status"] == "present"
    reload(rig, rooms__lab={"name": "Laboratory"})
    assert rig.register() == {"ana": "present"}
    assert len(rig.events("attendance_marked")) == 1


def test_door_that_comes_to_require_a_proof_refuses_a_bare_uid(building):
    rig = building()
    assert rig.tap_reason() == "allowed"
    reload(rig, doors__main__require={"desfire": "new"})
    assert rig.tap_reason() == "unauthenticated_card"
    assert outage_count(rig, "front") == 0


def test_secret_is_added_changed_and_taken_away(building):
    rig = building()

    def reload_with(secret):
        status_count = len(rig.mqtt.on("status"))
        reload(rig, secret=secret)
        rig.mqtt.wait("status", status_count + STATUSES_PER_RECONNECT)

    def unlock_with(secret):
        rig.secret = secret
        rig.ok("door/unlock", door="main")

    for secret in (signing.SECRET, signing.TILL):
        reload_with(secret)
        assert rig.error_code("bridge/ping") == "unauthorized"
        unlock_with(secret)
        rig.tap()
        for topic in ("info", "reader/front/state", "event/card_tapped/front"):
            assert signing.is_signed(rig.mqtt.on(topic)[-1], secret)
    reload_with(None)
    unlock_with(None)
    assert "sig" not in rig.mqtt.on("info")[-1].json
    assert outage_count(rig, "front") == 0


@pytest.mark.parametrize(
    "change",
    [
        {"secret": signing.SECRET},
        {"keys__new__aes": "00112233445566778899AABBCCDDEEFF"},
        {"readers__front__allow_writes": None},
        {"doors__main__require": {"desfire": "new"}},
    ],
)
def test_requests_that_wait_for_a_card_are_cancelled_only_by_a_relevant_change(building, change):
    rig = building({"allow_writes": True})
    waiting = [
        rig.send("wallet/debit", wallet="lunch", amount=100, wait=600, id="order"),
        rig.send("card/personalise", key="new", wait=600),
        rig.send("person/enrol", person="ana", wait=600),
    ]
    wait_for(lambda: rig.call("wallet/transaction", request_id="order").get("data"))
    reload(rig, name="New")
    assert rig.ok("wallet/transaction", request_id="order")["waiting"]
    assert [response() for response in waiting] == [None] * 3
    status_count = len(rig.mqtt.on("status"))
    reload(rig, **change)
    if "secret" in change:
        rig.mqtt.wait("status", status_count + STATUSES_PER_RECONNECT)
    rig.secret = change.get("secret")
    (changed_path,) = change
    assert rig.events("config_reloaded")[1]["changed"] == [changed_path.split("__")[0]]
    assert rig.tap(BEN)["reason"] == "unknown_card"
    assert rig.ok("wallet/transaction", request_id="order")["waiting"] is False
    assert [rig.wait(each)["error"]["code"] for each in waiting] == ["cancelled"] * 3


def test_bridge_moves_only_to_a_broker_that_admits_it_and_locks_the_relay_on_the_old_one(
    building, reserve_port, stack, tmp_path
):
    rig = building(output=RELAY)
    rig.ok("door/mode", door="main", mode="open")
    rig.wait_relay("OFF", "ON")
    (tmp_path / "other").mkdir()
    other = Mosquitto(tmp_path / "other", reserve_port())
    stack.callback(other.kill)
    acl = tmp_path / "other/acl"
    acl.write_text("topic readwrite others/#\n")
    other.start(f"acl_file {acl}")
    reload(rig, "refused", mqtt__port=other.port)
    assert "does not let this user" in rig.bridge.log
    other.kill()
    other.start()
    old = rig.mqtt
    rig.mqtt = Subscriber(other.port)
    stack.callback(rig.mqtt.close)
    reload(rig, mqtt__port=other.port)
    old.wait_status("offline")
    assert [each.payload for each in old.on("relay")] == [b"OFF", b"ON", b"OFF"]
    rig.wait_relay("ON")
    rig.mqtt.wait_status("online")
    assert rig.tap_reason() == "allowed"
    assert rig.bridge.log.count("ready on") == 1


def test_gpio_pins_can_change_doors_and_a_refusal_puts_them_back(plan, monkeypatch):
    pins = MockFactory()
    monkeypatch.setattr(Device, "pin_factory", pins)
    rig = plan(output={"gpio": 17}, contact={"gpio": 27}, others={"back": {"output": {"gpio": 4}}})
    with running_bridge(load_config(rig.config)) as bridge:
        rig.mqtt.wait_status("online")
        rig.ok("door/mode", door="main", mode="open")
        edit_config(rig, doors__main__output={"gpio": 4}, doors__back__output={"gpio": 17})
        good = load_config(rig.config)
        bridge.reload(good)
        assert pins.pin(4).state is True
        assert pins.pin(17).state is False
        main, back = good.doors
        broken = replace(main, output=None, contact=replace(main.contact, gpio=99))
        with pytest.raises(TapgateError, match="GPIO 99"):
            bridge.reload(replace(good, doors=(broken, back)))
        assert pins.pin(4).state is True
        assert pins.pin(17).state is False
        pins.pin(27).drive_low()
        rig.wait_door_state(open=False, mode="open")


def test_sighup_reloads_under_nohup_too(plan):
    rig = plan()
    rig.start(program=["nohup", TAPGATE])
    reload(rig)
    assert "Changed: nothing" in rig.bridge.log
    assert rig.events("config_reloaded") == []
