"""A hub and its member in Home Assistant: actions reach the hub, and a member's trouble shows."""

import asyncio
from concurrent.futures import Future

import pytest
from homeassistant.components import mqtt
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import issue_registry as ir

from tapgate.access.roster_writer import RosterWriter
from tapgate.site.urgent.hub import UrgentHub
from tests.home_assistant.home import until
from tests.support.building import ANA, BEN, STRANGER
from tests.support.signing import SECRET
from tests.support.site import Site

MEMBER = "binary_sensor.office_member_annex"


@pytest.fixture
async def site(idle_home, broker, stack, modules, subscribe, start_bridge, tmp_path):
    """The hub `office`, which has a secret, and its member `annex`. Neither has been added."""
    site = Site(tmp_path, broker, stack, modules, subscribe, start_bridge)
    _, site.annex = await asyncio.to_thread(site.start_with_ana, "annex", secret=SECRET)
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
    await call(home, "set_person", person="ben", cards=[BEN])
    await call(home, "report_lost_card", uid=BEN)  # Once the member has this, it has the enrolment.
    await asyncio.to_thread(site.annex.tap, STRANGER)
    assert (await enrolment)["uid"] == STRANGER
    assert (await call(home, "list_people", uid=STRANGER))["people"][0]["id"] == "alice"


async def test_member_that_does_not_follow_has_an_entity_and_a_repair(idle_home, site):
    home = idle_home
    issues = ir.async_get(home.hass).issues
    await add(home, "office", secret=SECRET)
    await home.until_state(MEMBER, "on")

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
        await home.call("tapgate.report_lost_card", uid=ANA)

    await asyncio.to_thread(site.hub.change_config, site={"members": {}})
    await home.until_state(MEMBER, None)


async def explain(bridge):
    return await asyncio.to_thread(bridge.explain)


async def lock_down(home, state=True):
    await home.call("tapgate.lockdown", state=state)


async def test_lockdown_reaches_a_member_through_its_hub(idle_home, site):
    home = idle_home
    await add(home, "office", secret=SECRET)
    await lock_down(home)
    assert await explain(site.annex) == "lockdown"
    await until(lambda: home.hass.states.get(MEMBER).attributes["lockdown"])

    await asyncio.to_thread(site.annex.ok, "bridge/lockdown", on=True)
    with pytest.raises(HomeAssistantError, match="annex has a lockdown of its own"):
        await lock_down(home, False)
    await add(home, "annex")
    await lock_down(home, False)
    assert await explain(site.annex) == "allowed"

    await lock_down(home)  # Home Assistant leaves it to the hub, which can therefore end it.
    assert (await asyncio.to_thread(site.hub.ok, "site/lockdown", on=False))["locked_down"] == []

    await asyncio.to_thread(site.annex.cut_off)
    await home.until_state(MEMBER, "off")
    with pytest.raises(HomeAssistantError, match="annex has not confirmed") as raised:
        await lock_down(home)
    assert "offline" not in str(raised.value)


async def test_member_is_asked_directly_while_its_hub_is_offline(idle_home, site):
    home = idle_home
    await add(home, "office", secret=SECRET)
    await asyncio.to_thread(site.hub.stop)
    await home.until_state("binary_sensor.office_connectivity", "off")
    with pytest.raises(HomeAssistantError, match="annex can be reached only through its hub"):
        await lock_down(home)

    await add(home, "annex")
    with pytest.raises(HomeAssistantError, match="does not hold yet at these bridges: office"):
        await home.call("tapgate.report_lost_card", uid=ANA)
    assert await explain(site.annex) == "lost_card"
    with pytest.raises(HomeAssistantError, match="Nobody holds"):
        await home.call("tapgate.report_lost_card", uid=BEN)
    with pytest.raises(HomeAssistantError, match="office is offline"):
        await lock_down(home)
    await asyncio.to_thread(site.annex.wait_door_state, mode="lockdown")


