"""The buzzer as a siren. A module does not say when it sounds, so the state is by the clock."""

from datetime import datetime
from typing import Any

from homeassistant.components.siren import SirenEntity, SirenEntityDescription
from homeassistant.components.siren.const import ATTR_DURATION, SirenEntityFeature
from homeassistant.const import Platform
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.event import async_call_later

from .client.bridge import Bridge, TapgateConfigEntry
from .client.messages import ReaderInfo
from .const import DOMAIN, LONGEST_BEEP_MS
from .entity import TapgateEntity, async_follow_info

PARALLEL_UPDATES = 0

BUZZER = SirenEntityDescription(key="buzzer", translation_key="buzzer")
_LONGEST_SECONDS = LONGEST_BEEP_MS // 1000


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_info(hass, entry, Platform.SIREN, add_entities, _for_reader)


def _for_reader(bridge: Bridge, reader: ReaderInfo) -> list[TapgateEntity]:
    return [Buzzer(bridge, BUZZER, reader.id)] if reader.can_beep else []


class Buzzer(TapgateEntity, SirenEntity):
    _attr_supported_features = (
        SirenEntityFeature.TURN_ON | SirenEntityFeature.TURN_OFF | SirenEntityFeature.DURATION
    )
    _cancel_timer: CALLBACK_TYPE | None = None

    @property
    def is_on(self) -> bool:
        return self._cancel_timer is not None

    async def async_turn_on(self, **kwargs: Any) -> None:
        seconds = kwargs.get(ATTR_DURATION, _LONGEST_SECONDS)
        if not 0 < seconds <= _LONGEST_SECONDS:
            raise ServiceValidationError(
                translation_domain=DOMAIN,
                translation_key="bad_duration",
                translation_placeholders={"seconds": str(_LONGEST_SECONDS)},
            )
        await self._bridge.async_command("reader/beep", self._part, milliseconds=seconds * 1000)
        self._stop_timer()
        self._cancel_timer = async_call_later(self.hass, seconds, self._ended)
        self.async_write_ha_state()

    async def async_turn_off(self, **kwargs: Any) -> None:
        """A module has no command to stop. A new beep, the shortest, takes the old one's place."""
        if self.is_on:
            await self._bridge.async_command("reader/beep", self._part, milliseconds=1)
            self._ended()

    async def async_will_remove_from_hass(self) -> None:
        self._stop_timer()

    @callback
    def _ended(self, _now: datetime | None = None) -> None:
        self._stop_timer()
        self.async_write_ha_state()

    def _stop_timer(self) -> None:
        if self._cancel_timer:
            self._cancel_timer()
            self._cancel_timer = None
