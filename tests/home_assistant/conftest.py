"""Home Assistant's core in the test's own loop, with its real MQTT client on a real Mosquitto.

The bridge is the real one too, on simulated readers, so no payload here can drift from it.
"""

import logging
import shutil

import pytest
from homeassistant.components import mqtt

from custom_components.tapgate.client import pings
from tapgate.readers.settings import ReaderSettings
from tests.home_assistant.home import Home
from tests.home_assistant.site import Site
from tests.support.processes import REPOSITORY


def pytest_configure(config):
    for chatty in ("sqlalchemy.engine", "homeassistant.components.recorder", "paho"):
        logging.getLogger(chatty).setLevel(logging.WARNING)
    config.option.asyncio_mode = "auto"


@pytest.fixture(autouse=True)
def _surroundings(socket_enabled, monkeypatch):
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
def site(modules, idle_broker, start_bridge, subscribe, clock, tmp_path):
    """Three simulated readers. Neither the broker nor the bridge is running yet."""
    quick = {"away_seconds": 0.2, "timeout_ms": 1000}
    readers = modules(
        ReaderSettings("front", "rfid2", "front", name="Front door", **quick),
        ReaderSettings("back", "7941m3", "back", name="Back door", **quick),
        ReaderSettings("till", "m102gpc", "till", **quick),
    )
    return Site(readers, idle_broker, start_bridge, subscribe, clock, tmp_path)


@pytest.fixture
async def idle_home(hass, enable_custom_integrations, site, caplog):
    """Home Assistant with neither MQTT nor a bridge added. No test may leave an error logged."""
    home = Home(hass, site)
    yield home
    for domain in ("tapgate", "mqtt"):
        for entry in hass.config_entries.async_entries(domain):
            await hass.config_entries.async_unload(entry.entry_id)
    complaints = [
        record.getMessage()
        for record in caplog.get_records("call")
        if record.levelno >= logging.ERROR
        and record.name != "tapgate"  # The bridge, which may run in this process.
        and not any(e in record.getMessage() for e in home.expected)
    ]
    assert complaints == []


@pytest.fixture
async def connected_home(idle_home):
    """The bridge is on the broker, and so is Home Assistant, but it has not added the bridge."""
    return await idle_home.connect(Site.start_bridge)


@pytest.fixture
async def home(connected_home):
    await connected_home.add_bridge()
    await connected_home.until_ready()
    return connected_home
