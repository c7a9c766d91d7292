"""Which triggers and tags a live tap fires, and that nothing else fires any."""

import asyncio
import signal

import pytest
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.trigger import async_get_all_descriptions

from tests.home_assistant.home import FRONT_CARD, tapped_uids, until
from tests.home_assistant.rig import ALICE, BOB, PHONE


@pytest.fixture
async def automated_home(home):
    """An automation listens to the front door, where one card has been tapped."""
    await home.add_automations(home.automation_for("card_tapped", "Front door"))
    await home.tap("front", ALICE)
    return home


async def assert_nothing_else_fired(home):
    """Assert that only the fixture's tap has fired, and one more that shows all still listens."""
    await home.tap("front", BOB)
    assert home.triggered == [("front", ALICE), ("front", BOB)]
    assert [scan.data["tag_id"] for scan in home.scans] == ["30-2D-63-03", "04-6E-F0-BA-E1-22-80"]
    assert tapped_uids(home.live) == [ALICE, BOB]


async def test_a_tap_fires_only_its_own_readers_trigger(home):
    await home.add_automations(
        home.automation_for("card_tapped", "Front door"),
        home.automation_for("card_removed", "till"),
    )
    for reader in ("back", "till", "front"):
        await home.tap(reader, ALICE)
    assert home.triggered == [("till", ALICE), ("front", ALICE)]


async def test_a_reader_of_the_same_name_on_another_bridge_is_another_reader(automated_home, rig):
    other = await automated_home.add_bridge("annex")
    info = rig.mqtt.wait("info")[-1].json
    tap = rig.last_tap() | {"uid": "11223344", "bridge": "annex"}
    rig.publish_altered("info", info, retain=True, root="tapgate/annex", name="Annex")
    await automated_home.until_state("event.front_door_card_2", "unavailable")
    rig.publish_altered("event/card_tapped/front", tap, root="tapgate/annex")
    await until(lambda: "11223344" in tapped_uids(automated_home.live))
    await automated_home.hass.async_block_till_done()
    assert automated_home.live[-1].data["bridge"] == other.data["bridge_id"]
    assert automated_home.triggered == [("front", ALICE)]


async def test_the_same_card_twice_fires_twice(automated_home):
    first = automated_home.state(FRONT_CARD)
    await automated_home.tap("front", ALICE)
    assert automated_home.triggered == [("front", ALICE)] * 2
    assert len(automated_home.scans) == 2
    assert automated_home.state(FRONT_CARD) != first


async def test_a_trigger_can_name_cards_in_any_spelling(home):
    await home.add_automations(
        home.automation_for("card_tapped", "Front door", "till", uid=["30:2d:63:03", PHONE])
    )
    await home.tap("front", BOB)
    await home.tap("till", ALICE)
    assert home.triggered == [("till", ALICE)]


@pytest.mark.parametrize(
    ("uid", "cause"),
    [([], "List a card"), ("302D", "8, 14, 16 or 20 hex"), (12345678, "in quotes")],
)
async def test_a_trigger_with_a_bad_card_is_refused_and_says_why(home, caplog, uid, cause):
    home.expected_errors.append(cause)
    await home.add_automations(home.automation_for("card_tapped", "Front door", uid=uid))
    await home.tap("front", ALICE)
    assert cause in caplog.text
    assert home.triggered == []


async def test_a_trigger_can_target_an_entity_or_an_area(home):
    hall = ar.async_get(home.hass).async_create("Hall").id
    dr.async_get(home.hass).async_update_device(home.devices["till"].id, area_id=hall)
    await home.add_automations(
        home.automation_for("card_tapped", target={"entity_id": FRONT_CARD, "area_id": hall})
    )
    for reader in ("back", "till", "front"):
        await home.tap(reader, ALICE)
    assert home.triggered == [("till", ALICE), ("front", ALICE)]


async def test_a_trigger_without_a_reader_is_refused(home, caplog):
    home.expected_errors.append("Choose at least one reader")
    await home.add_automations(home.automation_for("card_tapped"))
    assert "Choose at least one reader" in caplog.text


