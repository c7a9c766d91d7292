"""Connectivity, a card on a reader, and the journal's health."""

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import Bridge, TapgateConfigEntry
from .entity import TapgateEntity, async_follow_readers
from .messages import ReaderInfo

PARALLEL_UPDATES = 0

CARD_PRESENT = BinarySensorEntityDescription(key="card_present", translation_key="card_present")
CONNECTIVITY = BinarySensorEntityDescription(
    key="connectivity",
    translation_key="connectivity",
    device_class=BinarySensorDeviceClass.CONNECTIVITY,
    entity_category=EntityCategory.DIAGNOSTIC,
)
JOURNAL = BinarySensorEntityDescription(
    key="journal",
    translation_key="journal",
    device_class=BinarySensorDeviceClass.PROBLEM,
    entity_category=EntityCategory.DIAGNOSTIC,
)


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_readers(
        hass, entry, Platform.BINARY_SENSOR, add_entities, _for_reader, _for_bridge
    )


def _for_reader(bridge: Bridge, reader: ReaderInfo) -> list[TapgateEntity]:
    return [
        CardPresent(bridge, CARD_PRESENT, reader.id),
        ReaderConnectivity(bridge, CONNECTIVITY, reader.id),
    ]


def _for_bridge(bridge: Bridge) -> list[TapgateEntity]:
    return [BridgeConnectivity(bridge, CONNECTIVITY), JournalProblem(bridge, JOURNAL)]


class CardPresent(TapgateEntity, BinarySensorEntity):
    @property
    def is_on(self) -> bool:
        return self._state.card_present


class ReaderConnectivity(TapgateEntity, BinarySensorEntity):
    @property
    def available(self) -> bool:
        return self._bridge.is_online

    @property
    def is_on(self) -> bool:
        return self._state.available

    @property
    def extra_state_attributes(self) -> dict[str, str | None]:
        return {"problem": self._state.problem}


class BridgeConnectivity(TapgateEntity, BinarySensorEntity):
    @property
    def available(self) -> bool:
        return self._bridge.has_broker

    @property
    def is_on(self) -> bool:
        return self._bridge.is_online


class JournalProblem(TapgateEntity, BinarySensorEntity):
    @property
    def is_on(self) -> bool | None:
        return not journal.recording if (journal := self._bridge.journal) else None

    @property
    def extra_state_attributes(self) -> dict[str, str | None]:
        return {"problem": journal.problem if (journal := self._bridge.journal) else None}
