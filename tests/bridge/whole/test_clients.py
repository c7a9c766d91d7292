"""The shell, Python and Node-RED clients in `examples` work with a running bridge."""

import json
import os
import sys

import pytest

from tests.support.building import ANA, BEN, STRANGER
from tests.support.processes import REPOSITORY
from tests.support.signing import SECRET
from tests.support.waiting import wait_for

EXAMPLES = REPOSITORY / "examples"
NODE = REPOSITORY / "scripts/node"


def test_mosquitto_sub_prints_taps(building, launch, broker):
    rig = building()
    watcher = launch("-p", broker.port, program=["sh", EXAMPLES / "taps.sh"])

    def prints_a_tap():
        # The script does not say when it has subscribed, so the first taps may pass it by.
        rig.tap()
        return watcher.log.endswith("\n")

    wait_for(prints_a_tap)
    topic, payload = watcher.log.splitlines()[0].split(" ", 1)
    assert topic == "tapgate/test/event/card_tapped/front"
    assert json.loads(payload)["uid"] == ANA


@pytest.mark.parametrize("config", [{"secret": SECRET}, {}])
def test_python_follows_the_journal_across_its_own_restart(
    building, launch, broker, tmp_path, config
):
    rig = building(config=config)
    printed = []
    environment = os.environ | {"TAPGATE_SECRET": config.get("secret", "")}
    program = [sys.executable, EXAMPLES / "follow.py", "test", "127.0.0.1", broker.port]
    for number in range(120):
        rig.set_person(name=f"Ana {number}")
    for uid in (STRANGER, BEN):
        rig.tap(uid)
        follower = launch(program=program, cwd=tmp_path, env=environment)
        follower.wait_log(uid)
        rig.tap(uid)
        events = rig.ok("events/since", limit=1000)["events"]
        cursor = tmp_path / "test.cursor"
        wait_for(lambda: json.loads(cursor.read_text())["seq"] == events[-1]["seq"])  # noqa: B023
        follower.stop()
        printed += map(json.loads, follower.log.splitlines())
    assert printed == events


@pytest.mark.off_contract
def test_node_red_beeps_at_a_tap_and_not_at_a_forged_or_repeated_one(
    building, launch, broker, tmp_path
):
    rig = building({"door": None}, config={"secret": SECRET})
    flow = (EXAMPLES / "node-red.json").read_text().replace('"1883"', f'"{broker.port}"')
    (tmp_path / "flows.json").write_text(flow)
    program = ["node", NODE / "node_modules/node-red/red.js", "-s", NODE / "node-red-settings.js"]
    environment = os.environ | {"TAPGATE_SECRET": SECRET}
    node_red = launch("-u", tmp_path, "flows.json", program=program, env=environment, cwd=tmp_path)
    node_red.wait_log("Connected to broker", seconds=120)
    topic = "event/card_tapped/front"
    module_actions = rig.watch_feedback()

    def rejects_a_forged_tap():
        rig.mqtt.publish(topic, b'{"seq":0,"sig":"00"}')
        rig.ok("bridge/ping")
        return "wrong signature" in node_red.log

    wait_for(rejects_a_forged_tap)
    rig.tap()
    wait_for(
        lambda: module_actions == ["beep for 100 ms"], lambda: f"{module_actions} {node_red.log}"
    )
    tap = rig.mqtt.on(topic)[-1].payload
    rig.mqtt.publish(topic, tap)
    rig.mqtt.publish(topic, tap.replace(ANA.encode(), STRANGER.encode()))
    rig.ok("bridge/ping")
    rig.tap(BEN)
    rig.mqtt.wait("response/reader/beep", 2)
    assert len(rig.mqtt.on("request/reader/beep")) == 2
