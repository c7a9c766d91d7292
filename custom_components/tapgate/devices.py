"""Keeps Home Assistant's device registry in step with a bridge's `info`.

The bridge is a device, and so is each of its parts: its readers, doors and rooms. A part is named
by a string. For a reader that is its id. For a door or a room it is its id with a prefix, because
either may have the same id as a reader.

A device's identifier is built from the config entry's id and not from the bridge's, so devices
survive when the bridge is renamed.
"""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from .client.messages import BridgeInfo
from .const import DOMAIN

_DOOR_PREFIX = "door:"
_ROOM_PREFIX = "room:"


def door_part(door_id: str) -> str:
    return _DOOR_PREFIX + door_id


def room_part(room_id: str) -> str:
    return _ROOM_PREFIX + room_id


class BridgeDevices:
    """Registers the devices of one bridge, and maps between its parts and their device ids."""

    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.id_by_part: dict[str, str] = {}
        self._registry = dr.async_get(hass)
        self._entry_id = entry.entry_id
        # The bridge's own device exists before any `info` arrives, to show that it is offline.
        self.bridge_device_id = self._registry.async_get_or_create(
            config_entry_id=self._entry_id,
            identifiers={(DOMAIN, self.identifier(None))},
            manufacturer="Tapgate",
            model="Bridge",
        ).id

    def identifier(self, part: str | None) -> str:
        """Return a part's identifier in the device registry or, without a part, the bridge's."""
        return f"{self._entry_id}/{part}" if part else self._entry_id

    def part_of(self, device_id: str) -> str | None:
        for part, part_device_id in self.id_by_part.items():
            if part_device_id == device_id:
                return part
        return None

    def room_of(self, device_id: str) -> str | None:
        """Return the id of the room that a device stands for, or None if it is no room."""
        part = self.part_of(device_id)
        if part and part.startswith(_ROOM_PREFIX):
            return part.removeprefix(_ROOM_PREFIX)
        return None

    def is_in_service(self, part: str) -> bool:
        """Return whether the part exists, and the user has disabled neither it nor the bridge."""
        for device_id in (self.bridge_device_id, self.id_by_part.get(part, "")):
            device = self._registry.async_get(device_id)
            if device is None or device.disabled:
                return False
        return True

    @callback
    def async_sync(self, info: BridgeInfo, *, may_remove: bool) -> None:
        """Add or update a device for each part in `info`, and optionally remove all others."""
        self._registry.async_update_device(
            self.bridge_device_id, name=info.name, sw_version=info.version
        )
        id_by_part = {}
        for reader in info.readers.values():
            id_by_part[reader.id] = self._register(reader.id, reader.name, reader.model.upper())
        for door in info.doors.values():
            part = door_part(door.id)
            id_by_part[part] = self._register(part, door.name, "Door")
        for room in info.rooms.values():
            part = room_part(room.id)
            id_by_part[part] = self._register(part, room.name, "Room")
        self.id_by_part = id_by_part
        if may_remove:
            self._remove_stale_devices()

    def _register(self, part: str, name: str, model: str) -> str:
        """Create or update a part's device, and return its id."""
        device = self._registry.async_get_or_create(
            config_entry_id=self._entry_id,
            identifiers={(DOMAIN, self.identifier(part))},
            name=name,
            model=model,
            via_device_id=self.bridge_device_id,
        )
        return device.id

    def _remove_stale_devices(self) -> None:
        current_ids = {self.bridge_device_id, *self.id_by_part.values()}
        for device in dr.async_entries_for_config_entry(self._registry, self._entry_id):
            if device.id not in current_ids:
                self._registry.async_remove_device(device.id)
