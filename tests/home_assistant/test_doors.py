"""Doors: their entities, triggers and blueprints, and the actions that manage people."""

import asyncio
import datetime
import itertools
import signal
from dataclasses import replace

import pytest
from homeassistant.components import persistent_notification
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError, Unauthorized
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events, async_mock_service

from tests.home_assistant.home import logbook_lines, until
from tests.home_assistant.rig import ALICE, BOB, PHONE

SENSORS = {name: {"topic": f"tapgate/test/{name}"} for name in ("contact", "bell", "tamper")}
DOORS = {
    "main": {
        "name": "Hall",
        "unlock_seconds": 600,
        "held_open_seconds": 0.3,
        "pause_after": 3,
        **SENSORS,
    },
    # A door may have a reader's id.
    "back": {"name": "Yard", "output": {"reader": "till", "led": "led2"}},
}


def start_bridge(rig, doors=DOORS):
    changes = {"front": {"door": "main"}, "back": {"door": "main", "direction": "out"}}
    readers = [
        replace(each.settings, **changes.get(name, {})) for name, each in rig.readers.items()
    ]
    rig.start_bridge(readers, doors=doors)


@pytest.fixture
async def hall(idle_home):
    """Home Assistant with the doors Hall and Yard. Alice's card opens Hall."""
    home = idle_home
    home.door_events = async_capture_events(home.hass, "tapgate_door_event")
    await home.set_up(start_bridge)
    await call_action(home, "set_group", group="staff", doors=[home.devices["Hall"].id])
    await call_action(
        home, "set_person", person="alice", name="Alice", cards=[ALICE], groups="staff"
    )
    await set_input(home, "contact", "closed")
    await home.until_state("binary_sensor.hall_contact", "off")
    return home


async def call_action(home, action, context=None, **data):
    responds = action != "lockdown"
    return await home.hass.services.async_call(
        "tapgate", action, data, True, context, return_response=responds
    )


async def set_input(home, name, payload):
    await asyncio.to_thread(home.rig.mqtt.publish, name, payload)


async def test_a_door_has_entities_for_its_inputs_until_it_leaves_the_config(hall, rig):
    assert hall.entities("Yard") == {
        "lock.yard",
        "select.yard_mode",
        "event.yard_access",
        "binary_sensor.yard_problem",
    }
    assert hall.entities("Hall") == {
        "lock.hall",
        "select.hall_mode",
        "event.hall_access",
        "event.hall_doorbell",
        "binary_sensor.hall_problem",
        "binary_sensor.hall_contact",
        "binary_sensor.hall_forced",
        "binary_sensor.hall_held_open",
        "binary_sensor.hall_tamper",
    }
    assert "light.till_led_2" not in hall.entities("till")
    rig.stop_bridge()
    await hall.until_state("lock.hall", "unavailable")
    start_bridge(rig, {"main": DOORS["main"]})
    await hall.until_state("lock.hall", "locked")
    assert "Yard" not in hall.devices
    assert hall.state("lock.yard") is None


async def test_entities_show_and_control_the_door(hall, rig):
    await hall.tap("front", ALICE)
    await hall.until_state("lock.hall", "unlocked")
    access = hall.hass.states.get("event.hall_access").attributes
    assert access["event_type"] == "granted"
    assert access["name"] == "Alice"
    assert access["reason"] == "allowed"
    assert hall.live[0].data["person"] == "alice"
    await hall.call("lock.lock", entity_id="lock.hall")
    assert hall.state("lock.hall") == "locked"
    await set_input(hall, "contact", "open")
    await hall.until_state("binary_sensor.hall_held_open", "on")
    problem = hall.hass.states.get("binary_sensor.hall_problem")
    assert problem.state == "on"
    assert problem.attributes["problems"] == ["forced", "held_open"]
    await hall.call("lock.unlock", entity_id="lock.yard")
    await until(lambda: "till: led2 on" in rig.feedback)
    assert "expires" in rig.mqtt.on("request/door/unlock")[0].json
    await hall.call("select.select_option", entity_id="select.hall_mode", option="lockdown")
    with pytest.raises(HomeAssistantError, match="in lockdown"):
        await hall.call("lock.unlock", entity_id="lock.hall")
    rig.readers["till"].line.plug(False)
    await hall.until_state("lock.yard", "jammed")


