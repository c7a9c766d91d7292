"""Which entities are available as readers, the bridge and the broker come and go."""

import asyncio
import itertools
import logging
import signal

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import issue_registry as ir

from custom_components.tapgate.client import catch_up, requests
from tests.home_assistant.home import FRONT_CARD, tapped_uids, until
from tests.home_assistant.rig import ALICE


@pytest.mark.parametrize(
    "order", list(itertools.permutations(["broker", "bridge", "home"])), ids="-".join
)
async def test_entities_become_available_in_any_order_of_starting(idle_home, rig, order):
    async def start_home():
        await idle_home.add_mqtt()
        await idle_home.add_bridge()

    steps = {
        "broker": lambda: asyncio.to_thread(rig.broker.start),
        "bridge": lambda: asyncio.to_thread(rig.start_bridge),
        "home": start_home,
    }
    for step in order:
        await steps[step]()
    await idle_home.until_ready()
    await idle_home.tap("front", ALICE)
    assert [s for s in idle_home.hass.states.async_all() if s.state == "unavailable"] == []


async def test_setting_up_waits_for_the_mqtt_integration(idle_home):
    entry = await idle_home.add_bridge()
    assert entry.state is ConfigEntryState.SETUP_RETRY
    assert entry.error_reason_translation_key == "mqtt_unavailable"


async def test_an_unplugged_reader_alone_is_unavailable_and_says_why(home, rig):
    rig.readers["front"].line.plug(False)
    await home.until_state("binary_sensor.front_door_connectivity", "off")
    problem = home.hass.states.get("binary_sensor.front_door_connectivity").attributes["problem"]
    assert rig.readers["front"].settings.port in problem
    gone = {s.entity_id for s in home.hass.states.async_all() if s.state == "unavailable"}
    shown = {each for each in home.entities("Front door") if home.state(each)}
    assert gone == shown - {"binary_sensor.front_door_connectivity"}


@pytest.mark.process
async def test_without_the_bridge_only_its_connectivity_is_available(home, rig, caplog):
    caplog.set_level(logging.INFO)
    rig.stop_bridge(signal.SIGKILL)
    await home.until_state("binary_sensor.school_connectivity", "off")
    available = [s.entity_id for s in home.hass.states.async_all() if s.state != "unavailable"]
    assert available == ["binary_sensor.school_connectivity"]
    await asyncio.to_thread(rig.start_bridge)
    await home.until_ready()
    messages = [
        r.getMessage() for r in caplog.records if r.name.startswith("custom_components.tapgate")
    ]
    assert messages == ["Bridge test is unavailable", "Bridge test is back"]


async def test_a_bridge_that_the_broker_has_never_heard_of_shows_as_disconnected(home, rig):
    await home.stop()
    rig.stop_bridge()
    rig.broker.kill()
    rig.broker.start()
    assert await home.hass.config_entries.async_setup(home.entry.entry_id)
    await home.until_state("binary_sensor.school_connectivity", "off")
    assert FRONT_CARD in home.entities("Front door")


async def test_without_the_broker_nothing_is_available(home, rig):
    rig.broker.kill()
    await home.until_state(FRONT_CARD, "unavailable")
    assert {state.state for state in home.hass.states.async_all()} == {"unavailable"}


@pytest.mark.process
@pytest.mark.real_limits
async def test_a_bridge_that_says_online_and_does_not_answer_is_unavailable(home, rig, monkeypatch):
    monkeypatch.setattr(requests, "RESPONSE_TIMEOUT_SECONDS", 0.5)
    monkeypatch.setattr(catch_up, "RETRY_SECONDS", 0.2)
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    rig.mqtt.publish("status", "online")
    await home.until_state("binary_sensor.school_connectivity", "off")
    rig.bridge.popen.send_signal(signal.SIGCONT)
    await home.until_state("binary_sensor.school_connectivity", "on")


async def test_entities_follow_the_mqtt_integration_as_it_is_reloaded(home):
    (entry,) = home.hass.config_entries.async_entries("mqtt")
    assert await home.hass.config_entries.async_unload(entry.entry_id)
    await home.until_state(FRONT_CARD, "unavailable")
    assert await home.hass.config_entries.async_setup(entry.entry_id)
    await home.until_ready()
    await home.tap("front", ALICE)
    assert tapped_uids(home.live) == [ALICE]


async def test_an_unknown_api_raises_a_repair_issue_until_it_is_known_again(home, rig):
    issues = ir.async_get(home.hass).issues
    info = rig.mqtt.wait("info")[-1].json
    rig.publish_altered("info", {"api": 2}, retain=True)
    await home.until_state(FRONT_CARD, "unavailable")
    (issue,) = issues.values()
    assert issue.translation_placeholders == {"bridge": "test", "api": "2", "known": "1"}
    await asyncio.to_thread(rig.tap, "front", ALICE)

    rig.publish_altered("info", info, retain=True)
    await until(lambda: home.missed)
    assert not issues
    assert home.live == []
    assert home.state(FRONT_CARD) == "unknown"


async def test_removal_leaves_nothing_behind(home, rig, hass_storage):
    await home.tap("front", ALICE)
    await home.stop()
    assert f"tapgate.{home.entry.entry_id}" in hass_storage
    await home.start()
    rig.publish_altered("info", {"api": 2})
    await until(lambda: ir.async_get(home.hass).issues)

    await home.hass.config_entries.async_remove(home.entry.entry_id)
    assert home.devices == {}
    assert {state.domain for state in home.hass.states.async_all()} == {"tag"}
    assert not ir.async_get(home.hass).issues
    assert not [key for key in hass_storage if "tapgate" in key]
