"""The devices and entities of readers and of the bridge, and how they follow its config."""

import asyncio
from dataclasses import replace
from datetime import timedelta

import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import (
    async_capture_events,
    async_fire_time_changed,
)

from tapgate import __version__
from tapgate.sim.cards.kinds import make_card
from tests.home_assistant.home import FRONT_CARD, until
from tests.home_assistant.rig import ALICE, BOB

COUNTERS = ("time_outs", "damaged_frames", "disconnections")


def common_entities(name):
    return {
        f"event.{name}_card",
        f"sensor.{name}_last_card",
        f"binary_sensor.{name}_card_present",
        f"binary_sensor.{name}_connectivity",
        *(f"sensor.{name}_{counter}" for counter in COUNTERS),
    }


async def test_each_reader_is_a_device_with_only_what_its_model_can_do(home):
    devices = home.devices
    assert set(devices) == {"School", "Front door", "Back door", "till"}
    assert devices["School"].sw_version == __version__
    assert devices["Front door"].via_device_id == devices["School"].id
    assert devices["Front door"].model == "RFID2"
    assert home.entities("School") == {
        "binary_sensor.school_connectivity",
        "binary_sensor.school_journal",
    }
    assert home.entities("Front door") == common_entities("front_door") | {
        *(f"light.front_door_{colour}_led" for colour in ("red", "green", "blue")),
        "button.front_door_beep",
        "siren.front_door_buzzer",
    }
    assert home.entities("Back door") == common_entities("back_door") | {"light.back_door_led"}
    assert home.entities("till") == common_entities("till") | {
        "light.till_led_1",
        "light.till_led_2",
        "button.till_beep",
        "siren.till_buzzer",
    }


async def test_a_card_shows_while_it_rests_and_stays_the_last_card(home, rig):
    rig.place("front", BOB)
    await home.until_state("binary_sensor.front_door_card_present", "on")
    await home.until_state("sensor.front_door_last_card", BOB)
    shown = {"event_type": "tapped", "uid": BOB, "card_type": "ultralight", "random_uid": False}
    assert shown.items() <= home.hass.states.get(FRONT_CARD).attributes.items()

    rig.readers["front"].lift()
    await home.until_state("binary_sensor.front_door_card_present", "off")
    await until(lambda: home.hass.states.get(FRONT_CARD).attributes["event_type"] == "removed")
    assert home.state("sensor.front_door_last_card") == BOB
    assert home.state("sensor.back_door_last_card") == "unknown"


async def test_the_last_card_outlives_a_restart_during_an_outage(home, rig):
    await home.tap("front", ALICE)
    rig.stop_bridge()
    await home.until_state("sensor.front_door_last_card", "unavailable")
    await home.stop()
    rig.start_bridge()
    await home.start()
    assert home.state("sensor.front_door_last_card") == ALICE


async def test_a_light_switches_the_led_and_follows_other_clients(home, rig):
    await home.call("light.turn_on", entity_id="light.front_door_green_led")
    assert rig.feedback == ["front: green on"]
    await home.until_state("light.front_door_green_led", "on")
    await home.call("light.turn_off", entity_id="light.front_door_green_led")
    assert rig.feedback[1:] == ["front: green off"]
    await home.until_state("light.front_door_green_led", "off")

    rig.mqtt.call("reader/led", reader="front", led="red", on=True)
    await home.until_state("light.front_door_red_led", "on")


async def test_the_button_beeps(home, rig):
    await home.call("button.press", entity_id="button.front_door_beep")
    assert rig.feedback == ["front: beep for 200 ms"]


async def test_the_siren_sounds_for_its_duration_or_until_it_is_turned_off(home, rig):
    siren = {"entity_id": "siren.front_door_buzzer"}
    await home.call("siren.turn_on", duration=2, **siren)
    assert home.state(siren["entity_id"]) == "on"
    assert rig.feedback == ["front: beep for 2000 ms"]
    async_fire_time_changed(home.hass, dt_util.utcnow() + timedelta(seconds=3))
    assert home.state(siren["entity_id"]) == "off"

    await home.call("siren.turn_on", **siren)
    await home.call("siren.turn_off", **siren)
    assert home.state(siren["entity_id"]) == "off"
    assert rig.feedback[-1] == "front: beep for 10 ms"

    with pytest.raises(ServiceValidationError, match="1 to 60 seconds"):
        await home.call("siren.turn_on", duration=61, **siren)


async def test_error_counters_are_disabled_until_the_user_wants_them(home, rig):
    counter = "sensor.till_disconnections"
    registry = er.async_get(home.hass)
    assert registry.async_get(counter).entity_category == "diagnostic"
    assert home.state(counter) is None
    registry.async_update_entity(counter, disabled_by=None)
    await home.stop()
    await home.start()
    await home.until_state(counter, "0")

    rig.readers["till"].line.plug(False)
    await home.until_state(counter, "unavailable")
    rig.readers["till"].line.plug(True)
    await home.until_state(counter, "1")


async def test_devices_and_entities_follow_the_bridges_config(home, rig):
    front, back, till = (reader.settings for reader in rig.readers.values())
    kept = home.devices["Front door"].id
    rig.stop_bridge()
    rig.start_bridge([replace(front, name="Porch"), replace(till, id="back", name="Back door")])
    await home.until_state("light.back_door_led_2", "off")
    assert set(home.devices) == {"School", "Porch", "Back door"}
    assert home.devices["Porch"].id == kept
    assert home.state("event.till_card") is None

    rig.stop_bridge()
    rig.start_bridge([front, back, till])
    await home.until_ready()
    assert home.state("light.back_door_led_2") is None
    assert home.entities("Back door") == common_entities("back_door") | {"light.back_door_led"}
    await home.tap("till", ALICE)
    assert home.state("sensor.till_last_card") == ALICE


async def test_a_reload_adds_and_removes_devices_and_disturbs_no_other(home, rig):
    front, back, till = (reader.settings for reader in rig.readers.values())
    changes = async_capture_events(home.hass, "state_changed")
    rig.reload_bridge([replace(front, door="main"), back], doors={"main": {"name": "Main"}})
    await home.until_state("lock.main", "locked")
    assert set(home.devices) == {"School", "Front door", "Back door", "Main"}

    rig.reload_bridge([front, back, till])
    await home.until_ready()
    assert set(home.devices) == {"School", "Front door", "Back door", "till"}
    assert [c for c in changes if "back_door" in c.data["entity_id"]] == []
    await home.tap("till", ALICE)
    assert home.state("sensor.till_last_card") == ALICE


async def test_a_damaged_journal_is_a_problem_and_taps_still_come(home, rig):
    assert home.state("binary_sensor.school_journal") == "off"
    await home.tap("front")
    rig.stop_bridge()
    (rig.data_dir / "tapgate.db").write_bytes(b"not a database" * 1000)
    await asyncio.to_thread(rig.start_bridge)
    await home.until_state("binary_sensor.school_journal", "on")
    assert home.hass.states.get("binary_sensor.school_journal").attributes["problem"] == "damaged"

    rig.readers["front"].place(make_card(BOB))
    await home.until_state("sensor.front_door_last_card", BOB)
