"""Golden files for what the integration stores, offers to automations and the panel, and sends.

Many names in them come from Python identifiers, so a rename could change them without failing any
other test. After a deliberate change, renew the files with `RENEW_GOLDEN=1` and review the diff.
"""

import asyncio
import contextlib
import json
import os
from dataclasses import replace
from pathlib import Path

import probatio
from homeassistant.const import MATCH_ALL
from homeassistant.core import SupportsResponse
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import async_capture_events
from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from custom_components.tapgate.trigger import async_get_triggers
from tests.home_assistant.home import until
from tests.home_assistant.rig import ALICE, BOB
from tests.home_assistant.test_config_flow import ADDRESS, start_flow, submit
from tests.home_assistant.test_rooms import MATHS, next_event, panel_call, send
from tests.home_assistant.test_wallets import card_with
from tests.support.desk import KEYS, LUNCH
from tests.support.signing import SECRET

GOLDEN = Path(__file__).with_name("golden")
# Each is the type of an event on Home Assistant's bus, and the `type` in its data.
LIVE_EVENTS = [
    ("tapgate_event", "card_tapped"),
    ("tapgate_event", "card_removed"),
    ("tapgate_lost_card_event", "card_tapped"),
    ("tapgate_door_event", "access_granted"),
    ("tapgate_wallet_event", "wallet_changed"),
    ("tapgate_lockdown_event", "lockdown_changed"),
]
MISSED_EVENTS = [
    ("tapgate_missed_event", "card_tapped"),
    ("tapgate_missed_door_event", "access_granted"),
    ("tapgate_missed_wallet_event", "wallet_changed"),
    ("tapgate_missed_lockdown_event", "lockdown_changed"),
]


def assert_golden(home, name, value):
    """Compare `value` with its golden file. The config entry's random id becomes ENTRY."""
    text = json.dumps(value).replace(home.entry.entry_id, "ENTRY")
    text = json.dumps(json.loads(text), indent=2, sort_keys=True) + "\n"
    path = GOLDEN / f"{name}.json"
    if os.environ.get("RENEW_GOLDEN") == "1":
        path.write_text(text)
    assert text == path.read_text()


def key_paths(value, prefix=""):
    """Return the dotted path of every key in nested JSON. A list's items share their paths."""
    paths = set()
    if isinstance(value, list):
        for item in value:
            paths.update(key_paths(item, prefix))
    elif isinstance(value, dict):
        for key, member in value.items():
            paths.add(f"{prefix}{key}")
            paths.update(key_paths(member, f"{prefix}{key}."))
    return sorted(paths)


def schema_fields(schema):
    return {
        str(key): "required" if isinstance(key, probatio.Required) else "optional"
        for key in schema.schema
    }


def start_bridge(rig, **settings):
    """Start a bridge that has one of everything: a door, a room and a wallet."""
    changes = {"front": {"door": "main"}, "back": {"room": "lab"}, "till": {"allow_writes": True}}
    inputs = {name: {"topic": f"tapgate/test/{name}"} for name in ("contact", "bell", "tamper")}
    rig.start_bridge(
        [replace(reader.settings, **changes[name]) for name, reader in rig.readers.items()],
        keys=KEYS,
        wallets={"lunch": LUNCH},
        doors={"main": {"name": "Hall", **inputs}},
        rooms={"lab": {"name": "Lab"}},
        timezone="Europe/Madrid",
        **settings,
    )


async def test_stored_data_and_registered_names_match_the_golden_files(idle_home, hass_storage):
    home = await idle_home.connect(lambda rig: start_bridge(rig, secret=SECRET))
    hass = home.hass
    home.entry = (await submit(home, await start_flow(home), **ADDRESS, secret=SECRET))["result"]
    await home.until_ready()
    await home.until_state("lock.hall", "locked")
    await home.until_state("sensor.lab_inside", "0")
    await home.until_state("binary_sensor.school_journal", "off")
    form = await hass.config_entries.options.async_init(home.entry.entry_id)
    await hass.config_entries.options.async_configure(form["flow_id"], {})

    assert_golden(home, "registries", registries(home))
    assert_golden(home, "commands", await commands(hass))
    await home.stop()
    assert_golden(home, "storage", storage(home, hass_storage))


def registries(home):
    entities = er.async_entries_for_config_entry(er.async_get(home.hass), home.entry.entry_id)
    return {
        "devices": {name: sorted(device.identifiers) for name, device in home.devices.items()},
        "entities": {
            entity.entity_id: {
                "unique_id": entity.unique_id,
                "translation_key": entity.translation_key,
            }
            for entity in entities
        },
    }


