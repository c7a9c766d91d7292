"""A light for each LED."""

from typing import Any

from homeassistant.components.light import LightEntity, LightEntityDescription
from homeassistant.components.light.const import ColorMode
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import Bridge, TapgateConfigEntry
from .client.messages import ReaderInfo
from .entity import TapgateEntity, async_follow_info

PARALLEL_UPDATES = 0

_NAMED_LEDS = ("led", "led1", "led2", "red", "green", "blue")


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_info(hass, entry, Platform.LIGHT, add_entities, _for_reader)


def _for_reader(bridge: Bridge, reader: ReaderInfo) -> list[TapgateEntity]:
    return [Led(bridge, reader.id, led) for led in reader.leds]


class Led(TapgateEntity, LightEntity):
    _attr_color_mode = ColorMode.ONOFF

    def __init__(self, bridge: Bridge, reader: str, led: str) -> None:
        name = led if led in _NAMED_LEDS else "other"
        super().__init__(
            bridge, LightEntityDescription(key=f"led/{led}", translation_key=name), reader
        )
        self._attr_supported_color_modes = {ColorMode.ONOFF}
        self._attr_translation_placeholders = {"led": led}
        self._led = led

    @property
    def is_on(self) -> bool | None:
        return self._state.leds.get(self._led)

    async def async_turn_on(self, **kwargs: Any) -> None:
        await self._bridge.async_command("reader/led", self._part, led=self._led, on=True)

    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._bridge.async_command("reader/led", self._part, led=self._led, on=False)
