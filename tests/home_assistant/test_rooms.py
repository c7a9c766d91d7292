"""Rooms: entities, triggers, actions, the blueprint, and what the board and the panel are sent."""

import asyncio
import json
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest
from homeassistant.const import MATCH_ALL
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from pytest_homeassistant_custom_component.common import (
    async_capture_events,
    async_fire_time_changed,
)

from custom_components.tapgate.websocket.board import shorten_name
from tests.home_assistant.home import until
from tests.home_assistant.rig import ALICE, BOB
from tests.support.clock import MONDAY

CAROL = "C0FFEE01"
MATHS = {"id": "maths", "name": "Maths", "room": "lab", "group": "7b", "days": ["mon"]}
PERIOD = {"from": MONDAY, "to": MONDAY}


def start_bridge(rig):
    rooms = {"front": "lab", "back": "club"}
    rig.start_bridge(
        [replace(each.settings, room=rooms.get(name)) for name, each in rig.readers.items()],
        timezone="Europe/Madrid",
        rooms={"lab": {"name": "Lab"}, "club": {"name": "Club", "mode": "visits"}},
    )


@pytest.fixture
async def school(idle_home, rig, hass_ws_client):
    """Five minutes before Maths in the Lab, which Alice and Bob attend. Carol is in no group."""
    rig.clock.set_wall("08:55")
    home = await idle_home.set_up(start_bridge)
    home.socket = await hass_ws_client(home.hass)
    await call_action(home, "set_group", group="7b", doors=[])
    await call_action(
        home, "set_person", person="alice", name="Alice Ames", cards=[ALICE], groups="7b"
    )
    await call_action(home, "set_person", person="bob", name="Bob Brown", cards=[BOB], groups="7b")
    await call_action(home, "set_person", person="carol", name="Carol Cole", cards=[CAROL])
    lesson = MATHS | {"from": "09:00", "to": "09:50"}
    assert (await panel_call(home, "lesson/set", lesson=lesson))["success"]
    await home.until_state("sensor.lab_absent", "2")
    return home


async def call_action(home, action, context=None, **data):
    responds = action not in ("mark_attendance", "lockdown")
    return await home.hass.services.async_call(
        "tapgate", action, data, True, context, return_response=responds
    )


async def send(socket, **message):
    """Send a websocket command, and return its result message."""
    await socket.send_json_auto_id(message)
    return await receive_until(socket, lambda got: got["type"] == "result")


async def receive_until(socket, is_wanted):
    async with asyncio.timeout(30):
        while not is_wanted(message := await socket.receive_json()):
            pass
    return message


async def next_event(socket, name, is_wanted=bool):
    """Wait for a subscription's event with a wanted value under `name`, and return that value."""
    message = await receive_until(
        socket, lambda m: name in m.get("event", ()) and is_wanted(m["event"][name])
    )
    return message["event"][name]


async def panel_call(home, verb, **arguments):
    request = {"entry_id": home.entry.entry_id, "verb": verb, "arguments": arguments}
    return await send(home.socket, type="tapgate/call", **request)


async def test_a_room_has_counts_its_lesson_and_a_calendar(school, rig):
    assert school.entities("Club") == {"sensor.club_inside"}
    assert school.state("sensor.lab_lesson") == "Maths"
    assert school.state("sensor.lab_lesson_start") == f"{MONDAY}T08:00:00+00:00"
    await school.tap("front", ALICE)
    await school.until_state("sensor.lab_present", "1")
    rig.clock.set_wall("09:10")
    await school.tap("front", BOB)
    await school.until_state("sensor.lab_late", "1")
    assert school.state("sensor.lab_absent") == "0"
    assert school.state("sensor.lab_inside") == "2"

    assert (await panel_call(school, "lesson/cancel", lesson="maths", date="2040-01-09"))["success"]
    span = {"start_date_time": "2040-01-01T00:00Z", "end_date_time": "2040-01-17T00:00Z"}
    found = await school.hass.services.async_call(
        "calendar", "get_events", {"entity_id": "calendar.lab", **span}, True, return_response=True
    )
    starts = [datetime.fromisoformat(each["start"]) for each in found["calendar.lab"]["events"]]
    assert starts == [datetime(2040, 1, day, 8, tzinfo=UTC) for day in (2, 16)]

    rig.clock.set_wall("09:51")
    await school.until_state("sensor.lab_lesson", "unknown")
    rig.stop_bridge()
    await school.until_state("sensor.lab_present", "unavailable")


