"""An on/off light for each LED of each reader."""

from typing import Any

from homeassistant.components.light import LightEntity, LightEntityDescription
from homeassistant.components.light.const import ColorMode
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import BridgeClient, TapgateConfigEntry
from .client.messages import ReaderInfo
from .entity import ReaderEntity, async_setup_entities

PARALLEL_UPDATES = 0

# These have a translated name. Any other LED is named after its id.
_TRANSLATED_LEDS = ("led", "led1", "led2", "red", "green", "blue")


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_setup_entities(hass, entry, Platform.LIGHT, add_entities, for_reader=_reader_entities)


def _reader_entities(bridge: BridgeClient, reader: ReaderInfo) -> list[ReaderEntity]:
    return [Led(bridge, reader.id, led) for led in reader.leds]


class Led(ReaderEntity, LightEntity):
    """One LED. Its state is what the bridge reports, so it also follows other clients' changes."""

    _attr_color_mode = ColorMode.ONOFF

    def __init__(self, bridge: BridgeClient, reader_id: str, led: str) -> None:
        translation_key = led if led in _TRANSLATED_LEDS else "other"
        description = LightEntityDescription(key=f"led/{led}", translation_key=translation_key)
        super().__init__(bridge, description, reader_id)
        self._attr_supported_color_modes = {ColorMode.ONOFF}
        self._attr_translation_placeholders = {"led": led}
        self._led = led

    @property
    def is_on(self) -> bool | None:
        return self._reader_state.leds.get(self._led)

    async def async_turn_on(self, **kwargs: Any) -> None:
        await self._switch(on=True)

    async def async_turn_off(self, **kwargs: Any) -> None:
        await self._switch(on=False)

    async def _switch(self, *, on: bool) -> None:
        await self._bridge.async_command_reader("reader/led", self._reader_id, led=self._led, on=on)