async def test_triggers_choose_by_person_group_direction_and_reason(hall):
    await call_action(hall, "set_person", person="bob", cards=BOB, groups=["guests"])
    cases = {
        "anyone": ("access_granted", {}),
        "alice": ("access_granted", {"person": "Alice", "group": "guests"}),
        "leaving": ("access_granted", {"group": ["staff"], "direction": "out"}),
        "guest": ("access_denied", {"group": "guests"}),
        "stranger": ("access_denied", {"reason": "unknown_card"}),
        "alice held": ("door_held_open", {"person": "alice"}),
        "bob held": ("door_held_open", {"person": "bob"}),
        "forced": ("door_forced", {}),
        "bell": ("door_bell", {}),
    }
    automations = [
        hall.automation_for(kind, target={"entity_id": "lock.hall"}, **options)
        for kind, options in cases.values()
    ]
    automations.append(hall.automation_for("access_granted", "Yard"))
    for name, automation in zip([*cases, "elsewhere"], automations, strict=True):
        automation["actions"][0]["data"] = {"name": name}
    await hall.add_automations(*automations)
    for reader, uid in [("front", BOB), ("front", PHONE), ("front", ALICE), ("back", ALICE)]:
        await hall.tap(reader, uid)
    await set_input(hall, "contact", "open")
    await hall.until_state("binary_sensor.hall_contact", "on")
    await hall.call("lock.lock", entity_id="lock.hall")
    await hall.until_state("binary_sensor.hall_held_open", "on")
    for name, payload in [
        ("contact", "closed"),
        ("contact", "open"),
        ("contact", "closed"),
        ("bell", "ON"),
    ]:
        await set_input(hall, name, payload)
    await until(lambda: hall.runs[-1].data["name"] == "bell")
    assert sorted(run.data["name"] for run in hall.runs) == [
        "alice",
        "alice",
        "alice held",
        "anyone",
        "anyone",
        "bell",
        "forced",
        "guest",
        "leaving",
        "stranger",
    ]
    assert logbook_lines(hall, hall.door_events)[:5] == [
        "Hall refused bob: no permission",
        f"Hall refused card {PHONE}: unknown card",
        "Hall let Alice in",
        "Hall let Alice out",
        "Hall was locked on request",
    ]


async def test_grant_that_was_missed_is_logged_and_fires_nothing(hall, rig):
    missed = async_capture_events(hall.hass, "tapgate_missed_door_event")
    await hall.add_automations(hall.automation_for("access_granted", "Hall"))
    await hall.stop()
    await asyncio.to_thread(rig.tap, "front", ALICE)
    await hall.start()
    await until(lambda: missed)
    assert logbook_lines(hall, missed) == [
        "Hall let Alice in, while Home Assistant was not listening"
    ]
    assert hall.runs == []
    assert hall.state("event.hall_access") == "unknown"


async def test_people_are_added_enrolled_listed_and_removed(hall, rig):
    added = await call_action(
        hall,
        "set_person",
        name="Bob",
        groups=["staff"],
        valid_until=datetime.date(2099, 1, 1),
        uses=2,
    )
    assert added["person"]["id"] == "p1"
    assert added["person"]["valid_until"] == "2099-01-01"
    reader = hall.devices["Front door"].id
    for count, uid in enumerate((PHONE, BOB), 1):
        enrolling = asyncio.create_task(
            call_action(hall, "enrol_card", device_id=reader, person="p1")
        )
        await asyncio.to_thread(rig.mqtt.wait, "request/person/enrol", count)
        await asyncio.to_thread(rig.mqtt.call, "bridge/ping")
        await hall.tap("front", uid)
        (outcome,) = await asyncio.gather(enrolling, return_exceptions=True)
        if uid == PHONE:
            assert "new UID for every tap" in str(outcome)
        else:
            assert outcome["uid"] == BOB
    assert hall.state("lock.hall") == "locked"
    await call_action(hall, "set_person", person="p1", valid_until="", uses=None)
    await call_action(
        hall, "report_lost_card", uid=BOB.lower(), device_id=hall.devices["School"].id
    )
    (bob,) = (await call_action(hall, "list_people", search="bo"))["people"]
    assert bob["name"] == "Bob"
    assert bob["lost_cards"] == [BOB]
    assert bob["valid_until"] is None
    assert bob["uses"] is None
    with pytest.raises(HomeAssistantError, match="one holder"):
        await call_action(hall, "set_person", person="p1", cards=ALICE)
    assert await call_action(hall, "remove_person", person="p1") == {"erased": True}
    await call_action(hall, "remove_group", group="staff")
    assert [each["groups"] for each in (await call_action(hall, "list_people"))["people"]] == [[]]


async def test_a_lockdown_covers_all_doors_and_its_end_leaves_an_open_door_open(hall, rig):
    def modes():
        return [hall.state(f"select.{door}_mode") for door in ("hall", "yard")]

    await call_action(hall, "lockdown")
    assert modes() == ["lockdown", "lockdown"]
    await hall.call("select.select_option", entity_id="select.yard_mode", option="open")
    await call_action(hall, "lockdown", state=False, device_id=hall.devices["School"].id)
    assert modes() == ["normal", "open"]
    with pytest.raises(ServiceValidationError, match="not a door"):
        await call_action(hall, "lockdown", device_id=hall.devices["till"].id)
    with pytest.raises(ServiceValidationError, match="not a reader"):
        await call_action(hall, "enrol_card", device_id=hall.devices["Hall"].id, person="alice")
    await hall.add_bridge("silent")
    with pytest.raises(ServiceValidationError, match="Choose a bridge"):
        await call_action(hall, "list_people")
    with pytest.raises(HomeAssistantError, match="offline"):
        await call_action(hall, "lockdown")
    assert modes() == ["lockdown", "lockdown"]


