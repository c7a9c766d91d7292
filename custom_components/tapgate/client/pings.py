"""Schedules the pings that show whether a bridge with a secret is there, and which run it is in.

Anyone on the broker can prompt a ping, as often as they like, so pings are rate-limited. They may
overlap, because one that was lost in a restart of the bridge must not hold up the next. Pings are
numbered from 1, so that a caller can wait for one that was sent after it asked.
"""

import logging
from collections.abc import Callable
from datetime import datetime, timedelta

from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_call_later, async_track_time_interval

from ..issues import CLOCK_SKEW
from .bridge import BridgeClient
from .fields import MalformedPayloadError
from .requests import NoResponseError

_LOGGER = logging.getLogger(__name__)

TIMEOUT_SECONDS = 5
RETRY_SECONDS = 30
_MIN_INTERVAL_SECONDS = 0.25


class PingScheduler:
    """Pings on request, and at intervals while the bridge is offline or the clocks disagree."""

    def __init__(
        self, hass: HomeAssistant, bridge: BridgeClient, on_result: Callable[[str | None], None]
    ) -> None:
        """`on_result` gets the id of the bridge's run, or None if the ping has failed."""
        self.last_completed = 0
        """The number of the latest ping that has been answered or has failed."""
        self._hass = hass
        self._bridge = bridge
        self._on_result = on_result
        self._last_sent = 0
        self._next_allowed_at = 0.0
        self._cancel_scheduled: CALLBACK_TYPE | None = None
        self._is_stopped = False

    @callback
    def async_start(self) -> CALLBACK_TYPE:
        """Start the periodic retries, and return a function that stops all pings for good."""
        interval = timedelta(seconds=RETRY_SECONDS)
        stop_retrying = async_track_time_interval(
            self._hass, self._retry, interval, cancel_on_shutdown=True
        )

        def stop() -> None:
            self._is_stopped = True
            stop_retrying()
            if self._cancel_scheduled:
                self._cancel_scheduled()

        return stop

    @callback
    def async_schedule(self) -> int:
        """Schedule a ping unless one is scheduled already, and return the number it will have."""
        if self._cancel_scheduled is None and not self._is_stopped:
            delay = max(0, self._next_allowed_at - self._hass.loop.time())
            self._cancel_scheduled = async_call_later(self._hass, delay, self._send)
        return self._last_sent + 1

    @callback
    def _retry(self, _now: datetime) -> None:
        bridge = self._bridge
        needs_ping = not bridge.is_online or CLOCK_SKEW in bridge.issues.active
        if bridge.is_broker_connected and needs_ping:
            self.async_schedule()

    @callback
    def _send(self, _now: datetime) -> None:
        self._last_sent += 1
        self._cancel_scheduled = None
        self._next_allowed_at = self._hass.loop.time() + _MIN_INTERVAL_SECONDS
        ping = self._ping(self._last_sent)
        self._bridge.entry.async_create_background_task(self._hass, ping, "ping")

    async def _ping(self, number: int) -> None:
        run = None
        secret_may_have_changed = False
        try:
            pong = await self._bridge.clock.async_ping(TIMEOUT_SECONDS)
            run = pong.run
        except (HomeAssistantError, MalformedPayloadError) as error:
            _LOGGER.debug("Bridge %s has not answered a ping: %s", self._bridge.id, error)
            if isinstance(error, NoResponseError):
                secret_may_have_changed = error.got_unverified_response
        if number < self.last_completed:
            return  # A later ping has overtaken this one.
        self.last_completed = number
        self._on_result(run)
        if secret_may_have_changed:
            self._bridge.issues.async_start_reauth()
