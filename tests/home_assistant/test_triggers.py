"""What a tap fires, and all that must fire nothing."""

import asyncio
import signal
from datetime import timedelta

import pytest
from homeassistant.helpers.trigger import async_get_all_descriptions
from homeassistant.util import dt as dt_util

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
    publisher = site.mqtt
    info = publisher.wait("info")[-1].json
    tap = site.last_tap() | {"uid": "11223344", "bridge": "annex"}
    publisher.root = "tapgate/annex"
    site.forge("info", info, retain=True, name="Annex")
    await watched.until_state("event.front_door_card_2", "unavailable")
    site.forge("event/card_tapped/front", tap)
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
    ("uid", "cause"), [([], "List a card"), ("302D", "8, 14 or 20 hex"), (12345678, "in quotes")]
)
async def test_a_trigger_with_a_bad_card_is_refused_and_says_why(home, caplog, uid, cause):
    home.expected.append(cause)
    await home.automate(home.on("card_tapped", "Front door", uid=uid))
    await home.tap("front", ALICE)
    assert cause in caplog.text
    assert home.ran == []


async def test_the_editor_is_offered_both_triggers(watched):
    described = await async_get_all_descriptions(watched.hass)
    for name in ("tapgate.card_tapped", "tapgate.card_removed"):
        assert set(described[name]["fields"]) == {"device_id", "uid"}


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


async def test_an_event_that_was_held_up_on_its_way_fires_nothing(watched, site):
    tap = site.last_tap()
    old = (dt_util.utcnow() - timedelta(seconds=30)).isoformat()
    site.forge("event/card_tapped/front", tap, seq=tap["seq"] + 500, time=old)
    await assert_nothing_else_fired(watched)
    assert uids(watched.missed) == [ALICE]


async def test_a_restart_of_the_integration_fires_nothing(watched):
    await watched.stop()
    await watched.start()
    await assert_nothing_else_fired(watched)
    assert watched.missed == []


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
