"""A door's lock. Unlocking lasts for the door's `unlock_seconds`."""

from typing import Any

from homeassistant.components.lock import LockEntity, LockEntityDescription
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import Bridge, TapgateConfigEntry
from .client.door_messages import DoorInfo
from .entity import DoorEntity, async_follow_info

PARALLEL_UPDATES = 0

LOCK = LockEntityDescription(key="lock", name=None)


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_info(hass, entry, Platform.LOCK, add_entities, for_door=_for_door)


def _for_door(bridge: Bridge, door: DoorInfo) -> list[DoorEntity]:
    return [DoorLock(bridge, LOCK, door.id)]


class DoorLock(DoorEntity, LockEntity):
    @property
    def is_locked(self) -> bool:
        return self._door.locked

    @property
    def is_jammed(self) -> bool:
        """The bridge cannot reach the relay, so nobody knows."""
        return self._door.problem == "output"

    async def async_lock(self, **kwargs: Any) -> None:
        await self._bridge.async_ask("door/lock", {"door": self._door_id})

    async def async_unlock(self, **kwargs: Any) -> None:
        await self._bridge.async_ask_promptly("door/unlock", {"door": self._door_id})
