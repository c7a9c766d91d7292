"""A button that beeps."""

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import Bridge, TapgateConfigEntry
from .client.messages import ReaderInfo
from .const import USUAL_BEEP_MS
from .entity import TapgateEntity, async_follow_info

PARALLEL_UPDATES = 0

BEEP = ButtonEntityDescription(key="beep", translation_key="beep")


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_info(hass, entry, Platform.BUTTON, add_entities, _for_reader)


def _for_reader(bridge: Bridge, reader: ReaderInfo) -> list[TapgateEntity]:
    return [BeepButton(bridge, BEEP, reader.id)] if reader.can_beep else []


class BeepButton(TapgateEntity, ButtonEntity):
    async def async_press(self) -> None:
        await self._bridge.async_command("reader/beep", self._part, milliseconds=USUAL_BEEP_MS)
