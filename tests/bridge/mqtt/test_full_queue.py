"""A request that has switched a relay succeeds, even while the queue of requests is full."""

import threading

import pytest

from tapgate.app.bridge import running_bridge
from tapgate.config.load import load_config
from tests.support.signing import SECRET


@pytest.mark.parametrize("config", [{}, {"secret": SECRET}], ids=["unsigned", "signed"])
@pytest.mark.parametrize(
    ("verb", "arguments"), [("door/unlock", {}), ("door/mode", {"mode": "open"})]
)
def test_door_request_succeeds_while_others_are_refused_as_busy(
    plan, stack, config, verb, arguments
):
    rig = plan(config=config, output={"topic": "tapgate/test/relay"}, unlock_seconds=600)
    bridge = stack.enter_context(running_bridge(load_config(rig.config)))
    rig.wait_door_state(problem=None)
    released = threading.Event()
    stack.callback(released.set)
    bridge._request_worker.submit(released.wait)
    queued = [rig.send("group/list") for _ in range(300)]
    assert rig.wait(queued[-1])["error"]["code"] == "busy"
    assert rig.ok(verb, door="main", **arguments)["locked"] is False
    rig.wait_relay("OFF", "ON")
