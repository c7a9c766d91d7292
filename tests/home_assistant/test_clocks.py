"""An old event does not act and a fresh one does, whatever the bridge's clock says."""

import signal
from datetime import datetime, timedelta

import pytest

from custom_components.tapgate.client import clock, requests
from tests.home_assistant.home import uids, until
from tests.home_assistant.site import ALICE, BOB
from tests.support.waiting import let_pass


@pytest.mark.parametrize("seconds", [-3600, 3600])
async def test_the_first_tap_after_the_bridges_clock_has_been_set_acts(home, site, seconds):
    await home.tap("front", ALICE)
    await home.until_ready()
    site.clock.set(seconds)
    await home.tap("front", BOB)
    first, second = (datetime.fromisoformat(event.data["time"]) for event in home.live[::2])
    assert abs(second - first) > timedelta(minutes=50)
    assert uids(home.live) == [ALICE, BOB]
    assert home.missed == []


@pytest.mark.parametrize("meanwhile", ["nothing", "a restart", "a clock step"])
async def test_a_tap_that_waited_for_a_stuck_home_assistant_does_not_act(
    home, site, monkeypatch, meanwhile
):
    await home.tap("front", ALICE)
    await home.until_ready()
    monkeypatch.setattr(clock, "_MAX_EVENT_AGE", timedelta(seconds=2))

    # Nothing in this part lets the event loop run.
    if meanwhile == "a restart":
        site.stop_bridge()
        site.start_bridge()
    elif meanwhile == "a clock step":
        site.clock.set(60)
    site.tap("front", BOB)
    assert site.mqtt.wait("event/card_tapped/front", 2)[1].json["uid"] == BOB
    let_pass(2.5)

    await until(lambda: home.missed)
    assert uids(home.live) == [ALICE]
    assert uids(home.missed) == [BOB]


@pytest.mark.process
@pytest.mark.real_limits
async def test_an_event_in_doubt_does_not_act_if_the_bridge_cannot_be_asked(
    home, site, monkeypatch
):
    monkeypatch.setattr(requests, "RESPONSE_TIMEOUT_SECONDS", 0.3)
    await home.tap("front", ALICE)
    site.bridge.popen.send_signal(signal.SIGSTOP)
    site.forge("event/card_tapped/front", site.last_tap(), seq=3, time="2999-01-01T00:00:00Z")
    await until(lambda: home.missed)
    assert uids(home.live) == [ALICE]
