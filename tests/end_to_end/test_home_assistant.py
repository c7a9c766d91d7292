"""Discovery, blueprints, the logbook and the demo, in the newest Home Assistant and Chromium.

Only the readers are simulated. The bridge and Mosquitto run as real processes.
"""

import os
import re
import signal
import subprocess
import urllib.parse

import pytest
from playwright.sync_api import expect

from scripts.hass.instance import LOCK, HomeAssistant
from tapgate.bench.processes import is_listening
from tapgate.readers.settings import ReaderSettings
from tapgate.sim.cards.kinds import make_card
from tests.end_to_end.browser import integration_log_lines, log_in, websocket
from tests.support.processes import REPOSITORY, journal_events, write_config
from tests.support.signing import SECRET
from tests.support.waiting import wait_for

pytestmark = pytest.mark.timeout(900)

LISTED = "302D6303"
STRANGER = "046EF0BAE12280"
AUTOMATION = "automation.unlock_for_listed_cards"
BLUE_ON = bytes.fromhex("02 1003 05 00 04 0C 03")  # Command 05 with bit 2, as in the manual.


def open_trigger(page, title, target):
    """Open the form of the only trigger in the automation editor."""
    row = page.locator("ha-automation-trigger-row")
    # The row shows its target once the trigger's description has arrived. A click before that
    # opens the YAML editor.
    expect(row).to_contain_text(target)
    row.get_by_text(title).click(position={"x": 5, "y": 10})


def logbook_entries(home, message):
    return [entry for entry in home.api("logbook") if entry.get("message") == message]


def lock_states_in_logbook(home):
    return [entry["state"] for entry in home.api("logbook") if entry.get("entity_id") == LOCK]


def to_the_millisecond(timestamp):
    return timestamp[: len("2040-01-02T09:00:00.000")]


