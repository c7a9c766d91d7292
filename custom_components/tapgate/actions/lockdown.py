"""The `tapgate.lockdown` action, with which an administrator begins or ends a lockdown.

The action first changes every bridge and door that it can. It then raises one error that names all
those that did not confirm.
"""

from dataclasses import asdict

import probatio
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN
from ..lockdown import Unconfirmed, async_in_parallel, async_set_on_bridge, async_set_on_door
from ..lockdown_everywhere import any_bridge_may_have_doors, async_set_everywhere
from ..targets import find_doors, loaded_bridges, validation_error
from .call_data import list_of

_SCHEMA = probatio.Schema(
    {
        probatio.Optional(ATTR_DEVICE_ID): list_of(cv.string),
        probatio.Optional("state", default=True): cv.boolean,
    }
)


@callback
def async_setup_lockdown_action(hass: HomeAssistant) -> None:
    async_register_admin_service(hass, DOMAIN, "lockdown", _lockdown, _SCHEMA)


async def _lockdown(call: ServiceCall) -> None:
    hass = call.hass
    on = call.data["state"]
    if ATTR_DEVICE_ID in call.data:
        unconfirmed = await _set_on_devices(hass, call.data[ATTR_DEVICE_ID], on=on)
    elif any_bridge_may_have_doors(hass):
        unconfirmed = await async_set_everywhere(hass, on=on)
    else:
        raise validation_error("no_doors")
    if unconfirmed:
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="lockdown_unconfirmed",
            translation_placeholders={"problems": await _describe_problems(hass, unconfirmed)},
        )


async def _set_on_devices(
    hass: HomeAssistant, device_ids: list[str], *, on: bool
) -> list[Unconfirmed]:
    """Change the lockdown of all doors for a bridge's device, and of one door for a door's."""
    bridges = [
        bridge for bridge in loaded_bridges(hass) if bridge.devices.bridge_device_id in device_ids
    ]
    bridge_device_ids = {bridge.devices.bridge_device_id for bridge in bridges}
    other_ids = [device_id for device_id in device_ids if device_id not in bridge_device_ids]
    doors = find_doors(hass, other_ids)
    if not doors and not any(bridge.may_have_doors for bridge in bridges):
        raise validation_error("no_doors")
    changes = [async_set_on_bridge(bridge, on=on) for bridge in bridges]
    changes += [async_set_on_door(bridge, door, on=on) for bridge, door in doors]
    return await async_in_parallel(changes)


async def _describe_problems(hass: HomeAssistant, unconfirmed: list[Unconfirmed]) -> str:
    """Return a sentence about each problem, in the installation's language."""
    translations = await async_get_translations(hass, hass.config.language, "common", [DOMAIN])
    sentences = []
    for item in unconfirmed:
        template = translations[f"component.{DOMAIN}.common.unconfirmed_{item.problem}"]
        sentences.append(template.format(**asdict(item)))
    return " ".join(sentences)
