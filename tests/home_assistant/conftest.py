"""Fixtures that run Home Assistant's core in the test's own event loop.

Its real MQTT client talks to a real Mosquitto. The bridge is the real one too, with simulated
readers, so the tests cannot drift from the payloads that it really sends.
"""

import logging
import shutil

import pytest
from homeassistant.components import mqtt

from custom_components.tapgate.client import pings
from tapgate.readers.settings import ReaderSettings
from tests.home_assistant.home import Home
from tests.home_assistant.rig import Rig
from tests.support.processes import REPOSITORY


def pytest_configure(config):
    for logger in ("sqlalchemy.engine", "homeassistant.components.recorder", "paho"):
        logging.getLogger(logger).setLevel(logging.WARNING)
    config.option.asyncio_mode = "auto"


@pytest.fixture(autouse=True)
def _real_sockets_and_short_delays(socket_enabled, monkeypatch):
    monkeypatch.setattr(mqtt.client, "RECONNECT_INTERVAL_SECONDS", 0.2)
    monkeypatch.setattr(mqtt.client, "INITIAL_SUBSCRIBE_COOLDOWN", 0.05)
    monkeypatch.setattr(mqtt.client, "UNSUBSCRIBE_COOLDOWN", 0.01)
    monkeypatch.setattr(pings, "RETRY_SECONDS", 1)


@pytest.fixture
def hass_config_dir(tmp_path):
    folder = tmp_path / "home"
    shutil.copytree(REPOSITORY / "blueprints", folder / "blueprints")
    (folder / "configuration.yaml").touch()
    return str(folder)


@pytest.fixture
def rig(modules, idle_broker, start_bridge, subscribe, clock, tmp_path):
    """Three simulated readers. Neither the broker nor the bridge is running yet."""
    quick = {"away_seconds": 0.2, "timeout_ms": 1000}
    readers = modules(
        ReaderSettings("front", "rfid2", "front", name="Front door", **quick),
        ReaderSettings("back", "7941m3", "back", name="Back door", **quick),
        ReaderSettings("till", "m102gpc", "till", **quick),
    )
    return Rig(readers, idle_broker, start_bridge, subscribe, clock, tmp_path)


@pytest.fixture
async def idle_home(hass, enable_custom_integrations, rig, caplog):
    """Home Assistant with neither MQTT nor a bridge added. No test may leave an error logged."""
    home = Home(hass, rig)
    yield home
    for domain in ("tapgate", "mqtt"):
        for entry in hass.config_entries.async_entries(domain):
            await hass.config_entries.async_unload(entry.entry_id)
    unexpected_errors = [
        record.getMessage()
        for record in caplog.get_records("call")
        if record.levelno >= logging.ERROR
        # The bridge may run in this process, and its errors are not Home Assistant's.
        and record.name.partition(".")[0] != "tapgate"
        and not any(text in record.getMessage() for text in home.expected_errors)
    ]
    assert unexpected_errors == []


@pytest.fixture
async def connected_home(idle_home):
    """The bridge is on the broker, and so is Home Assistant, but it has not added the bridge."""
    return await idle_home.connect(Rig.start_bridge)


@pytest.fixture
async def home(connected_home):
    """Home Assistant with the bridge added and all three readers available."""
    await connected_home.add_bridge()
    await connected_home.until_ready()
    return connected_home
