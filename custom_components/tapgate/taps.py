"""What an event does in Home Assistant. A new, fresh, live one acts; any other is only logged."""

from datetime import datetime, timedelta
from typing import Any

from homeassistant.components import tag
from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import Context, HomeAssistant, callback
from homeassistant.util import dt as dt_util

from .bridge import Bridge, Signal
from .const import CARD_TAPPED, CONF_SCAN_TAGS, EVENT_LIVE, EVENT_MISSED
from .ledger import Ledger
from .messages import BridgeEvent, Card

# The bridge allows 5 s. An event may then still wait in the broker, or for a busy event loop.
_STALE = timedelta(seconds=10)


def tag_id(uid: str) -> str:
    """A UID as ESPHome spells it."""
    return bytes.fromhex(uid).hex("-").upper()


class Taps:
    def __init__(self, hass: HomeAssistant, bridge: Bridge, ledger: Ledger) -> None:
        self._hass = hass
        self._bridge = bridge
        self._ledger = ledger
        self._clock: tuple[datetime, float] | None = None

    @callback
    def async_set_clock(self, bridge_time: datetime | None) -> None:
        """Ages are judged by the bridge's clock, which may be far from Home Assistant's."""
        self._clock = (bridge_time, self._hass.loop.time()) if bridge_time else None

    @callback
    def async_take(self, event: BridgeEvent, is_live: bool) -> None:
        bridge = self._bridge
        if bridge.info is None:
            return
        is_stale = is_live and self._is_stale(event)
        is_new = self._ledger.async_admit(event, is_live=is_live)
        if is_new and event.reader and event.card:
            if is_live and not is_stale:
                self._act(event, event.reader, event.card)
            elif event.type == CARD_TAPPED:
                when = min(event.time, dt_util.utcnow()).timestamp()
                data = self._describe(event, event.reader, event.card)
                self._hass.bus.async_fire(EVENT_MISSED, data, time_fired=when)
        if is_live and is_new and (is_stale or self._ledger.has_gap):
            bridge.async_send(Signal.GAP)

    def _is_stale(self, event: BridgeEvent) -> bool:
        if self._clock is None:
            return False
        bridge_time, read_at = self._clock
        return (
            bridge_time - event.time + timedelta(seconds=self._hass.loop.time() - read_at) > _STALE
        )

    def _act(self, event: BridgeEvent, reader: str, card: Card) -> None:
        bridge, context = self._bridge, Context()
        if not (bridge.info and reader in bridge.info.readers):
            return
        data = self._describe(event, reader, card) | {
            "leds": list(bridge.info.readers[reader].leds)
        }
        self._hass.bus.async_fire(EVENT_LIVE, data, context=context)
        bridge.async_send(Signal.CARD, event.type, card, context, reader=reader)
        is_wanted = bridge.entry.options.get(CONF_SCAN_TAGS, True)
        # Home Assistant keeps every tag for ever, and a random UID never comes again.
        if is_wanted and event.type == CARD_TAPPED and not card.random_uid:
            device_id = bridge.devices.id_of[reader]
            scan = tag.async_scan_tag(self._hass, tag_id(card.uid), device_id, context)
            bridge.entry.async_create_task(self._hass, scan)

    def _describe(self, event: BridgeEvent, reader: str, card: Card) -> dict[str, Any]:
        return {
            ATTR_DEVICE_ID: self._bridge.devices.id_of.get(reader),
            "type": event.type,
            "bridge": self._bridge.id,
            "reader": reader,
            "seq": event.seq,
            "time": event.time.isoformat(timespec="milliseconds"),
            "uid": card.uid,
            "card_type": card.card_type,
            "random_uid": card.random_uid,
        }
