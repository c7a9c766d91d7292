"""What a tap fires, and all that must fire nothing."""

import asyncio
import signal

import pytest
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.trigger import async_get_all_descriptions

from tests.home_assistant.home import FRONT_CARD, uids, until
from tests.home_assistant.site import ALICE, BOB, PHONE


@pytest.fixture
async def watched(home):
    """An automation listens to the front door, where one card has been tapped."""
    await home.automate(home.on("card_tapped", "Front door"))
    await home.tap("front", ALICE)
    return home


async def assert_nothing_else_fired(home):
    """A last tap marks the end, and shows that everything still listens."""
    await home.tap("front", BOB)
    assert home.ran == [("front", ALICE), ("front", BOB)]
    assert [scan.data["tag_id"] for scan in home.scans] == ["30-2D-63-03", "04-6E-F0-BA-E1-22-80"]
    assert uids(home.live) == [ALICE, BOB]


async def test_a_tap_fires_only_its_own_readers_trigger(home):
    await home.automate(home.on("card_tapped", "Front door"), home.on("card_removed", "till"))
    for reader in ("back", "till", "front"):
        await home.tap(reader, ALICE)
    assert home.ran == [("till", ALICE), ("front", ALICE)]


async def test_a_reader_of_the_same_name_on_another_bridge_is_another_reader(watched, site):
    other = await watched.add_bridge("annex")
    info = site.mqtt.wait("info")[-1].json
    tap = site.last_tap() | {"uid": "11223344", "bridge": "annex"}
    site.forge("info", info, retain=True, root="tapgate/annex", name="Annex")
    await watched.until_state("event.front_door_card_2", "unavailable")
    site.forge("event/card_tapped/front", tap, root="tapgate/annex")
    await until(lambda: "11223344" in uids(watched.live))
    await watched.hass.async_block_till_done()
    assert watched.live[-1].data["bridge"] == other.data["bridge_id"]
    assert watched.ran == [("front", ALICE)]


async def test_the_same_card_twice_fires_twice(watched):
    first = watched.state(FRONT_CARD)
    await watched.tap("front", ALICE)
    assert watched.ran == [("front", ALICE)] * 2
    assert len(watched.scans) == 2
    assert watched.state(FRONT_CARD) != first


async def test_a_trigger_can_name_cards_in_any_spelling(home):
    await home.automate(home.on("card_tapped", "Front door", "till", uid=["30:2d:63:03", PHONE]))
    await home.tap("front", BOB)
    await home.tap("till", ALICE)
    assert home.ran == [("till", ALICE)]


@pytest.mark.parametrize(
    ("uid", "cause"),
    [([], "List a card"), ("302D", "8, 14, 16 or 20 hex"), (12345678, "in quotes")],
)
async def test_a_trigger_with_a_bad_card_is_refused_and_says_why(home, caplog, uid, cause):
    home.expected.append(cause)
    await home.automate(home.on("card_tapped", "Front door", uid=uid))
    await home.tap("front", ALICE)
    assert cause in caplog.text
    assert home.ran == []


async def test_a_trigger_can_target_an_entity_or_an_area(home):
    hall = ar.async_get(home.hass).async_create("Hall").id
    dr.async_get(home.hass).async_update_device(home.devices["till"].id, area_id=hall)
    await home.automate(home.on("card_tapped", target={"entity_id": FRONT_CARD, "area_id": hall}))
    for reader in ("back", "till", "front"):
        await home.tap(reader, ALICE)
    assert home.ran == [("till", ALICE), ("front", ALICE)]


async def test_a_trigger_without_a_reader_is_refused(home, caplog):
    home.expected.append("Choose at least one reader")
    await home.automate(home.on("card_tapped"))
    assert "Choose at least one reader" in caplog.text