async def test_hiding_the_card_entity_does_not_stop_a_trigger_on_its_device(automated_home):
    er.async_get(automated_home.hass).async_update_entity(
        FRONT_CARD, hidden_by=er.RegistryEntryHider.USER
    )
    await assert_nothing_else_fired(automated_home)


async def test_a_disabled_reader_fires_nothing(automated_home, rig):
    disabled = {"disabled_by": dr.DeviceEntryDisabler.USER}
    dr.async_get(automated_home.hass).async_update_device(
        automated_home.devices["till"].id, **disabled
    )
    rig.tap("till")
    await assert_nothing_else_fired(automated_home)


async def test_the_editor_is_offered_both_triggers(automated_home):
    described = await async_get_all_descriptions(automated_home.hass)
    for name in ("tapgate.card_tapped", "tapgate.card_removed"):
        assert set(described[name]["fields"]) == {"uid"}
        assert described[name]["target"]["entity"] == [
            {"integration": "tapgate", "domain": ["event"]}
        ]


async def test_an_existing_tag_automation_works_with_its_device(home):
    device_id = home.devices["Back door"].id
    trigger = {"trigger": "tag", "tag_id": "30-2D-63-03", "device_id": device_id}
    await home.add_automations({"triggers": [trigger], "actions": [{"action": "test.run"}]})
    await home.tap("front", ALICE)
    assert home.runs == []
    await home.tap("back", ALICE)
    assert len(home.runs) == 1


async def test_a_random_uid_fires_triggers_and_never_becomes_a_tag(home):
    await home.add_automations(home.automation_for("card_tapped", "Front door"))
    await home.tap("front", PHONE)
    assert home.triggered == [("front", PHONE)]
    assert home.scans == []
    assert home.hass.states.async_entity_ids("tag") == []


async def test_a_backlog_fires_nothing(automated_home, rig):
    tap = rig.last_tap()
    rig.publish_altered("backlog/card_tapped/front", tap, seq=tap["seq"] + 500, uid="11223344")
    await assert_nothing_else_fired(automated_home)
    assert tapped_uids(automated_home.missed) == ["11223344"]


async def test_an_event_of_a_type_from_a_later_bridge_fires_nothing(automated_home, rig):
    rig.publish_altered("event/card_melted/front", rig.last_tap(), type="card_melted", seq=500)
    await assert_nothing_else_fired(automated_home)


async def test_a_retained_event_fires_nothing(automated_home, rig):
    tap = rig.last_tap()
    await automated_home.stop()
    rig.publish_altered("event/card_tapped/front", tap, retain=True, seq=tap["seq"] + 500)
    await automated_home.start()
    await assert_nothing_else_fired(automated_home)


async def test_a_repeated_seq_fires_nothing_even_after_a_restart(automated_home, rig):
    tap = rig.last_tap()
    rig.publish_altered("event/card_tapped/front", tap)
    await automated_home.stop()
    await automated_home.start()
    rig.publish_altered("event/card_tapped/front", tap)
    await assert_nothing_else_fired(automated_home)
    assert automated_home.missed == []


async def test_a_restart_of_the_integration_fires_nothing(automated_home):
    await automated_home.stop()
    await automated_home.start()
    await assert_nothing_else_fired(automated_home)
    assert automated_home.missed == []


@pytest.mark.process
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
async def test_a_restart_of_the_bridge_fires_nothing(automated_home, rig, ending):
    rig.stop_bridge(ending)
    await automated_home.until_state(FRONT_CARD, "unavailable")
    await asyncio.to_thread(rig.start_bridge)
    await automated_home.until_ready()
    await assert_nothing_else_fired(automated_home)
    assert automated_home.missed == []


async def test_a_restart_of_the_broker_fires_nothing(automated_home, rig):
    rig.broker.kill()
    await automated_home.until_state(FRONT_CARD, "unavailable")
    rig.broker.start()
    await automated_home.until_ready()
    await assert_nothing_else_fired(automated_home)
    assert automated_home.missed == []


async def test_an_entity_coming_back_from_unavailable_fires_nothing(automated_home, rig):
    rig.readers["front"].line.plug(False)
    await automated_home.until_state(FRONT_CARD, "unavailable")
    rig.readers["front"].line.plug(True)
    await automated_home.until_ready()
    await assert_nothing_else_fired(automated_home)
