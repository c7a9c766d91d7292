"""The diagnostics that a user downloads for a bug report."""

import json

from pytest_homeassistant_custom_component.components.diagnostics import (
    get_diagnostics_for_config_entry,
)

from tests.home_assistant.rig import ALICE


async def test_diagnostics_hold_no_name_uid_port_or_secret(home, rig, hass_client):
    await home.tap("front", ALICE)
    rig.readers["till"].line.plug(False)
    await home.until_state("binary_sensor.till_connectivity", "off")
    entry = home.entry
    home.hass.config_entries.async_update_entry(entry, data={**entry.data, "secret": "sesame"})

    report = await get_diagnostics_for_config_entry(home.hass, hass_client, entry)
    seen = [(reader["model"], reader["state"]["available"]) for reader in report["readers"]]
    assert seen == [("rfid2", True), ("7941m3", True), ("m102gpc", False)]
    text = json.dumps(report).lower()
    private = ["front", "till", "school", "test", "sesame", ALICE.lower()]
    assert [word for word in private if word in text] == []
