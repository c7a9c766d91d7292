"""Sensors for readers and rooms.

A reader has its last card, its last balance for each wallet, and error counters. A room has head
counts and its lesson. None of a room's sensors names a person.
"""

import re
from datetime import datetime
from typing import Any

from homeassistant.components.sensor import (
    RestoreSensor,
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import EntityCategory, Platform
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client import amounts
from .client.bridge import BridgeClient, Signal, TapgateConfigEntry
from .client.messages import Card, ReaderInfo, WalletInfo
from .client.room_messages import RoomInfo
from .const import CARD_TAPPED
from .entity import ReaderEntity, RoomEntity, async_setup_entities

PARALLEL_UPDATES = 0

_CURRENCY_CODE = re.compile("[A-Z]{3}")

LAST_CARD = SensorEntityDescription(key="last_card", translation_key="last_card")
ERROR_COUNTERS = [
    SensorEntityDescription(
        key=counter,
        translation_key=counter,
        state_class=SensorStateClass.TOTAL_INCREASING,
        entity_category=EntityCategory.DIAGNOSTIC,
        entity_registry_enabled_default=False,
    )
    for counter in ("timeouts", "damaged_frames", "disconnects")
]
INSIDE = SensorEntityDescription(
    key="inside", translation_key="inside", state_class=SensorStateClass.MEASUREMENT
)
MARK_COUNTS = [
    SensorEntityDescription(
        key=mark, translation_key=mark, state_class=SensorStateClass.MEASUREMENT
    )
    for mark in ("present", "late", "absent")
]
LESSON = SensorEntityDescription(key="lesson", translation_key="lesson")
LESSON_START = SensorEntityDescription(
    key="lesson_start", translation_key="lesson_start", device_class=SensorDeviceClass.TIMESTAMP
)


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_setup_entities(
        hass,
        entry,
        Platform.SENSOR,
        add_entities,
        for_reader=_reader_entities,
        for_room=_room_entities,
    )


def _reader_entities(bridge: BridgeClient, reader: ReaderInfo) -> list[ReaderEntity]:
    entities: list[ReaderEntity] = [LastCard(bridge, LAST_CARD, reader.id)]
    # Wallets are stored on MIFARE Classic cards, whose blocks not every reader can read.
    if bridge.info and "classic" in reader.capabilities:
        for wallet in bridge.info.wallets.values():
            entities.append(LastBalance(bridge, wallet, reader.id))
    entities += [ErrorCounter(bridge, counter, reader.id) for counter in ERROR_COUNTERS]
    return entities


def _room_entities(bridge: BridgeClient, room: RoomInfo) -> list[RoomEntity]:
    entities: list[RoomEntity] = [HeadCount(bridge, INSIDE, room.id)]
    if room.has_lessons:
        entities += [HeadCount(bridge, count, room.id) for count in MARK_COUNTS]
        entities.append(Lesson(bridge, LESSON, room.id))
        entities.append(LessonStart(bridge, LESSON_START, room.id))
    return entities


class LastCard(ReaderEntity, RestoreSensor):
    """The UID of the latest live tap on a reader. It is restored after a restart."""

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        if stored := await self.async_get_last_sensor_data():
            self._attr_native_value = stored.native_value
        self._listen_to_part(Signal.CARD, self._on_card_event)

    @callback
    def _on_card_event(self, event_type: str, card: Card, context: Context) -> None:
        if event_type == CARD_TAPPED:
            self.async_set_context(context)
            self._attr_native_value = card.uid
            self.async_write_ha_state()


class LastBalance(ReaderEntity, RestoreSensor):
    """One wallet's balance on the card that last paid at a reader, or was last read there.

    Successive values belong to different cards, so the sensor has no long-term statistics.
    """

    def __init__(self, bridge: BridgeClient, wallet: WalletInfo, reader_id: str) -> None:
        description = SensorEntityDescription(key=f"balance/{wallet.id}", translation_key="balance")
        super().__init__(bridge, description, reader_id)
        self._attr_translation_placeholders = {"wallet": wallet.name}
        self._set_wallet(wallet)

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        stored = await self.async_get_last_sensor_data()
        last_state = await self.async_get_last_state()
        if stored and last_state and stored.native_unit_of_measurement == self._wallet.unit:
            self._attr_native_value = stored.native_value
            self._attr_extra_state_attributes = {"uid": last_state.attributes.get("uid")}
        self._listen_to_part(Signal.BALANCE, self._on_balance)
        self._listen_to_bridge(Signal.INFO, self._on_info)

    def _set_wallet(self, wallet: WalletInfo) -> None:
        self._wallet = wallet
        is_currency = _CURRENCY_CODE.fullmatch(wallet.unit or "")
        self._attr_device_class = SensorDeviceClass.MONETARY if is_currency else None
        self._attr_native_unit_of_measurement = wallet.unit
        self._attr_suggested_display_precision = wallet.decimals

    @callback
    def _on_info(self) -> None:
        """Follow a change of the wallet's config, and drop the value, whose unit may be stale."""
        info = self._bridge.info
        wallet = info.wallets.get(self._wallet.id) if info else None
        if wallet and wallet != self._wallet:
            self._set_wallet(wallet)
            self._attr_native_value = None
            self.async_write_ha_state()

    @callback
    def _on_balance(self, wallet_id: str, uid: str, minor_units: int, context: Context) -> None:
        if wallet_id == self._wallet.id:
            self.async_set_context(context)
            self._attr_native_value = amounts.to_decimal(minor_units, self._wallet.decimals)
            self._attr_extra_state_attributes = {"uid": uid}
            self.async_write_ha_state()


class ErrorCounter(ReaderEntity, SensorEntity):
    """How often one kind of error has happened on a reader since the bridge started."""

    @property
    def native_value(self) -> int | None:
        return self._reader_state.errors.get(self.entity_description.key)


class HeadCount(RoomEntity, SensorEntity):
    """How many people are inside a room, or have one mark in its lesson."""

    @property
    def native_value(self) -> int:
        return self._room_state.counts.get(self.entity_description.key, 0)


class Lesson(RoomEntity, SensorEntity):
    """The name of the lesson that is under way."""

    @property
    def native_value(self) -> str | None:
        sitting = self._room_state.current_sitting
        return sitting.name if sitting else None

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        sitting = self._room_state.current_sitting
        if sitting is None:
            return None
        return {"lesson": sitting.lesson, "group": sitting.group, "ends": sitting.ends}


class LessonStart(RoomEntity, SensorEntity):
    """The start of the lesson that is under way, or else of the next one."""

    @property
    def native_value(self) -> datetime | None:
        sitting = self._room_state.current_or_next_sitting
        return sitting.starts if sitting else None