async def test_member_whose_hub_has_not_been_added_takes_a_loss_and_a_lockdown(idle_home, site):
    home = idle_home
    await add(home, "annex")
    assert (await call(home, "report_lost_card", uid=ANA))["pending"] == []
    assert await explain(site.hub) == "lost_card"
    with pytest.raises(HomeAssistantError, match="The hub office has not been added"):
        await lock_down(home)
    await asyncio.to_thread(site.annex.wait_door_state, mode="lockdown")


async def test_hub_that_hangs_does_not_delay_the_lockdown_of_a_member(idle_home, site, monkeypatch):
    home = idle_home
    await add(home, "office", secret=SECRET)
    await add(home, "annex")
    answer = Future()
    monkeypatch.setattr(UrgentHub, "set_lockdown", lambda *_: answer)
    lockdown = asyncio.create_task(lock_down(home))
    await asyncio.to_thread(site.annex.wait_door_state, mode="lockdown")
    assert not lockdown.done()
    answer.set_result({"on": True, "confirmed": ["office"], "pending": ["annex"]})
    await lockdown


async def test_hub_that_hangs_does_not_delay_a_loss_at_a_member(idle_home, site, monkeypatch):
    home = idle_home
    await add(home, "office", secret=SECRET)
    await add(home, "annex")
    answer = Future()
    monkeypatch.setattr(UrgentHub, "await_loss", lambda *_: answer)
    monkeypatch.setattr(UrgentHub, "_answer_cards", lambda *_: {})
    monkeypatch.setattr(RosterWriter, "write_blocked_cards", lambda _: answer)
    report = asyncio.create_task(call(home, "report_lost_card", uid=ANA))
    await asyncio.to_thread(site.annex.wait_reason, "lost_card")
    assert not report.done()
    answer.set_result([])
    assert (await report)["pending"] == []


async def test_troubles_that_the_hub_reports_are_named(idle_home, site, monkeypatch):
    home = idle_home
    await add(home, "office", secret=SECRET)
    await home.until_state(MEMBER, "on")
    answer = Future()
    troubles = {"not_saved": ["annex"], "unreachable_doors": ["annex/main"]}
    answer.set_result({"on": True, "confirmed": ["office", "annex"], **troubles})
    monkeypatch.setattr(UrgentHub, "set_lockdown", lambda *_: answer)
    with pytest.raises(HomeAssistantError, match=r"lock of main \(annex\).* annex has not saved"):
        await lock_down(home)


async def test_roll_call_covers_the_site_with_or_without_its_hub(idle_home, site):
    home = idle_home
    await add(home, "office", secret=SECRET)
    annex = await add(home, "annex")
    await asyncio.to_thread(site.annex.change_config, rooms={"lab": {"mode": "visits"}})
    await asyncio.to_thread(site.annex.tap, ANA, "class")
    await asyncio.to_thread(site.annex.wait_for_attendance)

    async def roll_call(**data):
        result = await call(home, "roll_call", **data)
        states = {each["id"]: each["state"] for each in result.get("bridges", ())}
        return [person["place"] for person in result["people"]], states

    assert await roll_call() == (["annex/lab"], {"office": "current", "annex": "current"})
    assert await roll_call(device_id=annex["annex"]) == (["lab"], {"annex": "current"})
    visits = await call(home, "visit_report", **{"from": "2020-01-01", "to": "2099-01-01"})
    assert [row["visit"] for row in visits["rows"]] == ["annex/1"]

    await asyncio.to_thread(site.hub.stop)
    await home.until_state("binary_sensor.office_connectivity", "off")
    assert await roll_call() == (["annex/lab"], {"office": "silent", "annex": "current"})
    await asyncio.to_thread(site.annex.cut_off)
    await home.until_state("binary_sensor.annex_connectivity", "off")
    assert await roll_call() == ([], {"office": "silent", "annex": "silent"})