def test_bridge_is_discovered_and_a_listed_card_unlocks_a_lock(
    modules, broker, launch, reserve_port, stack, tmp_path, page, screenshot
):
    rig = modules(
        ReaderSettings("front", "rfid2", "front", name="Front door", away_seconds=0.2),
        ReaderSettings("back", "7941m3", "back", name="Back door"),
    )
    front = rig["front"]
    written = bytearray()
    module_actions = []

    def record_writes(from_module, data):
        if not from_module:
            written.extend(data)

    front.line.on_bytes = record_writes
    front.device.on_activity = module_actions.append
    readers = [reader.settings for reader in rig.values()]
    config = write_config(tmp_path / "c.yaml", readers, broker.port, name="Home", secret=SECRET)
    launch("run", "-c", config)
    home = HomeAssistant(tmp_path / "home", reserve_port())
    stack.callback(home.stop)
    home.start()
    home.add_mqtt(broker.port)

    def tap(uid):
        before = len(journal_events(tmp_path / "data", "card_removed"))
        front.tap(make_card(uid))
        wait_for(lambda: len(journal_events(tmp_path / "data", "card_removed")) > before)

    # The bridge is discovered, and added in the browser with its secret.
    log_in(page, home)
    page.goto(f"{home.url}/config/integrations/dashboard")
    offer = page.locator("ha-config-flow-card", has_text="Tapgate")
    expect(offer).to_contain_text("Home")
    screenshot("discovered", height=390)
    offer.get_by_role("button", name="Add").click()
    expect(page.get_by_text("Add the bridge Home and its card readers?")).to_be_visible()
    page.get_by_role("button", name="Submit").click()
    expect(page.get_by_text("This bridge signs its messages. Enter its secret.")).to_be_visible()
    page.locator("step-flow-form input[type=password]").fill(SECRET)
    page.get_by_role("button", name="Submit").click()
    page.get_by_role("button", name=re.compile("finish", re.I)).click()
    device = home.device_of("event.front_door_card")

    # A tap runs the blueprint.
    home.unlock_for([LISTED], [device])
    excluding = {"device_id": [device], "exclude": {"entity_id": ["event.front_door_card"]}}
    home.automate(
        "Excluded",
        {"triggers": [{"trigger": "tapgate.card_tapped", "target": excluding}], "actions": []},
    )
    tap(STRANGER)
    wait_for(
        lambda: module_actions == ["red on", "red off"], lambda: f"{module_actions} {home.log}"
    )
    assert home.state(LOCK) == "locked"
    tap(LISTED)
    home.wait(lambda: home.state(LOCK) == "unlocked")
    wait_for(lambda: module_actions[2:] == ["green on", "green off"])
    assert home.api("states/automation.excluded")["attributes"]["last_triggered"] is None

    # A tap during a restart is in the logbook, and opens nothing.
    home.api("services/lock/lock", {"entity_id": LOCK})
    last_run = home.api(f"states/{AUTOMATION}")["attributes"]["last_triggered"]
    home.stop()
    tap(LISTED)
    home.start()
    line = f"was tapped with card {LISTED} while Home Assistant was not listening"
    (missed,) = home.wait(lambda: logbook_entries(home, line))
    last_tap = journal_events(tmp_path / "data")[-1]
    assert to_the_millisecond(missed["when"]) == to_the_millisecond(last_tap["time"])
    assert home.api(f"states/{AUTOMATION}")["attributes"]["last_triggered"] == last_run
    assert home.state(LOCK) == "locked"
    tap(LISTED)
    home.wait(lambda: home.state(LOCK) == "unlocked")
    wait_for(lambda: module_actions[4:] == ["green on", "green off"])

    # A light switched on the device's page puts the manual's bytes on the line.
    page.goto(f"{home.url}/config/devices/device/{device}")
    written.clear()
    page.locator("hui-toggle-entity-row", has_text="Blue LED").locator("ha-entity-toggle").click()
    home.wait(lambda: home.state("light.front_door_blue_led") == "on")
    assert BLUE_ON in written, written.hex(" ")
    expect(page.get_by_text(f"was tapped with card {LISTED}").first).to_be_visible()
    screenshot("device")

    # The automation editor knows the trigger.
    trigger = {
        "trigger": "tapgate.card_tapped",
        "target": {"device_id": [device]},
        "options": {"uid": [LISTED]},
    }
    home.automate(
        "Welcome",
        {
            "triggers": [trigger],
            "actions": [{"action": "tapgate.beep", "data": {"device_id": device}}],
        },
    )
    page.goto(f"{home.url}/config/automation/edit/welcome")
    open_trigger(page, "Card tapped", target="Front door")
    expect(page.get_by_text("Only these cards")).to_be_visible()
    screenshot("trigger", height=620)

    page.get_by_role("button", name="Add trigger").click()
    page.locator("add-automation-element-dialog input").first.fill("card removed")
    expect(page.get_by_text("Triggers when a card has left a reader.")).to_be_visible()

    assert integration_log_lines(home) == []


