"""A changed config, taken up on SIGHUP."""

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


def edit(site, **changes):
    """A key such as `doors__main__name` is a path. None removes it."""
    config = json.loads(site.config.read_text())
    for path, value in changes.items():
        *parents, key = path.split("__")
        section = config
        for parent in parents:
            section = section.setdefault(parent, {})
        section.pop(key) if value is None else section.update({key: value})
    site.config.write_text(json.dumps(config))


def reload(site, outcome="reloaded", **changes):
    edit(site, **changes) if changes else None
    before = site.bridge.log.count(f"config: {outcome}")
    site.bridge.reload()
    site.bridge.wait_log(f"config: {outcome}", before + 1)
    assert "Traceback" not in site.bridge.log, site.bridge.log


def drops(site, reader):
    """How often it has become unavailable."""
    states = [each.json["available"] for each in site.mqtt.on(f"reader/{reader}/state")]
    return list(itertools.pairwise(states)).count((True, False))


def held_by(site):
    process = f"/proc/{site.bridge.popen.pid}"
    return len(os.listdir(f"{process}/fd")), len(os.listdir(f"{process}/task"))  # noqa: PTH208


@pytest.mark.parametrize("model", MODELS)
def test_reader_is_added_and_removed_beside_one_that_goes_on(building, modules, model):
    site = building({"model": model})
    site.place()
    site.heard("access_granted")
    back = modules(ReaderSettings("back", "rfid2", "back", door="main"))["back"]
    reload(site, readers__back=back.settings.differences(), readers__front__name="Porch")
    assert site.heard("config_reloaded")["changed"] == ["readers"]
    assert site.mqtt.wait_state("info")["readers"]["front"]["name"] == "Porch"
    site.mqtt.wait_state("reader/back/state", available=True)
    back.place(make_card(ANA))
    assert site.heard("access_granted", 2)["reader"] == "back"

    reload(site, readers__back=None)
    wait_for(lambda: site.mqtt.on("reader/back/state")[-1].payload == b"")
    assert site.code("reader/beep", reader="back", milliseconds=10) == "not_found"
    assert drops(site, "front") == 0
    assert len(site.mqtt.on("event/card_tapped/front")) == 1
    assert site.bridge.log.count(f"front: {model} ready") == 1
    assert [each.payload for each in site.mqtt.on("status")] == [b"online"]


def test_module_on_a_shared_line_changes_and_its_neighbours_go_on(building):
    site = building(
        *({"id": f"m{n}", "model": "m102gpc", "port": "bus", "address": n} for n in (1, 2, 3))
    )
    waiting = site.send("card/read", reader="m1", block=4, key="blank", wait=600)
    dropped = site.send("card/read", reader="m2", block=4, key="blank", wait=600)
    third = site.site["m3"].settings.differences()
    site.ok("bridge/ping")
    reload(site, readers__m2__poll_ms=20, readers__m3=None)
    assert site.wait(dropped)["error"]["code"] == "reader_unavailable"
    reload(site, readers__m3=third)
    site.bridge.wait_log("m3: m102gpc ready", 2)
    assert [site.reason(reader=reader) for reader in ("m1", "m2", "m3")] == ["allowed"] * 3
    assert drops(site, "m1") == 0
    assert drops(site, "m2") == 1
    site.reader.place(make_card(ANA))
    assert site.wait(waiting)["status"] == "ok"


@pytest.mark.process
@pytest.mark.real_limits
def test_no_tap_is_lost_or_doubled_and_nothing_leaks_across_many_reloads(building):
    site, taps = building({}, {"id": "back"}, pause_after=0), []
    is_done, original = threading.Event(), site.config.read_text()

    def keep_tapping():
        while not is_done.is_set():
            taps.append(site.tap(f"A0{len(taps):06X}")["uid"])

    def there_and_back():
        changes = {"readers__back__baud": 9600, "readers__front__room": "lab", "timezone": "UTC"}
        reload(site, doors__side={"output": RELAY, "contact": {"topic": "c"}}, **changes)
        site.config.write_text(original)
        reload(site)
        site.mqtt.wait_state("reader/back/state", available=True)

    there_and_back()
    before = held_by(site)
    (tapper := threading.Thread(target=keep_tapping)).start()
    try:
        for _ in range(15):
            there_and_back()
    finally:
        is_done.set()
        tapper.join()
    assert [event["uid"] for event in site.events("access_denied")] == taps != []
    assert drops(site, "front") == 0
    # A pool's thread starts at its first use.
    wait_for(
        lambda: all(now <= then + 2 for now, then in zip(held_by(site), before, strict=True)),
        lambda: f"{before} have become {held_by(site)}",
    )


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
    site = plan(output=RELAY)
    site.start(env=os.environ | {"GPIOZERO_PIN_FACTORY": "lgpio"})
    site.ok("door/mode", door="main", mode="open")
    site.wait_relay("OFF", "ON")
    changes = {
        key: reserve_port() if value is UNUSED_PORT else value for key, value in changes.items()
    }
    reload(site, "refused", name="New", **changes)
    assert cause in site.bridge.log
    assert site.reason() == "unknown_card"
    assert [each.json["name"] for each in site.mqtt.on("info")] == ["test"]
    assert drops(site, "front") == 0
    site.wait_relay("OFF", "ON")
    site.config.unlink()
    reload(site, "refused")
    site.ok("bridge/ping")