async def test_hiding_the_card_entity_does_not_stop_a_trigger_on_its_device(watched):
    er.async_get(watched.hass).async_update_entity(FRONT_CARD, hidden_by=er.RegistryEntryHider.USER)
    await assert_nothing_else_fired(watched)


async def test_a_disabled_reader_fires_nothing(watched, site):
    disabled = {"disabled_by": dr.DeviceEntryDisabler.USER}
    dr.async_get(watched.hass).async_update_device(watched.devices["till"].id, **disabled)
    site.tap("till")
    await assert_nothing_else_fired(watched)


async def test_the_editor_is_offered_both_triggers(watched):
    described = await async_get_all_descriptions(watched.hass)
    for name in ("tapgate.card_tapped", "tapgate.card_removed"):
        assert set(described[name]["fields"]) == {"uid"}
        assert described[name]["target"]["entity"] == [
            {"integration": "tapgate", "domain": ["event"]}
        ]


async def test_an_existing_tag_automation_works_with_its_device(home):
    device_id = home.devices["Back door"].id
    trigger = {"trigger": "tag", "tag_id": "30-2D-63-03", "device_id": device_id}
    await home.automate({"triggers": [trigger], "actions": [{"action": "test.run"}]})
    await home.tap("front", ALICE)
    assert home.runs == []
    await home.tap("back", ALICE)
    assert len(home.runs) == 1


async def test_a_random_uid_fires_triggers_and_never_becomes_a_tag(home):
    await home.automate(home.on("card_tapped", "Front door"))
    await home.tap("front", PHONE)
    assert home.ran == [("front", PHONE)]
    assert home.scans == []
    assert home.hass.states.async_entity_ids("tag") == []


async def test_a_backlog_fires_nothing(watched, site):
    tap = site.last_tap()
    site.forge("backlog/card_tapped/front", tap, seq=tap["seq"] + 500, uid="11223344")
    await assert_nothing_else_fired(watched)
    assert uids(watched.missed) == ["11223344"]


async def test_an_event_of_a_type_from_a_later_bridge_fires_nothing(watched, site):
    site.forge("event/card_melted/front", site.last_tap(), type="card_melted", seq=500)
    await assert_nothing_else_fired(watched)


async def test_a_retained_event_fires_nothing(watched, site):
    tap = site.last_tap()
    await watched.stop()
    site.forge("event/card_tapped/front", tap, retain=True, seq=tap["seq"] + 500)
    await watched.start()
    await assert_nothing_else_fired(watched)


async def test_a_repeated_seq_fires_nothing_even_after_a_restart(watched, site):
    tap = site.last_tap()
    site.forge("event/card_tapped/front", tap)
    await watched.stop()
    await watched.start()
    site.forge("event/card_tapped/front", tap)
    await assert_nothing_else_fired(watched)
    assert watched.missed == []


async def test_a_restart_of_the_integration_fires_nothing(watched):
    await watched.stop()
    await watched.start()
    await assert_nothing_else_fired(watched)
    assert watched.missed == []


@pytest.mark.process
@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGKILL])
async def test_a_restart_of_the_bridge_fires_nothing(watched, site, ending):
    site.stop_bridge(ending)
    await watched.until_state(FRONT_CARD, "unavailable")
    await asyncio.to_thread(site.start_bridge)
    await watched.until_ready()
    await assert_nothing_else_fired(watched)
    assert watched.missed == []


async def test_a_restart_of_the_broker_fires_nothing(watched, site):
    site.broker.kill()
    await watched.until_state(FRONT_CARD, "unavailable")
    site.broker.start()
    await watched.until_ready()
    await assert_nothing_else_fired(watched)
    assert watched.missed == []


async def test_an_entity_coming_back_from_unavailable_fires_nothing(watched, site):
    site.readers["front"].line.plug(False)
    await watched.until_state(FRONT_CARD, "unavailable")
    site.readers["front"].line.plug(True)
    await watched.until_ready()
    await assert_nothing_else_fired(watched)
