"""Decides what each event from a bridge may do in Home Assistant.

- An event that has been handled before is dropped.
- A new event that arrives on a live topic and is recent may act. It fires triggers, updates
  entities and scans tags, and so may open a door.
- Any other new event counts as missed, and is only written to the logbook.

`reader_events.py` and `place_events.py` then fire the event in the form that its type needs.
"""

import contextlib

from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.dispatcher import async_dispatcher_send

from .client.bridge import BridgeClient, Signal
from .client.event_cursor import EventCursor
from .client.fields import MalformedPayloadError
from .client.messages import BridgeEvent
from .const import SIGNAL_NEW_EVENT
from .place_events import async_fire_door_event, async_fire_lockdown_event, async_fire_room_event
from .reader_events import async_fire_card_event, async_fire_wallet_event


class EventRouter:
    """Drops the repeats among one bridge's events, and sorts the rest into live and missed."""

    def __init__(self, hass: HomeAssistant, bridge: BridgeClient, cursor: EventCursor) -> None:
        self._hass = hass
        self._bridge = bridge
        self._cursor = cursor
        self._awaiting_clock: list[BridgeEvent] = []
        """Live events that wait for the bridge's clock to be read again, in order of arrival."""

    @callback
    def async_route(self, event: BridgeEvent, is_live: bool) -> None:
        bridge = self._bridge
        # Without `info` the event stays unrecorded, so that a later catch-up fetches it.
        if bridge.info is None:
            return
        is_new = self._cursor.async_record(event, is_live=is_live)
        if not is_new:
            return
        async_dispatcher_send(self._hass, SIGNAL_NEW_EVENT, bridge, event.payload)
        if not is_live:
            self._fire(event, may_act=False)
        elif not self._awaiting_clock and bridge.clock.async_is_recent(event.time):
            self._fire(event, may_act=True)
        else:
            self._hold_for_clock_check(event)
        if is_live and self._cursor.has_gap:
            bridge.async_notify(Signal.GAP)

    def _hold_for_clock_check(self, event: BridgeEvent) -> None:
        self._awaiting_clock.append(event)
        if len(self._awaiting_clock) == 1:
            entry = self._bridge.entry
            entry.async_create_background_task(self._hass, self._check_clock(), "read clock")

    async def _check_clock(self) -> None:
        """Read the bridge's clock again, and then fire the events that were held.

        Either those events are old, or the bridge's clock has been set. If the clock cannot be
        read, or this task is cancelled, they count as missed.
        """
        clock = self._bridge.clock
        is_clock_read = False
        try:
            with contextlib.suppress(HomeAssistantError, MalformedPayloadError):
                await clock.async_ping()
                is_clock_read = True
        finally:
            events = self._awaiting_clock
            self._awaiting_clock = []
            for event in events:
                self._fire(event, may_act=is_clock_read and clock.async_is_recent(event.time))

    def _fire(self, event: BridgeEvent, *, may_act: bool) -> None:
        hass, bridge = self._hass, self._bridge
        if event.reader and event.card:
            async_fire_card_event(hass, bridge, event, event.reader, event.card, may_act=may_act)
        elif event.reader and event.wallet:
            async_fire_wallet_event(
                hass, bridge, event, event.reader, event.wallet, may_act=may_act
            )
        elif event.door:
            async_fire_door_event(hass, bridge, event, event.door, may_act=may_act)
        elif event.lockdown is not None:
            async_fire_lockdown_event(hass, bridge, event, may_act=may_act)
        elif event.room and may_act:
            # Room events never reach the logbook, so a missed one has nothing to do.
            async_fire_room_event(hass, bridge, event, event.room)
