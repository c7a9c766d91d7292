"""Binary sensors: connectivity, a card on a reader, the journal's health, and a door's alarms."""

from dataclasses import replace

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.components.binary_sensor.const import BinarySensorDeviceClass
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import BridgeClient, TapgateConfigEntry
from .client.door_messages import DoorInfo
from .client.messages import ReaderInfo
from .entity import DoorEntity, ReaderEntity, TapgateEntity, async_setup_entities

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
# The sensors that a door gets for each input that it has. Each key is a field of `DoorState`.
DOOR_SENSORS_BY_INPUT = {
    "contact": [
        BinarySensorEntityDescription(
            key="open", translation_key="open", device_class=BinarySensorDeviceClass.DOOR
        ),
        BinarySensorEntityDescription(
            key="forced", translation_key="forced", device_class=BinarySensorDeviceClass.PROBLEM
        ),
        BinarySensorEntityDescription(
            key="held_open",
            translation_key="held_open",
            device_class=BinarySensorDeviceClass.PROBLEM,
        ),
    ],
    "tamper": [
        BinarySensorEntityDescription(
            key="tampered", translation_key="tampered", device_class=BinarySensorDeviceClass.TAMPER
        ),
    ],
}


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_setup_entities(
        hass,
        entry,
        Platform.BINARY_SENSOR,
        add_entities,
        for_bridge=_bridge_entities,
        for_reader=_reader_entities,
        for_door=_door_entities,
    )


def _bridge_entities(bridge: BridgeClient) -> list[TapgateEntity]:
    members = bridge.info.members if bridge.info else ()
    return [
        BridgeConnectivity(bridge, CONNECTIVITY),
        JournalProblem(bridge, JOURNAL),
        *(MemberConnectivity(bridge, member) for member in members),
    ]


def _reader_entities(bridge: BridgeClient, reader: ReaderInfo) -> list[ReaderEntity]:
    return [
        CardPresent(bridge, CARD_PRESENT, reader.id),
        ReaderConnectivity(bridge, CONNECTIVITY, reader.id),
    ]


def _door_entities(bridge: BridgeClient, door: DoorInfo) -> list[DoorEntity]:
    entities: list[DoorEntity] = [DoorProblem(bridge, PROBLEM, door.id)]
    for door_input, descriptions in DOOR_SENSORS_BY_INPUT.items():
        if door_input in door.has:
            entities += [DoorSensor(bridge, description, door.id) for description in descriptions]
    return entities


class BridgeConnectivity(TapgateEntity, BinarySensorEntity):
    """Shows whether the bridge is online. It stays available while the bridge is not."""

    @property
    def available(self) -> bool:
        return self._bridge.is_broker_connected

    @property
    def is_on(self) -> bool:
        return self._bridge.is_online


class JournalProblem(TapgateEntity, BinarySensorEntity):
    """Is on while the bridge cannot record events in its journal."""

    @property
    def is_on(self) -> bool | None:
        state = self._bridge.journal_state
        if state is None:
            return None
        return not state.recording

    @property
    def extra_state_attributes(self) -> dict[str, str | None]:
        state = self._bridge.journal_state
        return {"problem": state.problem if state else None}


class MemberConnectivity(TapgateEntity, BinarySensorEntity):
    """On a site's hub, shows whether one member is in touch, and whether it has every change."""

    def __init__(self, hub: BridgeClient, member_id: str) -> None:
        description = replace(CONNECTIVITY, key=f"member_{member_id}", translation_key="member")
        super().__init__(hub, description)
        self._member_id = member_id
        self._attr_translation_placeholders = {"member": member_id}

    @property
    def available(self) -> bool:
        return self._bridge.is_online and self._member_id in self._bridge.member_states

    @property
    def is_on(self) -> bool:
        return self._bridge.member_states[self._member_id].online

    @property
    def extra_state_attributes(self) -> dict[str, object]:
        member = self._bridge.member_states[self._member_id]
        return {
            "in_sync": member.in_sync,
            "lockdown": member.lockdown,
            "last_seen": member.last_seen,
            "problem": member.problem,
        }


class CardPresent(ReaderEntity, BinarySensorEntity):
    """Is on while a card rests on the reader."""

    @property
    def is_on(self) -> bool:
        return self._reader_state.card_present


class ReaderConnectivity(ReaderEntity, BinarySensorEntity):
    """Shows whether the bridge can reach a reader. It stays available to say why it cannot."""

    @property
    def available(self) -> bool:
        return self._bridge.is_online

    @property
    def is_on(self) -> bool:
        return self._reader_state.available

    @property
    def extra_state_attributes(self) -> dict[str, str | None]:
        return {"problem": self._reader_state.problem}


class DoorSensor(DoorEntity, BinarySensorEntity):
    """Shows the field of the door's state that has the name of the description's key."""

    @property
    def is_on(self) -> bool | None:
        value: bool | None = getattr(self._door_state, self.entity_description.key)
        return value


class DoorProblem(DoorEntity, BinarySensorEntity):
    """Is on while the door has any alarm or fault."""

    @property
    def is_on(self) -> bool:
        return bool(self._door_state.problems)

    @property
    def extra_state_attributes(self) -> dict[str, object]:
        return {"problems": self._door_state.problems, "message": self._door_state.message}
