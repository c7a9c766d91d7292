"""A lost card starts nothing, and no action that was prepared earlier makes it work again."""

import asyncio

import pytest
from homeassistant.exceptions import HomeAssistantError
from pytest_homeassistant_custom_component.common import async_capture_events, async_mock_service

from tests.home_assistant.home import FRONT_CARD, sentences, uids, until
from tests.home_assistant.site import ALICE, BOB


async def act(home, action, **data):
    return await home.hass.services.async_call("tapgate", action, data, True, return_response=True)


@pytest.fixture
async def alice(home):
    """Her record from before her card was reported lost."""
    person = (await act(home, "set_person", person="alice", cards=[ALICE]))["person"]
    await act(home, "report_lost_card", uid=ALICE)
    return person


async def test_a_lost_card_fires_no_trigger_entity_or_tag(home, site, alice):
    home.hass.states.async_set("lock.door", "locked")
    unlocks = async_mock_service(home.hass, "lock", "unlock")
    inputs = {"readers": [home.devices["Front door"].id], "cards": [ALICE], "lock": "lock.door"}
    await home.automate(
        {"use_blueprint": {"path": "tapgate/unlock_for_cards.yaml", "input": inputs}},
        home.on("card_tapped", "Front door"),
        home.on("card_removed", "Front door"),
    )
    await asyncio.to_thread(site.tap, "front", ALICE)
    await home.tap("back", BOB)
    assert unlocks == []
    assert home.ran == []
    assert uids(home.live) == [BOB]
    assert len(home.scans) == 1
    assert home.state(FRONT_CARD) == "unknown"
    assert home.state("sensor.front_door_last_card") == "unknown"


async def test_a_lost_cards_taps_stand_in_the_logbook(home, site, alice):
    live = async_capture_events(home.hass, "tapgate_lost_card_event")
    await asyncio.to_thread(site.tap, "front", ALICE)
    await until(lambda: live)
    await home.stop()
    await asyncio.to_thread(site.tap, "front", ALICE)
    await home.start()
    await until(lambda: home.missed)
    assert sentences(home, live + home.missed) == [
        f"Front door was tapped with card {ALICE} (reported lost)",
        f"Front door was tapped with card {ALICE} (reported lost) while Home Assistant was not "
        "listening",
    ]


async def test_set_person_with_an_old_revision_leaves_the_card_lost(home, alice):
    with pytest.raises(HomeAssistantError, match="changed since it was read"):
        await act(home, "set_person", person="alice", cards=[ALICE], revision=alice["revision"])
    assert (await act(home, "list_people"))["people"][0]["lost_cards"] == [ALICE]


async def test_set_person_with_a_revision_brings_no_erased_person_back(home, alice):
    await act(home, "remove_person", person="alice")
    with pytest.raises(HomeAssistantError, match="removed since it was read"):
        await act(home, "set_person", person="alice", name="Al", revision=alice["revision"])
    assert (await act(home, "list_people"))["people"] == []


async def test_set_group_takes_a_revision(home):
    await act(home, "set_group", group="staff", doors=[], revision="new")
    with pytest.raises(HomeAssistantError, match="exists already"):
        await act(home, "set_group", group="staff", doors=[], revision="new")
