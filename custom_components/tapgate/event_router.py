"""What an event does in Home Assistant. A new, fresh, live one acts; any other is only logged."""

import contextlib
from typing import Any

from homeassistant.components import tag
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_send

from .client.bridge import Bridge, Signal
from .client.event_cursor import EventCursor
from .client.fields import MalformedError
from .client.messages import BridgeEvent, Card, WalletInfo, WalletNews
from .const import (
    CARD_TAPPED,
    CONF_SCAN_TAGS,
    EVENT_LIVE,
    EVENT_LOST_CARD,
    EVENT_MISSED,
    EVENT_WALLET,
    EVENT_WALLET_MISSED,
    SIGNAL_ANY,
)
from .place_events import async_tell_of_door, async_tell_of_lockdown, async_tell_of_room


def tag_id(uid: str) -> str:
    """A UID as ESPHome spells it."""
    return bytes.fromhex(uid).hex("-").upper()


class EventRouter:
    def __init__(self, hass: HomeAssistant, bridge: Bridge, ledger: EventCursor) -> None:
        self._hass = hass
        self._bridge = bridge
        self._ledger = ledger
        self._in_doubt: list[BridgeEvent] = []

    @callback
    def async_take(self, event: BridgeEvent, is_live: bool) -> None:
        bridge = self._bridge
        if bridge.info is None or not self._ledger.async_admit(event, is_live=is_live):
            return
        async_dispatcher_send(self._hass, SIGNAL_ANY, bridge, event.members)
        if not is_live:
            self._deal_with(event, may_act=False)
        elif not self._in_doubt and bridge.clock.async_is_recent(event.time):
            self._deal_with(event, may_act=True)
        else:
            self._in_doubt.append(event)
            if len(self._in_doubt) == 1:
                bridge.entry.async_create_background_task(self._hass, self._ask(), "read clock")
        if is_live and self._ledger.has_gap:
            bridge.async_send(Signal.GAP)

    async def _ask(self) -> None:
        """Either the events are old, or the bridge's clock has been set. Reading it tells."""
        clock, is_read = self._bridge.clock, False
        try:
            with contextlib.suppress(HomeAssistantError, MalformedError):
                await clock.async_ping()
                is_read = True
        finally:
            events, self._in_doubt = self._in_doubt, []
            for event in events:
                self._deal_with(event, may_act=is_read and clock.async_is_recent(event.time))

    def _deal_with(self, event: BridgeEvent, *, may_act: bool) -> None:
        if event.door:
            async_tell_of_door(self._hass, self._bridge, event, event.door, may_act=may_act)
        if event.lockdown is not None:
            async_tell_of_lockdown(self._hass, self._bridge, event, may_act=may_act)
        if event.room and may_act:
            async_tell_of_room(self._hass, self._bridge, event, event.room)
        if event.reader and event.wallet:
            self._tell_of_wallet(event, event.reader, event.wallet, may_act=may_act)
        # The UID of a card that has failed its check may be a copy.
        if not (event.reader and event.card) or event.card.verified is False:
            return
        if may_act:
            self._act(event, event.reader, event.card)
        elif event.type == CARD_TAPPED:
            data = self._describe(event, event.reader, event.card)
            self._hass.bus.async_fire(EVENT_MISSED, data, time_fired=event.past_timestamp)

    def _act(self, event: BridgeEvent, reader: str, card: Card) -> None:
        bridge, context = self._bridge, Context()
        if not (
            bridge.info and reader in bridge.info.readers and bridge.devices.is_in_service(reader)
        ):
            return
        # Any trigger, entity or tag could be what opens a door, so a lost card is only logged.
        if card.lost:
            if event.type == CARD_TAPPED:
                self._hass.bus.async_fire(EVENT_LOST_CARD, self._describe(event, reader, card))
            return
        data = self._describe(event, reader, card) | {
            "leds": list(bridge.info.readers[reader].leds)
        }
        self._hass.bus.async_fire(EVENT_LIVE, data, context=context)
        bridge.async_send(Signal.CARD, event.type, card, context, part=reader)
        is_wanted = bridge.entry.options.get(CONF_SCAN_TAGS, True)
        # Home Assistant keeps every tag for ever, and a random UID never comes again.
        if is_wanted and event.type == CARD_TAPPED and not card.random_uid:
            device_id = bridge.devices.id_of[reader]
            scan = tag.async_scan_tag(
                self._hass, card.tag_id or tag_id(card.uid), device_id, context
            )
            bridge.entry.async_create_task(self._hass, scan)

    def _tell_of_wallet(
        self, event: BridgeEvent, reader: str, news: WalletNews, *, may_act: bool
    ) -> None:
        bridge, context = self._bridge, Context()
        known = bridge.info.wallets.get(news.wallet) if bridge.info else None
        wallet = known or WalletInfo(news.wallet, news.wallet, 0, None)
        data = self._head(event, reader) | {"uid": news.uid, "decimals": wallet.decimals}
        data |= {**news.details, **wallet.describe(news.amounts)}
        if not may_act:
            self._hass.bus.async_fire(EVENT_WALLET_MISSED, data, time_fired=event.past_timestamp)
        elif bridge.devices.is_in_service(reader):
            self._hass.bus.async_fire(EVENT_WALLET, data, context=context)
            balance = news.amounts["balance"]
            if balance is not None and not news.details.get("refused"):
                bridge.async_send(
                    Signal.BALANCE, wallet.id, news.uid, balance, context, part=reader
                )

    def _describe(self, event: BridgeEvent, reader: str, card: Card) -> dict[str, Any]:
        about = {"uid": card.uid, "card_type": card.card_type, "random_uid": card.random_uid}
        about["person"] = card.person
        rare = {"tag_id": card.tag_id, "verified": card.verified, "proof": card.proof}
        rare["lost"] = card.lost
        return self._head(event, reader) | about | {k: v for k, v in rare.items() if v}

    def _head(self, event: BridgeEvent, reader: str) -> dict[str, Any]:
        return {
            ATTR_DEVICE_ID: self._bridge.devices.id_of.get(reader),
            "bridge": self._bridge.id,
            "reader": reader,
            **event.head,
        }