@pytest.mark.full
def test_a_card_opens_the_door_without_home_assistant_and_the_broker(
    modules, broker, launch, reserve_port, stack, tmp_path, page, screenshot
):
    front = modules(ReaderSettings("front", "m102gpc", "front", door="main"))["front"]
    door = {
        "name": "Office door",
        "unlock_seconds": 1,
        "output": {"reader": "front", "led": "led2"},
    }
    doors = {"main": door | {"contact": {"topic": "hall/contact"}}}
    launch(
        "run", "-c", write_config(tmp_path / "c.yaml", [front.settings], broker.port, doors=doors)
    )
    home = HomeAssistant(tmp_path / "home", reserve_port())
    module_actions = []
    front.device.on_activity = module_actions.append
    stack.callback(home.stop)
    home.start()
    home.add_mqtt(broker.port)
    home.wait(lambda: home.add("tapgate", {"bridge_id": "test"}))
    device = home.device_of("lock.office_door")
    home.api("services/tapgate/set_group", {"group": "staff", "doors": [device]})
    ada = {"person": "ada", "name": "Ada Example", "cards": [LISTED], "groups": ["staff"]}
    home.api("services/tapgate/set_person", ada)
    inputs = {"door": "lock.office_door", "lock": LOCK}
    home.automate("Bolt", {"use_blueprint": {"path": "tapgate/follow_door.yaml", "input": inputs}})
    inputs = {"doors": [device]}
    home.automate("Alarm", {"use_blueprint": {"path": "tapgate/door_alarm.yaml", "input": inputs}})

    home.stop()
    broker.kill()
    front.tap(make_card(LISTED))
    wait_for(
        lambda: [each for each in module_actions if "led2" in each] == ["led2 on", "led2 off"],
        lambda: module_actions,
    )
    broker.start()
    home.start()
    line = "let Ada Example in, while Home Assistant was not listening"
    (entry,) = home.wait(lambda: logbook_entries(home, line))
    (granted,) = journal_events(tmp_path / "data", "access_granted")
    assert entry["name"] == "Office door"
    assert to_the_millisecond(entry["when"]) == to_the_millisecond(granted["time"])
    assert home.state(LOCK) == "locked"

    # With everything back, a card also works the lock that Home Assistant owns.
    home.wait(lambda: home.state("lock.office_door") == "locked")
    home.api("services/mqtt/publish", {"topic": "hall/contact", "payload": "closed"})
    front.tap(make_card(LISTED))
    home.wait(lambda: lock_states_in_logbook(home)[-2:] == ["unlocked", "locked"])
    log_in(page, home)
    page.goto(f"{home.url}/config/devices/device/{device}")
    expect(page.get_by_text(line).first).to_be_visible()
    screenshot("door")
    trigger = {"trigger": "tapgate.access_denied", "target": {"device_id": [device]}}
    home.automate(
        "Refused", {"triggers": [trigger | {"options": {"group": ["staff"]}}], "actions": []}
    )
    page.goto(f"{home.url}/config/automation/edit/refused")
    open_trigger(page, "Access denied", target="Office door")
    expect(page.get_by_text("Only members of these groups")).to_be_visible()
    assert integration_log_lines(home) == []


@pytest.mark.full
def test_the_demo_gives_a_login_that_works_and_leaves_nothing_running(launch, page):
    demo = launch("--home-assistant", program=[REPOSITORY / "scripts/demo"])
    demo.wait_log("q or Ctrl-C", seconds=600)
    (url,) = re.findall(r"Home Assistant is at (\S+)", demo.log)
    ((username, password),) = re.findall(r"Log in as (\S+) with the password (\S+)", demo.log)
    port = urllib.parse.urlsplit(url).port
    listeners = subprocess.check_output(["ss", "-Hltn"], text=True).splitlines()
    assert {line.split()[3].rpartition(":")[0] for line in listeners} == {"127.0.0.1"}

    page.goto(url)
    page.locator("input[name=username]").fill(username)
    page.locator("input[name=password]").fill(password)
    page.keyboard.press("Enter")
    expect(page.get_by_text("canteen").first).to_be_visible()
    demo.type("a2")
    demo.wait_log("allowed  Ada Example")
    demo.type("1")
    demo.wait_log("front: led on")
    demo.type("t")
    demo.wait_log("amount 10.00")
    demo.type("4")
    demo.wait_log("amount -1.20 EUR  balance 8.80 EUR")

    # A logbook draws only its newest rows. In the whole one, the pupils' taps bury the payment.
    coffee = websocket(page, type="config/entity_registry/get", entity_id="event.coffee_card")
    history = {"start_time": "2000-01-01T00:00Z", "device_ids": [coffee["device_id"]]}
    paid = "leaving 8.80 EUR"
    base_url = url.partition("/config")[0]
    wait_for(lambda: paid in str(websocket(page, type="logbook/get_events", **history)), seconds=90)
    page.goto(f"{base_url}/config/devices/device/{coffee['device_id']}")
    expect(page.locator("ha-logbook-entry", has_text=paid)).to_be_visible()
    page.goto(f"{base_url}/logbook?entity_id=input_boolean.coffee_machine")
    expect(page.locator("ha-logbook-entry", has_text=re.compile(r"\bOn\b"))).to_be_visible()

    page.goto(f"{base_url}/class-board")
    expect(page.locator("tapgate-board .tiles li")).to_have_count(24)

    os.killpg(demo.popen.pid, signal.SIGINT)
    assert demo.popen.wait(90) == 0
    assert "Traceback" not in demo.log
    assert not is_listening(port)
    with pytest.raises(ProcessLookupError):
        os.killpg(demo.popen.pid, 0)
