"""Taps, payments and what happens at doors as sentences in the logbook."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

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

from .client import amounts
from .const import (
    ACCESS_GRANTED,
    DOMAIN,
    EVENT_DOOR,
    EVENT_DOOR_MISSED,
    EVENT_LIVE,
    EVENT_LOCKDOWN,
    EVENT_LOCKDOWN_MISSED,
    EVENT_LOST_CARD,
    EVENT_MISSED,
    EVENT_WALLET,
    EVENT_WALLET_MISSED,
)
from .event_router import tag_id


@callback
def async_describe_events(
    hass: HomeAssistant,
    async_describe_event: Callable[[str, str, Callable[[Event], dict[str, str]]], None],
) -> None:
    for describe, event_types in (
        (_describe, (EVENT_LIVE, EVENT_MISSED, EVENT_LOST_CARD)),
        (_describe_wallet, (EVENT_WALLET, EVENT_WALLET_MISSED)),
        (_describe_door, (EVENT_DOOR, EVENT_DOOR_MISSED)),
        (_describe_lockdown, (EVENT_LOCKDOWN, EVENT_LOCKDOWN_MISSED)),
    ):
        for event_type in event_types:
            async_describe_event(DOMAIN, event_type, partial(describe, hass))

    async def load_language(_event: Event) -> None:
        await async_get_translations(hass, hass.config.language, "common", [DOMAIN])

    hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, load_language)


def _describe(hass: HomeAssistant, event: Event) -> dict[str, str]:
    data, is_missed = event.data, event.event_type == EVENT_MISSED
    message = _text(hass, "missed" if is_missed else data["type"]).format(card=_card(hass, data))
    icon = "mdi:history" if is_missed else "mdi:credit-card-wireless-outline"
    return _entry(hass, data, message, icon)


def _describe_wallet(hass: HomeAssistant, event: Event) -> dict[str, str]:
    data = event.data

    def shown(name: str) -> str:
        if (minor_units := data.get(f"{name}_minor")) is None:
            return "?"
        amount = amounts.to_decimal(minor_units, data["decimals"])
        return f"{amount:{'+f' if name == 'amount' else 'f'}} {data['unit'] or ''}".rstrip()

    numbers = {name: shown(name) for name in ("amount", "balance", "expected")}
    message = _text(hass, data["type"]).format(
        card=_card(hass, data), wallet=data["wallet"], **numbers
    )
    return _entry(hass, data, message, "mdi:wallet-outline")


def _describe_door(hass: HomeAssistant, event: Event) -> dict[str, str]:
    data = event.data

    def word(key: str, value: str | None) -> str:
        return _translations(hass).get(f"component.{DOMAIN}.common.{key}_{value}", value or "")

    words = {key: word(key, data[key]) for key in ("reason", "by", "mode")}
    kind = (
        "access_left"
        if (data["type"], data["direction"]) == (ACCESS_GRANTED, "out")
        else data["type"]
    )
    who = data["name"] or (data["uid"] and _card(hass, data))
    message = _text(hass, kind).format(who=who, **words)
    if event.event_type == EVENT_DOOR_MISSED:
        return _entry(hass, data, _text(hass, "unheard").format(message=message), "mdi:history")
    return _entry(hass, data, message, "mdi:door")


def _describe_lockdown(hass: HomeAssistant, event: Event) -> dict[str, str]:
    data = event.data
    message = _text(hass, "lockdown_began" if data["on"] else "lockdown_ended")
    if event.event_type == EVENT_LOCKDOWN_MISSED:
        return _entry(hass, data, _text(hass, "unheard").format(message=message), "mdi:history")
    return _entry(hass, data, message, "mdi:shield-lock-outline")


def _entry(hass: HomeAssistant, data: Mapping[str, Any], message: str, icon: str) -> dict[str, str]:
    device = dr.async_get(hass).async_get(data[ATTR_DEVICE_ID] or "")
    source = data.get("door") or data.get("reader") or data["bridge"]
    name = (device and (device.name_by_user or device.name)) or source
    return {LOGBOOK_ENTRY_NAME: name, LOGBOOK_ENTRY_MESSAGE: message, LOGBOOK_ENTRY_ICON: icon}


def _card(hass: HomeAssistant, data: Mapping[str, Any]) -> str:
    name = _tag_name(hass, data.get("tag_id") or tag_id(data["uid"]))
    kind = "phone" if data.get("random_uid") else "named_card" if name else "card"
    card = _text(hass, kind).format(name=name, uid=data["uid"])
    return _text(hass, "lost_card").format(card=card) if data.get("lost") else card


def _tag_name(hass: HomeAssistant, tag: str) -> str | None:
    """The name that the user has given the card in Tags."""
    registry = er.async_get(hass)
    entity_id = registry.async_get_entity_id("tag", "tag", tag)
    entity = registry.async_get(entity_id) if entity_id else None
    return entity.name if entity else None


def _text(hass: HomeAssistant, key: str) -> str:
    return _translations(hass)[f"component.{DOMAIN}.common.logbook_{key}"]


def _translations(hass: HomeAssistant) -> Mapping[str, str]:
    """The logbook has no translations of its own, so this is in the installation's language."""
    texts = async_get_cached_translations(hass, hass.config.language, "common", DOMAIN)
    return texts or async_get_cached_translations(hass, "en", "common", DOMAIN)
