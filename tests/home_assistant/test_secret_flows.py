"""Giving Home Assistant a bridge's secret, and being asked for it again."""

import asyncio

import pytest
from homeassistant.components import mqtt

from tests.home_assistant.home import until
from tests.home_assistant.test_config_flow import ADDRESS, start_flow, submit
from tests.support.signing import SECRET, TILL

OTHER_SECRET = "another secret, just as long"
LIMITED_SECRETS = {"till": {"secret": TILL, "verbs": ["wallet/debit"]}}


@pytest.fixture
async def unadded(idle_home):
    """Home Assistant on the broker with a signing bridge, which it has not added yet."""
    return await idle_home.connect(
        lambda rig: rig.start_bridge(secret=SECRET, secrets=LIMITED_SECRETS)
    )


@pytest.fixture
async def added(unadded):
    await unadded.add_bridge(secret=SECRET)
    await unadded.until_ready()
    return unadded


async def form_error(home, form, **given):
    return (await submit(home, form, **given))["errors"]["base"]


async def reauth_form_after_restart(home, **settings):
    home.rig.stop_bridge()
    await asyncio.to_thread(home.rig.start_bridge, **settings)
    (form,) = await until(lambda: home.flows("reauth"))
    return form


async def beep_and_tap_work(home):
    await home.hass.async_block_till_done()
    await home.until_ready()
    await home.call("tapgate.beep", device_id=home.devices["till"].id)
    return await home.tap("front") == home.live[-1].data["uid"]


@pytest.mark.parametrize("source", ["user", "mqtt"])
async def test_a_bridge_that_signs_is_added_only_with_its_own_secret(unadded, source):
    home = unadded
    if source == "user":
        given = ADDRESS
        form = await start_flow(home)
    else:
        given = {}
        form = (await until(lambda: home.flows("mqtt")))[0]
    assert await form_error(home, form, **given) == "secret_required"
    assert await form_error(home, form, **given, secret=OTHER_SECRET) == "invalid_secret"
    refused = await submit(home, form, **given, secret=TILL)
    assert refused["errors"] == {"base": "limited_secret"}
    assert TILL not in str([vars(field) for field in refused["data_schema"].schema])
    result = await submit(home, form, **given, secret=f" {SECRET}\n")
    assert result["data"] == ADDRESS | {"secret": SECRET}
    home.entry = result["result"]
    assert await beep_and_tap_work(home)


async def test_the_secret_is_recognised_behind_a_forged_info(unadded, rig):
    info = rig.mqtt.wait("info")[0].json
    rig.publish_altered("info", {name: info[name] for name in info if name != "sig"}, retain=True)
    result = await submit(unadded, await start_flow(unadded), **ADDRESS, secret=SECRET)
    assert result["data"]["secret"] == SECRET


async def test_a_stopped_bridges_secret_is_checked_against_its_info(unadded, rig):
    rig.stop_bridge()
    form = await start_flow(unadded)
    assert await form_error(unadded, form, **ADDRESS, secret=OTHER_SECRET) == "no_answer"
    assert (await submit(unadded, form, **ADDRESS, secret=SECRET))["type"] == "create_entry"


async def test_a_secret_cannot_be_checked_without_the_broker(unadded, rig):
    (form,) = await until(lambda: unadded.flows("mqtt"))
    rig.broker.kill()
    await until(lambda: not mqtt.is_connected(unadded.hass))
    assert await form_error(unadded, form, secret=SECRET) == "no_answer"


async def test_reconfiguring_keeps_the_secret_unless_it_is_given_the_new_one(added, rig):
    form = await start_flow(added, "reconfigure", entry_id=added.entry.entry_id)
    assert await form_error(added, form, **ADDRESS, remove_secret=True) == "still_signing"
    assert (await submit(added, form, **ADDRESS))["reason"] == "reconfigure_successful"
    assert added.entry.data["secret"] == SECRET
    await reauth_form_after_restart(added, secret=OTHER_SECRET)
    form = await start_flow(added, "reconfigure", entry_id=added.entry.entry_id)
    assert (await submit(added, form, **ADDRESS, secret=OTHER_SECRET))[
        "reason"
    ] == "reconfigure_successful"
    assert await beep_and_tap_work(added)
    assert added.flows("reauth") == []


async def test_a_changed_secret_is_asked_for(added):
    form = await reauth_form_after_restart(added, secret=OTHER_SECRET)
    assert added.state("binary_sensor.till_connectivity") == "unavailable"
    assert await form_error(added, form) == "invalid_secret"
    assert (await submit(added, form, secret=OTHER_SECRET))["reason"] == "reauth_successful"
    assert await beep_and_tap_work(added)


async def test_a_secret_that_a_reload_changes_is_asked_for(added, rig):
    await asyncio.to_thread(rig.reload_bridge, secret=OTHER_SECRET)
    (form,) = await until(lambda: added.flows("reauth"))
    assert (await submit(added, form, secret=OTHER_SECRET))["reason"] == "reauth_successful"
    assert await beep_and_tap_work(added)


async def test_a_first_secret_is_asked_for(home):
    form = await reauth_form_after_restart(home, secret=SECRET)
    assert await form_error(home, form) == "secret_required"
    assert (await submit(home, form, secret=SECRET))["reason"] == "reauth_successful"
    assert await beep_and_tap_work(home)


async def test_a_secret_is_removed_only_by_ticking_the_box(added):
    form = await reauth_form_after_restart(added)
    assert await form_error(added, form) == "not_signing"
    assert (await submit(added, form, remove_secret=True))["reason"] == "reauth_successful"
    assert added.entry.data == ADDRESS
    assert await beep_and_tap_work(added)


async def test_the_reauth_flow_goes_away_when_the_old_secret_is_back(added, rig):
    await reauth_form_after_restart(added, secret=OTHER_SECRET)
    rig.stop_bridge()
    await asyncio.to_thread(rig.start_bridge, secret=SECRET)
    await until(lambda: not added.flows("reauth"))
    assert await beep_and_tap_work(added)
