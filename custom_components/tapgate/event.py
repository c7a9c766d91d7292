"""Taps, decisions and a door's bell as event entities."""

from dataclasses import asdict

from homeassistant.components.event import EventDeviceClass, EventEntity, EventEntityDescription
from homeassistant.const import Platform
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import Bridge, Signal, TapgateConfigEntry
from .client.door_messages import DoorInfo, DoorNews
from .client.messages import Card, ReaderInfo
from .const import ACCESS_DENIED, ACCESS_GRANTED, CARD_REMOVED, CARD_TAPPED, DOOR_BELL
from .entity import DoorEntity, TapgateEntity, async_follow_info

PARALLEL_UPDATES = 0

_EVENT_TYPES = {CARD_TAPPED: "tapped", CARD_REMOVED: "removed"}
CARD = EventEntityDescription(
    key="card", translation_key="card", event_types=list(_EVENT_TYPES.values())
)
_DOOR_TYPES = {ACCESS_GRANTED: "granted", ACCESS_DENIED: "denied", DOOR_BELL: "ring"}
ACCESS = EventEntityDescription(
    key="access", translation_key="access", event_types=["granted", "denied"]
)
BELL = EventEntityDescription(
    key="bell", device_class=EventDeviceClass.DOORBELL, event_types=["ring"]
)


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_info(hass, entry, Platform.EVENT, add_entities, _for_reader, for_door=_for_door)


def _for_reader(bridge: Bridge, reader: ReaderInfo) -> list[TapgateEntity]:
    return [CardEvent(bridge, CARD, reader.id)]


def _for_door(bridge: Bridge, door: DoorInfo) -> list[DoorEntity]:
    return [DoorEvent(bridge, each, door.id) for each in (ACCESS, *[BELL] * ("bell" in door.has))]


class CardEvent(TapgateEntity, EventEntity):
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self._bridge.async_listen(Signal.CARD, self._moved, self._part))

    @callback
    def _moved(self, kind: str, card: Card, context: Context) -> None:
        self.async_set_context(context)
        self._trigger_event(
            _EVENT_TYPES[kind], {k: v for k, v in asdict(card).items() if v is not None}
        )
        self.async_write_ha_state()


class DoorEvent(DoorEntity, EventEntity):
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self._bridge.async_listen(Signal.DOOR, self._happened, self._part))

    @callback
    def _happened(self, kind: str, news: DoorNews, context: Context) -> None:
        if (event_type := _DOOR_TYPES.get(kind, "")) in self.event_types:
            self.async_set_context(context)
            self._trigger_event(event_type, {k: v for k, v in news.details.items() if v})
            self.async_write_ha_state()
