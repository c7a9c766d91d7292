"""How taps read in Home Assistant's real logbook."""

from datetime import timedelta

import pytest
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
)

from tests.home_assistant.home import until
from tests.home_assistant.rig import ALICE, BOB, PHONE


@pytest.fixture
async def logbook_lines(recorder_mock, home, hass_ws_client):
    """A function that returns the front door's logbook lines, each with its time."""
    home.hass.config.components.add("frontend")
    assert await async_setup_component(home.hass, "logbook", {})
    client = await hass_ws_client(home.hass)

    async def read():
        await async_wait_recording_done(home.hass)
        start = (dt_util.utcnow() - timedelta(hours=1)).isoformat()
        query = {"start_time": start, "device_ids": [home.devices["Front door"].id]}
        await client.send_json_auto_id({"type": "logbook/get_events", **query})
        lines = (await client.receive_json())["result"]
        return {f"{line['name']} {line['message']}": line["when"] for line in lines}

    return read


async def test_taps_read_as_sentences_with_the_tags_name(logbook_lines, home, hass_ws_client):
    await home.tap("front", ALICE)
    await home.tap("back", BOB)
    await home.tap("front", PHONE)
    assert list(await logbook_lines()) == [
        "Front door was tapped with card 302D6303",
        "Front door saw card 302D6303 leave",
        "Front door was tapped with a card or phone with a random UID",
        "Front door saw a card or phone with a random UID leave",
    ]
    client = await hass_ws_client(home.hass)
    await client.send_json_auto_id(
        {"type": "tag/update", "tag_id": "30-2D-63-03", "name": "Alice {0}"}
    )
    assert (await client.receive_json())["success"]
    assert "Front door was tapped with Alice {0} (302D6303)" in await logbook_lines()


async def test_a_missed_tap_is_logged_at_its_own_time(logbook_lines, home, rig):
    await home.stop()
    rig.tap("front", ALICE)
    await home.start()
    await until(lambda: home.missed)
    sentence = "Front door was tapped with card 302D6303 while Home Assistant was not listening"
    assert await logbook_lines() == {
        sentence: dt_util.parse_datetime(rig.last_tap()["time"]).timestamp()
    }


@pytest.mark.parametrize(("language", "word"), [("zh-Hans", "读到了卡片"), ("de", "was tapped")])
async def test_sentences_follow_the_installations_language(logbook_lines, home, language, word):
    await home.tap("front", ALICE)
    await home.hass.config.async_update(language=language)
    await home.hass.async_block_till_done()
    assert word in next(iter(await logbook_lines()))
