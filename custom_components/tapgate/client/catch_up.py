"""Fetching the events that Home Assistant was not there to hear."""

import asyncio
import contextlib
from datetime import datetime, timedelta

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_call_later

from ..const import LOGGER
from ..event_router import EventRouter
from .bridge import Bridge, Signal
from .event_cursor import EventCursor
from .fields import Fields, MalformedError
from .messages import BridgeEvent
from .requests import NoResponseError

# An event this young may still be on its way as a live one, and must not be counted as missed.
LIVE_SECONDS = 5
RETRY_SECONDS = 30
ROUTINE_SECONDS = 300
_PAGE_EVENTS = 200


class CatchUp:
    def __init__(
        self, hass: HomeAssistant, bridge: Bridge, ledger: EventCursor, taps: EventRouter
    ) -> None:
        self._hass = hass
        self._bridge = bridge
        self._ledger = ledger
        self._taps = taps
        self._task: asyncio.Task[None] | None = None
        self._is_wanted = False
        self._cancel_timer: CALLBACK_TYPE = lambda: None

    @callback
    def async_start(self) -> None:
        bridge = self._bridge
        for stop in (
            bridge.async_listen(Signal.EVENT, self._taps.async_take),
            bridge.async_listen(Signal.INFO, self._follow_journal),
            bridge.async_listen(Signal.GAP, self._begin),
            lambda: self._cancel_timer(),
        ):
            bridge.entry.async_on_unload(stop)

    @callback
    def _follow_journal(self) -> None:
        if (info := self._bridge.info) and self._bridge.is_info_confirmed:
            self._ledger.async_use_journal(info.journal, info.journal_start)

    @callback
    def _begin(self, _now: datetime | None = None) -> None:
        self._is_wanted = True
        if self._bridge.should_answer and (self._task is None or self._task.done()):
            self._cancel_timer()
            entry = self._bridge.entry
            self._task = entry.async_create_background_task(self._hass, self._run(), "catch up")

    async def _run(self) -> None:
        pause = RETRY_SECONDS
        while self._is_wanted and self._bridge.should_answer:
            self._is_wanted, pause = False, RETRY_SECONDS
            try:
                pause = ROUTINE_SECONDS if await self._catch_up() else LIVE_SECONDS
            except (HomeAssistantError, MalformedError) as error:
                LOGGER.debug("Bridge %s: cannot fetch missed events: %s", self._bridge.id, error)
                if isinstance(error, NoResponseError) and not self._is_wanted:
                    self._bridge.async_note_answering(False)
        self._cancel_timer = async_call_later(self._hass, pause, self._begin)

    async def _catch_up(self) -> bool:
        """Returns whether nothing had to be left for later."""
        ledger, read = self._ledger, self._bridge.requests.async_read
        journal, settled = ledger.journal, ledger.settled or 0
        pong = await self._bridge.clock.async_ping()
        now, last_seq = pong.time, pong.seq
        self._bridge.async_note_answering(True)
        if ledger.journal == journal and last_seq < settled:
            LOGGER.warning("Bridge %s has an older copy of its journal", self._bridge.id)
            ledger.async_rewind()
        # A bridge that has just been added has no history here to complete.
        while (
            ledger.journal == journal and ledger.settled is not None and ledger.settled < last_seq
        ):
            settled = ledger.settled
            page = await read("events/since", {"seq": settled, "limit": _PAGE_EVENTS})
            if ledger.journal != journal or not self._take_page(page, last_seq, now):
                return False
            if not page.get("more", bool) or ledger.settled == settled:
                break
        if ledger.journal == journal:
            ledger.async_settle(last_seq, now.timestamp())
        return True

    def _take_page(self, page: Fields, last_seq: int, now: datetime) -> bool:
        for member in page.get("events", list):
            with contextlib.suppress(MalformedError):
                event = BridgeEvent.of(Fields(member))
                if event.seq > last_seq:
                    break
                if timedelta() <= now - event.time < timedelta(seconds=LIVE_SECONDS):
                    return False
                self._taps.async_take(event, is_live=False)
                self._ledger.async_settle(event.seq)
        return True
