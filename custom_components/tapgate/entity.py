"""What all entities share, and how they follow the bridge's `info`."""

from collections.abc import Callable, Iterable

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import Bridge, Signal, TapgateConfigEntry
from .client.door_messages import DoorInfo, DoorState
from .client.messages import ReaderInfo, ReaderState
from .client.room_messages import RoomInfo, RoomState
from .const import DOMAIN
from .devices import door_part, room_part

_UNHEARD = ReaderState(available=False, card_present=False, leds={}, problem=None, errors={})


class TapgateEntity(Entity):
    """An entity of a reader, or without a `part`, of the bridge itself."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(self, bridge: Bridge, description: EntityDescription, part: str = "") -> None:
        self.entity_description = description
        self._bridge = bridge
        self._part = part
        device = bridge.devices.key(part)
        self._attr_unique_id = f"{device}/{description.key}"
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, device)})

    @property
    def available(self) -> bool:
        return self._bridge.is_online and (not self._part or self._state.available)

    @property
    def _state(self) -> ReaderState:
        return self._bridge.readers.get(self._part, _UNHEARD)

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        listen = self._bridge.async_listen
        self.async_on_remove(listen(Signal.ONLINE, self.async_write_ha_state))
        self.async_on_remove(listen(Signal.STATE, self.async_write_ha_state, self._part))


class DoorEntity(TapgateEntity):
    def __init__(self, bridge: Bridge, description: EntityDescription, door: str) -> None:
        super().__init__(bridge, description, door_part(door))
        self._door_id = door

    @property
    def available(self) -> bool:
        return self._bridge.is_online and self._door_id in self._bridge.doors

    @property
    def _door(self) -> DoorState:
        """Only while it is available."""
        return self._bridge.doors[self._door_id]


class RoomEntity(TapgateEntity):
    def __init__(self, bridge: Bridge, description: EntityDescription, room: str) -> None:
        super().__init__(bridge, description, room_part(room))
        self._room_id = room

    @property
    def available(self) -> bool:
        return self._bridge.is_online and self._room_id in self._bridge.rooms

    @property
    def _room(self) -> RoomState:
        """Only while it is available."""
        return self._bridge.rooms[self._room_id]


@callback
def async_follow_info(
    hass: HomeAssistant,
    entry: TapgateConfigEntry,
    platform: Platform,
    add_entities: AddConfigEntryEntitiesCallback,
    for_reader: Callable[[Bridge, ReaderInfo], Iterable[TapgateEntity]] = lambda *_: (),
    for_bridge: Callable[[Bridge], Iterable[TapgateEntity]] = lambda *_: (),
    for_door: Callable[[Bridge, DoorInfo], Iterable[TapgateEntity]] = lambda *_: (),
    for_room: Callable[[Bridge, RoomInfo], Iterable[TapgateEntity]] = lambda *_: (),
) -> None:
    """Keep a platform's entities to those that the latest `info` calls for."""
    bridge, registry = entry.runtime_data, er.async_get(hass)
    added: set[str | None] = set()

    @callback
    def follow() -> None:
        readers = bridge.info.readers.values() if bridge.info else ()
        entities = [*for_bridge(bridge), *(e for each in readers for e in for_reader(bridge, each))]
        doors = bridge.info.doors.values() if bridge.info else ()
        entities += (entity for each in doors for entity in for_door(bridge, each))
        rooms = bridge.info.rooms.values() if bridge.info else ()
        entities += (entity for each in rooms for entity in for_room(bridge, each))
        wanted = {entity.unique_id for entity in entities}
        for known in er.async_entries_for_config_entry(registry, entry.entry_id):
            is_gone = known.domain == platform and known.unique_id not in wanted
            if is_gone and bridge.is_info_confirmed:
                registry.async_remove(known.entity_id)
        add_entities([entity for entity in entities if entity.unique_id not in added])
        added.clear()
        added.update(wanted)

    follow()
    entry.async_on_unload(bridge.async_listen(Signal.INFO, follow))
