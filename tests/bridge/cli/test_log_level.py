"""`tapgate run --log-level`, and the debug lines that follow a tap and a request."""

import os

import pytest

from tests.support.building import ANA
from tests.support.processes import tapgate_process
from tests.support.signing import SECRET


@pytest.mark.process
def test_debug_lines_follow_a_tap_and_a_request_without_names_or_secrets(building, monkeypatch):
    monkeypatch.setenv("TAPGATE_LOG_LEVEL", "DEBUG")
    rig = building(config={"secret": SECRET})
    rig.tap()
    rig.ok("door/lock", door="main", id="a1")
    rig.bridge.wait_log("request 'a1': answered 'door/lock' with ok")
    log = rig.bridge.log
    steps = [
        f"front: card {ANA} identified as classic_1k",
        "card_tapped from front",
        "access_granted from main",
        "front: decided allowed at main; opens: True [tapgate.access.tap_handler, thread ",
        "request 'a1': running door/lock",
    ]
    positions = [log.index(step) for step in steps]
    assert positions == sorted(positions)
    assert "García" not in log
    assert SECRET not in log


def test_option_overrides_the_variable(door, broker, subscribe, launch):
    environment = {**os.environ, "TAPGATE_LOG_LEVEL": "debug"}
    mqtt = subscribe()
    bridge = launch("run", "-c", door.config, "--log-level", "warning", env=environment)
    mqtt.wait_state("reader/front/state", available=True)
    door.reader.line.plug(False)
    bridge.wait_log("ERROR front")
    assert "INFO" not in bridge.log
    assert "DEBUG" not in bridge.log


def test_unknown_level_is_a_usage_error_that_lists_the_levels():
    result = tapgate_process("run", "--log-level", "loud")
    assert result.returncode == 2
    assert "'loud'" in result.stderr
    assert "'debug'" in result.stderr
