"""Turns the integration's bus events into sentences for Home Assistant's logbook.

The logbook has no translations of its own. So the sentences come from the `common` section of the
integration's translations, in the installation's language and not in each user's.
"""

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
    EVENT_CARD,
    EVENT_CARD_MISSED,
    EVENT_DOOR,
    EVENT_DOOR_MISSED,
    EVENT_LOCKDOWN,
    EVENT_LOCKDOWN_MISSED,
    EVENT_LOST_CARD,
    EVENT_WALLET,
    EVENT_WALLET_MISSED,
)
from .reader_events import tag_id_from_uid

_MISSED_ICON = "mdi:history"


@callback
def async_describe_events(
    hass: HomeAssistant,
    async_describe_event: Callable[[str, str, Callable[[Event], dict[str, str]]], None],
) -> None:
    """Register a describing function for each event type. The logbook calls this once."""
    for describe, event_types in (
        (_describe_card_event, (EVENT_CARD, EVENT_CARD_MISSED, EVENT_LOST_CARD)),
        (_describe_wallet_event, (EVENT_WALLET, EVENT_WALLET_MISSED)),
        (_describe_door_event, (EVENT_DOOR, EVENT_DOOR_MISSED)),
        (_describe_lockdown_event, (EVENT_LOCKDOWN, EVENT_LOCKDOWN_MISSED)),
    ):
        for event_type in event_types:
            async_describe_event(DOMAIN, event_type, partial(describe, hass))

    # A describing function cannot await, so a new language must be in the cache beforehand.
    async def load_language(_event: Event) -> None:
        await async_get_translations(hass, hass.config.language, "common", [DOMAIN])

    hass.bus.async_listen(EVENT_CORE_CONFIG_UPDATE, load_language)


def _describe_card_event(hass: HomeAssistant, event: Event) -> dict[str, str]:
    data = event.data
    card = _card_phrase(hass, data)
    if event.event_type == EVENT_CARD_MISSED:
        return _entry(hass, data, _template(hass, "missed").format(card=card), _MISSED_ICON)
    message = _template(hass, data["type"]).format(card=card)
    return _entry(hass, data, message, "mdi:credit-card-wireless-outline")


def _describe_wallet_event(hass: HomeAssistant, event: Event) -> dict[str, str]:
    data = event.data
    message = _template(hass, data["type"]).format(
        card=_card_phrase(hass, data),
        wallet=data["wallet"],
        amount=_format_amount(data, "amount", with_plus_sign=True),
        balance=_format_amount(data, "balance"),
        expected=_format_amount(data, "expected"),
    )
    return _entry(hass, data, message, "mdi:wallet-outline")


def _describe_door_event(hass: HomeAssistant, event: Event) -> dict[str, str]:
    data = event.data
    is_exit = data["type"] == ACCESS_GRANTED and data["direction"] == "out"
    who = data["name"]
    if not who and data["uid"]:
        who = _card_phrase(hass, data)
    message = _template(hass, "access_left" if is_exit else data["type"]).format(
        who=who,
        reason=_translate_field(hass, data, "reason"),
        by=_translate_field(hass, data, "by"),
        mode=_translate_field(hass, data, "mode"),
    )
    if event.event_type == EVENT_DOOR_MISSED:
        return _missed_entry(hass, data, message)
    return _entry(hass, data, message, "mdi:door")


def _describe_lockdown_event(hass: HomeAssistant, event: Event) -> dict[str, str]:
    data = event.data
    message = _template(hass, "lockdown_began" if data["on"] else "lockdown_ended")
    if event.event_type == EVENT_LOCKDOWN_MISSED:
        return _missed_entry(hass, data, message)
    return _entry(hass, data, message, "mdi:shield-lock-outline")


def _entry(hass: HomeAssistant, data: Mapping[str, Any], message: str, icon: str) -> dict[str, str]:
    """Build a logbook entry under its device's name or, if the device has gone, under its id."""
    device = dr.async_get(hass).async_get(data[ATTR_DEVICE_ID] or "")
    device_name = (device.name_by_user or device.name) if device else None
    name = device_name or data.get("door") or data.get("reader") or data["bridge"]
    return {LOGBOOK_ENTRY_NAME: name, LOGBOOK_ENTRY_MESSAGE: message, LOGBOOK_ENTRY_ICON: icon}


def _missed_entry(hass: HomeAssistant, data: Mapping[str, Any], message: str) -> dict[str, str]:
    """Build an entry that adds "while Home Assistant was not listening" to the message."""
    return _entry(hass, data, _template(hass, "unheard").format(message=message), _MISSED_ICON)


def _format_amount(data: Mapping[str, Any], name: str, *, with_plus_sign: bool = False) -> str:
    """Format one of a wallet event's amounts with its unit, such as "2.50 EUR"."""
    minor_units = data.get(f"{name}_minor")
    if minor_units is None:
        return "?"
    amount = amounts.to_decimal(minor_units, data["decimals"])
    number = f"{amount:+f}" if with_plus_sign else f"{amount:f}"
    return f"{number} {data['unit'] or ''}".rstrip()


def _card_phrase(hass: HomeAssistant, data: Mapping[str, Any]) -> str:
    """Return the words for an event's card, such as "card 302D6303 (reported lost)"."""
    name = _tag_name(hass, data.get("tag_id") or tag_id_from_uid(data["uid"]))
    if data.get("random_uid"):
        key = "phone"
    elif name:
        key = "named_card"
    else:
        key = "card"
    phrase = _template(hass, key).format(name=name, uid=data["uid"])
    if data.get("lost"):
        return _template(hass, "lost_card").format(card=phrase)
    return phrase


def _tag_name(hass: HomeAssistant, tag_id: str) -> str | None:
    """Return the name that the user has given a card in Tags."""
    registry = er.async_get(hass)
    entity_id = registry.async_get_entity_id("tag", "tag", tag_id)
    entity = registry.async_get(entity_id) if entity_id else None
    return entity.name if entity else None


def _translate_field(hass: HomeAssistant, data: Mapping[str, Any], field: str) -> str:
    """Translate the value of a field such as `reason`. An unknown value is shown as it is."""
    value: str | None = data[field]
    return _translations(hass).get(f"component.{DOMAIN}.common.{field}_{value}", value or "")


def _template(hass: HomeAssistant, key: str) -> str:
    return _translations(hass)[f"component.{DOMAIN}.common.logbook_{key}"]


def _translations(hass: HomeAssistant) -> Mapping[str, str]:
    translations = async_get_cached_translations(hass, hass.config.language, "common", DOMAIN)
    return translations or async_get_cached_translations(hass, "en", "common", DOMAIN)
