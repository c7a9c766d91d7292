"""A hub and its member in Home Assistant: actions reach the hub, and a member's trouble shows."""

import asyncio

import pytest
from homeassistant.components import mqtt
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import issue_registry as ir

from tests.home_assistant.home import until
from tests.home_assistant.rig import ALICE, BOB
from tests.support.signing import SECRET
from tests.support.site import Site

MEMBER = "binary_sensor.office_member_annex"


@pytest.fixture
async def site(idle_home, broker, stack, modules, subscribe, start_bridge, tmp_path):
    """The hub `office`, which has a secret, and its member `annex`. Neither has been added."""
    site = Site(tmp_path, broker, stack, modules, subscribe, start_bridge)
    _, site.annex = await asyncio.to_thread(site.start, "annex", secret=SECRET)
    await idle_home.add_mqtt()
    await until(lambda: mqtt.is_connected(idle_home.hass))
    return site


async def add(home, bridge_id, **data):
    """Add a bridge, wait until it is online, and return its devices' ids by their names."""
    entry = await home.add_bridge(bridge_id, title=bridge_id, **data)
    await home.until_state(f"binary_sensor.{bridge_id}_connectivity", "on")
    devices = dr.async_entries_for_config_entry(dr.async_get(home.hass), entry.entry_id)
    return {device.name: device.id for device in devices}


async def call(home, action, **data):
    return await home.hass.services.async_call("tapgate", action, data, True, return_response=True)


async def test_actions_reach_the_hub_whichever_bridge_they_name(idle_home, site):
    home = idle_home
    annex = await add(home, "annex")
    with pytest.raises(HomeAssistantError, match="Add the bridge office"):
        await call(home, "set_person", name="Alice")
    office = await add(home, "office", secret=SECRET)

    group = await call(home, "set_group", group="staff", doors=[annex["main"], office["main"]])
    assert group["group"]["doors"] == ["annex/main", "main"]
    await call(home, "set_person", device_id=annex["annex"], person="alice", groups=["staff"])
    enrolment = asyncio.create_task(
        call(home, "enrol_card", device_id=annex["front"], person="alice")
    )
    await until(
        lambda: any(
            each["verb"] == "person/enrol" for each in site.hub.mqtt.events("request_accepted")
        )
    )
    await call(home, "set_person", person="bob", cards=[BOB])
    await call(home, "report_lost_card", uid=BOB)  # Once the member has this, it has the enrolment.
    await asyncio.to_thread(site.annex.tap, ALICE)
    assert (await enrolment)["uid"] == ALICE
    assert (await call(home, "list_people", uid=ALICE))["people"][0]["id"] == "alice"


async def test_member_that_does_not_follow_has_an_entity_and_a_repair(idle_home, site):
    home = idle_home
    issues = ir.async_get(home.hass).issues
    await add(home, "office", secret=SECRET)
    await home.until_state(MEMBER, "on")
    await call(home, "set_person", person="alice", cards=[ALICE])

    await asyncio.to_thread(site.annex.change_config, timezone="Asia/Tokyo")
    await until(lambda: issues)
    (issue,) = issues.values()
    assert "Asia/Tokyo" in issue.translation_placeholders["problems"]
    assert home.hass.states.get(MEMBER).attributes["problem"] == "time_zone"
    await asyncio.to_thread(site.annex.change_config, timezone="Europe/Madrid")
    await until(lambda: not issues)

    await asyncio.to_thread(site.annex.cut_off)
    await home.until_state(MEMBER, "off")
    assert home.hass.states.get(MEMBER).attributes["last_seen"]
    with pytest.raises(HomeAssistantError, match="does not hold yet at these bridges: annex"):
        await home.call("tapgate.report_lost_card", uid=ALICE)

    await asyncio.to_thread(site.hub.change_config, site={"members": {}})
    await home.until_state(MEMBER, None)
