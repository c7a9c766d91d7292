"""Tapgate card readers, doors and rooms, through their bridge's MQTT topics."""

from homeassistant.components import mqtt
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .actions.attendance import async_setup_attendance_actions
from .actions.cards import async_setup_card_actions
from .actions.people import async_setup_people_actions
from .actions.readers import async_setup_services
from .actions.wallets import async_setup_wallet_actions
from .client.bridge import Bridge, TapgateConfigEntry
from .client.catch_up import CatchUp
from .client.event_cursor import EventCursor
from .client.inbox import Inbox
from .client.signed_inbox import SignedInbox
from .client.signed_states import SignedStates
from .const import DOMAIN
from .event_router import EventRouter
from .websocket.static import async_setup_pages

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.CALENDAR,
    Platform.EVENT,
    Platform.LIGHT,
    Platform.LOCK,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SIREN,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    async_setup_services(hass)
    async_setup_card_actions(hass)
    async_setup_wallet_actions(hass)
    async_setup_people_actions(hass)
    async_setup_attendance_actions(hass)
    await async_setup_pages(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: TapgateConfigEntry) -> bool:
    """The bridge need not be there: its devices appear when it does."""
    if not await mqtt.async_wait_for_mqtt_client(hass):
        raise ConfigEntryNotReady(translation_domain=DOMAIN, translation_key="mqtt_unavailable")
    ledger = EventCursor(hass, entry.entry_id)
    await ledger.async_load()
    entry.async_on_unload(ledger.async_save)
    bridge = entry.runtime_data = Bridge(hass, entry)
    CatchUp(hass, bridge, ledger, EventRouter(hass, bridge, ledger)).async_start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    inbox = SignedInbox(hass, bridge, bridge.secret) if bridge.secret else Inbox(hass, bridge)
    await inbox.async_start()
    return True


async def async_unload_entry(hass: HomeAssistant, entry: TapgateConfigEntry) -> bool:
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: TapgateConfigEntry) -> None:
    await EventCursor(hass, entry.entry_id).async_remove()
    await SignedStates(hass, entry.entry_id).async_remove()
