"""A button that beeps, for each reader that has a buzzer."""

from homeassistant.components.button import ButtonEntity, ButtonEntityDescription
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import BridgeClient, TapgateConfigEntry
from .client.messages import ReaderInfo
from .const import DEFAULT_BEEP_MS
from .entity import ReaderEntity, async_setup_entities

PARALLEL_UPDATES = 0

BEEP = ButtonEntityDescription(key="beep", translation_key="beep")


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_setup_entities(hass, entry, Platform.BUTTON, add_entities, for_reader=_reader_entities)


def _reader_entities(bridge: BridgeClient, reader: ReaderInfo) -> list[ReaderEntity]:
    return [BeepButton(bridge, BEEP, reader.id)] if reader.can_beep else []


class BeepButton(ReaderEntity, ButtonEntity):
    async def async_press(self) -> None:
        await self._bridge.async_command_reader(
            "reader/beep", self._reader_id, milliseconds=DEFAULT_BEEP_MS
        )
