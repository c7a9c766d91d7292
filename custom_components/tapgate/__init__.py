"""The Tapgate integration, which shows a bridge's card readers, doors and rooms in Home Assistant.

The bridge is a separate program that drives the hardware. The integration reaches it only over
MQTT, and never imports it. Each config entry stands for one bridge, and this module builds the
objects that serve it. A message from the bridge passes through them in this order:

    Subscriber -> BridgeClient -> the entities                     (states)
    Subscriber -> BridgeClient -> EventRouter -> the event bus     (events)
"""

from homeassistant.components import mqtt
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .actions.attendance import async_setup_attendance_actions
from .actions.cards import async_setup_card_actions
from .actions.lockdown import async_setup_lockdown_action
from .actions.people import async_setup_people_actions
from .actions.readers import async_setup_reader_actions
from .actions.wallets import async_setup_wallet_actions
from .client.bridge import BridgeClient, Signal, TapgateConfigEntry, root_topic
from .client.catch_up import MissedEventFetcher
from .client.clock import BridgeClock
from .client.event_cursor import EventCursor
from .client.requests import RequestSender
from .client.signed_states import SignedStateStore
from .client.signing import Secret
from .client.subscriber import Subscriber
from .client.verifying_subscriber import VerifyingSubscriber
from .const import DOMAIN
from .devices import BridgeDevices
from .event_router import EventRouter
from .issues import RepairIssues
from .websocket import async_register_commands
from .websocket.static import async_register_frontend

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
    """Register what all bridges share: actions, websocket commands, the board and the panel."""
    async_setup_reader_actions(hass)
    async_setup_card_actions(hass)
    async_setup_wallet_actions(hass)
    async_setup_people_actions(hass)
    async_setup_lockdown_action(hass)
    async_setup_attendance_actions(hass)
    async_register_commands(hass)
    await async_register_frontend(hass)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: TapgateConfigEntry) -> bool:
    """Set up one bridge. It need not be online: its devices appear when its `info` arrives."""
    if not await mqtt.async_wait_for_mqtt_client(hass):
        raise ConfigEntryNotReady(translation_domain=DOMAIN, translation_key="mqtt_unavailable")

    cursor = EventCursor(hass, entry.entry_id)
    await cursor.async_load()
    entry.async_on_unload(cursor.async_save)

    secret = Secret.from_entry_data(entry.data)
    bridge = _create_client(hass, entry, secret)
    entry.runtime_data = bridge

    router = EventRouter(hass, bridge, cursor)
    entry.async_on_unload(bridge.async_listen(Signal.EVENT, router.async_route))
    MissedEventFetcher(hass, bridge, cursor, on_event=router.async_route).async_start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)

    # Subscribe last, so that every listener is in place when the retained messages arrive.
    if secret:
        states = SignedStateStore(hass, entry.entry_id)
        await VerifyingSubscriber(hass, bridge, secret, states).async_start()
    else:
        await Subscriber(hass, bridge).async_start()
    return True


def _create_client(
    hass: HomeAssistant, entry: TapgateConfigEntry, secret: Secret | None
) -> BridgeClient:
    devices = BridgeDevices(hass, entry)
    issues = RepairIssues(hass, entry)
    requests = RequestSender(hass, root_topic(entry.data), secret, issues)
    return BridgeClient(hass, entry, devices, issues, requests, BridgeClock(hass, requests))


async def async_unload_entry(hass: HomeAssistant, entry: TapgateConfigEntry) -> bool:
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: TapgateConfigEntry) -> None:
    """Delete the entry's files in `.storage`."""
    await EventCursor(hass, entry.entry_id).async_remove()
    await SignedStateStore(hass, entry.entry_id).async_remove()