async def commands(hass):
    actions = hass.services.async_services_for_domain("tapgate")
    return {
        "actions": {
            name: {"fields": schema_fields(action.schema), "response": action.supports_response}
            for name, action in actions.items()
        },
        "triggers": sorted(await async_get_triggers(hass)),
        "websocket": {
            name: schema_fields(schema) if schema else {}
            for name, (_handler, schema) in hass.data["websocket_api"].items()
            if name.startswith("tapgate/")
        },
    }


def storage(home, hass_storage):
    entry = home.entry
    return {
        "config_entry": {
            "version": [entry.version, entry.minor_version],
            "unique_id": entry.unique_id,
            "data": {**entry.data, "secret": entry.data["secret"].replace(SECRET, "SECRET")},
            "options": dict(entry.options),
        },
        "files": {
            name: {
                "version": [stored["version"], stored["minor_version"]],
                "keys": sorted(stored["data"]),
            }
            for name, stored in hass_storage.items()
            if name.startswith("tapgate")
        },
    }


async def test_keys_of_events_attributes_and_reports_match_the_golden_files(
    idle_home, rig, hass_client, hass_ws_client
):
    rig.clock.set_wall("08:55")
    home = await idle_home.set_up(start_bridge)
    # No HTTP view can be added once a client has connected.
    assert await async_setup_component(home.hass, "diagnostics", {})
    home.socket = await hass_ws_client(home.hass)
    bus = async_capture_events(home.hass, MATCH_ALL)
    await add_people_and_a_lesson(home)
    record_keys = {"action": "test.run", "data": {"keys": "{{ trigger | list }}"}}
    await home.add_automations(
        home.automation_for("attendance_marked", "Lab") | {"actions": [record_keys]}
    )

    await card_with(home, 5)
    for reader in ("front", "back"):
        await home.tap(reader, ALICE)
    await asyncio.to_thread(rig.tap, "front", BOB)
    await home.call("tapgate.lockdown")
    events = await event_keys(bus, LIVE_EVENTS)
    await home.until_state("sensor.lab_present", "1")
    (run,) = await until(lambda: home.runs)
    events["trigger attendance_marked"] = sorted(run.data["keys"])
    assert_golden(home, "attributes", attribute_names(home))
    diagnostics = await get_diagnostics_for_config_entry(home.hass, hass_client, home.entry)
    assert_golden(home, "diagnostics", key_paths(diagnostics))
    assert_golden(home, "websocket", await websocket_keys(home))

    await home.stop()
    await asyncio.to_thread(cause_missed_events, rig)
    await home.start()
    events.update(await event_keys(bus, MISSED_EVENTS))
    assert_golden(home, "events", events)


async def add_people_and_a_lesson(home):
    """Alice may open the door and has a lesson in five minutes. Bob's card is lost."""
    await home.call("tapgate.set_group", group="7b", doors=[home.devices["Hall"].id])
    await home.call("tapgate.set_person", person="alice", name="Alice", cards=ALICE, groups="7b")
    await home.call("tapgate.set_person", person="bob", cards=BOB)
    await home.call("tapgate.report_lost_card", uid=BOB)
    lesson = MATHS | {"from": "09:00", "to": "09:50"}
    assert (await panel_call(home, "lesson/set", lesson=lesson))["success"]
    await home.until_state("sensor.lab_absent", "1")


def cause_missed_events(rig):
    rig.mqtt.call("bridge/lockdown", on=False)
    rig.mqtt.call("wallet/debit", reader="till", wallet="lunch", amount=100)
    rig.tap("front", ALICE)


async def event_keys(bus, wanted):
    """Wait for the first event of each wanted kind, and return the keys of its data."""

    def first_events():
        first = {}
        for event in bus:
            first.setdefault((event.event_type, event.data.get("type")), event)
        return first

    await until(lambda: first_events().keys() >= set(wanted), lambda: list(first_events()))
    return {" ".join(kind): sorted(first_events()[kind].data) for kind in wanted}


def attribute_names(home):
    states = home.hass.states.async_all()
    return {
        state.entity_id: sorted(state.attributes)
        for state in states
        if state.domain not in ("automation", "tag")
    }


