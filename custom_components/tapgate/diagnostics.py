"""Diagnostics, without names and UIDs."""

from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.core import HomeAssistant

from .client.bridge import TapgateConfigEntry

_PRIVATE = {"bridge_id", "base_topic", "id", "name", "secret", "uid"}


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: TapgateConfigEntry
) -> dict[str, Any]:
    bridge, info = entry.runtime_data, entry.runtime_data.info
    readers = []
    # A list, because an id is often a name, and a reader's problem quotes its port's.
    for reader in info.readers.values() if info else ():
        state = bridge.readers.get(reader.id)
        shown = asdict(state) | {"problem": state.problem is not None} if state else None
        readers.append(asdict(reader) | {"state": shown})
    report = {
        "data": dict(entry.data),
        "options": dict(entry.options),
        "has_broker": bridge.has_broker,
        "is_online": bridge.is_online,
        "issues": sorted(bridge.issues.raised),
        "version": info and info.version,
        "journal": bridge.journal and asdict(bridge.journal),
        "readers": readers,
        "doors": [asdict(state) | {"message": None} for state in bridge.doors.values()],
        "rooms": [{"available": s.available, **s.counts} for s in bridge.rooms.values()],
        "wallets": [asdict(wallet) for wallet in info.wallets.values()] if info else [],
    }
    return async_redact_data(report, _PRIVATE)
