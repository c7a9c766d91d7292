"""The shapes of what the bridge publishes, where names come from the fields of dataclasses."""

import itertools
import json
import urllib.request

from prometheus_client.parser import text_string_to_metric_families

from tests.support.building import ANA, MATHS
from tests.support.processes import journal_events
from tests.support.signing import SECRET, TILL
from tests.support.waiting import wait_for

DESFIRE, NTAG, ISO_15693 = "042A5D7ACE2280", "046EF0BAE12280", "E004010012345678"
DAY_SECONDS = 86_400
SENSORS = {
    "contact": {"topic": "tapgate/test/contact"},
    "tamper": {"topic": "tapgate/test/tamper"},
}


def test_retained_topics_keep_their_shapes(plan, clock, subscribe, golden):
    rig = plan(
        {"direction": "in", "name": "Front door", "allow_writes": True},
        {"id": "class", "door": None, "room": "lab"},
        {"id": "desk", "door": None, "room": "office"},
        rooms={"lab": {}, "office": {"mode": "visits"}},
        config={"backups": "off"},
        require={"desfire": "new"},
        output={"topic": "tapgate/test/relay"},
        **SENSORS,
    )
    rig.clock = clock
    clock.set_wall("08:00")
    rig.start()
    rig.set_person(name="Ana García", cards=[ANA], groups=["7b"])
    rig.ok("lesson/set", lesson=MATHS)
    rig.set_time("09:01")
    rig.publish_input("contact", "closed")
    rig.publish_input("tamper", "off")
    rig.wait_door_state(open=False, tampered=False, problem=None)

    status = rig.ok("bridge/status")
    states = {"info": status["info"], "journal/state": status["journal"]}
    for kind in ("reader", "door", "room"):
        for name, state in sorted(status[f"{kind}s"].items()):
            states[f"{kind}/{name}/state"] = state
    # The status says what the topics should hold, so that the test can wait until they do.
    retained = {}
    for topic, state in states.items():
        steady = {key: value for key, value in state.items() if key != "errors"}
        retained[topic] = rig.mqtt.wait_state(topic, **steady)
    golden({"retained.json": retained})


def test_secure_tap_keeps_its_shape(building, golden):
    rig = building({"allow_writes": True}, require={"desfire": "new"})
    rig.set_person(cards=[DESFIRE])
    card = rig.place(DESFIRE, "desfire")
    rig.mqtt.wait("event/card_tapped/front")
    rig.ok("card/personalise", key="new")
    rig.lift()
    rig.tap_card(card)
    refused, passed = rig.events("card_tapped")
    golden({"secure_taps.json": {"refused": refused, "passed": passed}})


def test_card_results_keep_their_shapes(desk, golden):
    desk = desk("jmy6", cards=("iso14443a", "iso15693"), timeout_ms=1000)
    results = {}

    def place(uid):
        desk.place(uid)
        wait_for(lambda: uid in [tap["uid"] for tap in desk.mqtt.events("card_tapped")])

    place(ANA)
    results["card/dump"] = desk.ok("card/dump", size="mini")
    place(NTAG)
    desk.ok("card/write_ndef", uri="https://example.org/", text="正门", language="zh")
    results["card/read_ndef"] = desk.ok("card/read_ndef")
    place(ISO_15693)
    results["iso15693/info"] = desk.ok("iso15693/info")
    golden({"card_results.json": results})


def test_reload_names_each_section_that_can_change(building, reserve_port, golden, tmp_path):
    rig = building()
    config = json.loads(rig.config.read_text())
    # Only `id` cannot be reloaded. `data_dir` may be another spelling of the same folder.
    config |= {
        "name": "School",
        "timezone": "Asia/Shanghai",
        "data_dir": "data/../data",
        "journal": {"retention_days": 30},
        "backups": "off",
        "metrics": {"port": reserve_port()},
        "secret": SECRET,
        "secrets": {"till": {"secret": TILL, "verbs": ["wallet/debit"]}},
        "doors": {"main": {"name": "Main door"}},
        "rooms": {"lab": {}},
    }
    config["mqtt"] |= {"username": "bridge", "password": "unchecked"}
    config["readers"]["front"]["room"] = "lab"
    config["keys"]["spare"] = {"a": "A1A2A3A4A5A6"}
    config["wallets"]["lunch"]["name"] = "Lunch"
    rig.config.write_text(json.dumps(config))
    rig.bridge.reload()
    (event,) = wait_for(
        lambda: journal_events(tmp_path / "data", "config_reloaded"), lambda: rig.bridge.log
    )
    golden({"config_reloaded.json": event})


def scrape(port):
    """Return a line for each of the bridge's own metrics, with its type and its labels' names."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://127.0.0.1:{port}/metrics") as response:
        page = response.read().decode()
    lines = set()
    for family in text_string_to_metric_families(page):
        for sample in family.samples:
            # The values of `kind` are the fields of a dataclass, and those of `file` are files.
            labels = [
                f"{name}={value}" if name in ("kind", "file") else name
                for name, value in sorted(sample.labels.items())
            ]
            if not sample.name.startswith("process_"):
                lines.add(f"{sample.name}{{{','.join(labels)}}} {family.type}\n")
    return "".join(sorted(lines))


def test_metrics_keep_their_names_and_labels(building, clock, reserve_port, golden):
    port = reserve_port()
    rig = building(config={"metrics": {"port": port}}, **SENSORS)
    rig.publish_input("contact", "closed")
    rig.publish_input("tamper", "off")
    rig.wait_door_state(open=False, tampered=False)
    rig.tap()
    days = itertools.count(1)

    def has_backed_up():
        """Move the clock on by a day, as a backup is due only once the bridge sees a new one."""
        clock.set(next(days) * DAY_SECONDS)
        rig.bridge.reload()  # This wakes the main loop, which otherwise looks every few seconds.
        return "backup" in scrape(port)

    wait_for(has_backed_up)
    golden({"metrics.txt": scrape(port)})
