"""The devices of one bridge.

They are known by the config entry and not by the bridge's id, so they outlive a change of that.
"""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from .const import DOMAIN
from .messages import BridgeInfo


class Devices:
    def __init__(self, hass: HomeAssistant, entry: ConfigEntry) -> None:
        self.id_of: dict[str, str] = {}
        """Each reader's device id."""
        self._registry = dr.async_get(hass)
        self._entry_id = entry.entry_id
        # It is there before the bridge has been heard, to show that it has not been.
        self._bridge_id = self._registry.async_get_or_create(
            config_entry_id=self._entry_id,
            identifiers={(DOMAIN, self.key(None))},
            manufacturer="Tapgate",
            model="Bridge",
        ).id

    def key(self, reader: str | None) -> str:
        return f"{self._entry_id}/{reader}" if reader else self._entry_id

    def reader_of(self, device_id: str) -> str | None:
        return next((reader for reader, known in self.id_of.items() if known == device_id), None)

    def is_in_service(self, reader: str) -> bool:
        """Whether the bridge has this reader, and the user has disabled neither device."""
        devices = map(self._registry.async_get, (self._bridge_id, self.id_of.get(reader, "")))
        return all(device and not device.disabled for device in devices)

    @callback
    def async_follow(self, info: BridgeInfo) -> None:
        self._registry.async_update_device(self._bridge_id, name=info.name, sw_version=info.version)
        self.id_of = {
            reader.id: self._registry.async_get_or_create(
                config_entry_id=self._entry_id,
                identifiers={(DOMAIN, self.key(reader.id))},
                name=reader.name,
                model=reader.model.upper(),
                via_device_id=self._bridge_id,
            ).id
            for reader in info.readers.values()
        }
        wanted = {self._bridge_id, *self.id_of.values()}
        for device in dr.async_entries_for_config_entry(self._registry, self._entry_id):
            if device.id not in wanted:
                self._registry.async_remove_device(device.id)