async def test_only_an_administrator_manages_people_or_a_lockdown(hall, hass_admin_user):
    user = await hall.hass.auth.async_create_user("Lodger", group_ids=["system-users"])
    lodger, admin = Context(user_id=user.id), Context(user_id=hass_admin_user.id)
    for action, data in {
        "set_person": {"name": "Me"},
        "remove_person": {"person": "alice"},
        "list_people": {},
        "enrol_card": {"person": "alice", "device_id": hall.devices["till"].id},
        "report_lost_card": {"uid": ALICE},
        "set_group": {"group": "staff", "doors": []},
        "remove_group": {"group": "staff"},
        "lockdown": {},
    }.items():
        with pytest.raises(Unauthorized):
            await call_action(hall, action, lodger, **data)

    async def choose(option, context):
        data = {"entity_id": "select.hall_mode", "option": option}
        await hall.hass.services.async_call("select", "select_option", data, True, context)

    await choose("open", lodger)
    with pytest.raises(Unauthorized):
        await choose("lockdown", lodger)
    await choose("lockdown", admin)
    with pytest.raises(Unauthorized):
        await choose("normal", lodger)
    assert hall.state("select.hall_mode") == "lockdown"


@pytest.mark.process
async def test_blueprint_controls_a_lock_that_home_assistant_owns(hall, rig):
    calls = async_capture_events(hall.hass, "call_service")
    hall.hass.states.async_set("lock.bolt", "locked")

    def lock_actions():
        sent = [
            e.data["service"]
            for e in calls
            if e.data["service_data"].get("entity_id") == ["lock.bolt"]
        ]
        return [action for action, _ in itertools.groupby(sent)]

    inputs = {"door": "lock.hall", "lock": "lock.bolt"}
    await hall.add_automations(
        {"use_blueprint": {"path": "tapgate/follow_door.yaml", "input": inputs}}
    )
    await hall.tap("front", BOB)
    assert lock_actions() == []
    await hall.tap("front", ALICE)
    for payload in ("open", "closed"):
        await set_input(hall, "contact", payload)
    await until(lambda: lock_actions() == ["unlock", "lock"], lock_actions)
    off = dr.DeviceEntryDisabler.USER
    dr.async_get(hall.hass).async_update_device(hall.devices["Back door"].id, disabled_by=off)
    await asyncio.to_thread(rig.tap, "back", ALICE)
    await hall.call("lock.lock", entity_id="lock.hall")
    assert lock_actions() == ["unlock", "lock"]
    await hall.call("select.select_option", entity_id="select.hall_mode", option="open")
    rig.stop_bridge(signal.SIGKILL)
    await until(lambda: lock_actions() == ["unlock", "lock"] * 2, lock_actions)


async def test_alarm_blueprint_notifies_and_sounds_until_the_door_is_shut(hall):
    assert await async_setup_component(hall.hass, "persistent_notification", {})
    on, off = (async_mock_service(hall.hass, "siren", f"turn_{each}") for each in ("on", "off"))
    inputs = {"doors": [hall.devices["Hall"].id], "sirens": ["siren.front_door_buzzer"]}
    await hall.add_automations(
        {"use_blueprint": {"path": "tapgate/door_alarm.yaml", "input": inputs}}
    )
    await call_action(hall, "report_lost_card", uid=ALICE)
    await asyncio.to_thread(hall.rig.tap, "front", ALICE)
    for _ in range(3):
        await hall.tap("front")
    assert on == []
    await set_input(hall, "contact", "open")
    await until(lambda: len(on) == 2)
    assert off == []
    await set_input(hall, "contact", "closed")
    await until(lambda: len(off) == 2)
    shown = persistent_notification._async_get_or_create_notifications(hall.hass)
    assert [each["message"] for each in shown.values()] == [
        "Hall was tried with a lost card.",
        "Hall has had repeated unknown cards.",
        "Hall was forced open.",
        "Hall is being held open.",
    ]


async def test_an_output_that_its_reader_lights_raises_a_repair_until_it_is_mended(hall, rig):
    issues = ir.async_get(hall.hass).issues
    (issue,) = (each for (domain, _), each in issues.items() if domain == "tapgate")
    assert issue.translation_key == "output_lit_by_reader"
    assert issue.translation_placeholders["doors"] == "Yard"
    await asyncio.to_thread(rig.stop_bridge)
    doors = {"back": {"output": {"reader": "till", "led": "led1"}}}
    await asyncio.to_thread(rig.start_bridge, doors=doors)
    await until(lambda: ("tapgate", issue.issue_id) not in issues)
