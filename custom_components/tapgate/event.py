"""Taps and removals as an event entity."""

from dataclasses import asdict

from homeassistant.components.event import EventEntity, EventEntityDescription
from homeassistant.const import Platform
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import Bridge, Signal, TapgateConfigEntry
from .const import CARD_REMOVED, CARD_TAPPED
from .entity import TapgateEntity, async_follow_readers
from .messages import Card, ReaderInfo

PARALLEL_UPDATES = 0

_EVENT_TYPES = {CARD_TAPPED: "tapped", CARD_REMOVED: "removed"}
CARD = EventEntityDescription(
    key="card", translation_key="card", event_types=list(_EVENT_TYPES.values())
)


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_readers(hass, entry, Platform.EVENT, add_entities, _for_reader)


def _for_reader(bridge: Bridge, reader: ReaderInfo) -> list[TapgateEntity]:
    return [CardEvent(bridge, CARD, reader.id)]


class CardEvent(TapgateEntity, EventEntity):
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        self.async_on_remove(self._bridge.async_listen(Signal.CARD, self._moved, self._reader))

    @callback
    def _moved(self, kind: str, card: Card, context: Context) -> None:
        self.async_set_context(context)
        self._trigger_event(
            _EVENT_TYPES[kind], {k: v for k, v in asdict(card).items() if v is not None}
        )
        self.async_write_ha_state()
