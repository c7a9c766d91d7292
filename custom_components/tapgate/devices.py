"""The devices of one bridge.

They are known by the config entry and not by the bridge's id, so they outlive a change of that.
"""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from .client.messages import BridgeInfo
from .const import DOMAIN

_DOOR = "door:"
_ROOM = "room:"


def door_part(door: str) -> str:
    """A bridge's parts are its readers, by their ids, and its doors and rooms, by prefixed ids."""
    return _DOOR + door


def room_part(room: str) -> str:
    return _ROOM + room


class Devices:
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.id_of: dict[str, str] = {}
        """Each part's device id."""
        self._registry = dr.async_get(hass)
        self._entry_id = entry.entry_id
        # It is there before the bridge has been heard, to show that it has not been.
        self.bridge_device_id = self._registry.async_get_or_create(
            config_entry_id=self._entry_id,
            identifiers={(DOMAIN, self.key(None))},
            manufacturer="Tapgate",
            model="Bridge",
        ).id

    def key(self, part: str | None) -> str:
        return f"{self._entry_id}/{part}" if part else self._entry_id

    def part_of(self, device_id: str) -> str | None:
        return next((part for part, known in self.id_of.items() if known == device_id), None)

    def room_of(self, device_id: str) -> str | None:
        part = self.part_of(device_id) or ""
        return part.removeprefix(_ROOM) if part.startswith(_ROOM) else None

    def is_in_service(self, part: str) -> bool:
        """Whether the bridge has this part, and the user has disabled neither device."""
        devices = map(self._registry.async_get, (self.bridge_device_id, self.id_of.get(part, "")))
        return all(device and not device.disabled for device in devices)

    @callback
    def async_follow(self, info: BridgeInfo, *, may_remove: bool) -> None:
        self._registry.async_update_device(
            self.bridge_device_id, name=info.name, sw_version=info.version
        )
        parts = {each.id: (each.name, each.model.upper()) for each in info.readers.values()}
        parts |= {door_part(each.id): (each.name, "Door") for each in info.doors.values()}
        parts |= {room_part(each.id): (each.name, "Room") for each in info.rooms.values()}
        self.id_of = {
            part: self._registry.async_get_or_create(
                config_entry_id=self._entry_id,
                identifiers={(DOMAIN, self.key(part))},
                name=name,
                model=model,
                via_device_id=self.bridge_device_id,
            ).id
            for part, (name, model) in parts.items()
        }
        wanted = {self.bridge_device_id, *self.id_of.values()}
        for device in dr.async_entries_for_config_entry(self._registry, self._entry_id):
            if may_remove and device.id not in wanted:
                self._registry.async_remove_device(device.id)
