"""The last card, the last balance, the error counters, and each room's sensors."""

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
from .client.bridge import Bridge, Signal, TapgateConfigEntry
from .client.messages import Card, ReaderInfo, WalletInfo
from .client.room_messages import RoomInfo
from .const import CARD_TAPPED
from .entity import RoomEntity, TapgateEntity, async_follow_info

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
    async_follow_info(hass, entry, Platform.SENSOR, add_entities, _for_reader, for_room=sensors_of)


def _for_reader(bridge: Bridge, reader: ReaderInfo) -> list[TapgateEntity]:
    counters = [ErrorCounter(bridge, counter, reader.id) for counter in COUNTERS]
    wallets = (
        bridge.info.wallets.values() if bridge.info and "classic" in reader.capabilities else ()
    )
    balances = [LastBalance(bridge, wallet, reader.id) for wallet in wallets]
    return [LastCard(bridge, LAST_CARD, reader.id), *balances, *counters]


class LastCard(TapgateEntity, RestoreSensor):
    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        if stored := await self.async_get_last_sensor_data():
            self._attr_native_value = stored.native_value
        self.async_on_remove(self._bridge.async_listen(Signal.CARD, self._moved, self._part))

    @callback
    def _moved(self, kind: str, card: Card, context: Context) -> None:
        if kind == CARD_TAPPED:
            self.async_set_context(context)
            self._attr_native_value = card.uid
            self.async_write_ha_state()


class LastBalance(TapgateEntity, RestoreSensor):
    """Of whichever card was last paid with or looked at, so it has no statistics."""

    def __init__(self, bridge: Bridge, wallet: WalletInfo, reader: str) -> None:
        description = SensorEntityDescription(key=f"balance/{wallet.id}", translation_key="balance")
        super().__init__(bridge, description, reader)
        self._attr_translation_placeholders = {"wallet": wallet.name}
        self._take(wallet)

    async def async_added_to_hass(self) -> None:
        await super().async_added_to_hass()
        stored, state = await self.async_get_last_sensor_data(), await self.async_get_last_state()
        if stored and state and stored.native_unit_of_measurement == self._wallet.unit:
            self._attr_native_value = stored.native_value
            self._attr_extra_state_attributes = {"uid": state.attributes.get("uid")}
        self.async_on_remove(self._bridge.async_listen(Signal.BALANCE, self._seen, self._part))
        self.async_on_remove(self._bridge.async_listen(Signal.INFO, self._follow))

    def _take(self, wallet: WalletInfo) -> None:
        self._wallet = wallet
        is_currency = re.fullmatch("[A-Z]{3}", wallet.unit or "")
        self._attr_device_class = SensorDeviceClass.MONETARY if is_currency else None
        self._attr_native_unit_of_measurement = wallet.unit
        self._attr_suggested_display_precision = wallet.decimals

    @callback
    def _follow(self) -> None:
        wallet = self._bridge.info and self._bridge.info.wallets.get(self._wallet.id)
        if wallet and wallet != self._wallet:
            self._take(wallet)
            self._attr_native_value = None
            self.async_write_ha_state()

    @callback
    def _seen(self, wallet: str, uid: str, minor_units: int, context: Context) -> None:
        if wallet == self._wallet.id:
            self.async_set_context(context)
            self._attr_native_value = amounts.to_decimal(minor_units, self._wallet.decimals)
            self._attr_extra_state_attributes = {"uid": uid}
            self.async_write_ha_state()


class ErrorCounter(TapgateEntity, SensorEntity):
    @property
    def native_value(self) -> int | None:
        return self._state.errors.get(self.entity_description.key)


LESSON = SensorEntityDescription(key="lesson", translation_key="lesson")
LESSON_START = SensorEntityDescription(
    key="lesson_start", translation_key="lesson_start", device_class=SensorDeviceClass.TIMESTAMP
)
INSIDE, *MARKS = (
    SensorEntityDescription(key=key, translation_key=key, state_class=SensorStateClass.MEASUREMENT)
    for key in ("inside", "present", "late", "absent")
)


def sensors_of(bridge: Bridge, room: RoomInfo) -> list[RoomEntity]:
    if not room.has_lessons:
        return [HeadCount(bridge, INSIDE, room.id)]
    counts = [HeadCount(bridge, each, room.id) for each in (INSIDE, *MARKS)]
    return [*counts, Lesson(bridge, LESSON, room.id), LessonStart(bridge, LESSON_START, room.id)]


class HeadCount(RoomEntity, SensorEntity):
    @property
    def native_value(self) -> int:
        return self._room.counts.get(self.entity_description.key, 0)


class Lesson(RoomEntity, SensorEntity):
    @property
    def native_value(self) -> str | None:
        return self._room.lesson.name if self._room.lesson else None

    @property
    def extra_state_attributes(self) -> dict[str, Any] | None:
        if not (lesson := self._room.lesson):
            return None
        return {"lesson": lesson.lesson, "group": lesson.group, "ends": lesson.ends}


class LessonStart(RoomEntity, SensorEntity):
    """Of the lesson under way, or else of the next."""

    @property
    def native_value(self) -> datetime | None:
        sitting = self._room.lesson or self._room.next
        return sitting.starts if sitting else None
