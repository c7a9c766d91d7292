"""The blueprints that unlock for listed cards and notify of unknown ones."""

import pytest
from homeassistant.components import persistent_notification
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_mock_service

from tests.home_assistant.rig import ALICE, BOB, PHONE


async def use_blueprint(home, blueprint, **inputs):
    inputs["readers"] = [home.devices[name].id for name in ("Front door", "Back door", "till")]
    await home.add_automations(
        {"use_blueprint": {"path": f"tapgate/{blueprint}.yaml", "input": inputs}}
    )


@pytest.fixture
async def unlocks(home):
    home.hass.states.async_set("lock.door", "locked")
    return async_mock_service(home.hass, "lock", "unlock")


async def test_a_listed_card_unlocks_and_shows_green(home, rig, unlocks):
    await use_blueprint(home, "unlock_for_cards", cards=["30:2d:63:03"], lock="lock.door")
    await home.tap("front", ALICE)
    assert [call.data["entity_id"] for call in unlocks] == [["lock.door"]]
    assert rig.feedback[0] == "front: green on"


@pytest.mark.parametrize("uid", [BOB, PHONE, "302D6303000000"])
async def test_any_other_card_and_a_listed_random_uid_show_red(home, rig, unlocks, uid):
    await use_blueprint(home, "unlock_for_cards", cards=[ALICE, PHONE], lock="lock.door")
    await home.tap("front", uid)
    assert unlocks == []
    assert rig.feedback[0] == "front: red on"


@pytest.mark.parametrize("lock", ["lock.door", "lock.deleted"])
async def test_an_unavailable_or_missing_lock_shows_red(home, rig, unlocks, lock):
    home.hass.states.async_set("lock.door", "unavailable")
    await use_blueprint(home, "unlock_for_cards", cards=[ALICE], lock=lock)
    await home.tap("front", ALICE)
    assert rig.feedback[0] == "front: red on"


async def test_readers_without_colours_unlock_too(home, rig, unlocks):
    await use_blueprint(home, "unlock_for_cards", cards=[ALICE], lock="lock.door")
    for reader, uid in [("back", BOB), ("back", ALICE), ("till", BOB), ("till", ALICE)]:
        await home.tap(reader, uid)
    assert len(unlocks) == 2
    lit = [line for line in rig.feedback if line.endswith("on")]
    assert lit == ["back: led on", "till: led2 on", "till: led1 on"]


@pytest.mark.parametrize("uid", ["00123456", "12345678", "1234E567", "00000000"])
async def test_a_uid_that_looks_like_a_number_stays_text(home, unlocks, uid):
    await use_blueprint(home, "unlock_for_cards", cards=[uid], lock="lock.door")
    await home.tap("back", uid)
    assert len(unlocks) == 1


def notifications(home):
    shown = persistent_notification._async_get_or_create_notifications(home.hass)
    return [each["message"] for each in shown.values()]


@pytest.mark.parametrize("ignore_random", [False, True])
async def test_only_an_unknown_card_notifies(home, ignore_random):
    assert await async_setup_component(home.hass, "persistent_notification", {})
    await use_blueprint(
        home, "notify_unknown_card", cards=["30-2d-63-03"], ignore_random=ignore_random
    )
    for uid in (ALICE, BOB, PHONE):
        await home.tap("front", uid)
    unknown = [BOB] if ignore_random else [BOB, PHONE]
    assert notifications(home) == [f"Unknown card {uid} at Front door." for uid in unknown]
