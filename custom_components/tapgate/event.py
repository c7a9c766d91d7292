"""Event entities: a reader's taps, a door's access decisions, and a door's bell.

They show only live events, not those that are fetched later from the journal. Automations should
use the triggers in `trigger.py`, because a state trigger on one of these entities also fires when
the entity comes back from being unavailable.
"""

from dataclasses import asdict

from homeassistant.components.event import EventDeviceClass, EventEntity, EventEntityDescription
from homeassistant.const import Platform
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import BridgeClient, Signal, TapgateConfigEntry
from .client.door_messages import DoorEventData, DoorInfo
from .client.messages import Card, ReaderInfo
from .const import ACCESS_DENIED, ACCESS_GRANTED, CARD_REMOVED, CARD_TAPPED, DOOR_BELL
from .entity import DoorEntity, ReaderEntity, async_setup_entities

PARALLEL_UPDATES = 0

# These map the bridge's event types to those of the entities.
_CARD_EVENT_TYPES = {CARD_TAPPED: "tapped", CARD_REMOVED: "removed"}
_DOOR_EVENT_TYPES = {ACCESS_GRANTED: "granted", ACCESS_DENIED: "denied", DOOR_BELL: "ring"}

CARD = EventEntityDescription(
    key="card", translation_key="card", event_types=list(_CARD_EVENT_TYPES.values())
)
ACCESS = EventEntityDescription(
    key="access", translation_key="access", event_types=["granted", "denied"]
)
BELL = EventEntityDescription(
    key="bell", device_class=EventDeviceClass.DOORBELL, event_types=["ring"]
)


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_setup_entities(
        hass,
        entry,
        Platform.EVENT,
        add_entities,
        for_reader=_reader_entities,
        for_door=_door_entities,
    )


def _reader_entities(bridge: BridgeClient, reader: ReaderInfo) -> list[ReaderEntity]:
    return [CardEvent(bridge, CARD, reader.id)]


def _door_entities(bridge: BridgeClient, door: DoorInfo) -> list[DoorEntity]:
    entities: list[DoorEntity] = [DoorEvent(bridge, ACCESS, door.id)]
    if "bell" in door.has:
        entities.append(DoorEvent(bridge, BELL, door.id))
    return entities


class CardEvent(ReaderEntity, EventEntity):
    """Fires when a card is tapped on a reader, and when it is removed."""

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._listen_to_part(Signal.CARD, self._on_card_event)

    @callback
    def _on_card_event(self, event_type: str, card: Card, context: Context) -> None:
        attributes = {name: value for name, value in asdict(card).items() if value is not None}
        self.async_set_context(context)
        self._trigger_event(_CARD_EVENT_TYPES[event_type], attributes)
        self.async_write_ha_state()


class DoorEvent(DoorEntity, EventEntity):
    """Fires for those of a door's events that its description lists."""

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self._listen_to_part(Signal.DOOR, self._on_door_event)

    @callback
    def _on_door_event(self, event_type: str, data: DoorEventData, context: Context) -> None:
        entity_event_type = _DOOR_EVENT_TYPES.get(event_type, "")
        if entity_event_type not in self.event_types:
            return
        # The details are the same for every type of door event. Those that are unused are empty.
        attributes = {name: value for name, value in data.details.items() if value}
        self.async_set_context(context)
        self._trigger_event(entity_event_type, attributes)
        self.async_write_ha_state()
