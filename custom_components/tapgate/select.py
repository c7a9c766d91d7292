"""A door's mode."""

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import Bridge, TapgateConfigEntry
from .client.door_messages import DoorInfo
from .const import DOMAIN, LOCKDOWN, MODES
from .entity import DoorEntity, async_follow_info

PARALLEL_UPDATES = 0

MODE = SelectEntityDescription(key="mode", translation_key="mode", options=list(MODES))


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_follow_info(hass, entry, Platform.SELECT, add_entities, for_door=_for_door)


def _for_door(bridge: Bridge, door: DoorInfo) -> list[DoorEntity]:
    return [DoorMode(bridge, MODE, door.id)]


class DoorMode(DoorEntity, SelectEntity):
    @property
    def current_option(self) -> str | None:
        return self._door.mode

    async def async_select_option(self, option: str) -> None:
        """As with the action, only an administrator begins or ends a lockdown."""
        context = self._context
        if LOCKDOWN in (option, self._door.mode) and context and context.user_id:
            user = await self.hass.auth.async_get_user(context.user_id)
            if not (user and user.is_admin):
                raise Unauthorized(context)
        answer = await self._bridge.async_set_mode(self._door_id, option)
        if not answer.get("saved", bool, True):
            raise HomeAssistantError(translation_domain=DOMAIN, translation_key="mode_not_saved")