def test_door_keeps_its_mode_and_its_relay_does_not_move(building):
    site = building(output=RELAY)
    site.ok("door/mode", door="main", mode="open")
    site.wait_relay("OFF", "ON")
    reload(site, doors__main__unlock_seconds=600, doors__main__contact={"topic": "tapgate/test/c"})
    site.sense("c", "open", retain=True)
    site.state(mode="open", open=True)
    site.ok("door/mode", door="main", mode="normal")
    site.ok("door/unlock", door="main")
    assert site.heard("door_unlocked", 2)["seconds"] == 600
    site.wait_relay("OFF", "ON", "OFF", "ON")


def test_relay_that_leaves_the_config_is_left_locked(building):
    site = building(output=RELAY)
    site.ok("door/mode", door="main", mode="open")
    site.wait_relay("OFF", "ON")
    reload(site, doors__main__output={"topic": "tapgate/test/other"})
    site.wait_relay("OFF", "ON", "OFF")
    wait_for(lambda: b"ON" in [each.payload for each in site.mqtt.on("other")])
    reload(site, doors=None, readers__front__door=None)
    wait_for(lambda: site.mqtt.on("other")[-1].payload == b"OFF")
    wait_for(lambda: site.mqtt.on("door/main/state")[-1].payload == b"")
    assert site.tap()["type"] == "card_tapped"


def test_relay_can_move_to_an_led_pin_and_not_away_from_it(building, tmp_path):
    site = building(output=RELAY)
    reload(site, doors__main__output={"reader": "front", "led": "blue", "invert": True})
    wait_for(lambda: site.reader.device.leds["blue"])
    reload(site, "refused", doors__main__output=RELAY)
    (alias := tmp_path / "alias").symlink_to(site.reader.settings.port)
    reload(site, "refused", readers={"porch": {"model": "rfid2", "port": str(alias)}})
    assert site.bridge.log.count("Unwire the relay") == 2
    site.tap(BEN)
    assert site.reader.device.leds["blue"]


def test_inverted_relay_does_not_pulse_when_its_module_is_set_up_again(building):
    site = building(output={"reader": "front", "led": "blue", "invert": True})
    wait_for(lambda: site.reader.device.leds["blue"])
    news = site.news()
    reload(site, readers__front__poll_ms=20)
    site.bridge.wait_log("ready on", 2)
    site.tap(BEN)
    assert "blue off" not in news


def test_first_door_room_and_wallet_begin_to_work(plan, clock):
    site = plan({"door": None})
    edit(site, doors=None, wallets=None)
    clock.set_wall("08:55")
    site.start()
    site.clock = clock
    site.ok("person/set", person={"id": "ana", "cards": [ANA], "groups": ["7b"]})
    reload(
        site,
        doors__main={"output": RELAY},
        wallets__lunch={"block": 4},
        readers__front__door="main",
        readers__front__room="lab",
    )
    site.mqtt.wait_state("room/lab/state", available=True)
    site.ok("group/set", group={"id": "7b", "doors": ["main"]})
    site.ok("lesson/set", lesson=MATHS)
    site.wait_relay("OFF")
    site.wallet(100)
    site.wait_relay("OFF", "ON")
    assert site.heard("attendance_marked")["status"] == "present"
    reload(site, rooms__lab={"name": "Laboratory"})
    assert site.register() == {"ana": "present"}
    assert len(site.events("attendance_marked")) == 1


def test_door_that_comes_to_require_a_proof_refuses_a_bare_uid(building):
    site = building()
    assert site.reason() == "allowed"
    reload(site, doors__main__require={"desfire": "new"})
    assert site.reason() == "unauthenticated_card"
    assert drops(site, "front") == 0


