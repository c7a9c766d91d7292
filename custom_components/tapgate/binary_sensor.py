"""Connectivity, a card on a reader, the journal's health, and a door's contact and problems."""

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import Bridge, TapgateConfigEntry
from .client.door_messages import DoorInfo
from .client.messages import ReaderInfo
from .entity import DoorEntity, TapgateEntity, async_follow_info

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
PROBLEM = BinarySensorEntityDescription(
    key="problem", translation_key="problem", device_class=BinarySensorDeviceClass.PROBLEM
)
# Each key is a member of the door's state, and each sensor needs that input.
DOOR_SENSORS = [
    (needs, BinarySensorEntityDescription(key=key, translation_key=key, device_class=kind))
    for needs, key, kind in (
        ("contact", "open", BinarySensorDeviceClass.DOOR),
        ("contact", "forced", BinarySensorDeviceClass.PROBLEM),
        ("contact", "held_open", BinarySensorDeviceClass.PROBLEM),
        ("tamper", "tampered", BinarySensorDeviceClass.TAMPER),
    )
]


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_info(
        hass, entry, Platform.BINARY_SENSOR, add_entities, _for_reader, _for_bridge, _for_door
    )


def _for_reader(bridge: Bridge, reader: ReaderInfo) -> list[TapgateEntity]:
    return [
        CardPresent(bridge, CARD_PRESENT, reader.id),
        ReaderConnectivity(bridge, CONNECTIVITY, reader.id),
    ]


def _for_bridge(bridge: Bridge) -> list[TapgateEntity]:
    return [BridgeConnectivity(bridge, CONNECTIVITY), JournalProblem(bridge, JOURNAL)]


def _for_door(bridge: Bridge, door: DoorInfo) -> list[DoorEntity]:
    wanted = (description for needs, description in DOOR_SENSORS if needs in door.has)
    return [
        DoorProblem(bridge, PROBLEM, door.id),
        *(DoorSensor(bridge, each, door.id) for each in wanted),
    ]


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


class DoorSensor(DoorEntity, BinarySensorEntity):
    @property
    def is_on(self) -> bool | None:
        state: bool | None = getattr(self._door, self.entity_description.key)
        return state


class DoorProblem(DoorEntity, BinarySensorEntity):
    @property
    def is_on(self) -> bool:
        return bool(self._door.problems)

    @property
    def extra_state_attributes(self) -> dict[str, object]:
        return {"problems": self._door.problems, "message": self._door.message}
