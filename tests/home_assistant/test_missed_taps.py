"""Taps that Home Assistant was not there for reach the logbook, once, and fire nothing."""

import asyncio
import shutil
from datetime import datetime

from custom_components.tapgate.client import catch_up
from tests.home_assistant.home import FRONT_CARD, tapped_uids, until
from tests.home_assistant.rig import ALICE, BOB
from tests.support.processes import journal_events


async def until_missed(home, count):
    await until(lambda: len(home.missed) >= count, lambda: home.missed)
    await home.until_ready()
    return tapped_uids(home.missed)


async def test_taps_while_it_was_down_come_with_their_own_time_and_fire_nothing(
    home, rig, monkeypatch
):
    monkeypatch.setattr(catch_up, "_PAGE_SIZE", 2)
    await home.add_automations(home.automation_for("card_tapped", "Front door", "till"))
    await home.stop()
    tapped = [rig.tap(reader) for reader in ("front", "till", "front")]
    await home.start()

    assert await until_missed(home, 3) == tapped
    times = [datetime.fromisoformat(tap["time"]) for tap in journal_events(rig.data_dir)]
    assert [event.time_fired for event in home.missed] == times
    assert home.missed[1].data["device_id"] == home.devices["till"].id
    assert home.live == []
    assert home.scans == []
    assert home.runs == []
    assert home.state(FRONT_CARD) == "unknown"

    await home.stop()
    await home.start()
    await home.tap("front")
    assert tapped_uids(home.missed) == tapped


async def test_taps_while_the_broker_was_down_come_once(home, rig):
    rig.broker.kill()
    await home.until_state(FRONT_CARD, "unavailable")
    tapped = [rig.tap("front"), rig.tap("back")]
    rig.stop_bridge()
    rig.broker.start()
    await asyncio.to_thread(rig.start_bridge)
    await until_missed(home, 2)
    last = await home.tap("front")
    assert tapped_uids(home.missed) == tapped
    assert tapped_uids(home.live) == [last]


async def test_a_newly_added_bridge_brings_no_history(connected_home, rig):
    home = connected_home
    rig.tap("front", ALICE)
    await home.add_bridge()
    await home.until_ready()
    await home.stop()
    rig.tap("front", BOB)
    await home.start()
    assert await until_missed(home, 1) == [BOB]


async def test_a_new_journal_starts_its_numbers_afresh(home, rig):
    await home.tap("front", ALICE)
    await home.stop()
    rig.stop_bridge()
    shutil.rmtree(rig.data_dir)
    rig.start_bridge()
    rig.clock.set(-600)
    rig.tap("front", BOB)
    assert rig.last_tap()["seq"] == home.live[0].data["seq"]
    await home.start()
    assert await until_missed(home, 1) == [BOB]
    await home.tap("front", ALICE)
    assert tapped_uids(home.live) == [ALICE, ALICE]


async def test_a_restored_journal_does_not_repeat_its_history(home, rig):
    await home.tap("front", ALICE)
    await home.stop()
    rig.stop_bridge()
    (rig.data_dir / "tapgate.seq").unlink()
    rig.start_bridge()
    rig.tap("front", BOB)
    await home.start()
    assert await until_missed(home, 1) == [BOB]


async def test_a_whole_data_folder_from_a_backup_does_not_make_new_taps_look_old(
    home, rig, tmp_path
):
    first = await home.tap("front")
    rig.stop_bridge()
    shutil.copytree(rig.data_dir, tmp_path / "backup")
    await asyncio.to_thread(rig.start_bridge)
    second = await home.tap("front")
    rig.stop_bridge()
    await home.until_state(FRONT_CARD, "unavailable")
    shutil.rmtree(rig.data_dir)
    (tmp_path / "backup").rename(rig.data_dir)
    await asyncio.to_thread(rig.start_bridge)
    await home.until_ready()
    third = await home.tap("front")
    assert tapped_uids(home.live) == [first, second, third]
    assert home.missed == []


async def test_the_event_cursor_is_saved_while_taps_keep_coming(home, hass_storage):
    for _ in range(100):
        await home.tap("front")
        if stored := hass_storage.get(f"tapgate.{home.entry.entry_id}"):
            break
    assert stored["data"]["settled"] > 0
