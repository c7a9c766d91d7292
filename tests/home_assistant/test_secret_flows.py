"""Giving Home Assistant a bridge's secret, and being asked for it again."""

import asyncio

import pytest
from homeassistant.components import mqtt

from tests.home_assistant.home import until
from tests.home_assistant.test_config_flow import TEST, answer, begin
from tests.support.signing import SECRET, TILL

OTHER = "another secret, just as long"
LIMITED = {"till": {"secret": TILL, "verbs": ["wallet/debit"]}}


@pytest.fixture
async def unadded(idle_home):
    return await idle_home.connect(lambda site: site.start_bridge(secret=SECRET, secrets=LIMITED))


@pytest.fixture
async def added(unadded):
    await unadded.add_bridge(secret=SECRET)
    await unadded.until_ready()
    return unadded


async def error_of(home, form, **given):
    return (await answer(home, form, **given))["errors"]["base"]


async def asked_after_restart(home, **settings):
    home.site.stop_bridge()
    await asyncio.to_thread(home.site.start_bridge, **settings)
    (form,) = await until(lambda: home.flows("reauth"))
    return form


async def works(home):
    await home.hass.async_block_till_done()
    await home.until_ready()
    await home.call("tapgate.beep", device_id=home.devices["till"].id)
    return await home.tap("front") == home.live[-1].data["uid"]


@pytest.mark.parametrize("source", ["user", "mqtt"])
async def test_a_bridge_that_signs_is_added_only_with_its_own_secret(unadded, source):
    home, given = unadded, TEST if source == "user" else {}
    form = await begin(home) if given else (await until(lambda: home.flows("mqtt")))[0]
    assert await error_of(home, form, **given) == "secret_required"
    assert await error_of(home, form, **given, secret=OTHER) == "invalid_secret"
    refused = await answer(home, form, **given, secret=TILL)
    assert refused["errors"] == {"base": "limited_secret"}
    assert TILL not in str([vars(field) for field in refused["data_schema"].schema])
    result = await answer(home, form, **given, secret=f" {SECRET}\n")
    assert result["data"] == TEST | {"secret": SECRET}
    home.entry = result["result"]
    assert await works(home)


async def test_the_secret_is_recognised_behind_a_forged_info(unadded, site):
    info = site.mqtt.wait("info")[0].json
    site.forge("info", {name: info[name] for name in info if name != "sig"}, retain=True)
    result = await answer(unadded, await begin(unadded), **TEST, secret=SECRET)
    assert result["data"]["secret"] == SECRET


async def test_a_stopped_bridges_secret_is_checked_against_its_info(unadded, site):
    site.stop_bridge()
    form = await begin(unadded)
    assert await error_of(unadded, form, **TEST, secret=OTHER) == "no_answer"
    assert (await answer(unadded, form, **TEST, secret=SECRET))["type"] == "create_entry"


async def test_a_secret_cannot_be_checked_without_the_broker(unadded, site):
    (form,) = await until(lambda: unadded.flows("mqtt"))
    site.broker.kill()
    await until(lambda: not mqtt.is_connected(unadded.hass))
    assert await error_of(unadded, form, secret=SECRET) == "no_answer"


async def test_reconfiguring_keeps_the_secret_unless_it_is_given_the_new_one(added, site):
    form = await begin(added, "reconfigure", entry_id=added.entry.entry_id)
    assert await error_of(added, form, **TEST, remove_secret=True) == "still_signing"
    assert (await answer(added, form, **TEST))["reason"] == "reconfigure_successful"
    assert added.entry.data["secret"] == SECRET
    await asked_after_restart(added, secret=OTHER)
    form = await begin(added, "reconfigure", entry_id=added.entry.entry_id)
    assert (await answer(added, form, **TEST, secret=OTHER))["reason"] == "reconfigure_successful"
    assert await works(added)
    assert added.flows("reauth") == []


async def test_a_changed_secret_is_asked_for(added):
    form = await asked_after_restart(added, secret=OTHER)
    assert added.state("binary_sensor.till_connectivity") == "unavailable"
    assert await error_of(added, form) == "invalid_secret"
    assert (await answer(added, form, secret=OTHER))["reason"] == "reauth_successful"
    assert await works(added)


async def test_a_secret_that_a_reload_changes_is_asked_for(added, site):
    await asyncio.to_thread(site.reload_bridge, secret=OTHER)
    (form,) = await until(lambda: added.flows("reauth"))
    assert (await answer(added, form, secret=OTHER))["reason"] == "reauth_successful"
    assert await works(added)


async def test_a_first_secret_is_asked_for(home):
    form = await asked_after_restart(home, secret=SECRET)
    assert await error_of(home, form) == "secret_required"
    assert (await answer(home, form, secret=SECRET))["reason"] == "reauth_successful"
    assert await works(home)


async def test_checking_ends_only_with_a_tick(added):
    form = await asked_after_restart(added)
    assert await error_of(added, form) == "not_signing"
    assert (await answer(added, form, remove_secret=True))["reason"] == "reauth_successful"
    assert added.entry.data == TEST
    assert await works(added)


async def test_the_question_goes_away_when_the_old_secret_is_back(added, site):
    await asked_after_restart(added, secret=OTHER)
    site.stop_bridge()
    await asyncio.to_thread(site.start_bridge, secret=SECRET)
    await until(lambda: not added.flows("reauth"))
    assert await works(added)
