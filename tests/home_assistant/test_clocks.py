"""An old event does not act and a fresh one does, whatever the bridge's clock says."""

import signal
from datetime import datetime, timedelta

import pytest

from custom_components.tapgate.client import clock, requests
from tests.home_assistant.home import tapped_uids, until
from tests.home_assistant.rig import ALICE, BOB
from tests.support.waiting import let_time_pass


@pytest.mark.parametrize("seconds", [-3600, 3600])
async def test_the_first_tap_after_the_bridges_clock_has_been_set_acts(home, rig, seconds):
    await home.tap("front", ALICE)
    await home.until_ready()
    rig.clock.set(seconds)
    await home.tap("front", BOB)
    first, second = (datetime.fromisoformat(event.data["time"]) for event in home.live[::2])
    assert abs(second - first) > timedelta(minutes=50)
    assert tapped_uids(home.live) == [ALICE, BOB]
    assert home.missed == []


@pytest.mark.parametrize("meanwhile", ["nothing", "a restart", "a clock step"])
async def test_a_tap_that_waited_for_a_stuck_home_assistant_does_not_act(
    home, rig, monkeypatch, meanwhile
):
    await home.tap("front", ALICE)
    await home.until_ready()
    monkeypatch.setattr(clock, "_MAX_EVENT_AGE", timedelta(seconds=2))

    # Nothing in this part lets the event loop run.
    if meanwhile == "a restart":
        rig.stop_bridge()
        rig.start_bridge()
    elif meanwhile == "a clock step":
        rig.clock.set(60)
    rig.tap("front", BOB)
    assert rig.mqtt.wait("event/card_tapped/front", 2)[1].json["uid"] == BOB
    let_time_pass(2.5)

    await until(lambda: home.missed)
    assert tapped_uids(home.live) == [ALICE]
    assert tapped_uids(home.missed) == [BOB]


@pytest.mark.process
@pytest.mark.real_limits
async def test_an_event_from_the_future_does_not_act_if_the_bridges_clock_cannot_be_read(
    home, rig, monkeypatch
):
    monkeypatch.setattr(requests, "RESPONSE_TIMEOUT_SECONDS", 0.3)
    await home.tap("front", ALICE)
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    rig.publish_altered(
        "event/card_tapped/front", rig.last_tap(), seq=3, time="2999-01-01T00:00:00Z"
    )
    await until(lambda: home.missed)
    assert tapped_uids(home.live) == [ALICE]
