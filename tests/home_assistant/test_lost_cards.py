"""A lost card starts nothing, and no action that was prepared earlier makes it work again."""

import asyncio

import pytest
from homeassistant.exceptions import HomeAssistantError
from pytest_homeassistant_custom_component.common import async_capture_events, async_mock_service

from tests.home_assistant.home import FRONT_CARD, logbook_lines, tapped_uids, until
from tests.home_assistant.rig import ALICE, BOB


async def call_action(home, action, **data):
    return await home.hass.services.async_call("tapgate", action, data, True, return_response=True)


@pytest.fixture
async def alice(home):
    """Alice's record, as it was before her card was reported lost."""
    person = (await call_action(home, "set_person", person="alice", cards=[ALICE]))["person"]
    await call_action(home, "report_lost_card", uid=ALICE)
    return person


async def test_a_lost_card_fires_no_trigger_entity_or_tag(home, rig, alice):
    home.hass.states.async_set("lock.door", "locked")
    unlocks = async_mock_service(home.hass, "lock", "unlock")
    inputs = {"readers": [home.devices["Front door"].id], "cards": [ALICE], "lock": "lock.door"}
    await home.add_automations(
        {"use_blueprint": {"path": "tapgate/unlock_for_cards.yaml", "input": inputs}},
        home.automation_for("card_tapped", "Front door"),
        home.automation_for("card_removed", "Front door"),
    )
    await asyncio.to_thread(rig.tap, "front", ALICE)
    await home.tap("back", BOB)
    assert unlocks == []
    assert home.triggered == []
    assert tapped_uids(home.live) == [BOB]
    assert len(home.scans) == 1
    assert home.state(FRONT_CARD) == "unknown"
    assert home.state("sensor.front_door_last_card") == "unknown"


async def test_a_lost_cards_taps_are_in_the_logbook(home, rig, alice):
    live = async_capture_events(home.hass, "tapgate_lost_card_event")
    await asyncio.to_thread(rig.tap, "front", ALICE)
    await until(lambda: live)
    await home.stop()
    await asyncio.to_thread(rig.tap, "front", ALICE)
    await home.start()
    await until(lambda: home.missed)
    assert logbook_lines(home, live + home.missed) == [
        f"Front door was tapped with card {ALICE} (reported lost)",
        f"Front door was tapped with card {ALICE} (reported lost) while Home Assistant was not "
        "listening",
    ]


async def test_set_person_with_an_old_revision_leaves_the_card_lost(home, alice):
    with pytest.raises(HomeAssistantError, match="changed since it was read"):
        await call_action(
            home, "set_person", person="alice", cards=[ALICE], revision=alice["revision"]
        )
    assert (await call_action(home, "list_people"))["people"][0]["lost_cards"] == [ALICE]


async def test_set_person_with_a_revision_brings_no_erased_person_back(home, alice):
    await call_action(home, "remove_person", person="alice")
    with pytest.raises(HomeAssistantError, match="removed since it was read"):
        await call_action(home, "set_person", person="alice", name="Al", revision=alice["revision"])
    assert (await call_action(home, "list_people"))["people"] == []


async def test_set_group_takes_a_revision(home):
    await call_action(home, "set_group", group="staff", doors=[], revision="new")
    with pytest.raises(HomeAssistantError, match="exists already"):
        await call_action(home, "set_group", group="staff", doors=[], revision="new")
