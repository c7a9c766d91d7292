"""Builds the diagnostics that a user can download for a bug report.

The report holds no names, UIDs or secrets. An id is often a name too, so readers, doors and rooms
are given as lists, and not by their ids.
"""

from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.core import HomeAssistant

from .client.bridge import BridgeClient, TapgateConfigEntry
from .client.messages import ReaderInfo

_REDACTED_KEYS = {"bridge_id", "base_topic", "id", "name", "secret", "uid"}


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: TapgateConfigEntry
) -> dict[str, Any]:
    bridge = entry.runtime_data
    info = bridge.info
    readers = info.readers.values() if info else ()
    wallets = info.wallets.values() if info else ()
    report = {
        "data": dict(entry.data),
        "options": dict(entry.options),
        "has_broker": bridge.is_broker_connected,
        "is_online": bridge.is_online,
        "issues": sorted(bridge.issues.active),
        "version": info.version if info else None,
        "journal": asdict(bridge.journal_state) if bridge.journal_state else None,
        "readers": [_describe_reader(bridge, reader) for reader in readers],
        # A door's message is free text, which cannot be redacted by key.
        "doors": [asdict(state) | {"message": None} for state in bridge.door_states.values()],
        "rooms": [
            {"available": state.available, **state.counts} for state in bridge.room_states.values()
        ],
        "wallets": [asdict(wallet) for wallet in wallets],
    }
    return async_redact_data(report, _REDACTED_KEYS)


def _describe_reader(bridge: BridgeClient, reader: ReaderInfo) -> dict[str, Any]:
    described_state = None
    if state := bridge.reader_states.get(reader.id):
        # A problem's text quotes the name of the reader's port, so say only whether there is one.
        described_state = asdict(state) | {"problem": state.problem is not None}
    return asdict(reader) | {"state": described_state}
