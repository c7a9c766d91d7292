"""The last card, and the error counters."""

from homeassistant.components.sensor import (
    RestoreSensor,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import Bridge, Signal, TapgateConfigEntry
from .const import CARD_TAPPED
from .entity import TapgateEntity, async_follow_readers
from .messages import Card, ReaderInfo

PARALLEL_UPDATES = 0

LAST_CARD = SensorEntityDescription(key="last_card", translation_key="last_card")
COUNTERS = [
    SensorEntityDescription(
        key=counter,
        translation_key=counter,
        state_class=SensorStateClass.TOTAL_INCREASING,
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
    )
    for counter in ("timeouts", "damaged_frames", "disconnects")
]


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_readers(hass, entry, Platform.SENSOR, add_entities, _for_reader)


def _for_reader(bridge: Bridge, reader: ReaderInfo) -> list[TapgateEntity]:
    counters = [ErrorCounter(bridge, counter, reader.id) for counter in COUNTERS]
    return [LastCard(bridge, LAST_CARD, reader.id), *counters]


class LastCard(TapgateEntity, RestoreSensor):
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        if stored := await self.async_get_last_sensor_data():
            self._attr_native_value = stored.native_value
        self.async_on_remove(self._bridge.async_listen(Signal.CARD, self._moved, self._reader))

    @callback
    def _moved(self, kind: str, card: Card, context: Context) -> None:
        if kind == CARD_TAPPED:
            self.async_set_context(context)
            self._attr_native_value = card.uid
            self.async_write_ha_state()


class ErrorCounter(TapgateEntity, SensorEntity):
    @property
    def native_value(self) -> int | None:
        return self._state.errors.get(self.entity_description.key)
