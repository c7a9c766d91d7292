"""Asking a bridge that has a secret whether it is there, and which run it is.

Strangers can give reasons to ask without end, so pings keep a distance. They may overlap: one that
was lost in a restart must not hold up the next.
"""

from collections.abc import Callable
from datetime import datetime, timedelta

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_call_later, async_track_time_interval

from ..const import LOGGER
from ..issues import CLOCK_SKEW
from .bridge import Bridge
from .fields import MalformedError
from .requests import NoResponseError

ANSWER_SECONDS = 5
RETRY_SECONDS = 30
_APART_SECONDS = 0.25


class Pings:
    def __init__(
        self, hass: HomeAssistant, bridge: Bridge, on_answer: Callable[[str | None], None]
    ) -> None:
        """`on_answer` gets the bridge's run, or None if it has not answered."""
        self.settled = 0
        """The number of the latest ping whose outcome is known."""
        self._hass = hass
        self._bridge = bridge
        self._on_answer = on_answer
        self._sent = 0
        self._not_before = 0.0
        self._cancel_next: CALLBACK_TYPE | None = None

    @callback
    def async_start(self) -> CALLBACK_TYPE:
        interval = timedelta(seconds=RETRY_SECONDS)
        stop_retrying = async_track_time_interval(
            self._hass, self._retry, interval, cancel_on_shutdown=True
        )

        def stop() -> None:
            stop_retrying()
            if self._cancel_next:
                self._cancel_next()
            self._cancel_next = lambda: None  # So none is ever planned again.

        return stop

    @callback
    def async_ask(self) -> int:
        """Returns the number of a ping that has yet to leave."""
        if self._cancel_next is None:
            delay = max(0, self._not_before - self._hass.loop.time())
            self._cancel_next = async_call_later(self._hass, delay, self._send)
        return self._sent + 1

    @callback
    def _retry(self, _now: datetime) -> None:
        bridge = self._bridge
        if bridge.has_broker and (not bridge.is_online or CLOCK_SKEW in bridge.issues.raised):
            self.async_ask()

    @callback
    def _send(self, _now: datetime) -> None:
        self._sent += 1
        self._cancel_next, self._not_before = None, self._hass.loop.time() + _APART_SECONDS
        self._bridge.entry.async_create_background_task(self._hass, self._ping(self._sent), "ping")

    async def _ping(self, number: int) -> None:
        run, has_other_secret = None, False
        try:
            run = (await self._bridge.clock.async_ping(ANSWER_SECONDS)).run
        except (HomeAssistantError, MalformedError) as error:
            LOGGER.debug("Bridge %s has not answered a ping: %s", self._bridge.id, error)
            has_other_secret = isinstance(error, NoResponseError) and error.heard_unverified
        if number < self.settled:
            return
        self.settled = number
        self._on_answer(run)
        if has_other_secret:
            self._bridge.issues.async_ask_for_secret()
