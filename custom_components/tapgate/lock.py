"""A lock for each door. The bridge locks an unlocked door again after its `unlock_seconds`."""

from typing import Any

from homeassistant.components.lock import LockEntity, LockEntityDescription
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import BridgeClient, TapgateConfigEntry
from .client.door_messages import DoorInfo
from .entity import DoorEntity, async_setup_entities

PARALLEL_UPDATES = 0

LOCK = LockEntityDescription(key="lock", name=None)


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_setup_entities(hass, entry, Platform.LOCK, add_entities, for_door=_door_entities)


def _door_entities(bridge: BridgeClient, door: DoorInfo) -> list[DoorEntity]:
    return [DoorLock(bridge, LOCK, door.id)]


class DoorLock(DoorEntity, LockEntity):
    @property
    def is_locked(self) -> bool:
        return self._door_state.locked

    @property
    def is_jammed(self) -> bool:
        """The lock shows as jammed while its relay is out of reach, as its state is unknown."""
        return self._door_state.is_output_unreachable

    async def async_lock(self, **kwargs: Any) -> None:
        await self._bridge.async_request("door/lock", {"door": self._door_id})

    async def async_unlock(self, **kwargs: Any) -> None:
        await self._bridge.async_request_with_expiry("door/unlock", {"door": self._door_id})