async def test_triggers_choose_by_room_mark_and_group_and_no_name_reaches_the_bus(school, rig):
    def automation_for(kind, room, **options):
        automation = school.automation_for(kind, room, **options)
        summary = "{{ trigger.type }} {{ trigger.person }} {{ trigger.status }}"
        return automation | {"actions": [{"action": "test.run", "data": {"summary": summary}}]}

    await school.add_automations(
        automation_for("attendance_marked", "Lab", status=["present", "absent"], group="7B"),
        automation_for("attendance_marked", "Club"),
        automation_for("attendance_marked", "Lab", person="nobody"),
        automation_for("lesson_ended", "Lab", target={"entity_id": "calendar.lab"}),
        automation_for("visit_started", "Club", person="carol"),
    )
    everything = async_capture_events(school.hass, MATCH_ALL)
    await school.tap("front", ALICE)
    await school.tap("front", CAROL)
    await school.tap("back", CAROL)
    rig.clock.set_wall("09:50")
    await until(lambda: len(school.runs) == 4, lambda: school.runs)
    assert sorted(run.data["summary"] for run in school.runs) == [
        "attendance_marked alice present",
        "attendance_marked bob absent",
        "lesson_ended None None",
        "visit_started carol None",
    ]
    assert everything
    assert [event for event in everything if "Ames" in str(event.data)] == []


async def test_actions_mark_and_report_for_administrators_alone(
    school, rig, hass_admin_user, hass_read_only_user
):
    lab, club = ({"device_id": school.devices[name].id} for name in ("Lab", "Club"))
    await school.tap("front", ALICE)
    await school.tap("back", CAROL)
    await school.until_state("sensor.club_inside", "1")
    assert (await call_action(school, "get_register", **lab))["absent"] == ["Bob Brown"]
    mark = {"person": "bob", "status": "excused", "note": "Ill", "date": MONDAY, "lesson": "maths"}
    await call_action(school, "mark_attendance", Context(hass_admin_user.id), **lab, **mark)
    register = await call_action(school, "get_register", **lab)
    bob = register["marks"][1]
    assert register["absent"] == []
    assert bob["note"] == "Ill"
    assert bob["by"] == hass_admin_user.name
    report = await call_action(school, "attendance_report", **lab, **PERIOD, by="group")
    assert [(row["present"], row["excused"]) for row in report["rows"]] == [(1, 1)]
    assert [
        row["person"] for row in (await call_action(school, "visit_report", **PERIOD))["rows"]
    ] == ["carol"]
    for place, wanted in (({}, ["alice", "carol"]), (club, ["carol"])):
        people = (await call_action(school, "roll_call", **place))["people"]
        assert [each["person"] for each in people] == wanted

    with pytest.raises(Unauthorized):
        await call_action(school, "get_register", Context(hass_read_only_user.id), **lab)
    with pytest.raises(ServiceValidationError, match="is not a room"):
        await call_action(school, "get_register", device_id=school.devices["till"].id)
    with pytest.raises(ServiceValidationError, match="is not a door"):
        await call_action(school, "lockdown", **lab)


async def test_the_blueprint_sends_the_absent_list_ten_minutes_in(school):
    notify = [{"action": "test.run", "data": {"message": "{{ message }}"}}]
    inputs = {"start": "sensor.lab_lesson_start", "notify": notify}
    await school.add_automations(
        {"use_blueprint": {"path": "tapgate/absent_list.yaml", "input": inputs}}
    )
    await school.tap("front", ALICE)
    await school.until_state("sensor.lab_present", "1")
    start = datetime.fromisoformat(school.state("sensor.lab_lesson_start"))
    async_fire_time_changed(school.hass, start + timedelta(minutes=10, seconds=1))
    await until(lambda: school.runs)
    assert school.runs[0].data["message"].startswith("Absent from Maths (7b): Bob Brown.")