async def websocket_keys(home):
    await send(home.socket, type="tapgate/subscribe")
    bridges = await next_event(home.socket, "bridges")
    await send(home.socket, type="tapgate/board", entity_id="sensor.lab_present")
    board = await next_event(home.socket, "board")
    return {"bridges": key_paths(bridges), "board": key_paths(board)}


async def test_the_request_that_each_action_sends_matches_the_golden_file(idle_home, rig):
    rig.clock.set_wall("08:55")
    home = await idle_home.set_up(start_bridge)
    sent = {}
    for action, data in action_calls(home):
        sent.setdefault(action, []).append(await request_sent_by(home, action, data))
    assert_golden(home, "requests", sent)


def action_calls(home):
    """Return a call of every action, and of every kind of entity that sends a request."""
    till, hall, lab = ({"device_id": home.devices[name].id} for name in ("till", "Hall", "Lab"))
    period = {"from": "2040-01-02", "to": "2040-01-03"}
    span = {"start_date_time": "2040-01-02T12:00Z", "end_date_time": "2040-01-03T12:00Z"}
    return [
        ("button.press", {"entity_id": "button.till_beep"}),
        ("calendar.get_events", {"entity_id": "calendar.lab", **span}),
        ("light.turn_on", {"entity_id": "light.till_led_1"}),
        ("light.turn_off", {"entity_id": "light.till_led_1"}),
        ("lock.unlock", {"entity_id": "lock.hall"}),
        ("lock.lock", {"entity_id": "lock.hall"}),
        ("select.select_option", {"entity_id": "select.hall_mode", "option": "lockdown"}),
        ("select.select_option", {"entity_id": "select.hall_mode", "option": "normal"}),
        ("siren.turn_on", {"entity_id": "siren.till_buzzer", "duration": 60}),
        ("siren.turn_off", {"entity_id": "siren.till_buzzer"}),
        ("tapgate.beep", till),
        ("tapgate.set_led", till | {"led": "led1", "seconds": 1}),
        ("tapgate.read_block", till | {"block": 8, "count": 2, "key": "blank", "uid": ALICE}),
        ("tapgate.write_block", till | {"block": 8, "data": "11" * 16, "force": True}),
        ("tapgate.read_ndef", till | {"wait": 0}),
        ("tapgate.write_ndef", till | {"text": "x", "language": "en", "uri": "tel:1"}),
        ("tapgate.wallet_init", till | {"force": True}),
        ("tapgate.wallet_credit", till | {"amount": 1.5}),
        ("tapgate.wallet_debit", till | {"amount": 1, "uid": ALICE}),
        ("tapgate.wallet_balance", till),
        ("tapgate.wallet_transaction", till | {"request_id": "tea"}),
        ("tapgate.set_group", {"group": "7b", "doors": hall["device_id"], "revision": "new"}),
        ("tapgate.set_person", {"name": "Bob", "cards": BOB, "valid_until": ""}),
        ("tapgate.set_person", {"person": "alice", "groups": "7b", "revision": "new"}),
        ("tapgate.list_people", {"search": "a", "group": "7b"}),
        ("tapgate.enrol_card", till | {"person": "nobody", "wait": 1}),
        ("tapgate.report_lost_card", {"uid": BOB}),
        ("tapgate.mark_attendance", lab | {"person": "alice", "status": "late", "note": "Bus"}),
        ("tapgate.get_register", lab | {"date": "2040-01-02", "lesson": "maths"}),
        ("tapgate.attendance_report", lab | period | {"by": "group", "group": "7b"}),
        ("tapgate.visit_report", period),
        ("tapgate.roll_call", lab),
        ("tapgate.remove_person", {"person": "alice"}),
        ("tapgate.remove_group", {"group": "7b"}),
        ("tapgate.lockdown", hall),
        ("tapgate.lockdown", {}),
        ("tapgate.lockdown", {"state": False}),
    ]


async def request_sent_by(home, action, data):
    """Call an action, and return its request. The bridge's answer does not matter."""

    def requests():
        routine = ("bridge/ping", "bridge/status", "events/since")
        return [each for each in home.rig.mqtt.on("request/#") if not each.topic.endswith(routine)]

    before = len(requests())
    domain, name = action.split(".")
    services = home.hass.services
    responds = services.supports_response(domain, name) is SupportsResponse.ONLY
    with contextlib.suppress(HomeAssistantError):
        await services.async_call(domain, name, data, blocking=True, return_response=responds)
    (request,) = await until(lambda: requests()[before:], lambda: action)
    varying = {name: name.upper() for name in ("id", "expires") if name in request.json}
    return {request.topic: request.json | varying}
