"""Fires what happens at a reader in Home Assistant: a card's coming and going, and wallet events.

`EventRouter` has decided whether an event `may_act`. If so, it goes on the bus for triggers, and to
the reader's entities. If not, it goes on the bus as a missed event, at its own time, for the
logbook.
"""

from typing import Any

from homeassistant.components import tag
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import Context, HomeAssistant, callback

from .client.bridge import BridgeClient, Signal
from .client.messages import BridgeEvent, Card, WalletEventData, WalletInfo
from .const import (
    CARD_TAPPED,
    CONF_SCAN_TAGS,
    EVENT_CARD,
    EVENT_CARD_MISSED,
    EVENT_LOST_CARD,
    EVENT_WALLET,
    EVENT_WALLET_MISSED,
)


def tag_id_from_uid(uid: str) -> str:
    """Spell a UID as ESPHome does, such as `30-2D-63-03`, so existing tag automations work."""
    return bytes.fromhex(uid).hex("-").upper()


@callback
def async_fire_card_event(
    hass: HomeAssistant,
    bridge: BridgeClient,
    event: BridgeEvent,
    reader: str,
    card: Card,
    *,
    may_act: bool,
) -> None:
    """Fire a `card_tapped` or `card_removed` event. A removal is fired only if it may act."""
    # A card that has failed its check may be a copy, so its UID means nothing.
    if card.verified is False:
        return
    is_tap = event.type == CARD_TAPPED
    data = _reader_data(bridge, event, reader) | _card_data(card)
    if not may_act:
        if is_tap:
            hass.bus.async_fire(EVENT_CARD_MISSED, data, time_fired=event.logbook_timestamp)
        return
    reader_info = bridge.info.readers.get(reader) if bridge.info else None
    if reader_info is None or not bridge.devices.is_in_service(reader):
        return
    # Any trigger, entity or tag could be what opens a door, so a lost card is only logged.
    if card.lost:
        if is_tap:
            hass.bus.async_fire(EVENT_LOST_CARD, data)
        return
    context = Context()
    data["leds"] = list(reader_info.leds)
    hass.bus.async_fire(EVENT_CARD, data, context=context)
    bridge.async_notify(Signal.CARD, event.type, card, context, part=reader)
    if is_tap:
        _scan_tag(hass, bridge, reader, card, context)


def _scan_tag(
    hass: HomeAssistant, bridge: BridgeClient, reader: str, card: Card, context: Context
) -> None:
    """Report a tap to Home Assistant's Tags, unless the user has turned that off."""
    # Home Assistant keeps every tag for ever, and a random UID never comes again.
    if card.random_uid or not bridge.entry.options.get(CONF_SCAN_TAGS, True):
        return
    tag_id = card.tag_id or tag_id_from_uid(card.uid)
    device_id = bridge.devices.id_by_part[reader]
    bridge.entry.async_create_task(hass, tag.async_scan_tag(hass, tag_id, device_id, context))


@callback
def async_fire_wallet_event(
    hass: HomeAssistant,
    bridge: BridgeClient,
    event: BridgeEvent,
    reader: str,
    change: WalletEventData,
    *,
    may_act: bool,
) -> None:
    """Fire a wallet event and, if it may act, update the reader's balance sensor."""
    wallets = bridge.info.wallets if bridge.info else {}
    wallet = wallets.get(change.wallet) or WalletInfo.unknown(change.wallet)
    data = {
        **_reader_data(bridge, event, reader),
        "uid": change.uid,
        "decimals": wallet.decimals,
        **change.details,
        **wallet.describe_amounts(change.amounts),
    }
    if not may_act:
        hass.bus.async_fire(EVENT_WALLET_MISSED, data, time_fired=event.logbook_timestamp)
        return
    if not bridge.devices.is_in_service(reader):
        return
    context = Context()
    hass.bus.async_fire(EVENT_WALLET, data, context=context)
    balance = change.amounts["balance"]
    if balance is not None and not change.details.get("refused"):
        bridge.async_notify(Signal.BALANCE, wallet.id, change.uid, balance, context, part=reader)


def _reader_data(bridge: BridgeClient, event: BridgeEvent, reader: str) -> dict[str, Any]:
    return {
        ATTR_DEVICE_ID: bridge.devices.id_by_part.get(reader),
        "bridge": bridge.id,
        "reader": reader,
        **event.common_data,
    }


def _card_data(card: Card) -> dict[str, Any]:
    always = {
        "uid": card.uid,
        "card_type": card.card_type,
        "random_uid": card.random_uid,
        "person": card.person,
    }
    only_if_set = {
        "tag_id": card.tag_id,
        "verified": card.verified,
        "proof": card.proof,
        "lost": card.lost,
    }
    return always | {name: value for name, value in only_if_set.items() if value}
