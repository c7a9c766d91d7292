"""Fetches the events that Home Assistant has missed from the bridge's journal.

A check pings the bridge for its latest sequence number, and compares that with the `EventCursor`.
If the cursor is behind, it reads the events in between with `events/since`, a page at a time. A
check runs on every `Signal.GAP`, which comes on connecting and when a live event skips a number,
and otherwise every five minutes. Its ping also shows whether the bridge still responds.
"""

import asyncio
import contextlib
import logging
from collections.abc import Callable
from datetime import datetime, timedelta

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_call_later

from .bridge import BridgeClient, Signal
from .clock import Pong
from .event_cursor import EventCursor
from .fields import Fields, MalformedPayloadError
from .messages import BridgeEvent
from .requests import NoResponseError

_LOGGER = logging.getLogger(__name__)

# An event this young may still be on its way as a live one, and must not be counted as missed.
LIVE_WINDOW_SECONDS = 5
RETRY_SECONDS = 30
CHECK_INTERVAL_SECONDS = 300
_PAGE_SIZE = 200


class MissedEventFetcher:
    """Keeps an `EventCursor` level with the bridge's journal. One check runs at a time."""

    def __init__(
        self,
        hass: HomeAssistant,
        bridge: BridgeClient,
        cursor: EventCursor,
        on_event: Callable[[BridgeEvent, bool], None],
    ) -> None:
        """`on_event` is called with each fetched event, and with False for "is live"."""
        self._hass = hass
        self._bridge = bridge
        self._cursor = cursor
        self._on_event = on_event
        self._task: asyncio.Task[None] | None = None
        self._is_check_requested = False
        self._unsubscribe_timer: CALLBACK_TYPE | None = None

    @callback
    def async_start(self) -> None:
        """Start listening, until the config entry is unloaded."""
        on_unload = self._bridge.entry.async_on_unload
        on_unload(self._bridge.async_listen(Signal.INFO, self._on_info))
        on_unload(self._bridge.async_listen(Signal.GAP, self._request_check))
        on_unload(self._cancel_timer)

    @callback
    def _cancel_timer(self) -> None:
        if self._unsubscribe_timer:
            self._unsubscribe_timer()

    @callback
    def _on_info(self) -> None:
        info = self._bridge.info
        if info and self._bridge.is_info_confirmed:
            self._cursor.async_use_journal(info.journal, info.journal_start)

    @callback
    def _request_check(self, _now: datetime | None = None) -> None:
        self._is_check_requested = True
        if self._bridge.is_expected_to_respond and (self._task is None or self._task.done()):
            self._cancel_timer()
            entry = self._bridge.entry
            self._task = entry.async_create_background_task(self._hass, self._run(), "catch up")

    async def _run(self) -> None:
        """Check for as long as checks are requested, then schedule the next one."""
        delay = RETRY_SECONDS
        while self._is_check_requested and self._bridge.is_expected_to_respond:
            self._is_check_requested = False
            try:
                is_complete = await self._check()
            except (HomeAssistantError, MalformedPayloadError) as error:
                _LOGGER.debug("Bridge %s: cannot fetch missed events: %s", self._bridge.id, error)
                delay = RETRY_SECONDS
                if isinstance(error, NoResponseError) and not self._is_check_requested:
                    self._bridge.async_set_responding(False)
            else:
                delay = CHECK_INTERVAL_SECONDS if is_complete else LIVE_WINDOW_SECONDS
        self._unsubscribe_timer = async_call_later(self._hass, delay, self._request_check)

    async def _check(self) -> bool:
        """Fetch any missed events. Returns False if some had to be left for a later check."""
        cursor = self._cursor
        # Note these before the ping: live events and a new `info` may arrive during any await.
        journal = cursor.journal
        position_before_ping = cursor.position or 0
        pong = await self._bridge.clock.async_ping()
        self._bridge.async_set_responding(True)
        if cursor.journal != journal:
            return True  # The position from before the ping is in another journal.
        if pong.seq < position_before_ping:
            _LOGGER.warning("Bridge %s has an older copy of its journal", self._bridge.id)
            cursor.async_rewind()
        # The position is None for a bridge that has just been added, whose history is not fetched.
        while cursor.position is not None and cursor.position < pong.seq:
            start = cursor.position
            arguments = {"seq": start, "limit": _PAGE_SIZE}
            page = await self._bridge.requests.async_read("events/since", arguments)
            if cursor.journal != journal or not self._handle_page(page, pong):
                return False
            if not page.get("more", bool) or cursor.position == start:
                break
        cursor.async_advance_to(pong.seq, caught_up_at=pong.time.timestamp())
        return True

    def _handle_page(self, page: Fields, pong: Pong) -> bool:
        """Pass on a page's events. Returns False on reaching one that may still arrive live."""
        for payload in page.get("events", list):
            with contextlib.suppress(MalformedPayloadError):
                event = BridgeEvent.from_fields(Fields(payload))
                if event.seq > pong.seq:
                    break
                # A negative age means that the clock has been set back since. That is no new event.
                age = pong.time - event.time
                if timedelta() <= age < timedelta(seconds=LIVE_WINDOW_SECONDS):
                    return False
                self._on_event(event, False)
                self._cursor.async_advance_to(event.seq)
        return True
