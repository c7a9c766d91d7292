"""The base classes of all entities, and the helper with which each platform creates its own.

Entities never poll. Each reads its state from the `BridgeClient`, and writes it to Home Assistant
when the client signals a change. Which entities exist depends on the bridge's `info`, so they come
and go with the bridge's config.
"""

from collections.abc import Callable, Iterable

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import BridgeClient, Signal, TapgateConfigEntry
from .client.door_messages import DoorInfo, DoorState
from .client.messages import ReaderInfo, ReaderState
from .client.room_messages import RoomInfo, RoomState
from .const import DOMAIN
from .devices import door_part, room_part

_NO_READER_STATE = ReaderState(
    available=False, card_present=False, leds={}, problem=None, errors={}
)


class TapgateEntity(Entity):
    """An entity of the bridge itself, and the base of those of its parts (see `devices.py`)."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(
        self, bridge: BridgeClient, description: EntityDescription, part: str | None = None
    ) -> None:
        self.entity_description = description
        self._bridge = bridge
        self._part = part
        device_identifier = bridge.devices.identifier(part)
        self._attr_unique_id = f"{device_identifier}/{description.key}"
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, device_identifier)})

    @property
    def available(self) -> bool:
        return self._bridge.is_online

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._listen_to_bridge(Signal.ONLINE, self.async_write_ha_state)
        self._listen_to_part(Signal.STATE, self.async_write_ha_state)

    def _listen_to_bridge(self, signal: Signal, listener: Callable[..., None]) -> None:
        """Listen to a signal about the whole bridge, until the entity is removed."""
        self.async_on_remove(self._bridge.async_listen(signal, listener))

    def _listen_to_part(self, signal: Signal, listener: Callable[..., None]) -> None:
        """Listen to a signal about this entity's own device, until the entity is removed."""
        self.async_on_remove(self._bridge.async_listen(signal, listener, self._part))


class ReaderEntity(TapgateEntity):
    """An entity of a reader. It is available while the bridge can reach that reader."""

    def __init__(
        self, bridge: BridgeClient, description: EntityDescription, reader_id: str
    ) -> None:
        super().__init__(bridge, description, reader_id)
        self._reader_id = reader_id

    @property
    def available(self) -> bool:
        return self._bridge.is_online and self._reader_state.available

    @property
    def _reader_state(self) -> ReaderState:
        return self._bridge.reader_states.get(self._reader_id, _NO_READER_STATE)


class DoorEntity(TapgateEntity):
    """An entity of a door. It is available once the door's state has arrived."""

    def __init__(self, bridge: BridgeClient, description: EntityDescription, door_id: str) -> None:
        super().__init__(bridge, description, door_part(door_id))
        self._door_id = door_id

    @property
    def available(self) -> bool:
        return self._bridge.is_online and self._door_id in self._bridge.door_states

    @property
    def _door_state(self) -> DoorState:
        """The door's state. Read it only while the entity is available."""
        return self._bridge.door_states[self._door_id]


class RoomEntity(TapgateEntity):
    """An entity of a room. It is available once the room's state has arrived."""

    def __init__(self, bridge: BridgeClient, description: EntityDescription, room_id: str) -> None:
        super().__init__(bridge, description, room_part(room_id))
        self._room_id = room_id

    @property
    def available(self) -> bool:
        return self._bridge.is_online and self._room_id in self._bridge.room_states

    @property
    def _room_state(self) -> RoomState:
        """The room's state. Read it only while the entity is available."""
        return self._bridge.room_states[self._room_id]


def _no_entities(*_: object) -> Iterable[TapgateEntity]:
    return ()


@callback
def async_setup_entities(
    hass: HomeAssistant,
    entry: TapgateConfigEntry,
    platform: Platform,
    add_entities: AddConfigEntryEntitiesCallback,
    *,
    for_bridge: Callable[[BridgeClient], Iterable[TapgateEntity]] = _no_entities,
    for_reader: Callable[[BridgeClient, ReaderInfo], Iterable[TapgateEntity]] = _no_entities,
    for_door: Callable[[BridgeClient, DoorInfo], Iterable[TapgateEntity]] = _no_entities,
    for_room: Callable[[BridgeClient, RoomInfo], Iterable[TapgateEntity]] = _no_entities,
) -> None:
    """Create a platform's entities, and add and remove entities whenever a new `info` arrives.

    Each `for_` function returns the platform's entities for one device. It is called again for each
    `info`, and those of its entities that exist already are discarded.
    """
    bridge = entry.runtime_data
    registry = er.async_get(hass)
    added_ids: set[str | None] = set()

    def build_entities() -> list[TapgateEntity]:
        entities = list(for_bridge(bridge))
        if bridge.info:
            for reader in bridge.info.readers.values():
                entities.extend(for_reader(bridge, reader))
            for door in bridge.info.doors.values():
                entities.extend(for_door(bridge, door))
            for room in bridge.info.rooms.values():
                entities.extend(for_room(bridge, room))
        return entities

    @callback
    def sync_entities() -> None:
        nonlocal added_ids
        entities = build_entities()
        current_ids = {entity.unique_id for entity in entities}
        if bridge.is_info_confirmed:
            for registered in er.async_entries_for_config_entry(registry, entry.entry_id):
                if registered.domain == platform and registered.unique_id not in current_ids:
                    registry.async_remove(registered.entity_id)
        add_entities([entity for entity in entities if entity.unique_id not in added_ids])
        added_ids = current_ids

    sync_entities()
    entry.async_on_unload(bridge.async_listen(Signal.INFO, sync_entities))