async def test_the_board_is_sent_names_and_marks_alone(
    school, rig, hass_ws_client, hass_read_only_access_token, hass_read_only_user
):
    socket = await hass_ws_client(school.hass, hass_read_only_access_token)
    request = {"type": "tapgate/board", "entity_id": "sensor.lab_present"}
    assert (await send(socket, **request, short_names=True))["success"]
    assert [tile["status"] for tile in (await next_event(socket, "board"))["tiles"]] == [
        "expected"
    ] * 2
    await school.tap("front", ALICE)
    assert await next_event(socket, "greeting") == {"name": "Alice A.", "status": "present"}
    mark = {"lesson": "maths", "person": "bob", "status": "excused", "note": "Measles"}
    assert (await panel_call(school, "attendance/mark", **mark))["success"]
    board = await next_event(
        socket, "board", lambda board: board["tiles"][1]["status"] == "excused"
    )
    assert board["tiles"][0] == {"name": "Alice A.", "status": "present"}
    assert not any(word in json.dumps(board) for word in ("Measles", "Brown", "bob", ALICE))
    await school.tap("front")
    assert await next_event(socket, "greeting") == {"name": None, "status": "unknown"}

    await school.tap("back", CAROL)
    await school.until_state("sensor.club_inside", "1")
    await send(socket, type="tapgate/board", entity_id="sensor.club_inside")
    club = await next_event(socket, "board", lambda board: board["room"] == "Club")
    assert club["tiles"] == [{"name": "Carol Cole", "status": "in"}]

    rig.stop_bridge()
    assert await next_event(socket, "offline")
    school.expected_errors.append("(unauthorized)")
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {"sensor.club_inside": True}}})
    assert (await send(socket, **request))["error"]["code"] == "unauthorized"


@pytest.mark.parametrize(
    ("name", "short"),
    [("García, Ana", "Ana G."), ("王小明", "王*明"), ("李雨", "李*"), ("Cher", "Cher")],
)
def test_names_are_shortened_as_their_language_does(name, short):
    assert shorten_name(name) == short


async def test_the_panel_has_only_its_verbs_and_only_for_administrators(
    school, hass_ws_client, hass_read_only_access_token
):
    school.expected_errors += ["(unauthorized)", "(invalid_format)"]
    assert (await panel_call(school, "wallet/credit"))["error"]["code"] == "invalid_format"
    clash = MATHS | {"id": "art", "from": "09:30", "to": "10:30"}
    assert (await panel_call(school, "lesson/set", lesson=clash))["error"]["code"] == "room_taken"
    assert (await panel_call(school, "door/unlock", door="none"))["error"]["code"] == "not_found"
    request = {"type": "tapgate/call", "entry_id": "gone", "verb": "person/list"}
    assert (await send(school.socket, **request))["error"]["code"] == "choose_bridge"

    await send(school.socket, type="tapgate/subscribe")
    (bridge,) = await next_event(school.socket, "bridges")
    assert [room["name"] for room in bridge["rooms"]] == ["Lab", "Club"]
    await school.tap("front", ALICE)
    marked = await next_event(
        school.socket, "event", lambda each: each["type"] == "attendance_marked"
    )
    assert marked["name"] == "Alice Ames"

    read_only_socket = await hass_ws_client(school.hass, hass_read_only_access_token)
    for message in (request | {"entry_id": school.entry.entry_id}, {"type": "tapgate/subscribe"}):
        assert (await send(read_only_socket, **message))["error"]["code"] == "unauthorized"
    await school.stop()
    await next_event(
        school.socket, "bridges", lambda bridges: not any(b["online"] for b in bridges)
    )
