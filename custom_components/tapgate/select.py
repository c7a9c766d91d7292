"""A select for each door's mode: `normal`, `open` or `lockdown`."""

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client.bridge import BridgeClient, TapgateConfigEntry
from .client.door_messages import DoorInfo
from .const import DOMAIN, DOOR_MODES, LOCKDOWN
from .entity import DoorEntity, async_setup_entities

PARALLEL_UPDATES = 0

MODE = SelectEntityDescription(key="mode", translation_key="mode", options=list(DOOR_MODES))


async def async_setup_entry(
    hass: HomeAssistant, entry: TapgateConfigEntry, add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_setup_entities(hass, entry, Platform.SELECT, add_entities, for_door=_door_entities)


def _door_entities(bridge: BridgeClient, door: DoorInfo) -> list[DoorEntity]:
    return [DoorMode(bridge, MODE, door.id)]


class DoorMode(DoorEntity, SelectEntity):
    """A door's mode. As with `tapgate.lockdown`, only an administrator may change a lockdown."""

    @property
    def current_option(self) -> str | None:
        return self._door_state.mode

    async def async_select_option(self, option: str) -> None:
        begins_or_ends_lockdown = LOCKDOWN in (option, self._door_state.mode)
        if begins_or_ends_lockdown:
            await self._require_admin()
        response = await self._bridge.async_set_door_mode(self._door_id, option)
        if not response.get("saved", bool, True):
            raise HomeAssistantError(translation_domain=DOMAIN, translation_key="mode_not_saved")

    async def _require_admin(self) -> None:
        """Refuse a user who is no administrator. An automation has no user, and is allowed."""
        context = self._context
        if context and context.user_id:
            user = await self.hass.auth.async_get_user(context.user_id)
            if user is None or not user.is_admin:
                raise Unauthorized(context)
