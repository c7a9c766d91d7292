"""A siren for each reader that has a buzzer.

A reader does not report whether its buzzer sounds. So the siren sends one long beep, and shows as
on until a timer says that the beep has ended.
"""

from datetime import datetime
from typing import Any

from homeassistant.components.siren import SirenEntity, SirenEntityDescription
from homeassistant.components.siren.const import ATTR_DURATION, SirenEntityFeature
from homeassistant.const import Platform
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.event import async_call_later

from .client.bridge import BridgeClient, TapgateConfigEntry
from .client.messages import ReaderInfo
from .const import MAX_BEEP_MS
from .entity import ReaderEntity, async_setup_entities
from .targets import validation_error

PARALLEL_UPDATES = 0

BUZZER = SirenEntityDescription(key="buzzer", translation_key="buzzer")
_MAX_SECONDS = MAX_BEEP_MS // 1000


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_setup_entities(hass, entry, Platform.SIREN, add_entities, for_reader=_reader_entities)


def _reader_entities(bridge: BridgeClient, reader: ReaderInfo) -> list[ReaderEntity]:
    return [Buzzer(bridge, BUZZER, reader.id)] if reader.can_beep else []


class Buzzer(ReaderEntity, SirenEntity):
    _attr_supported_features = (
        SirenEntityFeature.TURN_ON | SirenEntityFeature.TURN_OFF | SirenEntityFeature.DURATION
    )
    _cancel_timer: CALLBACK_TYPE | None = None

    @property
    def is_on(self) -> bool:
        return self._cancel_timer is not None

    async def async_turn_on(self, **kwargs: Any) -> None:
        seconds = kwargs.get(ATTR_DURATION, _MAX_SECONDS)
        if not 0 < seconds <= _MAX_SECONDS:
            raise validation_error("bad_duration", seconds=str(_MAX_SECONDS))
        await self._beep(milliseconds=seconds * 1000)
        self._stop_timer()
        self._cancel_timer = async_call_later(self.hass, seconds, self._on_beep_ended)
        self.async_write_ha_state()

    async def async_turn_off(self, **kwargs: Any) -> None:
        """Replace the beep with the shortest possible one, as a reader has no command to stop."""
        if self.is_on:
            await self._beep(milliseconds=1)
            self._on_beep_ended()

    async def async_will_remove_from_hass(self) -> None:
        self._stop_timer()

    async def _beep(self, milliseconds: int) -> None:
        await self._bridge.async_command_reader(
            "reader/beep", self._reader_id, milliseconds=milliseconds
        )

    @callback
    def _on_beep_ended(self, _now: datetime | None = None) -> None:
        self._stop_timer()
        self.async_write_ha_state()

    def _stop_timer(self) -> None:
        if self._cancel_timer:
            self._cancel_timer()
            self._cancel_timer = None
