"""The lockdown action, and the panel's command for the same."""

import asyncio
import signal

import pytest
from homeassistant.exceptions import HomeAssistantError
from pytest_homeassistant_custom_component.common import async_capture_events

from tapgate.readers.settings import ReaderSettings
from tests.home_assistant.home import logbook_lines, until
from tests.support.patched import slow_lockdown_file
from tests.support.processes import write_config

DOORS = {
    "hall": {"name": "Hall"},
    "vault": {"name": "Vault"},
    "yard": {"name": "Yard", "output": {"reader": "till", "led": "led1"}},
}
# Each of these is code that patches the bridge before it starts.
WITHOUT_THE_VERB = "from tapgate.api.verbs import VERBS; del VERBS['bridge/lockdown']"
WITHOUT_SAVING = (
    "from tapgate.store.lockdown_file import LockdownStore;"
    "LockdownStore.wait_until_saved = lambda *_: False"
)


async def set_up(home, patch=""):
    return await home.set_up(lambda rig: rig.start_bridge(patch=patch, doors=DOORS))


@pytest.fixture
async def school(idle_home):
    return await set_up(idle_home)


@pytest.fixture
async def annex(school, rig, modules, launch, tmp_path):
    """The process of a second bridge, which has the door Gate."""
    (reader,) = modules(ReaderSettings("gate", "rfid2", "gate")).values()
    folder = tmp_path / "annex"
    folder.mkdir()
    settings = {"name": "Annex", "doors": {"gate": {"name": "Gate"}}}
    config = write_config(
        folder / "tapgate.yaml", [reader.settings], rig.broker.port, "annex", **settings
    )
    bridge = launch("run", "-c", config)
    await school.add_bridge("annex")
    await school.until_state("select.gate_mode", "normal")
    return bridge


async def set_mode(home, door, mode):
    await home.call("select.select_option", entity_id=f"select.{door}_mode", option=mode)


async def until_modes(home, **modes):
    for door, mode in modes.items():
        await home.until_state(f"select.{door}_mode", mode)


async def test_the_end_of_a_lockdown_puts_each_door_back(school):
    await set_mode(school, "hall", "open")
    await set_mode(school, "vault", "lockdown")
    await school.call("tapgate.lockdown")
    await until_modes(school, hall="lockdown", vault="lockdown", yard="lockdown")
    await school.call("tapgate.lockdown", state=False)
    await until_modes(school, hall="open", yard="normal", vault="lockdown")


async def test_a_door_that_is_named_leaves_the_lockdown_in_its_own_mode(school):
    await set_mode(school, "hall", "open")
    await school.call("tapgate.lockdown", device_id=school.devices["School"].id)
    await until_modes(school, hall="lockdown")
    await school.call("tapgate.lockdown", device_id=school.devices["Hall"].id, state=False)
    await until_modes(school, hall="open", yard="lockdown")


async def test_a_door_that_is_named_gets_a_lockdown_of_its_own(school):
    await school.call("tapgate.lockdown", device_id=school.devices["Vault"].id)
    await until_modes(school, vault="lockdown", hall="normal")
    await school.call("tapgate.lockdown", device_id=school.devices["Vault"].id, state=False)
    await until_modes(school, vault="normal")


async def test_a_bridge_without_the_verb_is_locked_down_door_by_door(idle_home):
    home = await set_up(idle_home, WITHOUT_THE_VERB)
    await home.call("tapgate.lockdown")
    await until_modes(home, hall="lockdown", vault="lockdown", yard="lockdown")
    await set_mode(home, "hall", "open")
    await until_modes(home, hall="open")
    await home.call("tapgate.lockdown", state=False)
    await until_modes(home, yard="normal", vault="normal", hall="open")


@pytest.mark.process
@pytest.mark.real_limits
async def test_a_bridge_that_hangs_delays_no_other_and_is_named(school, rig, annex):
    rig.bridge.popen.send_signal(signal.SIGSTOP)
    action = asyncio.create_task(school.call("tapgate.lockdown"))
    await until_modes(school, gate="lockdown")
    rig.stop_bridge(signal.SIGKILL)
    with pytest.raises(HomeAssistantError, match="School did not answer"):
        await action


async def test_a_bridge_that_is_not_set_up_is_named(school):
    await school.hass.config_entries.async_unload((await school.add_bridge("other")).entry_id)
    with pytest.raises(HomeAssistantError, match="is offline"):
        await school.call("tapgate.lockdown")


async def test_a_lockdown_that_is_not_saved_holds_and_says_so(idle_home):
    home = await set_up(idle_home, WITHOUT_SAVING)
    with pytest.raises(HomeAssistantError, match="School has not saved"):
        await home.call("tapgate.lockdown")
    await until_modes(home, hall="lockdown")


async def test_a_slow_disk_is_waited_for_without_repeating_the_request(idle_home, rig):
    home = await set_up(idle_home, slow_lockdown_file(0.1))
    await home.call("tapgate.lockdown", state=True)
    await until(lambda: rig.mqtt.on("response/bridge/status"))
    assert len(rig.mqtt.on("request/bridge/lockdown")) == 1


async def test_the_panel_is_told_of_each_bridge_and_door_that_did_not_confirm(
    school, rig, annex, hass_ws_client
):
    annex.stop()
    rig.readers["till"].line.plug(False)
    await school.until_state("lock.yard", "jammed")
    await school.until_state("lock.gate", "unavailable")
    socket = await hass_ws_client(school.hass)
    await socket.send_json_auto_id({"type": "tapgate/lockdown", "on": True})
    unconfirmed = (await socket.receive_json())["result"]["unconfirmed"]
    assert [(each["name"], each["problem"]) for each in unconfirmed] == [
        ("Yard (School)", "output"),
        ("Annex", "offline"),
    ]
    await until_modes(school, hall="lockdown")


async def test_the_panels_lockdown_is_for_administrators(
    school, hass_ws_client, hass_read_only_access_token
):
    school.expected_errors.append("(unauthorized)")
    socket = await hass_ws_client(school.hass, hass_read_only_access_token)
    await socket.send_json_auto_id({"type": "tapgate/lockdown", "on": False})
    assert (await socket.receive_json())["error"]["code"] == "unauthorized"


async def test_the_logbook_has_a_lockdown_and_an_end_that_was_missed(school, rig):
    live = async_capture_events(school.hass, "tapgate_lockdown_event")
    missed = async_capture_events(school.hass, "tapgate_missed_lockdown_event")
    await school.call("tapgate.lockdown")
    await until(lambda: live)
    await school.stop()
    await asyncio.to_thread(rig.mqtt.call, "bridge/lockdown", on=False)
    await school.start()
    await until(lambda: missed)
    assert logbook_lines(school, live + missed) == [
        "School began a lockdown of all its doors",
        "School ended its lockdown, while Home Assistant was not listening",
    ]
