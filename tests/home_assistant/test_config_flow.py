"""Discovering, adding and reconfiguring a bridge that has no secret, and its options."""

import asyncio

import pytest
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers.service_info.mqtt import MqttServiceInfo

from tests.home_assistant.home import tapped_uids, until
from tests.home_assistant.rig import ALICE, BOB

ADDRESS = {"bridge_id": "test", "base_topic": "tapgate"}


async def start_flow(home, source="user", data=None, **context):
    flows = home.hass.config_entries.flow
    return await flows.async_init("tapgate", context={"source": source, **context}, data=data)


async def submit(home, form, **given):
    return await home.hass.config_entries.flow.async_configure(form["flow_id"], given)


def offered(form):
    """Return the labels in the form's list of bridges."""
    return [option["label"] for option in form["data_schema"].schema["bridge_id"].config["options"]]


def announce(rig, root, **changes):
    """Make a bridge seem to exist under `root`, with a copy of the real one's `info`."""
    rig.publish_altered("info", rig.mqtt.wait("info")[0].json, retain=True, root=root, **changes)


async def test_a_bridge_is_discovered_and_added_with_one_click(connected_home):
    home = connected_home
    (flow,) = await until(lambda: home.flows("mqtt"))
    assert flow["context"]["title_placeholders"] == {"name": "School"}
    result = await submit(home, flow)
    assert result["title"] == "School"
    assert result["data"] == ADDRESS
    home.entry = result["result"]
    await home.until_ready()


@pytest.mark.parametrize(
    ("bridge", "payload", "outcome"),
    [
        ("other", "", "not_a_bridge"),
        ("other", '{"api": 1}', "not_a_bridge"),
        ("Not An Id", '{"api": 2}', "not_a_bridge"),
        ("test", '{"api": 2}', "already_configured"),
        ("newer", '{"api": 2}', "confirm"),
    ],
)
async def test_discovery_offers_only_new_bridges(home, bridge, payload, outcome):
    message = MqttServiceInfo(f"tapgate/{bridge}/info", payload, 1, True, "tapgate/+/info", 0)
    result = await start_flow(home, "mqtt", message)
    assert (result.get("reason") or result["step_id"]) == outcome


async def test_the_manual_flow_lists_the_bridges_that_are_not_added_yet(home, rig):
    announce(rig, "tapgate/annex", name="The annex")
    announce(rig, "tapgate/shed", name="shed")
    form = await start_flow(home)
    assert offered(form) == ["The annex (annex)", "shed"]
    result = await submit(home, form, bridge_id="annex")
    assert result["title"] == "The annex"
    assert result["result"].state is ConfigEntryState.LOADED
    assert (await submit(home, await start_flow(home), **ADDRESS))["reason"] == "already_configured"


async def test_the_manual_flow_names_each_mistake_and_then_goes_on(connected_home, rig):
    announce(rig, "site/one/gate")
    form = await start_flow(connected_home)
    for given, errors in [
        ({"bridge_id": "Gate/#"}, {"bridge_id": "invalid_bridge_id"}),
        ({"bridge_id": "gate", "base_topic": "site/+"}, {"base_topic": "invalid_base_topic"}),
        ({"bridge_id": "gate"}, {"base": "bridge_not_found"}),
        ({"base_topic": "site/two"}, {"base": "bridge_not_found"}),
    ]:
        assert (await submit(connected_home, form, **given))["errors"] == errors
    assert offered(await submit(connected_home, form, base_topic="site/one")) == ["School (gate)"]
    result = await submit(connected_home, form, bridge_id=" gate ", base_topic="site/one/")
    assert result["data"] == {"bridge_id": "gate", "base_topic": "site/one"}


async def test_the_manual_flow_needs_mqtt(idle_home):
    assert (await start_flow(idle_home))["reason"] == "mqtt_unavailable"


async def test_a_renamed_bridge_keeps_its_devices_and_automations(home, rig):
    await home.add_automations(home.automation_for("card_tapped", "Front door"))
    rig.stop_bridge()
    await asyncio.to_thread(rig.start_bridge, bridge="renamed")
    await until(lambda: home.flows("mqtt"))
    form = await start_flow(home, "reconfigure", entry_id=home.entry.entry_id)
    assert offered(form) == ["School (renamed)", "School (test)"]
    assert (await submit(home, form, bridge_id="renamed"))["reason"] == "reconfigure_successful"
    await home.until_ready()
    await home.tap("front", ALICE)
    assert home.triggered == [("front", ALICE)]
    assert home.entry.unique_id == "tapgate/renamed"
    assert home.flows("mqtt") == []


async def test_reconfiguring_cannot_take_another_entrys_bridge(home, rig):
    announce(rig, "tapgate/annex")
    await home.add_bridge("annex")
    for bridge, reason in [("annex", "already_configured"), ("test", "reconfigure_successful")]:
        form = await start_flow(home, "reconfigure", entry_id=home.entry.entry_id)
        assert (await submit(home, form, bridge_id=bridge))["reason"] == reason
    assert home.entry.data == ADDRESS


async def test_an_option_keeps_taps_from_tags(home):
    options = home.hass.config_entries.options
    await home.tap("front", ALICE)
    form = await options.async_init(home.entry.entry_id)
    assert form["data_schema"]({}) == {"scan_tags": True}
    await options.async_configure(form["flow_id"], {"scan_tags": False})
    await home.tap("front", BOB)
    assert tapped_uids(home.live) == [ALICE, BOB]
    assert [scan.data["tag_id"] for scan in home.scans] == ["30-2D-63-03"]