def test_secret_is_added_changed_and_taken_away(building):
    site = building()

    def change_to(secret):
        greetings = len(site.mqtt.on("status"))
        reload(site, secret=secret)
        site.mqtt.wait("status", greetings + 2)
        refused = site.code("bridge/ping") if secret else None
        site.secret = secret
        site.ok("door/unlock", door="main")
        return refused

    for secret in (signing.SECRET, signing.TILL):
        assert change_to(secret) == "unauthorized"
        site.tap()
        for topic in ("info", "reader/front/state", "event/card_tapped/front"):
            assert signing.is_signed(site.mqtt.on(topic)[-1], secret)
    change_to(None)
    assert "sig" not in site.mqtt.on("info")[-1].json
    assert drops(site, "front") == 0


@pytest.mark.parametrize(
    "change",
    [
        {"secret": signing.SECRET},
        {"keys__new__aes": "00112233445566778899AABBCCDDEEFF"},
        {"readers__front__allow_writes": None},
        {"doors__main__require": {"desfire": "new"}},
    ],
)
def test_what_waits_for_a_card_ends_when_its_terms_change_and_not_otherwise(building, change):
    site = building({"allow_writes": True})
    waiting = [
        site.send("wallet/debit", wallet="lunch", amount=100, wait=600, id="order"),
        site.send("card/personalise", key="new", wait=600),
        site.send("person/enrol", person="ana", wait=600),
    ]
    wait_for(lambda: site.call("wallet/transaction", request_id="order").get("data"))
    reload(site, name="New")
    assert site.ok("wallet/transaction", request_id="order")["waiting"]
    assert [response() for response in waiting] == [None] * 3
    greetings = len(site.mqtt.on("status"))
    reload(site, **change)
    site.mqtt.wait("status", greetings + 2 * ("secret" in change))
    site.secret = change.get("secret")
    assert site.events("config_reloaded")[1]["changed"] == [next(iter(change)).split("__")[0]]
    assert site.tap(BEN)["reason"] == "unknown_card"
    assert site.ok("wallet/transaction", request_id="order")["waiting"] is False
    assert [site.wait(each)["error"]["code"] for each in waiting] == ["cancelled"] * 3


def test_bridge_moves_to_a_broker_that_lets_it_and_locks_the_relay_on_the_old(
    building, reserve_port, stack, tmp_path
):
    site = building(output=RELAY)
    site.ok("door/mode", door="main", mode="open")
    site.wait_relay("OFF", "ON")
    (tmp_path / "other").mkdir()
    stack.callback((other := Mosquitto(tmp_path / "other", reserve_port())).kill)
    (acl := tmp_path / "other/acl").write_text("topic readwrite others/#\n")
    other.start(f"acl_file {acl}")
    reload(site, "refused", mqtt__port=other.port)
    assert "does not let this user" in site.bridge.log
    other.kill()
    other.start()
    old, site.mqtt = site.mqtt, Subscriber(other.port)
    stack.callback(site.mqtt.close)
    reload(site, mqtt__port=other.port)
    old.wait_status("offline")
    assert [each.payload for each in old.on("relay")] == [b"OFF", b"ON", b"OFF"]
    site.wait_relay("ON")
    site.mqtt.wait_status("online")
    assert site.reason() == "allowed"
    assert site.bridge.log.count("ready on") == 1


def test_gpio_pins_can_change_doors_and_a_refusal_puts_them_back(plan, monkeypatch):
    monkeypatch.setattr(Device, "pin_factory", pins := MockFactory())
    site = plan(output={"gpio": 17}, contact={"gpio": 27}, others={"back": {"output": {"gpio": 4}}})
    with running_bridge(load_config(site.config)) as bridge:
        site.mqtt.wait_status("online")
        site.ok("door/mode", door="main", mode="open")
        edit(site, doors__main__output={"gpio": 4}, doors__back__output={"gpio": 17})
        bridge.reload(good := load_config(site.config))
        assert pins.pin(4).state is True
        assert pins.pin(17).state is False
        main, back = good.doors
        broken = replace(main, output=None, contact=replace(main.contact, gpio=99))
        with pytest.raises(TapgateError, match="GPIO 99"):
            bridge.reload(replace(good, doors=(broken, back)))
        assert pins.pin(4).state is True
        assert pins.pin(17).state is False
        pins.pin(27).drive_low()
        site.state(open=False, mode="open")


def test_sighup_reloads_under_nohup_too(plan):
    (site := plan()).start(program=["nohup", TAPGATE])
    reload(site)
    assert "Changed: nothing" in site.bridge.log
    assert site.events("config_reloaded") == []
