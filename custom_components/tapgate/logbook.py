"""Taps as sentences in the logbook."""

from collections.abc import Callable
from functools import partial

from homeassistant.components.logbook.const import (
    LOGBOOK_ENTRY_ICON,
    LOGBOOK_ENTRY_MESSAGE,
    LOGBOOK_ENTRY_NAME,
)
from homeassistant.const import ATTR_DEVICE_ID, EVENT_CORE_CONFIG_UPDATE
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.translation import async_get_cached_translations, async_get_translations

from .const import DOMAIN, EVENT_LIVE, EVENT_MISSED
from .taps import tag_id


@callback
def async_describe_events(
    hass: HomeAssistant,
    async_describe_event: Callable[[str, str, Callable[[Event], dict[str, str]]], None],
) -> None:
    for event_type in (EVENT_LIVE, EVENT_MISSED):
        async_describe_event(DOMAIN, event_type, partial(_describe, hass))

    async def load_language(_event: Event) -> None:
        await async_get_translations(hass, hass.config.language, "common", [DOMAIN])

    hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, load_language)


def _describe(hass: HomeAssistant, event: Event) -> dict[str, str]:
    data = event.data
    device = dr.async_get(hass).async_get(data[ATTR_DEVICE_ID] or "")
    is_missed = event.event_type == EVENT_MISSED
    name = _tag_name(hass, data["uid"])
    kind = "phone" if data["random_uid"] else "named_card" if name else "card"
    card = _text(hass, kind).format(name=name, uid=data["uid"])
    return {
        LOGBOOK_ENTRY_NAME: (device and (device.name_by_user or device.name)) or data["reader"],
        LOGBOOK_ENTRY_MESSAGE: _text(hass, "missed" if is_missed else data["type"]).format(
            card=card
        ),
        LOGBOOK_ENTRY_ICON: "mdi:history" if is_missed else "mdi:credit-card-wireless-outline",
    }


def _tag_name(hass: HomeAssistant, uid: str) -> str | None:
    """The name that the user has given the card in Tags."""
    registry = er.async_get(hass)
    entity_id = registry.async_get_entity_id("tag", "tag", tag_id(uid))
    entity = registry.async_get(entity_id) if entity_id else None
    return entity.name if entity else None


def _text(hass: HomeAssistant, key: str) -> str:
    """The logbook has no translations of its own, so this is in the installation's language."""
    texts = async_get_cached_translations(hass, hass.config.language, "common", DOMAIN)
    texts = texts or async_get_cached_translations(hass, "en", "common", DOMAIN)
    return texts[f"component.{DOMAIN}.common.logbook_{key}"]
